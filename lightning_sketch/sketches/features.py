"""The features of a sketch: counts and tests over atoms and open goals, as s-expressions.

    feature := (count (?x ...) literal ...) | (exists literal ...) | integer
             | (min feature ...) | (max feature ...) | (+ feature ...) | (- feature ...)
    literal := atom | (goal atom) | (open-goal atom) | (not literal ...)
             | (closure literal) | (closure* literal)

A type is a unary predicate. Expressions are parsed into lists and interpreted, never executed.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from lightning_sketch.pddl.model import Domain
from lightning_sketch.runtime.errors import InputError

ARITHMETIC: dict[str, Callable[[list[int]], int]] = {
    "min": min,
    "max": max,
    "+": sum,
    "-": lambda values: max(0, values[0] - sum(values[1:])),  # a feature is never negative
}
CLOSURES = "closure", "closure*"
MAX_NESTING = 20


def parse_feature(text: str, domain: Domain) -> Any:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text.lower()):
        if token == "(":
            stack[-1].append([])
            stack.append(stack[-1][-1])
        elif token == ")":
            stack.pop()
        else:
            stack[-1].append(token)
        if not 0 < len(stack) <= MAX_NESTING:
            break
    if len(stack) != 1 or len(stack[0]) != 1:
        raise InputError("expected one expression with balanced parentheses")
    _check_feature(stack[0][0], domain)
    return stack[0][0]


def is_boolean(feature: Any) -> bool:
    return feature[0] == "exists"


def _check_feature(feature: Any, domain: Domain) -> None:
    match feature:
        case str() if feature.isdecimal():
            pass
        case ["exists", *literals]:
            _check_literals(literals, domain)
        case ["count", [*counted], *literals]:
            bound = _check_literals(literals, domain)
            if not all(isinstance(name, str) and name in bound for name in counted):
                raise InputError("count must first list variables that its literals bind")
        case [str(operator), *operands] if operator in ARITHMETIC and operands:
            for operand in operands:
                _check_feature(operand, domain)
        case _:
            raise InputError("expected count, exists, min, max, +, - or a whole number")


def _check_literals(literals: list[Any], domain: Domain) -> set[str]:
    """Return the variables that the literals bind."""
    arities, bound = dict.fromkeys(domain.types, 1) | domain.predicates, set()
    for literal in literals:
        match literal:
            case ["not", [*_], *_]:
                _check_literals(literal[1:], domain)
            case ["closure" | "closure*", ["goal" | "open-goal", [*atom]] | [*atom]]:
                if len(atom) != 3 or not _is_flat(atom):
                    raise InputError("a closure needs an atom, or a goal, with two arguments")
                bound |= _check_literals(literal[1:], domain)
            case ["goal" | "open-goal", [*atom]] | [*atom] if atom and _is_flat(atom):
                if arities.get(atom[0]) != len(atom) - 1:
                    raise InputError(f"{domain.file} has no predicate {atom[0]}/{len(atom) - 1}")
                bound |= {term for term in atom[1:] if term.startswith("?")}
            case _:
                raise InputError(
                    "expected an atom, (goal atom), (open-goal atom), (closure ...) or (not ...)"
                )
    return bound


def _is_flat(items: list[Any]) -> bool:
    return all(isinstance(item, str) for item in items)


def words_in(expression: Any) -> Iterator[str]:
    for part in expression:
        yield from [part] if isinstance(part, str) else words_in(part)
