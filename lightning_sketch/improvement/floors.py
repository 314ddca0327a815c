"""Numeric goals for a search. A *floor* is a least value for an expression.

The steps behind a window need each comparison that they read. Its *slack* is the least margin with
which they read it. If they add steady amounts, then a new window may leave the comparison's
expression lower than the old one did, by up to that slack. Other updates make this a guess, so a
plan that is built on it must be checked.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.kernels.arrays import (
    NONE,
    Bools,
    Doubles,
    Ints,
    Ints32,
    Lists,
    distinct,
    extended,
    grouped,
    owners,
    taken,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import (
    ADD_TERM,
    BITS,
    COMPARISON,
    INSTRUCTION,
    PUSH,
    Numbers,
    comparison_in,
    margin,
)
from lightning_sketch.tasks.numeric.margins import margins_in, true_comparisons
from lightning_sketch.tasks.successors import Walker, step
from lightning_sketch.tasks.task import Task


class Floor(NamedTuple):
    program: np.ndarray  # of an expression, as in `Numbers.code`
    threshold: float


def floors_before(
    plan: AnnotatedPlan, state: State, places: np.ndarray, is_strict: bool
) -> list[Floor]:
    """Return what the steps at these places and the goal need of the state, the tightest first.

    If it `is_strict`, then the values that those steps' updates read must stay as they are.
    """
    numbers = plan.ground.grounding.numbers
    needs = _Needs(
        slack=np.full(len(numbers.comparisons), np.inf),
        is_operand=np.zeros(numbers.variables, bool),
        is_assigned=np.zeros(numbers.variables, bool),
    )
    reads = taken(plan.accesses.reads, places)
    goals = plan.task.goal_literals.astype(np.int32)
    _note_needs(plan.ground.walker_at(state), plan.ground.steps[places], reads, goals, needs)

    values = plan.task.facts.values_in(state)
    floors = []
    for variable in np.flatnonzero(needs.is_operand & np.isfinite(values) & is_strict):
        for sign in 1, -1:  # Floors under x and under -x keep x as it is.
            program = np.array([(PUSH, NONE, 0), (ADD_TERM, variable, sign)], INSTRUCTION)
            floors.append(Floor(program, sign * values[variable] - numbers.precision.rounding))
    margins = margins_in(numbers, values)
    needed = np.flatnonzero(np.isfinite(needs.slack) & np.isfinite(margins))
    for comparison in needed[needs.slack[needed].argsort(kind="stable")]:
        shift = margins[comparison] - needs.slack[comparison]
        threshold = numbers.comparisons["threshold"][comparison] + shift
        floors.append(Floor(numbers.program(comparison), threshold))
    return floors


def search_task_with(
    floors: list[Floor], task: Task, grounding: Grounding, start: State, goals: np.ndarray
) -> SearchTask:
    """Make the tables of a search that has the floors as goals too.

    A search keeps its values apart, so the atoms of their bits are free to stand for the floors.
    Any floors beyond that many are left out.
    """
    if not floors:
        return make_search_task(task, grounding, start, goals)
    free_atoms = task.facts.value_atoms
    floors = floors[:free_atoms]
    numbers = _with_floors(grounding.numbers, floors)
    values = task.facts.values_in(start)
    start = np.union1d(start[start >= free_atoms], true_comparisons(numbers, values))
    goals = np.append(goals, 2 * np.arange(len(floors)) + 1)
    tables = make_search_task(task, grounding._replace(numbers=numbers), start, goals)
    return tables._replace(start_values=values)


def _with_floors(numbers: Numbers, floors: list[Floor]) -> Numbers:
    """Append a comparison for each floor. The atom of floor i is i."""
    first = len(numbers.comparisons)
    atoms = np.arange(len(floors))
    sizes = [len(floor.program) for floor in floors]
    code = np.concatenate([floor.program for floor in floors], dtype=INSTRUCTION)
    owner = atoms.repeat(sizes)
    new = np.zeros(len(floors), COMPARISON)
    new["atom"] = atoms
    sums = np.bincount(owner, code["operation"] == PUSH)  # Each linear part starts with a PUSH.
    new["is_linear"] = sums == 1
    new["threshold"] = [floor.threshold for floor in floors]
    comparison_of = numbers.comparison_of.copy()
    comparison_of[atoms] = first + atoms
    updates = numbers.updates.copy()
    updates["expression"] += len(floors)  # The floors' expressions go in before the updates'.

    directions = [owners(numbers.helped)]
    helped = [numbers.helped.items]
    for rises, has_sign in enumerate([code["number"] <= 0, code["number"] >= 0]):
        helps = (code["operation"] == ADD_TERM) & (has_sign | ~new["is_linear"][owner])
        directions.append(2 * code["variable"][helps] + rises)
        helped.append(first + owner[helps])
    lists = grouped(np.concatenate(directions), np.concatenate(helped), 2 * numbers.variables)
    return numbers._replace(
        code=np.insert(numbers.code, numbers.code_start[first], code),
        code_start=np.append(0, np.insert(np.diff(numbers.code_start), first, sizes).cumsum()),
        comparisons=np.insert(numbers.comparisons, first, new),
        comparison_of=comparison_of,
        helped=distinct(lists, first + len(floors)),
        updates=updates,
    )


def with_variables(plan: AnnotatedPlan, reads: Lists) -> tuple[Lists, Lists]:
    """Return the steps' reads and writes, with the first atom of each variable standing for it.

    An increase writes that atom as true, so two commute. An assignment writes it both ways.
    """
    grounding = plan.ground.grounding
    numbers = grounding.numbers
    compared = numbers.comparison_of[reads.items >> 1]
    reader = owners(reads)[compared != NONE]
    code = taken(Lists(numbers.code_start, numbers.code), compared[compared != NONE])
    is_term = code.items["operation"] == ADD_TERM

    actions = grounding.action_of()[owners(grounding.updates)]
    by_action = grouped(actions, grounding.updates.items, len(grounding.actions))
    own = taken(by_action, plan.ground.steps)
    writer = owners(own)
    operands = taken(numbers.reads, own.items)
    updates = numbers.updates[own.items]
    written = 2 * BITS * updates["variable"]  # the literal that says its first atom is false
    is_assigned = ~updates["is_additive"]

    all_reads = extended(
        reads,
        np.append(reader[owners(code)[is_term]], writer[owners(operands)]),
        2 * BITS * np.append(code.items["variable"][is_term], operands.items),
    )
    all_writes = extended(
        plan.accesses.writes,
        np.append(writer, writer[is_assigned]),
        np.append(written + 1, written[is_assigned]),
    )
    return all_reads, all_writes


class _Needs(NamedTuple):
    """This is what some steps need of the values before them.

    Once a step assigns a variable, later reads of it, or of a comparison with it, do not count.
    """

    slack: Doubles  # [comparisons]: the least margin with which each is read
    is_operand: Bools  # [variables]: whether an update reads it
    is_assigned: Bools


@in_place
def _note_needs(walker: Walker, steps: Ints, reads: Lists, goals: Ints32, needs: _Needs) -> None:
    walker = borrow(walker)
    grounding = walker.transitions.grounding
    operands = grounding.numbers.reads
    registers = walker.registers
    for place in range(len(steps)):
        action = steps[place]
        for i in range(reads.start[place], reads.start[place + 1]):
            _note_read(walker, reads.items[i], needs)
        for i in range(grounding.updates.start[action], grounding.updates.start[action + 1]):
            update = grounding.updates.items[i]
            for j in range(operands.start[update], operands.start[update + 1]):
                needs.is_operand[operands.items[j]] |= not needs.is_assigned[operands.items[j]]
        step(walker, action)
        for change in registers.changes[: registers.status[0].changes]:
            needs.is_assigned[change.variable] |= not change.is_additive
    for goal in goals:
        _note_read(walker, goal, needs)


@inline
def _note_read(walker: Walker, literal: int, needs: _Needs) -> None:
    numbers = walker.transitions.grounding.numbers
    comparison = comparison_in(numbers, literal)
    if comparison == NONE:
        return
    for i in range(numbers.code_start[comparison], numbers.code_start[comparison + 1]):
        variable = numbers.code[i].variable
        if variable != NONE and needs.is_assigned[variable]:
            return
    left = margin(numbers, walker.registers, comparison)
    needs.slack[comparison] = min(needs.slack[comparison], left)
