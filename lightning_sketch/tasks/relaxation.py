"""The relaxed plan of a state, as in FF, with each literal's best supporter chosen by h_add.

In the relaxation a literal, once it holds, holds for ever. Its plain twin is `relaxed_plan` in
tests/reference.py.

Numbers are relaxed as in Scala, Haslum and Thiébaux's subgoaling (IJCAI 2016). An operator that
narrows a comparison's gap achieves it by being repeated, and counts as often as it is at most.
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
    copy_to,
    grouped,
    joined,
    owners,
    record,
)
from lightning_sketch.kernels.bits import flip, holds, words_for
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel, subroutine
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of, key_of
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import (
    Numbers,
    Registers,
    comparison_in,
    make_registers,
    margin,
    reads,
)
from lightning_sketch.tasks.repetition import is_progress, margin_after, times_to_close

UNREACHED = 1 << 30
UNUSED = -1  # in place of the cost of a literal that nothing needs, so that nothing achieves it
CEILING = 1 << 29  # on costs, as h_add can grow exponentially
IN_PLAN = -1  # in place of an operator's count of unmet preconditions
POP_WORK = 40  # in units of about a nanosecond
USER_WORK = 4
MARGIN_WORK = 12
UPDATE_WORK = 30
# An operator that does not narrow a gap now may do so later. It supports the comparison only where
# no other does, and is taken to narrow it by 1 at a time, after a step to prepare for that.
GUESS_COST = 1 << 14

OPERATOR = record(
    unmet=np.int32,  # preconditions that are not reached yet
    cost=np.int32,  # its own, plus that of those that are
)
SUPPORT = record(
    gap=np.float64,  # in the state, or UNKNOWN until it is needed
    times=np.int64,  # that its supporter must be repeated
)
UNKNOWN = -1.0
COUNTS = record(operators=np.int64, literals=np.int64, work=np.int64)


class RelaxedTask(NamedTuple):
    """These are the tables of a relaxation, which workers share."""

    preconditions: Lists
    effects: Lists
    users: Lists  # per literal: the operators that need it
    used: Ints  # the literals that have any users
    unconditional: Ints  # the operators without preconditions
    at_start: Annotated[np.ndarray, array_of(OPERATOR)]  # before anything is reached
    updates: Lists  # as in the grounding
    numbers: Numbers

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
    registers: Registers  # which hold the state's values
    supports: Annotated[np.ndarray, array_of(SUPPORT)]  # [comparisons]
    times: Ints32  # [operators with updates]: how often the plan repeats each of its own


def make_relaxed_task(
    grounding: Grounding, preconditions: Lists, effects: Lists, atoms: int
) -> RelaxedTask:
    """The lists are those of the grounding's operators, and perhaps of further ones."""
    if grounding.numbers.variables:  # one more operator makes any comparison false
        negations = 2 * grounding.numbers.atoms()
        preconditions = joined(preconditions, Lists(np.array([0, 0]), negations[:0]))
        effects = joined(effects, Lists(np.array([0, len(negations)]), negations))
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
        updates=grounding.updates,
        numbers=grounding.numbers,
    )


def make_relaxer(task: RelaxedTask, values: Ints) -> Relaxer:
    """`values` are the words in which it will find the values of each state."""
    literals = len(task.users.start) - 1
    updates = task.numbers.updates[task.updates.items]
    if_lowered, if_raised = task.numbers.helped.sizes().reshape(-1, 2)[updates["variable"]].T
    numeric_offers = if_lowered[updates["may_lower"]].sum() + if_raised[updates["may_raise"]].sum()
    return Relaxer(
        task=task,
        operators=np.empty_like(task.at_start),
        cost=np.empty(literals, np.int32),
        supporter=np.empty(literals, np.int32),
        is_marked=np.zeros(literals, bool),
        heap=np.empty(len(task.effects.items) + numeric_offers + 1, np.int64),
        plan_operators=np.empty(literals, np.int32),
        plan_literals=np.empty(literals, np.int32),
        counts=np.zeros(1, COUNTS),
        registers=make_registers(task.numbers, task.updates, values),
        supports=np.empty(len(task.numbers.comparisons), SUPPORT),
        times=np.empty(len(task.updates.start) - 1, np.int32),
    )


class RelaxedPlan(NamedTuple):
    actions: np.ndarray  # their numbers in the grounding
    literals: np.ndarray  # the goals and the plan's preconditions, whether they hold or not
    length: int  # which counts a repeated action as often as it is taken


class Relaxation:
    """This gives one worker's relaxed plans to Python. A derived atom can always be made false."""

    def __init__(self, grounding: Grounding, atoms: int) -> None:
        self.grounding = grounding
        self._action_of = grounding.action_of()
        task = make_relaxed_task(grounding, grounding.preconditions, grounding.effects, atoms)
        self._relaxer = make_relaxer(task, np.zeros(grounding.numbers.variables, np.int64))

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
        actions = operators = relaxer.plan_operators[:operator_count]
        if not self.grounding.is_strips:
            actions = np.unique(self._action_of[actions[actions < len(self._action_of)]])
        literals = relaxer.plan_literals[:literal_count]
        repeats = (relaxer.times[operators[operators < len(relaxer.times)]] - 1).sum()
        length = len(actions) + int(repeats)
        return RelaxedPlan(actions.astype(np.int64), literals.astype(np.int64), length)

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
    relaxer = borrow(relaxer)
    copy_to(relaxer.registers.words, bits[: len(relaxer.registers.words)])
    return relax(relaxer, bits, goals)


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
    for comparison in range(len(relaxer.supports)):
        relaxer.supports[comparison].gap = UNKNOWN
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
    offered = relaxer.operators[operator].cost
    for i in range(effects.start[operator], effects.start[operator + 1]):
        queued = _offer(relaxer, operator, effects.items[i], offered, queued)
    if operator < len(relaxer.times):
        queued = _fire_updates(relaxer, operator, queued)
    return queued


