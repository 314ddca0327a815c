"""What an evaluator is shown: the node that the search has just entered, and how it got there."""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Matrix32, array_of, record
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.successors import Generator
from lightning_sketch.tasks.relaxation import relax

DEAD_END = -1  # in place of an evaluator's value
GOAL_COUNT = 0  # the first evaluator, which every search has

PLACE = record(
    node=np.int64,
    parent=np.int64,  # NONE at the start
    relaxed_node=np.int64,  # the node whose relaxed plan the generator holds
    milestone=np.int64,  # the latest node that an evaluator has found to be one
    flips=np.int64,  # while a child is previewed: how many of the walker's `flipped` it gained
)


class Visit(NamedTuple):
    generator: Generator  # which is at the node's state
    place: Annotated[np.ndarray, array_of(PLACE)]  # [1]
    added: Ints  # as bits: the atoms that became true on the way from the parent, if only briefly
    h: Matrix32  # [nodes, evaluators]


@inline
def compute_relaxed_plan(visit: Visit) -> bool:
    """Put the node's relaxed plan into the generator's relaxer, and tell whether there is one.

    It is worked out once for a node, however many evaluators ask.
    """
    place = visit.place[0]
    generator = visit.generator
    if place.relaxed_node != place.node:
        if not relax(generator.relaxer, generator.walker.bits, generator.task.goals):
            return False
        place.relaxed_node = place.node
    return True
