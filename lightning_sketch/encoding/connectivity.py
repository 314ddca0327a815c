"""Whether an object is connected to where the goal wants it, through a chain of true atoms.

Message passing cannot tell a cycle from a path, so it cannot see that a thing's place and its
destination are in the same component. This is computed for it, from the atoms alone.
"""

import numpy as np

from lightning_sketch.encoding.graphs import set_bit
from lightning_sketch.kernels.arrays import Bools, FloatMatrix, Ints, Matrix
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
        for j in range(2, rows.shape[1] if rows[atom, 0] < predicates else 0):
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
    latest, earlier = np.full(len(parent), -1), np.empty(2 * len(goals), np.int64)
    wanted = np.empty(len(earlier), np.int64)  # a linked list of components for each object
    for i in range(len(goals)):
        row = rows[goals[i] >> 1]
        for side in range(2 if goals[i] & 1 and not true[goals[i] >> 1] and row[2] >= 0 else 0):
            mine, other = row[1 + side], _root(parent, row[2 - side])
            set_bit(features, mine, column + 2 * side + (_root(parent, mine) == other))
            if latest[mine] < 0 or wanted[latest[mine]] != other:
                wanted[2 * i + side], earlier[2 * i + side] = other, latest[mine]
                latest[mine] = 2 * i + side
    towards = np.zeros((len(changes), 2), np.float32)
    for i in range(len(changes)):
        row = rows[changes[i] >> 1]
        for side in range(2 if row[2] >= 0 else 0):
            entry, other = latest[row[1 + side]], _root(parent, row[2 - side])
            while entry >= 0 and wanted[entry] != other:
                entry = earlier[entry]
            towards[i, side] = entry >= 0
    return towards
