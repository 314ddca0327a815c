"""LAMA's landmark count (Richter and Westphal, JAIR 2010).

It counts the open goals, the other landmarks that the path has not reached, and those that it has
lost while some landmark that needs them is still to come. A node that lowers it is a milestone.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints, Matrix, copy_to, fill, span
from lightning_sketch.kernels.bits import has, holds, insert, words_for
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.landmarks import LandmarkGraph, find_landmarks
from lightning_sketch.search.successors import goals_lost, spend
from lightning_sketch.search.task import SearchTask
from lightning_sketch.search.visit import GOAL_COUNT, Visit

LANDMARK_WORK = 4


class LandmarkCount(NamedTuple):
    graph: LandmarkGraph
    place: Ints  # [literals]: among the landmarks, or NONE for a goal and for no landmark
    per_node: Matrix  # [nodes, 1 + words]: the count, and then the reached landmarks as bits

    @classmethod
    def of(cls, task: SearchTask) -> "LandmarkCount":
        graph = find_landmarks(task)
        place = np.full(2 * task.atoms, NONE)
        place[graph.literals] = np.arange(len(graph.literals))
        place[task.goals] = NONE
        return cls(graph, place, np.empty((0, 1 + words_for(len(graph.literals))), np.int64))

    @inline
    def evaluate(self, visit: Visit, node: int) -> int:
        state = visit.generator.state
        literals = self.graph.literals
        parent = visit.place[0].parent
        reached = self.per_node[node][1:]
        if parent == NONE:
            fill(reached, 0)
        else:
            copy_to(reached, self.per_node[parent][1:])
        for landmark in range(len(literals)):
            literal = literals[landmark]
            if holds(state, literal) or (literal & 1 and has(visit.added, literal >> 1)):
                insert(reached, landmark)

        count = visit.h[node, GOAL_COUNT]
        for literal in literals:
            if self.place[literal] != NONE and not holds(state, literal):
                count += int(_is_wanted(self.graph, reached, self.place[literal]))
        spend(visit.generator, LANDMARK_WORK * len(literals))
        self.per_node[node, 0] = count
        if parent != NONE and count < self.per_node[parent, 0]:
            visit.place[0].milestone = node
        return count

    @inline
    def preview(self, visit: Visit, value: int) -> int:
        reached = self.per_node[visit.place[0].node][1:]
        flips = visit.place[0].flips
        for literal in visit.generator.walker.flipped[:flips]:
            if self.place[literal] != NONE:
                value -= int(_is_wanted(self.graph, reached, self.place[literal]))
            if self.place[literal ^ 1] != NONE:
                value += int(_is_wanted(self.graph, reached, self.place[literal ^ 1]))
        return value + goals_lost(visit.generator, flips)


@inline
def _is_wanted(graph: LandmarkGraph, reached: Ints, landmark: int) -> bool:
    """Tell whether a landmark counts where it does not hold."""
    is_wanted = not has(reached, landmark)
    for i in span(graph.needed_by, landmark):
        is_wanted |= not has(reached, graph.needed_by.items[i])
    return is_wanted
