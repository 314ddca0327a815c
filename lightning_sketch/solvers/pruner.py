"""The worker that prunes the searches' task by h², from the start and back from the goal."""

from collections.abc import Iterator

import numpy as np

from lightning_sketch.kernels.bits import unpacked, words_for
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.search.pruning.dead_ends import DeadEnds
from lightning_sketch.search.pruning.mutexes import Mutexes
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.restriction import with_actions

# The searches start again if just this share of the actions is left, or any pair is dead.
WORTHWHILE = 0.75
ATOM_TABLES = 4  # of a bit for each pair of atoms, that it holds beside the mutexes' own
MEMORY_SHARE = 0.5  # of the searches' memory, that it may take on top
# Work is counted in units of about a nanosecond.
KERNEL_WORK = 5_000_000  # to load its kernels
LITERAL_WORK = 60  # of an operator, to set up a direction


class Pruner:
    """It finds one pruned task, or gives up. Its `work` starts as a debt, for its setting up."""

    def __init__(self, tables: SearchTask) -> None:
        self.tables = tables
        grounding = tables.grounding
        literals = len(grounding.preconditions.items) + len(grounding.effects.items)
        self._setup_work = LITERAL_WORK * literals + tables.atoms**2 // 8
        self.work = KERNEL_WORK + self._setup_work + literals * words_for(tables.atoms)
        self._steps: Iterator[SearchTask | None] | None = None

    @staticmethod
    def fits(tables: SearchTask, memory: int) -> bool:
        """Tell whether it can serve searches with so many bytes. It knows nothing of numbers."""
        needed = tables.grounding.preconditions.items
        negated_atoms = len(np.flatnonzero(np.bincount(needed[needed & 1 == 0])))
        bits = (tables.atoms + negated_atoms) ** 2 + ATOM_TABLES * tables.atoms**2
        return not len(tables.start_values) and bits // 8 <= MEMORY_SHARE * memory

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
