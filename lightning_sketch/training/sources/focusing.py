"""Making focused problems within a budget: anywhere, and where the policy goes wrong."""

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
from lightning_sketch.tasks.task import State
from lightning_sketch.training.sources.focus import Cutter, Focus, Site
from lightning_sketch.training.sources.instance import Instance

ATTEMPTS = 8  # per problem wanted
ONWARDS = 0.6  # the chance to start at the goal of the task's previous focused problem
MAX_SIZE = 12.0


@dataclass(frozen=True)
class Focused:
    task: int
    focus: Focus
    since: int  # the first training step that may draw it
    instance: Instance

    def record(self) -> list[Any]:
        return [self.task, list(self.focus), self.since]


class Focusing:
    def __init__(self, cutters: dict[int, Cutter], layout: Layout, config: Config) -> None:
        """`cutters` has one for each training problem that allows it, by its number."""
        self.cutters, self.layout, self.config = cutters, layout, config
        # How many goals to pick: fewer after a problem that was too large
        self.sizes: dict[int, float] = defaultdict(lambda: 1.0)
        self.reached: dict[int, State] = {}

    def rebuild(self, record: list[Any]) -> Focused:
        task, focus, since = record
        return Focused(task, Focus(*focus), since, self._instance(task, Focus(*focus)))

    def anywhere(self, rng: np.random.Generator) -> Iterator[Site]:
        """Random walks, from the initial state or from where some goals have been reached."""
        while self.cutters:
            number, cutter = [*self.cutters.items()][rng.integers(len(self.cutters))]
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
        made: list[Focused] = []
        progress = bar("Focusing", total=wanted, unit="problem", disable=since > 0)
        with progress, cut_short_by(budget):
            for site in islice(sites, ATTEMPTS * wanted):
                check_time()
                if focused := self._attempt(site, rng, since):
                    made.append(focused)
                    progress.update()
                if len(made) == wanted:
                    break
        return made

    def _attempt(self, site: Site, rng: np.random.Generator, since: int) -> Focused | None:
        cutter, size = self.cutters[site.task], self.sizes[site.task]
        try:
            focus = cutter.choose(site, int(size + rng.random()), rng)
            if focus is None:
                return None
            instance = self._instance(site.task, focus)
        except (TooLarge, OutOfRoom):
            self.sizes[site.task] = max(1, 0.7 * size)
            return None
        self.sizes[site.task] = min(MAX_SIZE, size + 0.25)
        if instance.is_goal.any():
            goal = instance.space.state(int(instance.is_goal.argmax()))
            self.reached[site.task] = cutter.task.whole_state(instance.task, goal)
        # With one goal distance, there is nothing to learn about the order of subgoals.
        return Focused(site.task, focus, since, instance) if len(instance.by_distance) > 1 else None

    def _instance(self, task: int, focus: Focus) -> Instance:
        config = self.config
        return Instance(
            self.cutters[task].search(focus), self.layout, config, config.focus.max_states
        )
