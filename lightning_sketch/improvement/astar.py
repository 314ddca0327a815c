"""Weighted A* with h_FF, for a plan below a bound on its cost.

A child waits under its parent's estimate, and gets its own relaxed plan only when it is next. A
state that is reached more cheaply is opened again, so a search that runs out of states without
`trust` has proved that no plan is below the bound.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Doubles,
    Ints,
    Ints32,
    Matrix32,
    heap_pop,
    heap_push,
    holds,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.model import Model, is_preferred, list_ready, take_action
from lightning_sketch.tasks.relaxation import ROWS, WORK, relax
from lightning_sketch.tasks.rows import RowSet, Table, look_up, room
from lightning_sketch.width.tree import undo

PAUSED, EXHAUSTED, FULL = -1, -2, -3  # what the kernel returns in place of a goal's node
PARENT, ACTION, PAID, ESTIMATE, OPEN = range(5)  # the columns of `Search.facts`
UNKNOWN = -1  # in place of an estimate
MOST = (1 << 30) - 1  # that is paid, or estimated
NODE_BYTES = 70  # beside its state


class Search(NamedTuple):
    """States are ordered by prices, which are whole and positive, and pruned by their costs."""

    model: Model  # whose relaxed plans weigh each action by its price
    costs: Doubles  # [actions]
    weight: float  # of the estimate
    trust: float  # a state is pruned unless this share of its relaxed plan's cost is left
    bound: Doubles  # [1]
    states: Table
    facts: Matrix32  # [nodes, 5]
    spent: Doubles  # [nodes]: the cost from the start
    ahead: Doubles  # [nodes]: that of the relaxed plan, or infinity at a dead end
    heap: Ints  # of key << 32 | MOST - node, so that ties go to the latest
    size: Ints  # [1]: of the heap
    bits: Ints
    ready: Ints32
    flipped: Ints
    fired: Ints


class Bounded:
    """One search, with room for so many `nodes`. The start must not be a goal."""

    def __init__(
        self, model: Model, costs: np.ndarray, weight: float, trust: float, nodes: int
    ) -> None:
        words, self.outcome = model.atoms // 64 + 1, PAUSED
        (states := RowSet(words)).reserve(nodes)
        states.add(model.init[None, :words])
        nodes = len(states.table.rows)
        facts, (spent, ahead) = np.empty((nodes, 5), np.int32), np.empty((2, nodes))
        heap, size = np.empty(2 * nodes, np.int64), np.ones(1, np.int64)
        facts[0], spent[0], ahead[0], heap[0] = (-1, -1, 0, UNKNOWN, True), 0, 0, MOST
        tables = np.zeros(1), states.table, facts, spent, ahead, heap, size
        self.search = Search(
            model, costs, weight, trust, *tables, model.init.copy(), *model.scratch()
        )

    def advance(self, bound: float, work: int) -> list[int] | None:
        """A plan that costs less than the bound, if this much more work finds one."""
        self.search.bound[0] = bound
        self.outcome = node = _advance(self.search, work, alarm())
        if node < 0:
            check_time()
            return None
        path = []
        while node > 0:
            node, action = self.search.facts[node, : ACTION + 1].tolist()
            path.append(action)
        return path[::-1]


@inline
def _entry(search: Search, node: int, estimate: int) -> int:
    key = search.facts[node, PAID] + min(search.weight * estimate, MOST)
    return int(key) << 32 | MOST - node


@inline
def _push(search: Search, node: int, estimate: int) -> None:
    heap_push(search.heap, search.size[0], _entry(search, node, estimate))
    search.size[0] += 1
    search.facts[node, OPEN] = True


@inline
def _is_hopeless(search: Search, node: int) -> bool:
    ahead = search.ahead[node]
    return ahead == np.inf or search.spent[node] + search.trust * ahead >= search.bound[0]


@inline
def _estimate(search: Search, node: int) -> None:
    model, relaxed, estimate, ahead = search.model, search.model.relaxed, 0, np.inf
    if relax(relaxed, search.bits, model.goals):
        ahead = 0.0
        for row in relaxed.rows[: relaxed.counts[ROWS]]:
            if row < len(model.row_actions):
                estimate += relaxed.initial[row, 1]
                ahead += search.costs[model.row_actions[row]]
    search.facts[node, ESTIMATE], search.ahead[node] = min(estimate, MOST), ahead


@inline
def _expand(search: Search, node: int, ready: int) -> int:
    """Open the children that are new or cheaper. Return the cheapest that is a goal, or PAUSED."""
    model, facts, found, goals = search.model, search.facts, PAUSED, 0
    state = search.bits[: search.states.rows.shape[1]]
    for goal in model.goals:
        goals += not holds(state, goal)
    for action in search.ready[:ready]:
        spent, price = search.spent[node] + search.costs[action], model.relaxed.initial[action, 1]
        if spent >= search.bound[0]:
            continue
        estimate = facts[node, ESTIMATE] - price * is_preferred(model, action, state)
        flips = take_action(model, action, search.bits, search.flipped, search.fired)
        known = search.states.size[0]
        child, left = look_up(search.states, state, True), goals
        model.relaxed.counts[WORK] += 60 + 3 * len(state)
        for literal in search.flipped[:flips]:
            left += 1 if model.is_goal[literal ^ 1] else -1 if model.is_goal[literal] else 0
        undo(search.flipped, flips, search.bits)
        if child == known:
            facts[child, ESTIMATE], facts[child, OPEN], search.ahead[child] = UNKNOWN, False, 0
        elif spent >= search.spent[child]:
            continue
        facts[child, PARENT], facts[child, ACTION], search.spent[child] = node, action, spent
        facts[child, PAID] = min(facts[node, PAID] + price, MOST)
        if left == 0:
            found, search.bound[0] = child, spent
        elif not _is_hopeless(search, child):
            is_known = facts[child, ESTIMATE] != UNKNOWN
            _push(search, child, facts[child, ESTIMATE] if is_known else max(0, estimate))
    return found


@in_place
def _advance(search: Search, work: int, alarm: Ints) -> int:
    search = borrow(search)
    facts, size, counts = search.facts, search.size, search.model.relaxed.counts
    limit = counts[WORK] + work
    while counts[WORK] < limit and not alarm[0]:
        if size[0] == 0:
            return EXHAUSTED
        size[0] -= 1
        counts[WORK] += 100
        node = MOST - (heap_pop(search.heap, size[0]) & 0xFFFFFFFF)
        was_open, facts[node, OPEN] = facts[node, OPEN], False
        if not was_open or _is_hopeless(search, node):
            continue
        for word in range(search.states.rows.shape[1]):
            search.bits[word] = search.states.rows[node, word]
        is_new = facts[node, ESTIMATE] == UNKNOWN
        _estimate(search, node)  # even if it is known, for the preferred actions
        if _is_hopeless(search, node):
            continue
        if (
            is_new
            and size[0]
            and _entry(search, node, facts[node, ESTIMATE]) >> 32 > search.heap[0] >> 32
        ):
            _push(search, node, facts[node, ESTIMATE])
            continue
        ready = list_ready(search.model, search.bits, search.ready)
        if ready > min(room(search.states), len(search.heap) - size[0]):
            return FULL
        found = _expand(search, node, ready)
        if found >= 0:
            return found
    return PAUSED
