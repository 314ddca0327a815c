"""The relaxed plan of a state, as in FF, with each literal's best supporter chosen by h_add.

In the relaxation a literal, once it holds, holds for ever, and a derived atom can always be made
false. Its plain twin is `relaxed_plan` in tests/reference.py.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Ints,
    Ints32,
    Lists,
    Matrix32,
    flip,
    grouped,
    heap_pop,
    heap_push,
    holds,
    owners,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.task import State

UNREACHED = 1 << 30
CEILING = 1 << 29  # h_add can grow exponentially
ROWS, NEEDS, WORK = range(3)  # places in `Relaxed.counts`
CHOSEN = -1  # in place of its pending needs, for a row of the plan


class RelaxedPlan(NamedTuple):
    actions: np.ndarray  # their numbers in the grounding
    needs: np.ndarray  # the goals and its conditions, as literals, whether they hold or not


class Relaxed(NamedTuple):
    """Rows that need and set literals, with the room to work out a plan of them."""

    needs: Lists
    sets: Lists
    users: Lists  # per literal: the rows that need it
    used: Ints  # the literals that have any
    free: Ints  # the rows that need nothing
    initial: Matrix32  # [rows, 2]: how many needs each has, and its own cost
    pending: Matrix32  # [rows, 2]: those not yet reached, and its cost with those that are
    cost: Ints32  # [literals]: h_add, or -1 for one that nothing needs
    best: Ints32  # [literals]: the supporter, -1 if it holds, or UNREACHED
    listed: Bools  # [literals]: while exploring, the open goals; afterwards, the plan's needs
    heap: Ints
    rows: Ints32  # of the plan
    literals: Ints32  # its needs
    counts: Ints  # [3]: how many of those two there are, and the work so far

    def weigh(self, weights: np.ndarray) -> None:
        """Give each of the first rows a whole cost of at least 1, in place of 1."""
        self.initial[: len(weights), 1] = weights


def make_relaxed(needs: Lists, sets: Lists, atoms: int) -> Relaxed:
    users, literals = grouped(needs.items, owners(needs), 2 * atoms), 2 * atoms
    initial = np.ones((len(needs.start) - 1, 2), np.int32)
    initial[:, 0] = np.diff(needs.start)
    used, free = np.flatnonzero(np.diff(users.start)), np.flatnonzero(initial[:, 0] == 0)
    cost, best, rows, wanted = np.empty((4, literals), np.int32)
    room = np.zeros(literals, bool), np.empty(len(sets.items) + 1, np.int64), rows, wanted
    return Relaxed(
        needs,
        sets,
        users,
        used,
        free,
        initial,
        initial.copy(),
        cost,
        best,
        *room,
        np.zeros(3, np.int64),
    )


class Relaxation:
    def __init__(self, grounding: Grounding, atoms: int) -> None:
        self.grounding, self.row_actions = grounding, grounding.row_actions()
        self.relaxed = make_relaxed(grounding.needs, grounding.sets, atoms)

    @property
    def work(self) -> int:
        return self.relaxed.counts.item(WORK)

    def weigh(self, weights: np.ndarray) -> None:
        self.relaxed.weigh(weights[self.row_actions])

    def plan(self, state: State, goals: np.ndarray) -> RelaxedPlan | None:
        """None proves that the state is a dead end."""
        relaxed = self.relaxed
        if not _relax(relaxed, state, goals):
            return None
        rows = relaxed.rows[: relaxed.counts[ROWS]]
        needs = relaxed.literals[: relaxed.counts[NEEDS]]
        if len(self.grounding.effects):  # in STRIPS, the rows are the actions
            rows = np.unique(self.row_actions[rows[rows < len(self.row_actions)]])
        return RelaxedPlan(rows.astype(np.int64), needs.astype(np.int64))

    def supporters(self, state: State, goals: np.ndarray) -> np.ndarray:
        """[goals]: the best row for each, -1 if it holds, or UNREACHED."""
        self.plan(state, goals)
        return self.relaxed.best[goals]


@inline
def _fire(relaxed: Relaxed, row: int, size: int) -> int:
    """Offer the row as the supporter of what it sets. Return the heap's new size."""
    sets, cost, best, total = relaxed.sets, relaxed.cost, relaxed.best, relaxed.pending[row, 1]
    for i in range(sets.start[row], sets.start[row + 1]):
        literal = sets.items[i]
        if total < cost[literal]:
            cost[literal], best[literal] = total, row
            heap_push(relaxed.heap, size, np.int64(total) << 32 | literal)
            size += 1
        elif total == cost[literal] and row < best[literal] and total < CEILING:
            best[literal] = row
    return size


