"""The relaxed plan of a state, as in FF, with each literal's best supporter chosen by h_add.

In the relaxation a literal, once it holds, holds for ever. Its plain twin is `relaxed_plan` in
tests/reference.py.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Bools,
    Ints,
    Ints32,
    Lists,
    array_of,
    grouped,
    owners,
    record,
)
from lightning_sketch.kernels.bits import flip, holds, words_for
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel, subroutine
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of, key_of
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding

UNREACHED = 1 << 30
UNUSED = -1  # in place of the cost of a literal that nothing needs, so that nothing achieves it
CEILING = 1 << 29  # on costs, as h_add can grow exponentially
IN_PLAN = -1  # in place of an operator's count of unmet preconditions
POP_WORK = 40  # in units of about a nanosecond
USER_WORK = 4

OPERATOR = record(
    unmet=np.int32,  # preconditions that are not reached yet
    cost=np.int32,  # its own, plus that of those that are
)
COUNTS = record(operators=np.int64, literals=np.int64, work=np.int64)


class RelaxedTask(NamedTuple):
    """These are the tables of a relaxation, which workers share."""

    preconditions: Lists
    effects: Lists
    users: Lists  # per literal: the operators that need it
    used: Ints  # the literals that have any users
    unconditional: Ints  # the operators without preconditions
    at_start: Annotated[np.ndarray, array_of(OPERATOR)]  # before anything is reached

    def weighted(self, weights: np.ndarray) -> "RelaxedTask":
        """Give each of the first operators a whole cost of at least 1, in place of 1."""
        at_start = self.at_start.copy()
        at_start["cost"][: len(weights)] = weights
        return self._replace(at_start=at_start)


class Relaxer(NamedTuple):
    """This is one worker's scratch for relaxed plans. It holds the latest one."""

    task: RelaxedTask
    operators: Annotated[np.ndarray, array_of(OPERATOR)]
    cost: Ints32  # [literals]: h_add
    supporter: Ints32  # [literals]: the best operator, NONE if it holds, or UNREACHED
    # [literals]: while exploring, the goals not yet reached; afterwards, the plan's literals
    is_marked: Bools
    heap: Ints
    plan_operators: Ints32
    plan_literals: Ints32  # the goals and the plan's preconditions, whether they hold or not
    counts: Annotated[np.ndarray, array_of(COUNTS)]  # [1]: of those two, and the work so far


def make_relaxed_task(preconditions: Lists, effects: Lists, atoms: int) -> RelaxedTask:
    users = grouped(preconditions.items, owners(preconditions), 2 * atoms)
    at_start = np.ones(len(preconditions.start) - 1, OPERATOR)
    at_start["unmet"] = preconditions.sizes()
    return RelaxedTask(
        preconditions=preconditions,
        effects=effects,
        users=users,
        used=np.flatnonzero(users.sizes()),
        unconditional=np.flatnonzero(at_start["unmet"] == 0),
        at_start=at_start,
    )


def make_relaxer(task: RelaxedTask) -> Relaxer:
    literals = len(task.users.start) - 1
    return Relaxer(
        task=task,
        operators=np.empty_like(task.at_start),
        cost=np.empty(literals, np.int32),
        supporter=np.empty(literals, np.int32),
        is_marked=np.zeros(literals, bool),
        heap=np.empty(len(task.effects.items) + 1, np.int64),
        plan_operators=np.empty(literals, np.int32),
        plan_literals=np.empty(literals, np.int32),
        counts=np.zeros(1, COUNTS),
    )


class RelaxedPlan(NamedTuple):
    actions: np.ndarray  # their numbers in the grounding
    literals: np.ndarray  # the goals and the plan's preconditions, whether they hold or not


class Relaxation:
    """This gives one worker's relaxed plans to Python. A derived atom can always be made false."""

    def __init__(self, grounding: Grounding, atoms: int) -> None:
        self.grounding = grounding
        self._action_of = grounding.action_of()
        task = make_relaxed_task(grounding.preconditions, grounding.effects, atoms)
        self._relaxer = make_relaxer(task)

    @property
    def work(self) -> int:
        return self._relaxer.counts["work"].item()

    def weigh(self, weights: np.ndarray) -> None:
        """Give each action a whole cost of at least 1."""
        task = self._relaxer.task.weighted(weights[self._action_of])
        self._relaxer = self._relaxer._replace(task=task)

    def plan(self, state: State, goals: np.ndarray) -> RelaxedPlan | None:
        """Return the relaxed plan. None proves that the state is a dead end."""
        relaxer = self._relaxer
        if not relax_state(relaxer, state, goals):
            return None
        operator_count, literal_count, _ = relaxer.counts.item()
        actions = relaxer.plan_operators[:operator_count]
        if not self.grounding.is_strips:
            actions = np.unique(self._action_of[actions[actions < len(self._action_of)]])
        literals = relaxer.plan_literals[:literal_count]
        return RelaxedPlan(actions.astype(np.int64), literals.astype(np.int64))

    def is_reachable(self, state: State, goals: np.ndarray) -> np.ndarray:
        """Return whether each of the goals has a relaxed plan."""
        relax_state(self._relaxer, state, goals)
        return self._relaxer.supporter[goals] != UNREACHED


