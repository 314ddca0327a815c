"""The number of goals that do not hold, which BFWS calls #g."""

from typing import NamedTuple

from lightning_sketch.kernels.arrays import NONE, Ints
from lightning_sketch.kernels.bits import count_unmet
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import goals_lost, spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import GOAL_COUNT, Visit


class GoalCount(NamedTuple):
    goals: Ints

    @classmethod
    def of(cls, task: SearchTask) -> "GoalCount":
        return cls(task.goals)

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        spend(visit.generator, len(self.goals))
        count = count_unmet(visit.generator.state, self.goals)
        parent = visit.place[0].parent
        if parent == NONE or count < visit.h[parent, GOAL_COUNT]:
            visit.place[0].milestone = node
        return count

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        return value + goals_lost(visit.generator, visit.place[0].flips)