@inline
def _reset(relaxed: Relaxed, bits: Ints, goals: Ints) -> int:
    """Start from the state. Return the number of its open goals."""
    cost, best, listed, missing = relaxed.cost, relaxed.best, relaxed.listed, 0
    for row in range(len(relaxed.pending)):
        relaxed.pending[row, 0] = relaxed.initial[row, 0]
        relaxed.pending[row, 1] = relaxed.initial[row, 1]
    for literal in range(len(cost)):
        cost[literal], listed[literal] = -1, False
    for i in range(len(relaxed.used) + len(goals)):
        literal = relaxed.used[i] if i < len(relaxed.used) else goals[i - len(relaxed.used)]
        cost[literal], best[literal] = (0, -1) if holds(bits, literal) else (UNREACHED, UNREACHED)
        if i >= len(relaxed.used) and cost[literal] > 0 and not listed[literal]:
            listed[literal] = True
            missing += 1
    return missing


@inline
def _explore(relaxed: Relaxed, missing: int) -> bool:
    """Find supporters until so many goals are reached, and tell whether they are."""
    users, pending, size, holding = relaxed.users, relaxed.pending, 0, 0
    work = len(pending) + 2 * len(relaxed.used)
    for row in relaxed.free:
        size = _fire(relaxed, row, size)
    while missing and (size or holding < len(relaxed.used)):
        if holding < len(relaxed.used):  # the literals that hold come first, and need no heap
            literal, total = relaxed.used[holding], 0
            holding += 1
        else:
            size -= 1
            entry = heap_pop(relaxed.heap, size)
            literal, total = entry & 0xFFFFFFFF, entry >> 32
            work += 40
        if total != relaxed.cost[literal]:
            continue
        missing -= relaxed.listed[literal]
        relaxed.listed[literal] = False
        work += 4 * (users.start[literal + 1] - users.start[literal])
        for i in range(users.start[literal], users.start[literal + 1]):
            row = users.items[i]
            pending[row, 0] -= 1
            pending[row, 1] = min(pending[row, 1] + total, CEILING)
            if pending[row, 0] == 0:
                size = _fire(relaxed, row, size)
    relaxed.counts[WORK] += work
    return missing == 0


@inline
def _list(relaxed: Relaxed, literal: int) -> None:
    if not relaxed.listed[literal]:
        relaxed.listed[literal], relaxed.literals[relaxed.counts[NEEDS]] = True, literal
        relaxed.counts[NEEDS] += 1


@inline
def relax(relaxed: Relaxed, bits: Ints, goals: Ints) -> bool:
    """Leave the state's relaxed plan in `rows` and `literals`, or tell that there is none."""
    if not _explore(relaxed, _reset(relaxed, bits, goals)):
        return False
    needs, counts, done = relaxed.needs, relaxed.counts, 0
    counts[ROWS] = counts[NEEDS] = 0
    for goal in goals:
        _list(relaxed, goal)
    while done < counts[NEEDS]:
        row = relaxed.best[relaxed.literals[done]]
        done += 1
        if row >= 0 and relaxed.pending[row, 0] != CHOSEN:
            relaxed.pending[row, 0], relaxed.rows[counts[ROWS]] = CHOSEN, row
            counts[ROWS] += 1
            for i in range(needs.start[row], needs.start[row + 1]):
                _list(relaxed, needs.items[i])
    return True


@kernel
def _relax(relaxed: Relaxed, state: Ints, goals: Ints) -> bool:
    bits = np.zeros(len(relaxed.cost) // 128 + 1, np.int64)
    for atom in state:
        flip(bits, atom)
    return relax(borrow(relaxed), bits, goals)
