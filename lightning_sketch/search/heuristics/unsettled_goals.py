"""The goals that are open, or that hold but will have to be undone on the way to the others.

A goal is *settled* if it has held since the path's latest milestone, whose relaxed plan does not
undo it. So a block that is put in its place on a tower that must yet come down is no progress.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints, Matrix, copy_to, fill, span
from lightning_sketch.kernels.bits import has, holds, remove, words_for
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import DEAD_END, Visit, compute_relaxed_plan

GOAL_WORK = 2


class UnsettledGoals(NamedTuple):
    place: Ints  # [literals]: among the goals, or NONE
    per_node: Matrix  # [nodes, words]: the settled goals, as bits

    @classmethod
    def of(cls, task: SearchTask) -> "UnsettledGoals":
        place = np.full(2 * task.atoms, NONE)
        place[task.goals] = np.arange(len(task.goals))
        return cls(place, np.empty((0, words_for(len(task.goals))), np.int64))

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        settled = self.per_node[node]
        if visit.place[0].milestone == node:
            if not compute_relaxed_plan(visit):
                return DEAD_END
            fill(settled, -1)
            _remove_undone(visit, self.place, settled)
        else:
            copy_to(settled, self.per_node[visit.place[0].parent])

        goals = visit.generator.task.goals
        count = 0
        for goal in range(len(goals)):
            if not holds(visit.generator.state, goals[goal]):
                remove(settled, goal)
            count += int(not has(settled, goal))
        spend(visit.generator, GOAL_WORK * len(goals))
        return count

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        """A goal that the child gains is taken to be settled, until the child is entered."""
        settled = self.per_node[visit.place[0].node]
        for literal in visit.generator.walker.flipped[: visit.place[0].flips]:
            if self.place[literal] != NONE:
                value -= 1
            if self.place[literal ^ 1] != NONE and has(settled, self.place[literal ^ 1]):
                value += 1
        return value


@inline
def _remove_undone(visit: Visit, place: Ints, settled: Ints) -> None:
    task = visit.generator.task
    relaxer = visit.generator.relaxer
    effects = task.transitions.grounding.effects
    for operator in relaxer.plan_operators[: relaxer.counts[0].operators]:
        if operator < len(task.action_of):
            for i in span(effects, operator):
                if place[effects.items[i] ^ 1] != NONE:
                    remove(settled, place[effects.items[i] ^ 1])
