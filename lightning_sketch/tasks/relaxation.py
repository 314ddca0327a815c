"""The relaxed plan of a state, as in FF, with each literal's best supporter chosen by h_add.

In the relaxation a literal, once it holds, holds for ever, and a derived atom can always be made
false. Its plain twin is `relaxed_plan` in tests/reference.py.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Ints32, Lists, Matrix32
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.task import State

UNREACHED = 1 << 30
CEILING = 1 << 29  # h_add can grow exponentially


class RelaxedPlan(NamedTuple):
    actions: np.ndarray  # their numbers in the grounding
    needs: np.ndarray  # the goals and its conditions, as literals, whether they hold or not


class Relaxation:
    def __init__(self, grounding: Grounding, atoms: int) -> None:
        self.grounding, self.users = grounding, grounding.users(atoms)
        self.row_actions = grounding.row_actions()
        # Per row: its needs that are not yet reached, and its cost with those that are.
        self.pending = np.ones((len(self.grounding.needs.start) - 1, 2), np.int32)
        self.pending[:, 0] = np.diff(self.grounding.needs.start)
        self.free = np.flatnonzero(self.pending[:, 0] == 0)

    def weigh(self, weights: np.ndarray) -> None:
        """Give each action a whole cost of at least 1, in place of 1."""
        self.pending[: len(self.row_actions), 1] = weights[self.row_actions]

    def plan(self, state: State, goals: np.ndarray) -> RelaxedPlan | None:
        """None proves that the state is a dead end."""
        rows, needs, reached = _plan(self.grounding, self.supporters(state, goals), goals)
        if len(self.grounding.effects):  # in STRIPS, the rows are the actions
            rows = np.unique(self.row_actions[rows[rows < len(self.row_actions)]])
        return RelaxedPlan(rows, needs) if reached else None

    def supporters(self, state: State, goals: np.ndarray) -> np.ndarray:
        """[literals]: the best row for each, -1 if it holds, or UNREACHED.

        The search ends once all the goals are reached.
        """
        return _supporters(self.grounding.sets, self.users, self.pending, self.free, state, goals)


@inline
def _push(heap: Ints, size: int, entry: int) -> None:
    while size > 0 and heap[(size - 1) >> 1] > entry:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


@inline
def _pop(heap: Ints, size: int) -> int:
    """Take the least of the `size` + 1 entries."""
    least, last, place = heap[0], heap[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += int(child + 1 < size and heap[child + 1] < heap[child])
        if last <= heap[child]:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    return least


@inline
def _fire(
    sets: Lists, action: int, total: int, cost: Ints32, best: Ints32, heap: Ints, size: int
) -> int:
    for i in range(sets.start[action], sets.start[action + 1]):
        literal = sets.items[i]
        if total < cost[literal]:
            cost[literal], best[literal] = total, action
            _push(heap, size, total << 32 | literal)
            size += 1
        elif total == cost[literal] and action < best[literal] and total < CEILING:
            best[literal] = action
    return size


@kernel
def _supporters(
    sets: Lists, users: Lists, initial: Matrix32, free: Ints, state: Ints, goals: Ints
) -> Ints32:
    literals, pending = len(users.start) - 1, initial.copy()
    cost, best = np.zeros(literals, np.int32), np.full(literals, -1, np.int32)
    wanted = np.zeros(literals, np.bool_)
    for literal in range(1, literals, 2):
        cost[literal] = best[literal] = UNREACHED
    for atom in state:
        cost[2 * atom], best[2 * atom] = UNREACHED, UNREACHED
        cost[2 * atom + 1], best[2 * atom + 1] = 0, -1
    missing = 0
    for goal in goals:
        missing += int(cost[goal] > 0 and not wanted[goal])
        wanted[goal] = cost[goal] > 0
    for literal in range(literals):  # nothing is spent on a literal that nothing needs
        if users.start[literal] == users.start[literal + 1] and not wanted[literal]:
            cost[literal] = -1

    heap, size = np.empty(len(sets.items) + 1, np.int64), 0
    for row in free:
        size = _fire(sets, row, pending[row, 1], cost, best, heap, size)
    holding = 0  # the literals that hold come first, and need no heap
    while missing and (size or holding < literals):
        if holding < literals:
            literal, total = holding, 0
            holding += 1
        else:
            size -= 1
            entry = _pop(heap, size)
            literal, total = entry & 0xFFFFFFFF, entry >> 32
        if total != cost[literal]:
            continue
        missing -= wanted[literal]
        for i in range(users.start[literal], users.start[literal + 1]):
            action = users.items[i]
            pending[action, 0] -= 1
            pending[action, 1] = min(pending[action, 1] + total, CEILING)
            if pending[action, 0] == 0:
                size = _fire(sets, action, pending[action, 1], cost, best, heap, size)
    return best


@kernel
def _plan(grounding: Grounding, best: Ints32, goals: Ints) -> tuple[Ints, Ints, bool]:
    needs = grounding.needs
    listed, chosen = np.zeros(len(best), np.bool_), np.zeros(len(needs.start), np.bool_)
    literals, actions = np.empty(len(best), np.int64), np.empty(len(best), np.int64)
    size = length = done = 0
    for goal in goals:
        literals[size] = goal
        size += not listed[goal]
        listed[goal] = True
    while done < size:
        action = best[literals[done]]
        done += 1
        if action == UNREACHED:
            return actions[:0], literals[:0], False
        if action >= 0 and not chosen[action]:
            chosen[action], actions[length] = True, action
            length += 1
            for literal in needs.items[needs.start[action] : needs.start[action + 1]]:
                if not listed[literal]:
                    listed[literal], literals[size] = True, literal
                    size += 1
    return actions[:length].copy(), literals[:size].copy(), True
