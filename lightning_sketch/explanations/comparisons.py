"""A ground task's comparisons as PDDL, with the values that never change put in."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from lightning_sketch.pddl.expressions import Arithmetic, Comparison, Expression, Number, Term
from lightning_sketch.pddl.rewriting import show_comparison
from lightning_sketch.tasks.numbers import ADD, ADD_TERM, DIVIDE, MULTIPLY, PUSH, Numbers

_OPERATORS = {ADD: "+", MULTIPLY: "*", DIVIDE: "/"}


def show_ground_comparison(numbers: Numbers, variables: Sequence[Term], number: int) -> str:
    """A linear one has its positive terms on one side, and its negative ones on the other."""
    program = numbers.program(number).tolist()
    or_equal = "" if numbers.comparisons["threshold"][number] > 0 else "="
    if not numbers.comparisons["is_linear"][number]:
        return show_comparison(Comparison(f">{or_equal}", _expression(program, variables), 0))

    (_, _, constant), *terms = program
    positive = [_times(weight, variables[i]) for _, i, weight in terms if weight >= 0]
    negative = [_times(-weight, variables[i]) for _, i, weight in terms if weight < 0]
    if positive:
        comparison = Comparison(f">{or_equal}", _sum(positive, 0), _sum(negative, -constant))
    else:
        comparison = Comparison(f"<{or_equal}", _sum(negative, 0), _sum([], constant))
    return show_comparison(comparison)


def _expression(program: list[tuple[int, int, float]], variables: Sequence[Term]) -> Expression:
    stack: list[Expression] = []
    for operation, variable, number in program:
        if operation == PUSH:
            stack.append(_number(number))
        elif operation == ADD_TERM:
            term = _times(number, variables[variable])
            stack[-1] = term if stack[-1] == 0 else Arithmetic("+", stack[-1], term)
        else:
            right = stack.pop()
            stack[-1] = Arithmetic(_OPERATORS[operation], stack[-1], right)
    return stack[0]


def _times(weight: float, term: Term) -> Expression:
    return term if weight == 1 else Arithmetic("*", _number(weight), term)


def _sum(terms: list[Expression], constant: float) -> Expression:
    members = [*terms, _number(constant)] if constant or not terms else terms
    return reduce(lambda left, right: Arithmetic("+", left, right), members)


def _number(value: float) -> Number:
    return Fraction(value if math.isfinite(value) else math.copysign(sys.float_info.max, value))
