"""Novelty by numbers: a state is novel if it brings some condition nearer than any before it.

A *condition* is a set of comparisons: any one alone, those of an operator's precondition, or those
of the goal. Its gap is the sum of theirs. The plain twin is in tests/width/test_numeric_iw.py.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NO_LISTS, NONE, Doubles, Ints, Lists, grouped, owners
from lightning_sketch.kernels.bits import has
from lightning_sketch.kernels.compiling import helper, inline, subroutine
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import evaluate
from lightning_sketch.tasks.repetition import is_progress
from lightning_sketch.tasks.successors import Walker

MOST_NODES = 5000  # that a tree keeps for their gaps alone, as a gap may narrow without end


class Conditions(NamedTuple):
    comparisons: Lists  # per condition
    of_comparison: Lists  # per comparison: the conditions that have it


class LeastGaps(NamedTuple):
    """This is what one search has seen."""

    gap: Doubles  # [conditions]: the least so far
    measured_in: Ints  # [conditions]: the latest step after which each was measured
    steps: Ints  # [1]


def make_conditions(grounding: Grounding, goals: np.ndarray, atoms: int) -> Conditions:
    numbers = grounding.numbers
    if not numbers.variables:
        return Conditions(NO_LISTS, NO_LISTS)
    comparison_of = np.full(2 * atoms, NONE)  # each literal
    comparison_of[2 * numbers.atoms() + 1] = numbers.comparison_of[numbers.atoms()]
    wanted = comparison_of[np.append(grounding.preconditions.items, goals)]
    goal = grounding.operator_count  # which counts as one more operator
    wanter = np.append(owners(grounding.preconditions), np.full(len(goals), goal))
    is_comparison = wanted != NONE
    by_operator = grouped(wanter[is_comparison], wanted[is_comparison], goal + 1)

    sets = {(comparison,) for comparison in np.unique(by_operator.items).tolist()}
    for operator in np.flatnonzero(by_operator.sizes() > 1).tolist():
        sets.add(tuple(sorted(by_operator.of(operator).tolist())))
    condition = np.arange(len(sets)).repeat([len(members) for members in sets])
    comparison = np.array([member for members in sets for member in members])
    return Conditions(
        comparisons=grouped(condition, comparison, len(sets)),
        of_comparison=grouped(comparison, condition, len(numbers.comparisons)),
    )


def may_narrow_a_gap(grounding: Grounding) -> np.ndarray:
    """Tell of each action whether one of its own updates can help some comparison."""
    numbers = grounding.numbers
    may_narrow = np.zeros(grounding.operator_count, bool)
    if numbers.variables:
        fall_helps, rise_helps = (numbers.helped.sizes() > 0).reshape(-1, 2).T
        updates = numbers.updates
        variable = updates["variable"]
        helps = updates["may_lower"] & fall_helps[variable]
        helps |= updates["may_raise"] & rise_helps[variable]
        may_narrow[owners(grounding.updates)[helps[grounding.updates.items]]] = True
    return may_narrow[: len(grounding.actions)]


@helper
def gaps_at_root(conditions: Conditions, walker: Walker) -> LeastGaps:
    gaps = np.empty(len(conditions.comparisons.start) - 1)
    for condition in range(len(gaps)):
        gaps[condition] = _gap_of(conditions, walker, condition)
    return LeastGaps(gaps, np.zeros(len(gaps), np.int64), np.zeros(1, np.int64))


@subroutine
def narrows_a_gap(conditions: Conditions, least: LeastGaps, walker: Walker) -> bool:
    """Record the gaps after the latest step, and tell whether any is the least so far."""
    registers = walker.registers
    helped = walker.transitions.grounding.numbers.helped
    least.steps[0] += 1
    is_novel = False
    for change in registers.changes[: registers.status[0].changes]:
        new = registers.values[change.variable]
        # The tests are negated so that a change from an undefined value (NaN) goes both ways.
        has_fallen = not new >= change.old
        has_risen = not new <= change.old
        fall = 2 * change.variable
        rise = fall + 1  # The lists of the two directions are adjacent, so one slice serves.
        first = helped.start[fall if has_fallen else rise]
        last = helped.start[rise + 1 if has_risen else rise]
        for comparison in helped.items[first:last]:
            is_novel |= _measure(conditions, least, walker, comparison)
    return is_novel


@inline
def _measure(conditions: Conditions, least: LeastGaps, walker: Walker, comparison: int) -> bool:
    """Record the gaps of the conditions with this comparison, and tell whether any narrowed."""
    numbers = walker.transitions.grounding.numbers
    lists = conditions.of_comparison
    is_novel = False
    for condition in lists.items[lists.start[comparison] : lists.start[comparison + 1]]:
        if least.gap[condition] > 0 and least.measured_in[condition] != least.steps[0]:
            least.measured_in[condition] = least.steps[0]
            gap = _gap_of(conditions, walker, condition)
            if is_progress(numbers, least.gap[condition] - gap):
                least.gap[condition] = gap
                is_novel = True
    return is_novel


@subroutine
def _gap_of(conditions: Conditions, walker: Walker, condition: int) -> float:
    """Return the sum of how far below 0 the expressions of its false comparisons are.

    Unlike `margin`, this ignores the thresholds. It is infinite while an expression is undefined.
    """
    numbers = walker.transitions.grounding.numbers
    lists = conditions.comparisons
    total = 0.0
    for comparison in lists.items[lists.start[condition] : lists.start[condition + 1]]:
        if not has(walker.bits, numbers.comparisons[comparison].atom):
            value = evaluate(numbers, walker.registers, comparison)
            total += np.inf if np.isnan(value) else max(0.0, -value)
    return total
