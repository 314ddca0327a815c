"""Whether an object is connected to where the goal wants it, through a chain of true atoms.

Message passing cannot tell a cycle from a path, so it cannot see that a thing's place and its
destination are in the same component. This is computed for it, from the atoms alone.
"""

import numpy as np

from lightning_sketch.encoding.graphs import set_bit
from lightning_sketch.kernels.arrays import NONE, Bools, FloatMatrix, Ints, Matrix
from lightning_sketch.kernels.compiling import inline, kernel


@inline
def _root(parent: Ints, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def link(parent: Ints, rows: Matrix, atoms: Ints, predicates: int) -> None:
    """Join the components of each atom's arguments, in the union-find forest `parent`."""
    for atom in atoms:
        if rows[atom, 0] >= predicates:
            continue
        for j in range(2, rows.shape[1]):
            if rows[atom, j] >= 0:
                parent[_root(parent, rows[atom, j])] = _root(parent, rows[atom, 1])


@kernel
def connect(
    parent: Ints,
    rows: Matrix,
    true: Bools,
    goals: Ints,
    changes: Ints,
    features: Matrix,
    column: int,
) -> FloatMatrix:
    """Set the features from `column` on, and return [changes, 2].

    Entry (c, i) is 1 if argument i of change c has an open goal with an object that is connected
    to the change's other argument. Only the first two arguments of any atom are compared.
    """
    # Each object has a linked list of the components that its open goals want it in.
    head = np.full(len(parent), NONE)
    following = np.empty(2 * len(goals), np.int64)
    wanted = np.empty(2 * len(goals), np.int64)
    for i in range(len(goals)):
        row = rows[goals[i] >> 1]
        is_open = goals[i] & 1 and not true[goals[i] >> 1]
        if not is_open or row[2] < 0:
            continue
        for side in range(2):
            item = row[1 + side]
            component = _root(parent, row[2 - side])
            is_connected = _root(parent, item) == component
            set_bit(features, item, column + 2 * side + (1 if is_connected else 0))
            if head[item] == NONE or wanted[head[item]] != component:
                entry = 2 * i + side
                wanted[entry] = component
                following[entry] = head[item]
                head[item] = entry

    towards = np.zeros((len(changes), 2), np.float32)
    for i in range(len(changes)):
        row = rows[changes[i] >> 1]
        if row[2] < 0:
            continue
        for side in range(2):
            component = _root(parent, row[2 - side])
            entry = head[row[1 + side]]
            while entry != NONE and wanted[entry] != component:
                entry = following[entry]
            towards[i, side] = entry != NONE
    return towards
