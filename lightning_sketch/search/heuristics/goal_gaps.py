"""The sum of the gaps of the goal's comparisons. Any other open goal counts as a gap of 1."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints
from lightning_sketch.kernels.bits import holds
from lightning_sketch.kernels.compiling import inline, subroutine
from lightning_sketch.search.successors import Generator, spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import Visit
from lightning_sketch.tasks.numbers import comparison_in, margin
from lightning_sketch.tasks.relaxation import CEILING, MARGIN_WORK


class GoalGaps(NamedTuple):
    goals: Ints

    @classmethod
    def of(cls, task: SearchTask) -> "GoalGaps":
        return cls(task.goals)

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        return _sum_of_gaps(visit.generator, self.goals)

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        return _sum_of_gaps(visit.generator, self.goals)


@subroutine
def _sum_of_gaps(generator: Generator, goals: Ints) -> int:
    numbers = generator.task.transitions.grounding.numbers
    spend(generator, len(goals))
    total = 0.0
    for goal in goals:
        if holds(generator.state, goal):
            continue
        comparison = comparison_in(numbers, goal)
        gap = np.nan
        if comparison != NONE:
            gap = -margin(numbers, generator.walker.registers, comparison)
            spend(generator, MARGIN_WORK)
        total += np.ceil(gap if gap > 0 else 1.0)
    return int(min(total, CEILING))
