"""An interval for each term, which holds all the values that it can ever have.

Every update is taken to apply at any time and any number of times, so the bounds are sound.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lightning_sketch.pddl.expressions import Number, Term
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.numeric.folding import Folded, GroundUpdate, Linear

EXACT_ROUNDS = 2  # after which a bound that still moves goes to infinity

Bound = Number | float


class Interval(NamedTuple):
    low: Bound
    high: Bound


NO_VALUES = Interval(math.inf, -math.inf)


def term_intervals(
    start: Mapping[Term, Number], updates: Sequence[GroundUpdate]
) -> dict[Term, Interval]:
    """A term that never gets a value has no interval."""
    terms = {update.term for update in updates}
    intervals = {term: Interval(start[term], start[term]) for term in terms if term in start}
    rounds = 0
    has_grown = True
    while has_grown:
        check_time()
        rounds += 1
        has_grown = False
        for update in updates:
            old = intervals.get(update.term)
            new = _after(update, old, intervals, widens=rounds > EXACT_ROUNDS)
            if new is not None and new != old:
                intervals[update.term] = new
                has_grown = True
    return intervals


def interval_of(folded: Folded | None, intervals: Mapping[Term, Interval]) -> Interval | None:
    """Return None if the expression never has a value."""
    if folded is None:
        return None
    if isinstance(folded, Linear):
        total = Interval(folded.constant, folded.constant)
        for term, weight in folded.weights.items():
            if term not in intervals:
                return None
            total = _sum(total, _product(Interval(weight, weight), intervals[term]))
        return total
    left = interval_of(folded.left, intervals)
    right = interval_of(folded.right, intervals)
    if left is None or right is None:
        return None
    if folded.operator == "/":
        return Interval(-math.inf, math.inf)
    return _sum(left, right) if folded.operator == "+" else _product(left, right)


def _after(
    update: GroundUpdate, old: Interval | None, intervals: Mapping[Term, Interval], widens: bool
) -> Interval | None:
    """Return the term's interval, grown by what the update can give."""
    value = interval_of(update.value, intervals)
    if value is None:
        return old
    if old is None:
        return None if update.is_additive else value
    if update.is_additive:
        return Interval(
            -math.inf if value.low < 0 else old.low, math.inf if value.high > 0 else old.high
        )
    if widens:
        return Interval(
            -math.inf if value.low < old.low else old.low,
            math.inf if value.high > old.high else old.high,
        )
    return Interval(min(old.low, value.low), max(old.high, value.high))


def _sum(left: Interval, right: Interval) -> Interval:
    return Interval(left.low + right.low, left.high + right.high)


def _product(left: Interval, right: Interval) -> Interval:
    corners = [0 if a == 0 or b == 0 else a * b for a in left for b in right]
    return Interval(min(corners), max(corners))
