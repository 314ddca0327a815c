"""h_FF, the length of the relaxed plan (Hoffmann and Nebel, JAIR 2001)."""

from typing import NamedTuple

from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import plan_weight
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import DEAD_END, Visit, compute_relaxed_plan


class FF(NamedTuple):
    """It needs no tables of its own, as the search keeps the relaxed plan for its other uses."""

    unused: int = 0  # Numba takes no empty NamedTuple

    @classmethod
    def of(cls, task: SearchTask) -> "FF":
        return cls()

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        return plan_weight(visit.generator) if compute_relaxed_plan(visit) else DEAD_END

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        return value  # a relaxed plan for each child would cost too much
