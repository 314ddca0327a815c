"""Kernels that turn atoms into the objects' features and the edges between them.

An object's features are a row of bits. An edge is sender * slots + slot, listed under its receiver.
"""

import numpy as np

from lightning_sketch.encoding.layout import (
    ACHIEVES,
    CHANGE_KINDS,
    DESTROYS,
    EDGES,
    FEATURE,
    FIRST_PAIR_TAG,
    JOINT,
    Role,
)
from lightning_sketch.kernels.arrays import Bools, Cube, Ints, Ints32, Lists, Matrix, as_lists
from lightning_sketch.kernels.compiling import inline, kernel


@inline
def set_bit(features: Matrix, item: int, column: int) -> None:
    features[item, column >> 6] |= 1 << (column & 63)


@kernel
def in_roles(state: Ints, true: Bools, goals: Ints) -> tuple[Ints, Ints]:
    """The true atoms and the goals, each with its role."""
    atoms, roles = np.empty((2, len(state) + len(goals)), np.int64)
    for i, atom in enumerate(state):
        atoms[i], roles[i] = atom, Role.TRUE.value
    for i, goal in enumerate(goals, len(state)):
        reached = Role.REACHED.value if goal & 1 else Role.NEGATIVE_REACHED.value
        atoms[i], roles[i] = goal >> 1, reached + (true[goal >> 1] != goal & 1)
    return atoms, roles


@kernel
def add_atoms(
    relations: Cube, slots: int, rows: Matrix, atoms: Ints, roles: Ints, features: Matrix
) -> tuple[Lists, Matrix]:
    """Set the features of atoms in their roles. Return the edges, and the joint atoms as rows."""
    start = np.zeros(len(features) + 2, np.int64)
    joint, joints = np.empty((len(atoms), rows.shape[1]), np.int64), 0
    for i in range(len(atoms)):
        row = rows[atoms[i]]
        if row[0] >= relations.shape[1]:
            continue
        how, column, arity = relations[roles[i], row[0]]
        if how == FEATURE:
            for item in range(row[1], row[1] + 1) if arity else range(0, len(features)):
                set_bit(features, item, column)
        elif how == EDGES:
            for position in range(arity):
                start[row[1 + position] + 2] += arity - 1
        elif how == JOINT:
            for j in range(len(row)):
                joint[joints, j] = max(row[j], 0) if j else column
            joints += 1

    for item in range(len(features)):
        start[item + 2] += start[item + 1]
    edges = np.empty(start[-1], np.int32)
    for i in range(len(atoms)):
        row = rows[atoms[i]]
        if row[0] < relations.shape[1] and relations[roles[i], row[0], 0] == EDGES:
            _, slot, arity = relations[roles[i], row[0]]
            for sender in range(1, 1 + arity):
                for receiver in range(1, 1 + arity):
                    if sender != receiver:
                        edges[start[row[receiver] + 1]] = row[sender] * slots + slot
                        start[row[receiver] + 1] += 1
                        slot += 1
    return Lists(start[:-1], edges), joint[:joints]


@kernel
def mark_objects(
    rows: Matrix, literals: Ints, true: Bools, columns: Matrix, features: Matrix
) -> None:
    """Mark each positive literal's arguments, from columns[whether it holds, predicate] on."""
    for literal in literals:
        row = rows[literal >> 1]
        if literal & 1 and row[0] < columns.shape[1]:
            first = columns[int(true[literal >> 1]), row[0]]
            for j in range(1, len(row)):
                if row[j] >= 0 and first >= 0:
                    set_bit(features, row[j], first + j - 1)


@kernel
def change_kinds(rows: Matrix, goals: Ints, literals: Ints) -> Ints:
    wanted, kinds = np.zeros(len(rows), np.int8), np.empty(len(literals), np.int64)
    for goal in goals:
        wanted[goal >> 1] = 2 if goal & 1 else 4
    for i, literal in enumerate(literals):
        kinds[i] = CHANGE_KINDS * rows[literal >> 1, 0] + wanted[literal >> 1] + (literal & 1)
    return kinds


@inline
def _add_pair(edges: Ints32, first: int, last: int, low: int, found: Bools) -> None:
    """Mark the slots of the edges from the sender whose first edge would be `low`."""
    for i in range(first, last):
        if low <= edges[i] < low + len(found):
            found[edges[i] - low] = True


@inline
def _bisect(items: Ints32, first: int, last: int, value: int) -> int:
    while first < last:
        middle = (first + last) >> 1
        first, last = (middle + 1, last) if items[middle] < value else (first, middle)
    return first


@kernel
def tag_changes(
    rows: Matrix, literals: Ints, needs: Ints, pairs: int, slots: int, static: Lists, edges: Lists
) -> Lists:
    """Per change: how it bears on the relaxed plan's `needs`, and the edges among its arguments.

    The `static` edges are sorted.
    """
    needed, found = np.zeros(2 * len(rows), np.bool_), np.zeros(slots, np.bool_)
    for literal in needs:
        needed[literal] = True
    start, tags = np.zeros(len(literals) + 1, np.int64), [0 for _ in range(0)]
    for change in range(len(literals)):
        literal, row = literals[change], rows[literals[change] >> 1]
        if needed[literal]:
            tags.append(ACHIEVES)
        if needed[literal ^ 1]:
            tags.append(DESTROYS)
        pair = 0
        for second in range(2, len(row) if pairs else 0):
            receiver = row[second]
            for first in range(1, second if receiver >= 0 else 0):
                low, end = row[first] * slots, static.start[receiver + 1]
                place = _bisect(static.items, static.start[receiver], end, low)
                end = _bisect(static.items, place, end, low + slots)
                _add_pair(static.items, place, end, low, found)
                _add_pair(edges.items, edges.start[receiver], edges.start[receiver + 1], low, found)
                for slot in range(slots):
                    if found[slot]:
                        tags.append(FIRST_PAIR_TAG + pair * slots + slot)
                        found[slot] = False
                pair += 1
        start[change + 1] = len(tags)
    return as_lists(start, tags)
