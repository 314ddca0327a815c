"""The focused problems of a run, made within a budget: anywhere, or where the policy goes wrong."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.cores import ordered_map
from lightning_sketch.runtime.errors import OutOfRoom, TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.sources.cutting import Cutter, Recipe, Site
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.width.iw import IW

ATTEMPTS = 8  # for each problem wanted
HOPELESS = 30  # attempts for each one made, in a numeric domain, where few parts are small
AHEAD = 6  # cuts that wait to be enumerated, with any number of threads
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


class _Cut(NamedTuple):
    """This is one attempt at a focused problem, before its states are enumerated."""

    task: int
    size: float  # that its task had then
    recipe: Recipe | None = None  # None where there was no goal to reach
    problem: Task | None = None
    is_too_large: bool = False


class Focusing:
    """It makes focused problems, and adapts their size to what can be enumerated."""

    def __init__(
        self, cutters: dict[int, Cutter], layout: Layout, config: Config, threads: int = 1
    ) -> None:
        """`cutters` has one for each training problem that allows it, by its number."""
        self.cutters = cutters
        self.layout = layout
        self.config = config
        self.threads = threads
        self.sizes: dict[int, float] = defaultdict(lambda: 1.0)  # how many goals to pick
        self.reached: dict[int, State] = {}  # a goal state of each task's latest problem

    @property
    def seconds(self) -> float:
        """This is the time for each kind of problem. Threads make no fewer in less of it."""
        return self.config.focus.seconds / math.sqrt(min(self.threads, AHEAD))

    def rebuild(self, records: list[list[Any]]) -> list[Focused]:
        """Make the problems of an earlier run again."""
        recipes = [(task, Recipe(*lists), since) for task, lists, since in records]
        problems = (self.cutters[task].cut(recipe) for task, recipe, _ in bar("Focusing", recipes))
        instances = list(ordered_map(self._enumerate, problems, self.threads, AHEAD))
        return [Focused(*recipe, x) for recipe, x in zip(recipes, instances, strict=True)]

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
        cuts = (self._cut(site, rng) for site in islice(sites, ATTEMPTS * wanted))
        outcomes = ordered_map(self._outcome, cuts, self.threads, min(AHEAD, wanted - 1))
        with progress, cut_short_by(budget), closing(outcomes):
            for attempt, (cut, instance) in enumerate(outcomes, 1):
                self._adapt(cut, instance)
                # With one goal distance, there is nothing to learn about the order of subgoals.
                if cut.recipe and instance and len(instance.by_distance) > 1:
                    made.append(Focused(cut.task, cut.recipe, since, instance))
                    progress.update()
                is_hopeless = is_numeric and attempt == HOPELESS * (1 + len(made))
                if len(made) == wanted or is_hopeless:
                    break
        return made

    def _cut(self, site: Site, rng: np.random.Generator) -> _Cut:
        check_time()
        cutter = self.cutters[site.task]
        size = self.sizes[site.task]
        try:
            recipe = cutter.choose(site, int(size + rng.random()), rng)
            return _Cut(site.task, size, recipe, recipe and cutter.cut(recipe))
        except (TooLarge, OutOfRoom):
            return _Cut(site.task, size, is_too_large=True)

    def _outcome(self, cut: _Cut) -> tuple[_Cut, Instance | None]:
        """Enumerate the cut's problem. This alone runs on other threads."""
        try:
            return cut, self._enumerate(cut.problem) if cut.problem else None
        except (TooLarge, OutOfRoom):
            return cut._replace(is_too_large=True), None

    def _adapt(self, cut: _Cut, instance: Instance | None) -> None:
        """Let the next cuts from this task follow from how this one went."""
        size = self.sizes[cut.task]
        if cut.is_too_large:
            self.sizes[cut.task] = max(1, min(size, SIZE_FALL * cut.size))
        if instance is None:
            return
        self.sizes[cut.task] = min(MAX_SIZE, size + SIZE_STEP)
        if instance.is_goal.any():
            goal = instance.space.state(int(instance.is_goal.argmax()))
            self.reached[cut.task] = self.cutters[cut.task].task.whole_state(instance.task, goal)

    def _enumerate(self, problem: Task) -> Instance:
        config = self.config
        iw = IW(problem, config.width, abstract=config.abstract)
        return Instance(iw, self.layout, config, config.focus.max_states)
