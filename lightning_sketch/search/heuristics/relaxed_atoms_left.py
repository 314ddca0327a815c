"""BFWS's #r, counted down: the atoms of a relaxed plan that the path has yet to make true.

The relaxed plan is that of the path's latest milestone, so few are needed.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Matrix, fill
from lightning_sketch.kernels.bits import count_ones, has, holds, insert, words_for
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import DEAD_END, Visit, compute_relaxed_plan

WORD_WORK = 6


class RelaxedAtomsLeft(NamedTuple):
    per_node: Matrix  # [nodes, words]: those atoms, as bits

    @classmethod
    def of(cls, task: SearchTask) -> "RelaxedAtomsLeft":
        return cls(np.empty((0, words_for(task.atoms)), np.int64))

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        left = self.per_node[node]
        parent = visit.place[0].parent
        if visit.place[0].milestone == node:
            if not compute_relaxed_plan(visit):
                return DEAD_END
            _list_plan_atoms(visit, left)
        else:
            for word in range(len(left)):
                left[word] = self.per_node[parent, word] & ~visit.added[word]
        spend(visit.generator, WORD_WORK * len(left))
        count = 0
        for word in left:
            count += count_ones(word)
        return count

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        left = self.per_node[visit.place[0].node]
        for literal in visit.generator.walker.flipped[: visit.place[0].flips]:
            if literal & 1 and has(left, literal >> 1):
                value -= 1
        return value


@inline
def _list_plan_atoms(visit: Visit, atoms: Ints) -> None:
    """Set the bits of just the false atoms that the relaxed plan needs."""
    generator = visit.generator
    relaxer = generator.relaxer
    fill(atoms, 0)
    for literal in relaxer.plan_literals[: relaxer.counts[0].literals]:
        is_real = literal >> 1 < generator.task.atoms  # and not one of the relaxation alone
        if literal & 1 and is_real and not holds(generator.state, literal):
            insert(atoms, literal >> 1)
