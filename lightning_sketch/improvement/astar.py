"""Weighted A* with h_FF, for a plan below a bound on its cost.

A child waits under its parent's estimate, and gets its own relaxed plan only when it is next. A
state that is reached more cheaply is opened again. So a search that runs out of states, with a
`trust` of 0, has proved that no plan is below the bound.

States are pruned by their costs, but ordered by *prices*: the whole, positive weights that the
task's relaxation gives to the actions.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Doubles, Ints, array_of, copy_to, record
from lightning_sketch.kernels.bits import count_unmet
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of, key_of
from lightning_sketch.kernels.rows import RowSet, Table, free_rows, look_up
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.successors import (
    Generator,
    goals_lost,
    is_preferred,
    list_applicable,
    make_generator,
    plan_weight,
    spend,
    take,
    work_of,
)
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.relaxation import relax, times_in_plan
from lightning_sketch.tasks.successors import undo

PAUSED, EXHAUSTED, FULL = -1, -2, -3  # what the kernel returns in place of a goal's node
START = 0
UNKNOWN = -1  # in place of an estimate
MOST = (1 << 30) - 1  # of a price or an estimate, so that their sum is a key
NODE_BYTES = 72  # beside its state: the record, two hash slots and two entries of the heap
POP_WORK = 100  # in units of about a nanosecond
LOOKUP_WORK = 60

NODE = record(
    cost=np.float64,  # from the start
    relaxed_cost=np.float64,  # of its relaxed plan: 0 until known, and infinite at a dead end
    price=np.int32,  # from the start
    estimate=np.int32,  # the price of its relaxed plan
    parent=np.int32,
    action=np.int32,
    is_open=np.bool_,
)


def state_bytes(task: SearchTask) -> int:
    return task.atoms // 8 + task.start_values.nbytes


class _Search(NamedTuple):
    generator: Generator
    costs: Doubles  # [actions]
    weight: float  # of the estimate
    trust: float  # a state is pruned unless this share of its relaxed plan's cost is left
    bound: Doubles  # [1]
    states: Table
    nodes: Annotated[np.ndarray, array_of(NODE)]
    heap: Ints
    heap_size: Ints  # [1]


class BoundedAStar:
    """This is one search, with room for so many `nodes`."""

    def __init__(
        self, task: SearchTask, costs: np.ndarray, weight: float, trust: float, nodes: int
    ) -> None:
        generator = make_generator(task)
        states = RowSet(len(generator.stored), nodes)
        states.add(generator.stored[None])
        capacity = len(states.table.rows)
        self._search = _Search(
            generator=generator,
            costs=costs,
            weight=weight,
            trust=trust,
            bound=np.full(1, np.inf),
            states=states.table,
            nodes=np.zeros(capacity, NODE),
            heap=np.empty(2 * capacity, np.int64),
            heap_size=np.ones(1, np.int64),
        )
        self._search.nodes["estimate"][START] = UNKNOWN
        self._search.nodes["is_open"][START] = True
        self._search.heap[0] = MOST - START
        self.is_full = False
        self.is_exhausted = False

    @property
    def work(self) -> int:
        return self._search.generator.work

    @property
    def has_overflowed(self) -> bool:
        return self._search.generator.walker.registers.has_overflowed

    def advance(self, bound: float, work: int) -> list[int] | None:
        """Return a plan below the bound and below its earlier ones, if so much work finds one."""
        search = self._search
        search.bound[0] = min(bound, search.bound[0])
        outcome = _advance(search, work, alarm())
        self.is_full = outcome == FULL
        self.is_exhausted = outcome == EXHAUSTED
        if outcome < 0:
            check_time()
            return None
        path = []
        node = outcome
        while node != START:
            path.append(int(search.nodes["action"][node]))
            node = search.nodes["parent"][node]
        return path[::-1]


@in_place
def _advance(search: _Search, work: int, alarm: Ints) -> int:
    search = borrow(search)
    generator = search.generator
    limit = work_of(generator) + work
    while work_of(generator) < limit and not alarm[0]:
        if search.heap_size[0] == 0:
            return EXHAUSTED
        spend(generator, POP_WORK)
        number = MOST - item_of(heap_pop(search.heap, search.heap_size[0]))
        search.heap_size[0] -= 1
        node = search.nodes[number]
        was_open = node.is_open
        node.is_open = False
        if not was_open or _is_hopeless(search, number):
            continue

        copy_to(generator.stored, search.states.rows[number])
        open_goals = count_unmet(generator.state, generator.task.goals)
        if open_goals == 0:  # only the start is met so, as a child is tested at once
            search.bound[0] = node.cost
            return number
        is_new = node.estimate == UNKNOWN
        _estimate(search, number)  # even if it is known, for the preferred actions
        if _is_hopeless(search, number):
            continue
        if is_new and search.heap_size[0]:
            is_behind = _key(search, number, node.estimate) > key_of(search.heap[0])
            if is_behind:
                _open(search, number, node.estimate)
                continue

        children = list_applicable(generator)
        if children > min(free_rows(search.states), len(search.heap) - search.heap_size[0]):
            return FULL
        goal = _expand(search, number, children, open_goals)
        if goal != NONE:
            return goal
    return PAUSED


@inline
def _expand(search: _Search, number: int, children: int, open_goals: int) -> int:
    """Open the children that are new or cheaper. Return the cheapest that is a goal, or NONE."""
    generator = search.generator
    node = search.nodes[number]
    goal = NONE
    for action in generator.applicable[:children]:
        cost = node.cost + search.costs[action]
        if cost >= search.bound[0]:
            continue
        price = generator.relaxer.task.at_start[action].cost
        guess = max(0, node.estimate - price) if is_preferred(generator, action) else node.estimate

        flips = take(generator, action)
        next_number = search.states.size[0]
        child_number = look_up(search.states, generator.stored, True)
        is_goal = open_goals + goals_lost(generator, flips) == 0
        undo(generator.walker, flips)
        spend(generator, LOOKUP_WORK + 3 * len(generator.stored))

        child = search.nodes[child_number]
        if child_number == next_number:
            child.estimate = UNKNOWN
        elif cost >= child.cost:
            continue
        child.parent = number
        child.action = action
        child.cost = cost
        child.price = min(node.price + price, MOST)
        if is_goal:
            goal = child_number
            search.bound[0] = cost
        elif not _is_hopeless(search, child_number):
            _open(search, child_number, guess if child.estimate == UNKNOWN else child.estimate)
    return goal


@inline
def _estimate(search: _Search, number: int) -> None:
    generator = search.generator
    relaxer = generator.relaxer
    action_of = generator.task.action_of
    node = search.nodes[number]
    if not relax(relaxer, generator.walker.bits, generator.task.goals):
        node.estimate = 0
        node.relaxed_cost = np.inf
        return
    node.estimate = min(plan_weight(generator), MOST)
    node.relaxed_cost = 0
    for operator in relaxer.plan_operators[: relaxer.counts[0].operators]:
        if operator < len(action_of):
            # An action counts for each of its effects, so the sum must not overflow to a dead end.
            cost = search.costs[action_of[operator]] * times_in_plan(relaxer, operator)
            node.relaxed_cost = min(node.relaxed_cost + cost, 1e308)


@inline
def _is_hopeless(search: _Search, number: int) -> bool:
    node = search.nodes[number]
    if node.relaxed_cost == np.inf:
        return True
    return node.cost + search.trust * node.relaxed_cost >= search.bound[0]


@inline
def _key(search: _Search, number: int, estimate: int) -> int:
    return int(search.nodes[number].price + min(search.weight * estimate, MOST))


@inline
def _open(search: _Search, number: int, estimate: int) -> None:
    entry = heap_entry(_key(search, number, estimate), MOST - number)  # ties go to the latest
    heap_push(search.heap, search.heap_size[0], entry)
    search.heap_size[0] += 1
    search.nodes[number].is_open = True
