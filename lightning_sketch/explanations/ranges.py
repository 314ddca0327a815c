"""Bounds on the values that a function term can ever take, from the updates that may change it."""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from lightning_sketch.explanations.conditions import Achievers
from lightning_sketch.explanations.fixed_point import FixedPoint
from lightning_sketch.pddl.expressions import (
    TOTAL_COST,
    Arithmetic,
    Comparison,
    Expression,
    Number,
    Term,
    Update,
    bind_expression,
)


class Range(NamedTuple):
    low: Number | float  # exact, or infinite
    high: Number | float


ANY = Range(-math.inf, math.inf)


class Ranges:
    def __init__(self, fixed_point: FixedPoint, achievers: Achievers) -> None:
        self._fixed_point = fixed_point
        self._achievers = achievers
        self._values = achievers.problem.values
        self._changed = achievers.domain.changed_functions
        self.of_term = cache(self._of_term)

    def can_hold(self, comparison: Comparison) -> bool:
        """Tell whether a ground comparison may hold. Each of its terms must have a range."""
        low, high = self._of(Arithmetic("-", comparison.left, comparison.right))
        return {
            "<": low < 0,
            "<=": low <= 0,
            "=": low <= 0 <= high,
            "!=": not low == 0 == high,
            ">=": high >= 0,
            ">": high > 0,
        }[comparison.operator]

    def _of_term(self, term: Term) -> Range | None:
        """Return the range of a ground term, or None if it never has a value."""
        if term == TOTAL_COST:  # which need not be given
            return ANY
        updates = [
            Update(update.operator, term, bind_expression(update.value, by.binding))
            for update, by in self._achievers.updates(term)
            if by.schema and self._fixed_point.may_apply(by.schema, by.binding)
        ]
        starts = [self._of(x.value, deep=False) for x in updates if x.operator == "assign"]
        if term in self._values:
            starts.append(Range(self._values[term], self._values[term]))
        if not starts:
            return None
        low = min(start.low for start in starts)
        high = max(start.high for start in starts)
        for step in map(self._step, updates):
            low = -math.inf if step.low < 0 else low
            high = math.inf if step.high > 0 else high
        return Range(low, high)

    def _step(self, update: Update) -> Range:
        """Return what an update may add to its term. An assignment counts as a new start."""
        if update.operator == "assign":
            return Range(0, 0)
        if update.operator == "increase":
            return self._of(update.value, deep=False)
        if update.operator == "decrease":
            return self._of(Arithmetic("-", 0, update.value), deep=False)
        return ANY

    def _of(self, expression: Expression, deep: bool = True) -> Range:
        """Unless it is `deep`, a term that changes may have any value, and so may be lifted."""
        if isinstance(expression, Arithmetic):
            left = self._of(expression.left, deep)
            right = self._of(expression.right, deep)
            return _combined(expression.operator, left, right)
        if not isinstance(expression, tuple):
            return Range(expression, expression)
        if deep:
            return self.of_term(expression) or ANY
        if expression[0] in self._changed:
            return ANY
        if expression in self._values:
            return Range(self._values[expression], self._values[expression])
        given = [value for term, value in self._values.items() if term[0] == expression[0]]
        return Range(min(given), max(given)) if given else ANY


def _combined(operator: str, left: Range, right: Range) -> Range:
    if operator == "+":
        return Range(left.low + right.low, left.high + right.high)
    if operator == "-":
        return Range(left.low - right.high, left.high - right.low)
    if operator == "/":
        if right.low <= 0 <= right.high:
            return ANY
        right = Range(_inverse(right.high), _inverse(right.low))
    products = [x * y if x and y else 0 for x in left for y in right]
    return Range(min(products), max(products))


def _inverse(bound: Number | float) -> Number:
    return 0 if isinstance(bound, float) else 1 / Fraction(bound)
