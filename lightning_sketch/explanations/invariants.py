"""Invariants on the schemas, in the manner of Fast Downward, for tasks of any size.

An invariant names some predicates, and for each the places of the arguments that make its *key*.
It says that if at most one of their atoms with some key holds, no action makes two hold. So with
the package as the key, {(at package ?), (in package ?)} says that a package is in one place.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from lightning_sketch.explanations.conditions import effects_of
from lightning_sketch.pddl.model import Atom, Domain, Problem, Schema, Variables, substitute

MOST_CANDIDATES = 1000
MOST_FREE = 2  # arguments outside the key, in a predicate that a candidate starts from

Invariant = dict[str, tuple[int, ...]]  # for each predicate, the places of its key
Key = tuple[str, ...]


class _Add(NamedTuple):
    """This is an add effect, with what is certain whenever it happens."""

    atom: Atom
    schema: Schema
    variables: Variables  # of its `forall`
    required: tuple[Atom, ...]
    consumed: tuple[Atom, ...]  # the required atoms that are deleted


def key_of(invariant: Invariant, atom: Atom) -> Key | None:
    places = invariant.get(atom[0])
    return None if places is None else tuple([atom[place] for place in places])


class Synthesis:
    """This looks for invariants that have one of the given predicates, a candidate at a time."""

    def __init__(self, domain: Domain, problem: Problem, predicates: Collection[str]) -> None:
        self._objects = problem.objects
        self._objects_of = cache(self._find_objects)
        self._adds: dict[str, list[_Add]] = defaultdict(list)
        for schema in domain.schemas.values():
            for add in _adds_of(schema):
                self._adds[add.atom[0]].append(add)
        self._wanted = [name for name in predicates if name not in domain.strata]
        self._seen: set[frozenset] = set()
        self.candidates: deque[Invariant] = deque()
        for name in self._wanted:
            places = range(1, 1 + domain.predicates[name])
            for free in range(min(MOST_FREE, len(places)) + 1):
                self._propose({name: key} for key in combinations(places, len(places) - free))

    def adds_of(self, candidate: Invariant) -> list[_Add]:
        return [add for predicate in candidate for add in self._adds[predicate]]

    def test_next(self) -> Invariant | None:
        """Take the next candidate off the queue, and propose larger ones. Return it if it holds."""
        candidate = self.candidates.popleft()
        adds = self.adds_of(candidate)
        for add in adds:
            key = key_of(candidate, add.atom)
            is_balanced = any(key_of(candidate, atom) == key for atom in add.consumed)
            if not (is_balanced or add.atom in add.required):
                for atom in add.consumed:
                    self._propose(_extended(candidate, atom, key))
                return None

        by_schema = defaultdict(list)
        for add in adds:
            by_schema[id(add.schema)].append(add)
        for together in by_schema.values():
            for first, second in combinations_with_replacement(together, 2):
                if self._may_add_two(candidate, first, second):
                    return None

        # Another wanted predicate may use up the same atoms.
        for predicate in self._wanted:
            for add in self._adds[predicate]:
                for atom in add.consumed:
                    self._propose(_extended(candidate, add.atom, key_of(candidate, atom)))
        return candidate

    def _propose(self, candidates: Iterable[Invariant]) -> None:
        for candidate in candidates:
            parts = frozenset(candidate.items())
            if parts not in self._seen and len(self._seen) < MOST_CANDIDATES:
                self._seen.add(parts)
                self.candidates.append(candidate)

    def _may_add_two(self, invariant: Invariant, first: _Add, second: _Add) -> bool:
        """Tell whether one step may add two atoms with one key, where at most one held."""
        if first is second and not first.variables:
            return False
        # The second effect's `forall` may bind its variables otherwise than the first's.
        apart = {name: f"{name} again" for name in second.variables}
        variables = first.schema.parameters | first.variables
        variables |= {apart[name]: types for name, types in second.variables.items()}
        second_atom = substitute(second.atom, apart)
        keys = key_of(invariant, first.atom), key_of(invariant, second_atom)
        same = self._unifier(*keys, variables)
        if same is None or substitute(first.atom, same) == substitute(second_atom, same):
            return False

        unequal = [substitute(atom, same) for atom in first.schema.negative if atom[0] == "="]
        if any(left == right for _, left, right in unequal):
            return False
        key = key_of(invariant, substitute(first.atom, same))
        required = [*first.required, *(substitute(atom, apart) for atom in second.required)]
        required = [substitute(atom, same) for atom in required]
        members = [atom for atom in required if key_of(invariant, atom) == key]
        # If two of those must differ, the step cannot apply where at most one holds.
        return all(
            one[0] == other[0] and self._unifier(one[1:], other[1:], variables) is not None
            for one, other in combinations(members, 2)
        )

    def _unifier(
        self, left: Key | None, right: Key | None, variables: Variables
    ) -> dict[str, str] | None:
        """Return a substitution that makes the terms pairwise equal, or None if no objects do."""
        assert left is not None and right is not None
        same: dict[str, str] = {}
        for one, other in zip(left, right, strict=True):
            one = same.get(one, one)
            other = same.get(other, other)
            one_objects, other_objects = (
                self._objects_of(variables[term]) if term in variables else {term}
                for term in (one, other)
            )
            if one_objects.isdisjoint(other_objects):
                return None
            if other not in variables:  # a constant stays as it is
                one, other = other, one
            same = {term: one if value == other else value for term, value in same.items()}
            same[other] = one
        return same

    def _find_objects(self, types: frozenset[str]) -> set[str]:
        return {name for name, own in self._objects.items() if own & types}


def _adds_of(schema: Schema) -> Iterator[_Add]:
    for effect in effects_of(schema):
        condition = effect.condition
        is_conjunction = condition.universal and not condition.variables
        required = schema.positive + (condition.positive if is_conjunction else ())
        consumed = tuple(atom for atom in required if atom in schema.delete + effect.delete)
        for atom in effect.add:
            yield _Add(atom, schema, effect.variables, required, consumed)


def _extended(invariant: Invariant, atom: Atom, key: Key | None) -> Iterator[Invariant]:
    """Yield each way to take in the atom's predicate such that the atom has this key."""
    if key is None or atom[0] in invariant:
        return
    choices = [[place for place in range(1, len(atom)) if atom[place] == term] for term in key]
    for places in product(*choices):
        if len(set(places)) == len(places):
            yield invariant | {atom[0]: places}
