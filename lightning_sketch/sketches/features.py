"""The features of a sketch: counts and tests over atoms and open goals, as s-expressions.

    feature := (count (?x ...) literal ...) | (exists literal ...) | integer
             | (min feature ...) | (max feature ...) | (+ feature ...) | (- feature ...)
    literal := atom | (goal atom) | (open-goal atom) | (not literal)

A type is a unary predicate. Expressions are parsed into lists and interpreted, never executed.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from lightning_sketch.errors import InputError
from lightning_sketch.pddl.model import Atom, Domain, Problem
from lightning_sketch.pddl.truth import World

ARITHMETIC: dict[str, Callable[[list[int]], int]] = {
    "min": min,
    "max": max,
    "+": sum,
    "-": lambda values: max(0, values[0] - sum(values[1:])),  # a feature is never negative
}
MAX_NESTING = 20

Binding = dict[str, str]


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
            case ["not", [*_] as inner]:
                _check_literals([inner], domain)
            case ["goal" | "open-goal", [*atom]] | [*atom] if atom and _is_flat(atom):
                if arities.get(atom[0]) != len(atom) - 1:
                    raise InputError(f"{domain.file} has no predicate {atom[0]}/{len(atom) - 1}")
                bound |= {term for term in atom[1:] if term.startswith("?")}
            case _:
                raise InputError("expected an atom, (goal atom), (open-goal atom) or (not ...)")
    return bound


def _is_flat(items: list[Any]) -> bool:
    return all(isinstance(item, str) for item in items)


class Facts:
    """A state that features can be read from. It starts as the problem's initial state."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.true: dict[str, set[Atom]] = defaultdict(set)
        self.goals: dict[str, set[Atom]] = defaultdict(set)
        self.apply(problem.init, ())
        world = World(domain, problem)
        self.apply((atom for name in domain.strata for atom in world.derived(name)), ())
        self.apply(((kind, name) for name, kinds in problem.objects.items() for kind in kinds), ())
        for atom in world.wanted(problem.goal, {}):
            self.goals[atom[0]].add(atom)

    def apply(self, added: Iterable[Atom], deleted: Iterable[Atom]) -> None:
        for atom in deleted:
            self.true[atom[0]].discard(atom)
        for atom in added:
            self.true[atom[0]].add(atom)

    def value(self, feature: Any) -> int:
        match feature:
            case ["exists", *literals]:
                return int(self._exists(literals, {}))
            case ["count", counted, *literals]:
                bindings = self._matches(_negations_last(literals), {})
                return len({tuple(binding[name] for name in counted) for binding in bindings})
            case [operator, *operands]:
                return ARITHMETIC[operator]([self.value(operand) for operand in operands])
        return int(feature)

    def _exists(self, literals: list[Any], binding: Binding) -> bool:
        return next(self._matches(_negations_last(literals), binding), None) is not None

    def _matches(self, literals: list[Any], binding: Binding) -> Iterator[Binding]:
        if not literals:
            yield binding
            return
        match literals[0]:
            case ["not", [*_] as inner]:
                if not self._exists([inner], binding):
                    yield from self._matches(literals[1:], binding)
                return
            case ["goal", [*pattern]]:
                atoms = self.goals[pattern[0]]
            case ["open-goal", [*pattern]]:
                atoms = self.goals[pattern[0]] - self.true[pattern[0]]
            case pattern:
                atoms = self.true[pattern[0]]
        pattern = tuple(binding.get(term, term) for term in pattern)
        if not any(term.startswith("?") for term in pattern):
            atoms = atoms & {pattern}
        for atom in atoms:
            extended = dict(binding)
            if len(atom) == len(pattern) and all(
                name == (extended.setdefault(term, name) if term.startswith("?") else term)
                for term, name in zip(pattern, atom, strict=True)
            ):
                yield from self._matches(literals[1:], extended)


def _negations_last(literals: list[Any]) -> list[Any]:
    return sorted(literals, key=lambda literal: literal[0] == "not")
