"""Numeric expressions, and the comparisons, updates and metrics made of them, are exact."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

Number = int | Fraction  # an int where it is whole
Term = tuple[str, ...]  # (function, *arguments), in the form of an atom
Values = Callable[[Term], Number | None]  # such as a dict's `get`; None stands for undefined

DURATION: Term = ("?duration",)
TOTAL_TIME: Term = ("total-time",)
TOTAL_COST: Term = ("total-cost",)

OPERATORS: dict[str, Callable[[Number, Number], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
}
COMPARATORS: dict[str, Callable[[Number, Number], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_OPPOSITES = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
# Each update but `assign` combines the old value with its own, by one of the operators.
UPDATES = {"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/", "assign": None}


@dataclass(frozen=True)
class Arithmetic:
    """Longer sums and products are nested, and (- x) is (- 0 x)."""

    operator: str  # one of OPERATORS
    left: "Expression"
    right: "Expression"


Expression = Number | Term | Arithmetic


@dataclass(frozen=True)
class Comparison:
    """A comparison that reads an undefined value is false, and so is its negation."""

    operator: str  # one of COMPARATORS
    left: Expression
    right: Expression

    @property
    def negated(self) -> "Comparison":
        return Comparison(_OPPOSITES[self.operator], self.left, self.right)

    @property
    def terms(self) -> tuple[Term, ...]:
        return terms_of(self.left) + terms_of(self.right)

    def holds(self, values: Values) -> bool:
        left = value_of(self.left, values)
        right = value_of(self.right, values)
        if left is None or right is None:
            return False
        return COMPARATORS[self.operator](left, right)


@dataclass(frozen=True)
class Update:
    """An update changes a term. Its `value` is read in the state before the action."""

    operator: str  # one of UPDATES
    term: Term
    value: Expression

    @property
    def is_cost(self) -> bool:
        return self.operator == "increase" and self.term == TOTAL_COST

    @property
    def result(self) -> Expression:
        """The result is the term's new value, if nothing else changes it at the same time."""
        combine = UPDATES[self.operator]
        return Arithmetic(combine, self.term, self.value) if combine else self.value


@dataclass(frozen=True)
class Metric:
    minimize: bool
    expression: Expression


def terms_of(expression: Expression) -> tuple[Term, ...]:
    """Return the function terms that an expression reads, in order and with repeats."""
    if isinstance(expression, Arithmetic):
        return terms_of(expression.left) + terms_of(expression.right)
    return (expression,) if isinstance(expression, tuple) else ()


def value_of(expression: Expression, values: Values) -> Number | None:
    """Evaluate an expression exactly. An undefined value or a division by zero gives None."""
    if isinstance(expression, tuple):
        return values(expression)
    if not isinstance(expression, Arithmetic):
        return expression
    left = value_of(expression.left, values)
    right = value_of(expression.right, values)
    if left is None or right is None or (expression.operator == "/" and right == 0):
        return None
    return simplest(OPERATORS[expression.operator](left, right))


def bind_expression(expression: Expression, binding: Mapping[str, str]) -> Expression:
    """Put the binding's objects in the place of its variables."""
    if isinstance(expression, Arithmetic):
        left = bind_expression(expression.left, binding)
        right = bind_expression(expression.right, binding)
        return Arithmetic(expression.operator, left, right)
    if isinstance(expression, tuple):
        return (expression[0], *[binding.get(name, name) for name in expression[1:]])
    return expression


def with_term(expression: Expression, term: Term, value: Expression) -> Expression:
    """Put the value in the place of the term."""
    if isinstance(expression, Arithmetic):
        left = with_term(expression.left, term, value)
        right = with_term(expression.right, term, value)
        return Arithmetic(expression.operator, left, right)
    return value if expression == term else expression


def simplest(number: Number) -> Number:
    """Return an int for a whole number."""
    return number.numerator if number.denominator == 1 else number


def to_float(number: Number | float | None) -> float:
    """Round a value. An undefined one gives NaN, and one that is too large an infinity."""
    if number is None:
        return math.nan
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def show_expression(expression: Expression) -> str:
    """Write an expression as PDDL, with its numbers rounded to 15 digits."""
    if isinstance(expression, Arithmetic):
        left = show_expression(expression.left)
        right = show_expression(expression.right)
        return f"({expression.operator} {left} {right})"
    if expression == DURATION:
        return DURATION[0]
    if isinstance(expression, tuple):
        return f"({' '.join(expression)})"
    return f"{to_float(expression):.15g}"
