"""The number of goals that do not hold, which BFWS calls #g."""

from typing import NamedTuple

from lightning_sketch.kernels.arrays import Ints
from lightning_sketch.kernels.bits import count_unmet
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import goals_lost, spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import Visit


class GoalCount(NamedTuple):
    goals: Ints

    @classmethod
    def of(cls, task: SearchTask) -> "GoalCount":
        return cls(task.goals)

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        spend(visit.generator, len(self.goals))
        return count_unmet(visit.generator.state, self.goals)

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        return value + goals_lost(visit.generator, visit.place[0].flips)
