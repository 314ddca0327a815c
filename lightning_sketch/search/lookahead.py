"""Carrying out as much of a relaxed plan as will go, as in YAHSP (Vidal, ICAPS 2004).

In a large and easy task, one relaxed plan then gives hundreds of actions.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints32, array_of, fill, record
from lightning_sketch.kernels.bits import holds
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of
from lightning_sketch.search.successors import Generator, spend
from lightning_sketch.tasks.successors import applies

HARMLESS, HARMFUL, STAND_IN = range(3)  # the kinds of step, in the order of preference
GOAL_HARM = 1 << 20  # undoing a goal counts for more than undoing any number of preconditions
OPERATOR_WORK = 8
ACHIEVER_WORK = 4

EXTENT = record(
    length=np.int64,  # of the agenda, with the operators that are struck out
    latest=np.int64,  # the place of the last step taken
)


class Agenda(NamedTuple):
    operators: Ints32  # those of the relaxed plan, the earliest first; NONE once struck out
    demand: Ints32  # [literals]: how many of those that are left need each
    extent: Annotated[np.ndarray, array_of(EXTENT)]  # [1]


def make_agenda(generator: Generator) -> Agenda:
    literals = len(generator.relaxer.cost)
    return Agenda(np.empty(literals, np.int32), np.zeros(literals, np.int32), np.zeros(1, EXTENT))


@inline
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
    agenda.extent[0].length = length
    agenda.extent[0].latest = 0


@inline
def next_action(generator: Generator, agenda: Agenda) -> int:
    """Strike an operator from the agenda, and return an action that does its job; or NONE."""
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
            chosen = _step_of_kind(generator, agenda, kind, operator, purpose)
            if chosen != NONE:
                _strike(generator, agenda, place)
                extent.latest = place
                return generator.task.action_of[chosen]
    return NONE


@inline
def _step_of_kind(
    generator: Generator, agenda: Agenda, kind: int, operator: int, purpose: int
) -> int:
    if kind == STAND_IN:
        return _stand_in(generator, agenda, purpose)
    if not applies(generator.walker, operator):
        return NONE
    return operator if kind == HARMFUL or _harm(generator, agenda, operator) <= 0 else NONE


@inline
def _stand_in(generator: Generator, agenda: Agenda, literal: int) -> int:
    """Return another operator that achieves the literal, applies, and undoes no goal; or NONE."""
    achievers = generator.task.achievers
    for i in range(achievers.start[literal], achievers.start[literal + 1]):
        spend(generator, ACHIEVER_WORK)
        other = achievers.items[i]
        if applies(generator.walker, other) and _harm(generator, agenda, other) < GOAL_HARM // 2:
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
    return NONE


@inline
def _harm(generator: Generator, agenda: Agenda, operator: int) -> int:
    """Count the preconditions on the agenda, other than its own, that the operator undoes."""
    effects = generator.task.transitions.grounding.effects
    preconditions = generator.task.transitions.grounding.preconditions
    harm = 0
    for i in range(effects.start[operator], effects.start[operator + 1]):
        lost = effects.items[i] ^ 1
        if holds(generator.state, lost):
            harm += agenda.demand[lost]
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
