"""Ground expressions, in which every term that nothing changes is folded into the constants."""

from collections.abc import Container, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from lightning_sketch.pddl.expressions import Arithmetic, Expression, Number, Term, simplest


class Linear(NamedTuple):
    constant: Number
    # A weight of 0 stays, since the sum is undefined while that term is.
    weights: Mapping[Term, Number]


class Nonlinear(NamedTuple):
    operator: str  # +, * or /
    left: "Folded"
    right: "Folded"


Folded = Linear | Nonlinear
_MINUS_ONE = Linear(-1, {})


class Folder(NamedTuple):
    values: Mapping[Term, Number]
    changing: Container[Term]

    def fold(self, expression: Expression, binding: Mapping[str, str]) -> Folded | None:
        """Return None for an expression that is undefined in every state."""
        if isinstance(expression, Arithmetic):
            left = self.fold(expression.left, binding)
            right = self.fold(expression.right, binding)
            return left and right and combine(expression.operator, left, right)
        if not isinstance(expression, tuple):
            return Linear(expression, {})
        term = tuple([binding.get(name, name) for name in expression])
        if term in self.changing:
            return Linear(0, {term: 1})
        return Linear(self.values[term], {}) if term in self.values else None


def combine(operator: str, left: Folded, right: Folded) -> Folded | None:
    """Return None for a division by zero."""
    if operator == "-":
        return _sum(left, _product(_MINUS_ONE, right))
    if operator == "+":
        return _sum(left, right)
    if operator == "*":
        return _product(left, right)
    if isinstance(right, Nonlinear) or right.weights:
        return Nonlinear("/", left, right)
    if right.constant == 0:
        return None
    return _product(Linear(simplest(1 / Fraction(right.constant)), {}), left)


def _sum(left: Folded, right: Folded) -> Folded:
    if isinstance(left, Nonlinear) or isinstance(right, Nonlinear):
        return Nonlinear("+", left, right)
    weights = dict(left.weights)
    for term, weight in right.weights.items():
        weights[term] = weights.get(term, 0) + weight
    return Linear(left.constant + right.constant, weights)


def _product(left: Folded, right: Folded) -> Folded:
    if isinstance(left, Nonlinear) or isinstance(right, Nonlinear):
        return Nonlinear("*", left, right)
    if left.weights and right.weights:
        return Nonlinear("*", left, right)
    factor, other = (right.constant, left) if left.weights else (left.constant, right)
    weights = {term: factor * weight for term, weight in other.weights.items()}
    return Linear(factor * other.constant, weights)


def sums_in(folded: Folded) -> Iterator[Linear]:
    """Yield the linear parts of an expression."""
    if isinstance(folded, Linear):
        yield folded
    else:
        yield from sums_in(folded.left)
        yield from sums_in(folded.right)


def terms_in(folded: Folded) -> list[Term]:
    return list(dict.fromkeys(term for part in sums_in(folded) for term in part.weights))


def divides(folded: Folded) -> bool:
    """Tell whether it divides by something that changes, and so perhaps by zero."""
    if isinstance(folded, Linear):
        return False
    return folded.operator == "/" or divides(folded.left) or divides(folded.right)


def constant_of(folded: Folded) -> Number | None:
    """Return its value, if that is the same in every state."""
    return folded.constant if isinstance(folded, Linear) and not folded.weights else None


def value_in(folded: Folded, values: Mapping[Term, Number]) -> Number | None:
    """Evaluate it exactly. It is None if it reads a term that `values` lacks, or divides by 0."""
    if isinstance(folded, Linear):
        if not all(term in values for term in folded.weights):
            return None
        return folded.constant + sum(values[term] * x for term, x in folded.weights.items())
    left = value_in(folded.left, values)
    right = value_in(folded.right, values)
    if left is None or right is None:
        return None
    result = combine(folded.operator, Linear(left, {}), Linear(right, {}))
    return result and constant_of(result)


class GroundUpdate(NamedTuple):
    term: Term
    is_additive: bool  # `value` is added to the term, or else assigned to it
    value: Folded | None  # None if it is undefined in every state


class GroundComparison(NamedTuple):
    """It says that the expression is at least 0, or above 0 if it is strict."""

    expression: Folded | None
    is_strict: bool

    def accepts(self, value: Number | float | None) -> bool:
        return value is not None and (value > 0 if self.is_strict else value >= 0)