@kernel
def relax_state(relaxer: Relaxer, state: Ints, goals: Ints) -> bool:
    atoms = len(relaxer.cost) // 2
    bits = np.zeros(words_for(atoms), np.int64)
    for atom in state:
        if atom < atoms:  # open facts may have grown since, by atoms that no operator has
            flip(bits, atom)
    return relax(borrow(relaxer), bits, goals)


@subroutine
def relax(relaxer: Relaxer, bits: Ints, goals: Ints) -> bool:
    """Work out the state's relaxed plan, and tell whether there is one."""
    open_goals = _reset(relaxer, bits, goals)
    if not _find_supporters(relaxer, open_goals):
        return False
    _extract_plan(relaxer, goals)
    return True


@inline
def _reset(relaxer: Relaxer, bits: Ints, goals: Ints) -> int:
    """Start from the state, and return the number of its open goals."""
    task = relaxer.task
    operators = relaxer.operators
    at_start = task.at_start
    for operator in range(len(operators)):
        operators[operator] = at_start[operator]
    cost = relaxer.cost
    is_marked = relaxer.is_marked
    for literal in range(len(cost)):
        cost[literal] = UNUSED
        is_marked[literal] = False
    for literal in task.used:
        _reset_literal(relaxer, bits, literal)
    open_goals = 0
    for goal in goals:
        _reset_literal(relaxer, bits, goal)
        if cost[goal] > 0 and not is_marked[goal]:
            is_marked[goal] = True
            open_goals += 1
    return open_goals


@inline
def _reset_literal(relaxer: Relaxer, bits: Ints, literal: int) -> None:
    is_true = holds(bits, literal)
    relaxer.cost[literal] = 0 if is_true else UNREACHED
    relaxer.supporter[literal] = NONE if is_true else UNREACHED


@inline
def _find_supporters(relaxer: Relaxer, open_goals: int) -> bool:
    """Run Dijkstra's algorithm on h_add until the goals are reached, and tell whether they are."""
    users = relaxer.task.users
    used = relaxer.task.used
    operators = relaxer.operators
    work = len(operators) + 2 * len(used)
    queued = 0
    for operator in relaxer.task.unconditional:
        queued = _fire(relaxer, operator, queued)
    scanned = 0
    while open_goals and (scanned < len(used) or queued):
        if scanned < len(used):  # the literals that hold come first, and need no heap
            literal = used[scanned]
            cost = 0
            scanned += 1
        else:
            entry = heap_pop(relaxer.heap, queued)
            queued -= 1
            literal = item_of(entry)
            cost = key_of(entry)
            work += POP_WORK
        if cost != relaxer.cost[literal]:
            continue
        if relaxer.is_marked[literal]:
            relaxer.is_marked[literal] = False
            open_goals -= 1
        work += USER_WORK * (users.start[literal + 1] - users.start[literal])
        for i in range(users.start[literal], users.start[literal + 1]):
            user = operators[users.items[i]]
            user.unmet -= 1
            user.cost = min(user.cost + cost, CEILING)
            if user.unmet == 0:
                queued = _fire(relaxer, users.items[i], queued)
    relaxer.counts[0].work += work
    return open_goals == 0


@inline
def _fire(relaxer: Relaxer, operator: int, queued: int) -> int:
    """Offer the operator as the supporter of its effects. Return the heap's new size."""
    effects = relaxer.task.effects
    cost = relaxer.cost
    supporter = relaxer.supporter
    offered = relaxer.operators[operator].cost
    for i in range(effects.start[operator], effects.start[operator + 1]):
        literal = effects.items[i]
        if offered < cost[literal]:
            cost[literal] = offered
            supporter[literal] = operator
            heap_push(relaxer.heap, queued, heap_entry(offered, literal))
            queued += 1
        elif offered == cost[literal] and operator < supporter[literal] and offered < CEILING:
            supporter[literal] = operator  # so that the atoms' numbering decides no tie
    return queued


@inline
def _extract_plan(relaxer: Relaxer, goals: Ints) -> None:
    """Follow the supporters back from the goals."""
    preconditions = relaxer.task.preconditions
    counts = relaxer.counts[0]
    counts.operators = 0
    counts.literals = 0
    for goal in goals:
        _add_plan_literal(relaxer, goal)
    followed = 0
    while followed < counts.literals:
        operator = relaxer.supporter[relaxer.plan_literals[followed]]
        followed += 1
        if operator != NONE and not is_in_plan(relaxer, operator):
            relaxer.operators[operator].unmet = IN_PLAN
            relaxer.plan_operators[counts.operators] = operator
            counts.operators += 1
            for i in range(preconditions.start[operator], preconditions.start[operator + 1]):
                _add_plan_literal(relaxer, preconditions.items[i])


@inline
def _add_plan_literal(relaxer: Relaxer, literal: int) -> None:
    if not relaxer.is_marked[literal]:
        relaxer.is_marked[literal] = True
        relaxer.plan_literals[relaxer.counts[0].literals] = literal
        relaxer.counts[0].literals += 1


@inline
def is_in_plan(relaxer: Relaxer, operator: int) -> bool:
    return relaxer.operators[operator].unmet == IN_PLAN
