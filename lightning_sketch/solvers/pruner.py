"""The worker that prunes the searches' task by h², from the start and back from the goal."""

from collections.abc import Iterator

import numpy as np

from lightning_sketch.kernels.bits import unpacked, words_for
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.search.pruning.dead_ends import DeadEnds
from lightning_sketch.search.pruning.mutexes import Mutexes
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.restriction import with_actions

WORTHWHILE = 0.75  # the searches start again if at most this share of the actions is left
TABLES = 4  # of a bit for each pair of atoms, that it holds at once
# Work is counted in units of about a nanosecond.
KERNEL_WORK = 5_000_000  # to load them
LITERAL_WORK = 60  # of an operator, to set up a direction


class Pruner:
    """It finds one pruned task, or gives up. It first waits for about what that will cost."""

    def __init__(self, tables: SearchTask) -> None:
        self.tables = tables
        grounding = tables.grounding
        literals = len(grounding.preconditions.items) + len(grounding.effects.items)
        self._setup_work = LITERAL_WORK * literals + tables.atoms**2 // 8
        self.work = KERNEL_WORK + self._setup_work + literals * words_for(tables.atoms)
        self._steps: Iterator[SearchTask | None] | None = None

    @staticmethod
    def fits(tables: SearchTask, memory: int) -> bool:
        """Tell whether it can serve this task in so many bytes. It knows nothing of numbers."""
        return not len(tables.start_values) and TABLES * tables.atoms**2 // 8 <= memory

    def advance(self, work: int) -> SearchTask | None:
        self._steps = self._steps or self._prune(work)
        return next(self._steps)

    def _prune(self, work: int) -> Iterator[SearchTask | None]:
        tables = self.tables
        true = np.isin(np.arange(tables.atoms), unpacked(tables.start))
        mutexes = Mutexes(tables.grounding, true)
        while not mutexes.advance(work):
            self.work += work
            yield None

        applicable = with_actions(tables.grounding, mutexes.applicable_actions(), tables.atoms)
        dead_ends = DeadEnds(applicable, mutexes.atom_pairs(), tables.goals)
        self.work += self._setup_work
        while not dead_ends.advance(work):
            self.work += work
            yield None

        useful = dead_ends.useful_actions()
        dead_pairs = dead_ends.dead_pairs()
        is_much_smaller = len(useful) <= WORTHWHILE * len(tables.grounding.actions)
        if not (is_much_smaller or len(dead_pairs.items)):
            raise GaveUp("mutexes prune too little")
        yield tables.pruned(with_actions(applicable, useful, tables.atoms), dead_pairs)
