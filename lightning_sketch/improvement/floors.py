"""Numeric goals for a search. A *floor* is a least value for the expression of some comparison.

The steps behind a window need each comparison that they read. If they add steady amounts, then the
window may narrow that comparison's margin by as much as is left of it when it is read. Other
updates make this a guess, so a plan that is built on it must be checked.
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
    grouped,
    owners,
    taken,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import BITS, Numbers, comparison_in, margin
from lightning_sketch.tasks.numeric.margins import margins_in, true_comparisons
from lightning_sketch.tasks.successors import Walker, step
from lightning_sketch.tasks.task import Task


class Floors(NamedTuple):
    comparisons: np.ndarray
    thresholds: np.ndarray  # in place of the comparisons' own

    def followed_by(self, other: "Floors") -> "Floors":
        return Floors(*map(np.append, self, other))


NO_FLOORS = Floors(np.zeros(0, np.int64), np.zeros(0))


def floors_before(plan: AnnotatedPlan, state: State, places: np.ndarray) -> Floors:
    """Return what the steps at these places and the goal need of the state, the tightest first."""
    numbers = plan.ground.grounding.numbers
    slack = np.full(len(numbers.comparisons), np.inf)
    _note_slack(
        plan.ground.walker_at(state),
        plan.ground.steps[places],
        taken(plan.accesses.reads, places),
        plan.task.goal_literals.astype(np.int32),
        np.zeros(numbers.variables, bool),
        slack,
    )
    margins = margins_in(numbers, plan.task.facts.values_in(state))
    needed = np.flatnonzero(np.isfinite(slack) & np.isfinite(margins))
    needed = needed[slack[needed].argsort(kind="stable")]
    thresholds = numbers.comparisons["threshold"][needed]
    return Floors(needed, thresholds + margins[needed] - slack[needed])


def search_task_with(
    floors: Floors, task: Task, grounding: Grounding, start: State, goals: np.ndarray
) -> SearchTask:
    """Make the tables of a search that has the floors as goals too.

    A search keeps its values apart, so the atoms of their bits are free to stand for the floors.
    Any floors beyond that many are left out.
    """
    if not len(floors.comparisons):
        return make_search_task(task, grounding, start, goals)
    free_atoms = task.facts.value_atoms
    floors = Floors(floors.comparisons[:free_atoms], floors.thresholds[:free_atoms])
    numbers = _with_floors(grounding.numbers, floors)
    values = task.facts.values_in(start)
    start = np.union1d(start[start >= free_atoms], true_comparisons(numbers, values))
    goals = np.append(goals, 2 * np.arange(len(floors.comparisons)) + 1)
    tables = make_search_task(task, grounding._replace(numbers=numbers), start, goals)
    return tables._replace(start_values=values)


def _with_floors(numbers: Numbers, floors: Floors) -> Numbers:
    """Append a comparison for each floor. The atom of floor i is i."""
    first = len(numbers.comparisons)
    atoms = np.arange(len(floors.comparisons))
    new = numbers.comparisons[floors.comparisons]
    new["atom"] = atoms
    new["threshold"] = floors.thresholds
    comparison_of = numbers.comparison_of.copy()
    comparison_of[atoms] = first + atoms

    expressions = np.insert(np.arange(len(numbers.code_start) - 1), first, floors.comparisons)
    code = taken(Lists(numbers.code_start, numbers.code), expressions)
    updates = numbers.updates.copy()
    updates["expression"] += len(atoms)

    floor, terms = _terms_of(numbers, floors.comparisons)
    is_nonlinear = ~new["is_linear"][floor]
    directions = [owners(numbers.helped)]
    helped = [numbers.helped.items]
    for rises, has_sign in enumerate([terms["number"] <= 0, terms["number"] >= 0]):
        directions.append(2 * terms["variable"][has_sign | is_nonlinear] + rises)
        helped.append(first + floor[has_sign | is_nonlinear])
    lists = grouped(np.concatenate(directions), np.concatenate(helped), 2 * numbers.variables)
    return numbers._replace(
        code=code.items,
        code_start=code.start,
        comparisons=np.insert(numbers.comparisons, first, new),
        comparison_of=comparison_of,
        helped=distinct(lists, first + len(atoms)),
        updates=updates,
    )


def _terms_of(numbers: Numbers, comparisons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the instructions that read variables, and first the place of each one's comparison."""
    code = taken(Lists(numbers.code_start, numbers.code), comparisons)
    is_term = code.items["variable"] != NONE
    return owners(code)[is_term], code.items[is_term]


def with_variables(plan: AnnotatedPlan, reads: Lists) -> tuple[Lists, Lists]:
    """Return the steps' reads and writes, with the first atom of each variable standing for it.

    An increase writes that atom as true, so two commute. An assignment writes it both ways.
    """
    grounding = plan.ground.grounding
    numbers = grounding.numbers
    compared = numbers.comparison_of[reads.items >> 1]
    reader = owners(reads)[compared != NONE]
    place, terms = _terms_of(numbers, compared[compared != NONE])

    actions = grounding.action_of()[owners(grounding.updates)]
    by_action = grouped(actions, grounding.updates.items, len(grounding.actions))
    own = taken(by_action, plan.ground.steps)
    writer = owners(own)
    operands = taken(numbers.reads, own.items)
    updates = numbers.updates[own.items]
    written = 2 * BITS * updates["variable"]
    is_assigned = ~updates["is_additive"]

    all_reads = _extended(
        reads,
        np.append(reader[place], writer[owners(operands)]),
        2 * BITS * np.append(terms["variable"], operands.items),
    )
    all_writes = _extended(
        plan.accesses.writes,
        np.append(writer, writer[is_assigned]),
        np.append(written + 1, written[is_assigned]),
    )
    return all_reads, all_writes


def _extended(lists: Lists, keys: np.ndarray, items: np.ndarray) -> Lists:
    count = len(lists.start) - 1
    return grouped(np.append(owners(lists), keys), np.append(lists.items, items), count)


@in_place
def _note_slack(
    walker: Walker, steps: Ints, reads: Lists, goals: Ints32, is_assigned: Bools, slack: Doubles
) -> None:
    """Take the steps, and lower each comparison's `slack` to its margin wherever it is read."""
    walker = borrow(walker)
    registers = walker.registers
    for place in range(len(steps)):
        for i in range(reads.start[place], reads.start[place + 1]):
            _note_read(walker, reads.items[i], is_assigned, slack)
        step(walker, steps[place])
        for change in registers.changes[: registers.status[0].changes]:
            is_assigned[change.variable] |= not change.is_additive
    for goal in goals:
        _note_read(walker, goal, is_assigned, slack)


@inline
def _note_read(walker: Walker, literal: int, is_assigned: Bools, slack: Doubles) -> None:
    """A comparison of a variable that has been assigned since is taken to need nothing."""
    numbers = walker.transitions.grounding.numbers
    comparison = comparison_in(numbers, literal)
    if comparison == NONE:
        return
    for i in range(numbers.code_start[comparison], numbers.code_start[comparison + 1]):
        variable = numbers.code[i].variable
        if variable != NONE and is_assigned[variable]:
            return
    slack[comparison] = min(slack[comparison], margin(numbers, walker.registers, comparison))
