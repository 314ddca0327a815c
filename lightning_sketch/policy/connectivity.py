"""Whether an object is connected to where the goal wants it, through a chain of true atoms.

Message passing cannot tell a cycle from a path, so it cannot see that a thing's place and its
destination are in the same component. This is computed for it, from the atoms alone.
"""

import numpy as np
from numba import float32, int64

from lightning_sketch.search.kernel import inline, kernel

COLUMNS = 4  # per side of a binary open goal: the other side is connected, or it is not


@inline
def _root(parent: np.ndarray, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel(int64[:, ::1], int64[:, ::1], float32[:, :], int64[:, ::1])
def connect(
    facts: np.ndarray, open_goals: np.ndarray, x: np.ndarray, objects: np.ndarray
) -> np.ndarray:
    """Fill `x`, [objects, COLUMNS], and return [changes, 2] for the changes' `objects`.

    Entry (c, i) is 1 if argument i of change c has an open goal with an object that is connected
    to the change's other argument. Only the first two arguments of any atom are compared.
    """
    count = len(x)
    parent = np.arange(count)
    for i in range(len(facts)):
        for j in range(2, facts.shape[1]):
            if facts[i, j] >= 0:
                parent[_root(parent, facts[i, j])] = _root(parent, facts[i, 1])
    wanted = {-1}
    for i in range(len(open_goals)):
        for side in range(2 if open_goals[i, 2] >= 0 else 0):
            mine, other = open_goals[i, 1 + side], _root(parent, open_goals[i, 2 - side])
            x[mine, 2 * side + (_root(parent, mine) == other)] = 1
            wanted.add(mine * count + other)
    towards = np.zeros((len(objects), 2), np.float32)
    for i in range(len(objects)):
        for side in range(2):
            mine, other = objects[i, side] % count, objects[i, 1 - side] % count
            towards[i, side] = mine * count + _root(parent, other) in wanted
    return towards
