"""Sentences on why a condition cannot hold, and hints at the slip that may lie behind it."""

import math
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import combinations

from lightning_sketch.explanations.conditions import (
    Condition,
    HasObject,
    HasValue,
    Literal,
    effects_of,
)
from lightning_sketch.explanations.explanation import listed
from lightning_sketch.explanations.ways import Ways
from lightning_sketch.pddl.expressions import Comparison, Term, show_expression
from lightning_sketch.pddl.model import Atom, show

NEAR = 0.8  # the share of their letters that a name and its misspelling have in common, at least


class Causes:
    def __init__(self, ways: Ways) -> None:
        self.ways = ways
        self.domain = ways.domain
        self.problem = ways.problem

    def of(self, condition: Condition, pattern: Atom | None = None) -> str:
        """Say why it cannot hold. :init has nothing of the `pattern`, where "?" is any object."""
        sentences = [self._cause(condition), self.hint(condition) or self._blocking_type(condition)]
        if pattern and "?" in pattern:
            sentences.append(f"No {show(pattern)} is in :init at all.")
        return " ".join(filter(None, sentences))

    def hint(self, condition: Condition) -> str:
        """Name what in the model may have been meant as the condition, if anything."""
        match condition:
            case Literal(atom, True) if atom[0] != "=":
                return next(self._atom_hints(atom), "")
            case HasValue(term):
                given = [other for other in _swapped(term) if other in self.problem.values]
                return f"{show(given[0])} has one." if given else ""
        return ""

    def _cause(self, condition: Condition) -> str:
        match condition:
            case HasObject(types):
                return f"The problem has no object of type {' or '.join(sorted(types))}."
            case HasValue(term):
                return f"{show(term)} has no value in :init, and {self._who(condition, 'assign')}."
            case Literal(atom, truth) if atom[0] == "=":
                return f"{show(atom)} is {'false' if truth else 'true'}."
            case Literal(atom, truth) if atom[0] in self.domain.strata:
                return f"The rules {'never' if truth else 'always'} derive {show(atom)}."
            case Literal(atom, True):
                return f"{show(atom)} is not in :init, and {self._who(condition, 'add')}."
            case Literal(atom, _):
                return f"{show(atom)} is in :init, and {self._who(condition, 'delete')}."
        return self._bounds_in(condition)

    def _bounds_in(self, condition: Comparison) -> str:
        ranges = list(filter(None, map(self._range, dict.fromkeys(condition.terms))))
        return f"{', and '.join(ranges)}." if ranges else "It is false."

    def _who(self, condition: Condition, verb: str) -> str:
        achievers = self.ways.achievers.of(condition)
        names = list(dict.fromkeys(f"'{by.schema.name}'" for by in achievers if by.schema))
        if not names:
            # A durative action may do so at its start, and undo that at its end.
            return f"no action {verb}s it{' for good' if self.domain.timed else ''}"
        return f"only {listed(names)} {verb}{'s' if len(names) == 1 else ''} it"

    def _blocking_type(self, condition: Condition) -> str:
        """Where no action adds an atom, name a type that keeps one from it, if there is any."""
        if not isinstance(condition, Literal) or not condition.truth:
            return ""
        atom = condition.atom
        if self._is_added(atom):
            return ""
        for schema in self.domain.schemas.values():
            for effect in effects_of(schema):
                variables = schema.parameters | effect.variables
                for pattern in (x for x in effect.add if x[0] == atom[0]):
                    for term, name in zip(pattern, atom, strict=True):
                        if term in variables and not variables[term] & self.problem.objects[name]:
                            types = " or ".join(sorted(variables[term]))
                            return f"'{schema.name}' needs the type {types} in place of {name}."
        return ""

    def _range(self, term: Term) -> str:
        bounds = self.ways.ranges.of_term(term)
        assert bounds is not None
        low, high = (show_expression(bound) for bound in bounds)  # type: ignore[arg-type]
        start = self.problem.values.get(term)
        if bounds.low == bounds.high:
            return f"{show(term)} is always {low}"
        if bounds.low == start and bounds.high == math.inf:
            return f"{show(term)} starts at {low} and can only grow"
        if bounds.high == start and bounds.low == -math.inf:
            return f"{show(term)} starts at {high} and can only fall"
        if bounds.low == -math.inf:
            return f"{show(term)} is never above {high}" if bounds.high < math.inf else ""
        if bounds.high == math.inf:
            return f"{show(term)} is never below {low}"
        return f"{show(term)} stays between {low} and {high}"

    def _is_added(self, atom: Atom) -> bool:
        return any(achiever.schema for achiever in self.ways.achievers.of(Literal(atom, True)))

    def _goes_both_ways(self, predicate: str) -> bool:
        init = self.ways.fixed_point.init
        stated = init.candidates((predicate,))
        return any(other in init for atom in stated for other in _swapped(atom) if other != atom)

    def _atom_hints(self, atom: Atom) -> Iterator[str]:
        init = self.ways.fixed_point.init
        predicate, *objects = atom
        for other in _swapped(atom):
            if other in init:
                doubt = ", or is this direction missing" if self._goes_both_ways(predicate) else ""
                yield f"{show(other)} is in :init; are the arguments swapped{doubt}?"
            elif self._is_added(other) and not self._is_added(atom):
                yield f"An action adds {show(other)}; are the arguments swapped?"
        for name, arity in self.domain.predicates.items():
            # Two fluent predicates with like names, such as `locked` and `unlocked`, are common.
            are_fluent = name in self.domain.fluent and predicate in self.domain.fluent
            if arity != len(objects) or are_fluent or not _are_near(name, predicate):
                continue
            other = (name, *objects)
            if other in init:
                yield f"{show(other)} is in :init; is one of the names misspelt?"
            elif self._is_added(other):
                yield f"An action adds {show(other)}; is one of the names misspelt?"
        for place, name in enumerate(objects, 1):
            for other in sorted(init.candidates((*atom[:place], "?", *atom[place + 1 :]))):
                is_else_equal = (  # as the candidates need only share one object
                    other[:place] + other[place + 1 :] == atom[:place] + atom[place + 1 :]
                )
                if is_else_equal and _are_near(other[place], name):
                    yield f"{show(other)} is in :init; is one of the names misspelt?"


def _swapped(atom: Atom) -> Iterator[Atom]:
    """Yield the atom with each two of its arguments swapped."""
    for first, second in combinations(range(1, len(atom)), 2):
        other = list(atom)
        other[first] = atom[second]
        other[second] = atom[first]
        yield tuple(other)


def _are_near(first: str, second: str) -> bool:
    """Names of one series, such as room1 and room2 or rooma and roomb, do not count as near."""
    same_stem = re.sub(r"\d", "", first) == re.sub(r"\d", "", second) or first[:-1] == second[:-1]
    return not same_stem and SequenceMatcher(None, first, second).ratio() >= NEAR
