"""The focused problems of a run, made within a budget: anywhere, or where the policy goes wrong."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import OutOfRoom, TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.tasks.facts import State
from lightning_sketch.training.sources.cutting import Cutter, Recipe, Site
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.width.iw import IW

ATTEMPTS = 8  # for each problem wanted
HOPELESS = 30  # for each one made, in a numeric domain, where few parts may have few states
ONWARDS = 0.6  # the chance to start at the goal of the task's previous focused problem
# The number of goals to pick grows slowly, and falls quickly after a problem that is too large.
SIZE_STEP = 0.25
SIZE_FALL = 0.7
MAX_SIZE = 12.0


@dataclass(frozen=True)
class Focused:
    """A focused problem is a small one, cut out of a training problem and enumerated."""

    task: int  # the number of the training problem that it was cut from
    recipe: Recipe
    since: int  # the training step at which it was mined, or 0
    instance: Instance

    def record(self) -> list[Any]:
        return [self.task, list(self.recipe), self.since]


class Focusing:
    """It makes focused problems, and adapts their size to what can be enumerated."""

    def __init__(self, cutters: dict[int, Cutter], layout: Layout, config: Config) -> None:
        """`cutters` has one for each training problem that allows it, by its number."""
        self.cutters = cutters
        self.layout = layout
        self.config = config
        self.sizes: dict[int, float] = defaultdict(lambda: 1.0)  # how many goals to pick
        self.reached: dict[int, State] = {}  # a goal state of each task's latest problem

    def rebuild(self, record: list[Any]) -> Focused:
        task, lists, since = record
        recipe = Recipe(*lists)
        return Focused(task, recipe, since, self._enumerate(task, recipe))

    def anywhere(self, rng: np.random.Generator) -> Iterator[Site]:
        """Yield the ends of random walks, and states in which some goals have been reached."""
        while self.cutters:
            number, cutter = list(self.cutters.items())[rng.integers(len(self.cutters))]
            if number in self.reached and rng.random() < ONWARDS:
                yield Site(number, self.reached.pop(number))
            else:
                yield Site(number, cutter.walk(cutter.task.init, rng))

    def make(
        self,
        sites: Iterator[Site],
        wanted: int,
        budget: Budget,
        rng: np.random.Generator,
        since: int = 0,
    ) -> list[Focused]:
        """Return as many of the wanted problems as the budget allows."""
        made: list[Focused] = []
        is_numeric = bool(self.layout.vocabulary.functions)
        progress = bar("Focusing", total=wanted, unit="problem", disable=since > 0)
        with progress, cut_short_by(budget):
            for attempt, site in enumerate(islice(sites, ATTEMPTS * wanted), 1):
                check_time()
                focused = self._attempt(site, rng, since)
                if focused:
                    made.append(focused)
                    progress.update()
                is_hopeless = is_numeric and attempt == HOPELESS * (1 + len(made))
                if len(made) == wanted or is_hopeless:
                    break
        return made

    def _attempt(self, site: Site, rng: np.random.Generator, since: int) -> Focused | None:
        cutter = self.cutters[site.task]
        size = self.sizes[site.task]
        try:
            recipe = cutter.choose(site, int(size + rng.random()), rng)
            if recipe is None:
                return None
            instance = self._enumerate(site.task, recipe)
        except (TooLarge, OutOfRoom):
            self.sizes[site.task] = max(1, SIZE_FALL * size)
            return None
        self.sizes[site.task] = min(MAX_SIZE, size + SIZE_STEP)
        if instance.is_goal.any():
            goal = instance.space.state(int(instance.is_goal.argmax()))
            self.reached[site.task] = cutter.task.whole_state(instance.task, goal)
        # With one goal distance, there is nothing to learn about the order of subgoals.
        if len(instance.by_distance) <= 1:
            return None
        return Focused(site.task, recipe, since, instance)

    def _enumerate(self, task: int, recipe: Recipe) -> Instance:
        config = self.config
        iw = IW(self.cutters[task].cut(recipe), config.width, abstract=config.abstract)
        return Instance(iw, self.layout, config, config.focus.max_states)
