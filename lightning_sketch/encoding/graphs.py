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
from lightning_sketch.encoding.vocabulary import WANTED_FALSE, WANTED_TRUE
from lightning_sketch.kernels.arrays import Bools, Cube, Ints, Ints32, Lists, Matrix, as_lists
from lightning_sketch.kernels.compiling import inline, kernel


@inline
def set_bit(features: Matrix, item: int, column: int) -> None:
    features[item, column >> 6] |= 1 << (column & 63)


@kernel
def in_roles(state: Ints, true: Bools, goals: Ints) -> tuple[Ints, Ints]:
    """Return the true atoms and then the goals' atoms, and the role of each."""
    atoms = np.empty(len(state) + len(goals), np.int64)
    roles = np.empty(len(atoms), np.int64)
    for i in range(len(state)):
        atoms[i] = state[i]
        roles[i] = Role.TRUE.value
    for i in range(len(state), len(atoms)):
        goal = goals[i - len(state)]
        atoms[i] = goal >> 1
        if goal & 1:
            roles[i] = Role.REACHED.value if true[atoms[i]] else Role.OPEN.value
        else:
            roles[i] = Role.NEGATIVE_OPEN.value if true[atoms[i]] else Role.NEGATIVE_REACHED.value
    return atoms, roles


@kernel
def add_atoms(
    relations: Cube, slots: int, rows: Matrix, atoms: Ints, roles: Ints, features: Matrix
) -> tuple[Lists, Matrix]:
    """Set the features of atoms in their roles. Return the edges, and the joint atoms as rows.

    The edges are placed by a counting sort, in which each start stands one place late until filled.
    """
    start = np.zeros(len(features) + 2, np.int64)
    joint = np.empty((len(atoms), rows.shape[1]), np.int64)
    joint_count = 0
    for i in range(len(atoms)):
        row = rows[atoms[i]]
        if row[0] >= relations.shape[1]:
            continue
        how, place, arity = relations[roles[i], row[0]]
        if how == FEATURE and arity == 1:
            set_bit(features, row[1], place)
        elif how == FEATURE:  # a nullary atom is a feature of every object
            for item in range(len(features)):
                set_bit(features, item, place)
        elif how == EDGES:
            for position in range(arity):
                start[row[1 + position] + 2] += arity - 1
        elif how == JOINT:
            joint[joint_count, 0] = place
            for j in range(1, len(row)):
                joint[joint_count, j] = max(row[j], 0)
            joint_count += 1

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
    return Lists(start[:-1], edges), joint[:joint_count]


@kernel
def mark_objects(
    rows: Matrix, literals: Ints, true: Bools, columns: Matrix, features: Matrix
) -> None:
    """Mark each positive literal's arguments, from columns[whether it holds, predicate] on."""
    for literal in literals:
        row = rows[literal >> 1]
        if literal & 1 and row[0] < columns.shape[1]:
            first = columns[1 if true[literal >> 1] else 0, row[0]]
            for j in range(1, len(row)):
                if row[j] >= 0 and first >= 0:
                    set_bit(features, row[j], first + j - 1)


@kernel
def change_kinds(rows: Matrix, goals: Ints, literals: Ints) -> Ints:
    """Number each change by its predicate, by what the goal wants of its atom, and by its sign."""
    wanted = np.zeros(len(rows), np.int8)
    for goal in goals:
        wanted[goal >> 1] = WANTED_TRUE if goal & 1 else WANTED_FALSE
    kinds = np.empty(len(literals), np.int64)
    for i, literal in enumerate(literals):
        kinds[i] = CHANGE_KINDS * rows[literal >> 1, 0] + wanted[literal >> 1] + (literal & 1)
    return kinds


@inline
def _bisect(items: Ints32, first: int, last: int, value: int) -> int:
    """Return the first place in the sorted items[first:last] whose item is not below the value."""
    while first < last:
        middle = (first + last) >> 1
        if items[middle] < value:
            first = middle + 1
        else:
            last = middle
    return first


@inline
def _mark_slots(static: Lists, edges: Lists, sender: int, receiver: int, found: Bools) -> None:
    """Mark the slot of each edge from the sender to the receiver. The `static` edges are sorted."""
    low = sender * len(found)
    high = low + len(found)
    end = static.start[receiver + 1]
    first = _bisect(static.items, static.start[receiver], end, low)
    for i in range(first, _bisect(static.items, first, end, high)):
        found[static.items[i] - low] = True
    for i in range(edges.start[receiver], edges.start[receiver + 1]):
        if low <= edges.items[i] < high:
            found[edges.items[i] - low] = True


@kernel
def tag_changes(
    rows: Matrix, literals: Ints, needed: Ints, pairs: int, slots: int, static: Lists, edges: Lists
) -> Lists:
    """List the tags of each change.

    They say how it bears on the literals `needed` by the relaxed plan, and, unless there are no
    `pairs`, which edges there are between each pair of its arguments.
    """
    is_needed = np.zeros(2 * len(rows), np.bool_)
    for literal in needed:
        is_needed[literal] = True
    found = np.zeros(slots, np.bool_)
    start = np.zeros(len(literals) + 1, np.int64)
    tags = [0 for _ in range(0)]  # which gives Numba the list's type
    for change in range(len(literals)):
        literal = literals[change]
        row = rows[literal >> 1]
        if is_needed[literal]:
            tags.append(ACHIEVES)
        if is_needed[literal ^ 1]:
            tags.append(DESTROYS)
        pair = 0
        for second in range(2, len(row)):
            if not pairs or row[second] < 0:
                break
            for first in range(1, second):
                _mark_slots(static, edges, row[first], row[second], found)
                for slot in range(slots):
                    if found[slot]:
                        tags.append(FIRST_PAIR_TAG + pair * slots + slot)
                        found[slot] = False
                pair += 1
        start[change + 1] = len(tags)
    return as_lists(start, tags)
