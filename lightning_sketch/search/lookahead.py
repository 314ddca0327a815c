"""Carrying out as much of a relaxed plan as will go, as in YAHSP (Vidal, ICAPS 2004).

In a large and easy task, one relaxed plan then gives hundreds of actions. A numeric operator stays
on the agenda until it has been taken as often as the plan has it, or has nothing left to do.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints32, array_of, fill, record
from lightning_sketch.kernels.bits import holds
from lightning_sketch.kernels.compiling import inline, subroutine
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of
from lightning_sketch.search.successors import (
    Generator,
    is_viable,
    possible_times,
    spend,
    take_often,
)
from lightning_sketch.tasks.numbers import comparison_in, margin
from lightning_sketch.tasks.relaxation import times_for, times_in_plan
from lightning_sketch.tasks.repetition import is_progress, move_of, times_to_close
from lightning_sketch.tasks.successors import undo

HARMLESS, HARMFUL, STAND_IN = range(3)  # the kinds of step, in the order of preference
GOAL_HARM = 1 << 20  # undoing a goal counts for more than undoing any number of preconditions
OPERATOR_WORK = 8
ACHIEVER_WORK = 4
NUMERIC_STEPS = 1000  # that a move may take beyond one for each literal

EXTENT = record(
    length=np.int64,  # of the agenda, with the operators that are struck out
    latest=np.int64,  # the place of the last step taken
)


class Agenda(NamedTuple):
    operators: Ints32  # those of the relaxed plan, the earliest first; NONE once struck out
    times_left: Ints32  # of each of those
    demand: Ints32  # [literals]: how many of those that are left need each
    extent: Annotated[np.ndarray, array_of(EXTENT)]  # [1]
    longest_move: int  # in entries of `Nodes.actions`, of which a step takes one or two


def make_agenda(generator: Generator) -> Agenda:
    literals = len(generator.relaxer.cost)
    is_numeric = len(generator.task.start_values) > 0
    return Agenda(
        operators=np.empty(literals, np.int32),
        times_left=np.empty(literals, np.int32),
        demand=np.zeros(literals, np.int32),
        extent=np.zeros(1, EXTENT),
        longest_move=2 * (literals + NUMERIC_STEPS) if is_numeric else literals + 2,
    )


@subroutine
def open_agenda(generator: Generator, agenda: Agenda) -> None:
    """List the latest relaxed plan by h_add, without its rules."""
    relaxer = generator.relaxer
    fill(agenda.demand, 0)
    length = 0
    for operator in relaxer.plan_operators[: relaxer.counts[0].operators]:
        if operator < len(generator.task.action_of):
            heap_push(relaxer.heap, length, heap_entry(relaxer.operators[operator].cost, operator))
            _change_demand(generator, agenda, operator, 1)
            length += 1
    for place in range(length):
        agenda.operators[place] = item_of(heap_pop(relaxer.heap, length - place))
        agenda.times_left[place] = times_in_plan(relaxer, agenda.operators[place])
    agenda.extent[0].length = length
    agenda.extent[0].latest = 0


@inline
def next_step(generator: Generator, agenda: Agenda) -> tuple[int, int]:
    """Return an action that does the job of an operator on the agenda, or NONE; and how often."""
    extent = agenda.extent[0]
    for kind in range(HARMLESS, STAND_IN + 1):
        # Harmless steps are sought from where the last was found, so that one pass finds many.
        first = extent.latest if kind == HARMLESS else 0
        for turn in range(first, first + extent.length):
            place = turn if turn < extent.length else turn - extent.length
            operator = agenda.operators[place]
            if operator == NONE:
                continue
            spend(generator, OPERATOR_WORK)
            purpose = _purpose(generator, operator)
            if purpose == NONE:
                _strike(generator, agenda, place)
                continue
            chosen, times = _step_of_kind(generator, agenda, kind, operator, purpose)
            if chosen != NONE:
                agenda.times_left[place] -= times
                if agenda.times_left[place] <= 0:
                    _strike(generator, agenda, place)
                extent.latest = place
                return generator.task.action_of[chosen], times
    return NONE, 0


@inline
def _step_of_kind(
    generator: Generator, agenda: Agenda, kind: int, operator: int, purpose: int
) -> tuple[int, int]:
    if kind == STAND_IN:
        return _stand_in(generator, agenda, purpose), 1
    if not is_viable(generator, operator):
        return NONE, 0
    is_numeric = _has_updates(generator, operator)
    times = _times_now(generator, operator, purpose) if is_numeric else 1
    if times == 0 or (kind == HARMLESS and _harm(generator, agenda, operator, times) > 0):
        return NONE, 0
    return operator, times


@inline
def _has_updates(generator: Generator, operator: int) -> bool:
    updates = generator.task.transitions.grounding.updates
    return len(updates.items) > 0 and updates.start[operator] < updates.start[operator + 1]


@subroutine
def _times_now(generator: Generator, operator: int, purpose: int) -> int:
    """Return how often to take an operator that applies, which is 0 if it would be of no use."""
    grounding = generator.task.transitions.grounding
    numbers = grounding.numbers
    registers = generator.walker.registers
    comparison = comparison_in(numbers, purpose)
    if comparison == NONE:
        return 1
    gap = -margin(numbers, registers, comparison)
    if np.isnan(gap):
        return 1
    move = move_of(numbers, grounding.updates, registers, operator, comparison)
    if not is_progress(numbers, move):
        return 0
    return min(times_to_close(gap, move), possible_times(generator, operator))


@subroutine
def _stand_in(generator: Generator, agenda: Agenda, literal: int) -> int:
    """Return another operator that achieves the literal, applies, and undoes no goal; or NONE."""
    achievers = generator.task.achievers
    for i in range(achievers.start[literal], achievers.start[literal + 1]):
        spend(generator, ACHIEVER_WORK)
        other = achievers.items[i]
        if is_viable(generator, other) and _harm(generator, agenda, other, 1) < GOAL_HARM // 2:
            return other
    return NONE


@inline
def _purpose(generator: Generator, operator: int) -> int:
    """Return a literal for which the operator is in the plan and that does not hold; or NONE."""
    effects = generator.task.transitions.grounding.effects
    relaxer = generator.relaxer
    for i in range(effects.start[operator], effects.start[operator + 1]):
        literal = effects.items[i]
        is_its_job = relaxer.is_marked[literal] and relaxer.supporter[literal] == operator
        if is_its_job and not holds(generator.state, literal):
            return literal
    return _nearest_comparison(generator, operator) if _has_updates(generator, operator) else NONE


@subroutine
def _nearest_comparison(generator: Generator, operator: int) -> int:
    """Of the false comparisons that it supports, return the one that needs the fewest steps."""
    relaxer = generator.relaxer
    spend(generator, relaxer.counts[0].literals)
    nearest = NONE
    for literal in relaxer.plan_literals[: relaxer.counts[0].literals]:
        if relaxer.supporter[literal] != operator or holds(generator.walker.bits, literal):
            continue
        if nearest == NONE or times_for(relaxer, literal) < times_for(relaxer, nearest):
            nearest = literal
    return nearest


@inline
def _harm(generator: Generator, agenda: Agenda, operator: int, times: int) -> int:
    """Count the preconditions on the agenda, other than its own, that the operator undoes."""
    if _has_updates(generator, operator):
        return _harm_by_trial(generator, agenda, operator, times)
    effects = generator.task.transitions.grounding.effects
    harm = 0
    for i in range(effects.start[operator], effects.start[operator + 1]):
        lost = effects.items[i] ^ 1
        if holds(generator.state, lost):
            harm += _harm_of_losing(generator, agenda, operator, lost)
    return harm


@subroutine
def _harm_by_trial(generator: Generator, agenda: Agenda, operator: int, times: int) -> int:
    """Which comparisons an operator undoes shows only by taking it."""
    flips = take_often(generator, generator.task.action_of[operator], times)
    harm = 0
    for literal in generator.walker.flipped[:flips]:
        harm += _harm_of_losing(generator, agenda, operator, literal ^ 1)
    undo(generator.walker, flips)
    return harm


@inline
def _harm_of_losing(generator: Generator, agenda: Agenda, operator: int, lost: int) -> int:
    preconditions = generator.task.transitions.grounding.preconditions
    harm = agenda.demand[lost]
    if generator.task.is_goal[lost]:
        harm += GOAL_HARM
    for j in range(preconditions.start[operator], preconditions.start[operator + 1]):
        if preconditions.items[j] == lost:
            harm -= 1
    return harm


@inline
def _strike(generator: Generator, agenda: Agenda, place: int) -> None:
    _change_demand(generator, agenda, agenda.operators[place], -1)
    agenda.operators[place] = NONE


@inline
def _change_demand(generator: Generator, agenda: Agenda, operator: int, change: int) -> None:
    preconditions = generator.task.transitions.grounding.preconditions
    for i in range(preconditions.start[operator], preconditions.start[operator + 1]):
        agenda.demand[preconditions.items[i]] += change
