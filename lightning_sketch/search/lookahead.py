"""Carrying out as much of a relaxed plan as will go, as in YAHSP (Vidal, ICAPS 2004).

In a large and easy task, one relaxed plan then gives hundreds of actions.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Ints32, heap_pop, heap_push, holds
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.search.model import Model
from lightning_sketch.tasks.effects import NOTHING, lacking
from lightning_sketch.tasks.relaxation import ROWS, WORK

HARMLESS, HARMFUL, STAND_IN = range(3)  # the kinds of step, in the order of preference


class Agenda(NamedTuple):
    rows: Ints32  # those of the relaxed plan that are left, the earliest first
    demand: Ints32  # [literals]: how many of them need each
    counts: Ints  # [2]: of `rows`, the struck ones too; and the place of the last step


def make_agenda(model: Model) -> Agenda:
    literals = len(model.relaxed.cost)
    return Agenda(np.empty(literals, np.int32), np.zeros(literals, np.int32), np.zeros(2, np.int64))


@inline
def _demand(model: Model, agenda: Agenda, row: int, change: int) -> None:
    needs = model.grounding.needs
    for i in range(needs.start[row], needs.start[row + 1]):
        agenda.demand[needs.items[i]] += change


@inline
def open_agenda(model: Model, agenda: Agenda) -> None:
    relaxed, size = model.relaxed, 0
    for literal in range(len(agenda.demand)):
        agenda.demand[literal] = 0
    for row in relaxed.rows[: relaxed.counts[ROWS]]:
        if row < len(model.row_actions):
            heap_push(relaxed.heap, size, np.int64(relaxed.pending[row, 1]) << 32 | row)
            _demand(model, agenda, row, 1)
            size += 1
    for i in range(size):
        agenda.rows[i] = heap_pop(relaxed.heap, size - 1 - i) & 0xFFFFFFFF
    agenda.counts[0], agenda.counts[1] = size, 0


@inline
def _purpose(model: Model, row: int, bits: Ints) -> int:
    """A literal for which the row is in the plan and that does not hold yet, or NOTHING."""
    sets, relaxed = model.grounding.sets, model.relaxed
    for i in range(sets.start[row], sets.start[row + 1]):
        literal = sets.items[i]
        if relaxed.listed[literal] and relaxed.best[literal] == row and not holds(bits, literal):
            return literal
    return NOTHING


@inline
def _harm(model: Model, agenda: Agenda, row: int, bits: Ints) -> int:
    """How many needs of the agenda, other than its own, the row undoes. A goal counts for many."""
    sets, needs, harm = model.grounding.sets, model.grounding.needs, 0
    for i in range(sets.start[row], sets.start[row + 1]):
        lost = sets.items[i] ^ 1
        if holds(bits, lost):
            harm += agenda.demand[lost] + (model.is_goal[lost] << 20)
            for j in range(needs.start[row], needs.start[row + 1]):
                harm -= needs.items[j] == lost
    return harm


@inline
def _stand_in(model: Model, agenda: Agenda, literal: int, bits: Ints) -> int:
    """Another row that sets the literal, applies, and undoes no goal; or NOTHING."""
    achievers = model.achievers
    for i in range(achievers.start[literal], achievers.start[literal + 1]):
        model.relaxed.counts[WORK] += 4
        row = achievers.items[i]
        if (
            lacking(model.grounding.needs, row, bits) == NOTHING
            and _harm(model, agenda, row, bits) < 1 << 19
        ):
            return row
    return NOTHING


@inline
def next_step(model: Model, agenda: Agenda, bits: Ints) -> int:
    """Strike a row from the agenda, and return the action that does its job; or NOTHING.

    Harmless steps are sought from where the last was found, so that one pass finds many.
    """
    rows, size = agenda.rows, agenda.counts[0]
    for kind in range(3):
        first = agenda.counts[1] if kind == HARMLESS else 0
        for turn in range(size):
            place = first + turn if first + turn < size else first + turn - size
            row = step = rows[place]
            if row == NOTHING:
                continue
            model.relaxed.counts[WORK] += 8
            literal = _purpose(model, row, bits)
            if literal == NOTHING:
                _demand(model, agenda, row, -1)
                rows[place] = NOTHING
                continue
            if kind == STAND_IN:
                step = _stand_in(model, agenda, literal, bits)
            elif lacking(model.grounding.needs, row, bits) != NOTHING or (
                kind == HARMLESS and _harm(model, agenda, row, bits) > 0
            ):
                step = NOTHING
            if step != NOTHING:
                _demand(model, agenda, row, -1)
                rows[place], agenda.counts[1] = NOTHING, place
                return model.row_actions[step]
    return NOTHING