@inline
def _offer(relaxer: Relaxer, operator: int, literal: int, offered: int, queued: int) -> int:
    cost = relaxer.cost
    supporter = relaxer.supporter
    if offered < cost[literal]:
        cost[literal] = offered
        supporter[literal] = operator
        heap_push(relaxer.heap, queued, heap_entry(offered, literal))
        queued += 1
    elif offered == cost[literal] and operator < supporter[literal] and offered < CEILING:
        supporter[literal] = operator  # so that the atoms' numbering decides no tie
    return queued


@subroutine
def _fire_updates(relaxer: Relaxer, operator: int, queued: int) -> int:
    """Offer the operator as the supporter of each comparison that its updates may help."""
    task = relaxer.task
    numbers = task.numbers
    helped = numbers.helped
    offered = relaxer.operators[operator].cost
    for i in range(task.updates.start[operator], task.updates.start[operator + 1]):
        update = numbers.updates[task.updates.items[i]]
        first = helped.start[2 * update.variable + int(not update.may_lower)]
        last = helped.start[2 * update.variable + int(update.may_raise) + 1]
        relaxer.counts[0].work += 2 * (last - first)
        for j in range(first, last):
            comparison = helped.items[j]
            if offered <= relaxer.cost[2 * numbers.comparisons[comparison].atom + 1]:
                queued = _offer_repeated(relaxer, operator, comparison, queued)
    return queued


@subroutine
def _offer_repeated(relaxer: Relaxer, operator: int, comparison: int, queued: int) -> int:
    task = relaxer.task
    numbers = task.numbers
    registers = relaxer.registers
    support = relaxer.supports[comparison]
    if support.gap == UNKNOWN:
        support.gap = -margin(numbers, registers, comparison)
    gap_after = -margin_after(numbers, task.updates, registers, operator, comparison)
    relaxer.counts[0].work += UPDATE_WORK + MARGIN_WORK

    move = support.gap - gap_after
    surcharge = 0
    if gap_after <= 0:
        times = 1
    elif is_progress(numbers, move) and _goes_on(task, operator, comparison):
        times = times_to_close(support.gap, move)
    elif np.isnan(support.gap):  # an assignment must give it a value first
        times = 2
        surcharge = 0 if _is_steady(task, operator) else GUESS_COST
    elif numbers.comparisons[comparison].is_linear and _is_steady(task, operator):
        return queued  # its updates cancel out, in every state
    else:
        times = 1 + times_to_close(max(support.gap, 1.0), 1.0)
        surcharge = GUESS_COST

    repeats = (times - 1) * task.at_start[operator].cost
    offered = min(relaxer.operators[operator].cost + repeats + surcharge, CEILING)
    literal = 2 * numbers.comparisons[comparison].atom + 1
    queued = _offer(relaxer, operator, literal, offered, queued)
    if relaxer.supporter[literal] == operator:
        support.times = times
    return queued


@inline
def _is_steady(task: RelaxedTask, operator: int) -> bool:
    is_steady = True
    for i in range(task.updates.start[operator], task.updates.start[operator + 1]):
        is_steady &= task.numbers.updates[task.updates.items[i]].is_steady
    return is_steady


@inline
def _goes_on(task: RelaxedTask, operator: int, comparison: int) -> bool:
    """Tell whether doing it again can help the comparison, as assigning a constant cannot."""
    numbers = task.numbers
    for i in range(task.updates.start[operator], task.updates.start[operator + 1]):
        number = task.updates.items[i]
        reads_nothing = numbers.reads.start[number] == numbers.reads.start[number + 1]
        update = numbers.updates[number]
        if reads_nothing and not update.is_additive and reads(numbers, comparison, update.variable):
            return False
    return True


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
        literal = relaxer.plan_literals[followed]
        operator = relaxer.supporter[literal]
        followed += 1
        if operator == NONE:
            continue
        if operator < len(relaxer.times):
            earlier = relaxer.times[operator] if is_in_plan(relaxer, operator) else 1
            relaxer.times[operator] = max(earlier, times_for(relaxer, literal))
        if not is_in_plan(relaxer, operator):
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


@inline
def times_in_plan(relaxer: Relaxer, operator: int) -> int:
    """Return how often the plan has one of its operators."""
    return relaxer.times[operator] if operator < len(relaxer.times) else 1


@inline
def times_for(relaxer: Relaxer, literal: int) -> int:
    """Return how often the supporter of a literal of the plan is repeated for that literal."""
    comparison = comparison_in(relaxer.task.numbers, literal)
    return 1 if comparison == NONE else relaxer.supports[comparison].times
