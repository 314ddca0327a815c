"""Kernels that turn atoms into the objects' features and the edges between them.

An object's features are a row of bits. An edge is sender * slots + slot, listed under its receiver.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numba import int64

from lightning_sketch.policy.layout import (
    ACHIEVES,
    CHANGE_KINDS,
    DESTROYS,
    EDGES,
    FEATURE,
    FIRST_PAIR_TAG,
    JOINT,
    Role,
)
from lightning_sketch.search.kernel import (
    Bools,
    Ints,
    Ints32,
    Lists,
    Matrix,
    helper,
    inline,
    kernel,
)

Relations = Annotated[np.ndarray, int64[:, :, ::1]]


class Changes(NamedTuple):
    """The distinct atoms that the candidates of a tree flip."""

    literals: Ints  # [changes]
    kinds: Ints  # [changes]
    members: Lists  # per candidate: its changes; ~c where a stepwise one undoes its parent's c


@inline
def set_bit(features: Matrix, item: int, column: int) -> None:
    features[item, column >> 6] |= 1 << (column & 63)


@helper
def _roles(state: Ints, true: Bools, goals: Ints) -> tuple[Ints, Ints]:
    """The true atoms and the goals, each with its role."""
    count = len(state) + len(goals)
    atoms, roles = np.empty(count, np.int64), np.empty(count, np.int64)
    for i in range(len(state)):
        atoms[i], roles[i] = state[i], Role.TRUE.value
    for i in range(len(goals)):
        atom, positive = goals[i] >> 1, goals[i] & 1
        reached = Role.REACHED.value if positive else Role.NEGATIVE_REACHED.value
        atoms[len(state) + i], roles[len(state) + i] = atom, reached + (true[atom] != positive)
    return atoms, roles


@kernel
def add_atoms(
    relations: Relations,
    slots: int,
    rows: Matrix,
    state: Ints,
    true: Bools,
    goals: Ints,
    features: Matrix,
) -> tuple[Lists, Matrix]:
    """Set the features of a state and its goals. Return the edges, and the joint atoms as rows."""
    atoms, roles = _roles(state, true, goals)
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
def find_changes(
    rows: Matrix, predicates: int, goals: Ints, start: Ints, literals: Ints
) -> Changes:
    """Number the changes of a tree, leaving out the atoms of the task's own predicates."""
    number = np.zeros(len(rows), np.int32)  # an atom leaves its root value in one direction only
    for goal in goals:
        number[goal >> 1] = -1 if goal & 1 else -2
    distinct, kinds = np.empty((2, min(len(rows), len(literals))), np.int64)
    members, ends = np.empty(len(literals), np.int32), np.zeros(len(start), np.int64)
    count = used = 0
    for candidate in range(len(start) - 1):
        for i in range(start[candidate], start[candidate + 1]):
            atom = literals[i] >> 1
            if number[atom] <= 0:
                if rows[atom, 0] >= predicates:
                    continue
                kinds[count] = CHANGE_KINDS * rows[atom, 0] - 2 * number[atom] + (literals[i] & 1)
                distinct[count] = literals[i]
                count += 1
                number[atom] = count
            change = number[atom] - 1
            members[used] = change if distinct[change] == literals[i] else ~change
            used += 1
        ends[candidate + 1] = used
    return Changes(distinct[:count], kinds[:count], Lists(ends, members[:used]))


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
    items = np.empty(len(tags), np.int32)
    for i in range(len(tags)):
        items[i] = tags[i]
    return Lists(start, items)
