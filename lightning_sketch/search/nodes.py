"""The states that a search has entered, with the way to each. Node 0 is the start."""

from itertools import chain
from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints32, array_of, record
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.kernels.rows import RowSet, Table

START = 0

NODE = record(
    parent=np.int32,
    actions_end=np.int32,  # where its actions end in `actions`; they start after the last node's
    tried=np.int32,  # how many of its applicable actions the ALL_CHILDREN entries have tried
)


class Nodes(NamedTuple):
    states: Table
    links: Annotated[np.ndarray, array_of(NODE)]
    # From each node's parent to it. Looking ahead takes many at once. An entry -r says that the
    # action before it is taken r times.
    actions: Ints32

    @property
    def count_used(self) -> int:
        return self.states.size.item()

    def path_to(self, node: int) -> list[int]:
        """Return the actions from the start."""
        ends = self.links["actions_end"]
        parts = []
        while node != START:
            parts.append(self.actions[ends[node - 1] : ends[node]].tolist())
            node = self.links["parent"][node]
        path: list[int] = []
        for entry in chain.from_iterable(reversed(parts)):
            path += [entry] if entry >= 0 else path[-1:] * (-entry - 1)
        return path

    def with_capacity(self, nodes: int, actions: int) -> "Nodes":
        states = RowSet(self.states.rows.shape[1], nodes)
        states.add(self.states.rows[: self.count_used])
        return Nodes(states.table, resized(self.links, nodes), resized(self.actions, actions))


def no_nodes(words: int) -> Nodes:
    return Nodes(RowSet(words).table, np.empty(0, NODE), np.empty(0, np.int32))


def resized(array: np.ndarray, rows: int) -> np.ndarray:
    """Return a copy with so many rows, of which the new ones are not filled in."""
    larger = np.empty((rows, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@inline
def actions_used(nodes: Nodes) -> int:
    count = nodes.states.size[0]
    return nodes.links[count - 1].actions_end if count else 0
