"""The features of a sketch are counts and tests over atoms and goals, written as s-expressions.

    feature := (count (?x ...) literal ...) | (exists literal ...) | integer
             | (min feature ...) | (max feature ...) | (+ feature ...) | (- feature ...)
    literal := atom | (goal atom) | (open-goal atom) | (not literal ...)
             | (closure literal) | (closure* literal)

A type is a unary predicate. Expressions are parsed into lists and interpreted, never executed.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from lightning_sketch.pddl.grammar import fold
from lightning_sketch.pddl.model import Domain
from lightning_sketch.runtime.errors import InputError

Feature = Any  # a whole number as a word, or a list as in the grammar above
Literal = list[Any]

ARITHMETIC: dict[str, Callable[[list[int]], int]] = {
    "min": min,
    "max": max,
    "+": sum,
    "-": lambda values: max(0, values[0] - sum(values[1:])),  # A feature is never negative.
}
CLOSURES = "closure", "closure*"
MAX_NESTING = 20  # It is more than anyone writes, and keeps the recursion over a feature shallow.


def parse_feature(text: str, domain: Domain) -> Feature:
    feature = _nested_lists(text)
    _check_feature(feature, domain)
    return feature


def is_boolean(feature: Feature) -> bool:
    return feature[0] == "exists"


def is_variable(word: str) -> bool:
    return word.startswith("?")


def words_in(expression: list[Any]) -> Iterator[str]:
    """Yield the words of nested lists, from left to right."""
    for part in expression:
        if isinstance(part, str):
            yield part
        else:
            yield from words_in(part)


def _nested_lists(text: str) -> Any:
    outermost: list[Any] = []
    open_lists = [outermost]
    for token in re.findall(r"[()]|[^\s()]+", fold(text)):
        if token == "(":
            inner: list[Any] = []
            open_lists[-1].append(inner)
            open_lists.append(inner)
        elif token == ")":
            open_lists.pop()
        else:
            open_lists[-1].append(token)
        if not 0 < len(open_lists) <= MAX_NESTING:
            break
    if len(open_lists) != 1 or len(outermost) != 1:
        raise InputError("expected one expression with balanced parentheses")
    return outermost[0]


def _check_feature(feature: Feature, domain: Domain) -> None:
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
    """Check the literals against the domain, and return the variables that they bind."""
    arities = dict.fromkeys(domain.types, 1) | domain.predicates
    bound: set[str] = set()
    for literal in literals:
        match literal:
            case ["not", [*_], *_]:
                _check_literals(literal[1:], domain)
            case ["closure" | "closure*", ["goal" | "open-goal", [*atom]] | [*atom]]:
                if len(atom) != 3 or not _is_flat(atom):
                    raise InputError("a closure needs an atom, or a goal, with two arguments")
                bound |= _check_literals(literal[1:], domain)
            case ["goal" | "open-goal", [*atom]] | [*atom] if atom and _is_flat(atom):
                predicate, *terms = atom
                if arities.get(predicate) != len(terms):
                    raise InputError(f"{domain.file} has no predicate {predicate}/{len(terms)}")
                bound.update(filter(is_variable, terms))
            case _:
                raise InputError(
                    "expected an atom, (goal atom), (open-goal atom), (closure ...) or (not ...)"
                )
    return bound


def _is_flat(items: list[Any]) -> bool:
    return all(isinstance(item, str) for item in items)
