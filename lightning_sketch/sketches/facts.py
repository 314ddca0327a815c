"""A feature's value in a state is worked out as a database would answer a query, by joins."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lightning_sketch.pddl.model import Atom, Binding, Domain, Problem
from lightning_sketch.pddl.truth import World
from lightning_sketch.sketches.features import (
    ARITHMETIC,
    CLOSURES,
    Feature,
    Literal,
    is_variable,
    words_in,
)

Wrappers = tuple[str, ...]  # the words around an atom, such as ("closure", "goal")
Index = dict[tuple[int, str], list[Atom]]  # atoms by (place, object), and all by (0, predicate)


class _Table(NamedTuple):
    """A table is a set of bindings. Each row has an object for each of the variables."""

    variables: list[str]
    rows: set[tuple[str, ...]]


_ONE_EMPTY_BINDING = _Table([], {()})


class Interpretation:
    """This is a state that features can be read from. It starts as the initial state."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.objects = list(problem.objects)
        self.true: dict[str, set[Atom]] = defaultdict(set)  # by predicate; a type counts as one
        self.goals: dict[str, set[Atom]] = defaultdict(set)
        self._indexes: dict[str, dict[Wrappers, Index]] = defaultdict(dict)

        world = World(domain, problem)
        derived = [atom for predicate in domain.strata for atom in world.atoms_of(predicate)]
        types = [(kind, name) for name, kinds in problem.objects.items() for kind in kinds]
        self.apply([*problem.init, *derived, *types], ())
        wanted = [atom for formula in problem.conditions for atom in world.wanted(formula, {})]
        for atom in (*problem.positive, *wanted):
            self.goals[atom[0]].add(atom)

    def apply(self, added: Iterable[Atom], deleted: Iterable[Atom]) -> None:
        for atom in deleted:
            self.true[atom[0]].discard(atom)
            self._indexes.pop(atom[0], None)
        for atom in added:
            self.true[atom[0]].add(atom)
            self._indexes.pop(atom[0], None)

    def value(self, feature: Feature) -> int:
        match feature:
            case ["exists", *literals]:
                return len(self._answers(literals, _ONE_EMPTY_BINDING, []))
            case ["count", counted, *literals]:
                return len(self._answers(literals, _ONE_EMPTY_BINDING, counted))
            case [operator, *operands]:
                return ARITHMETIC[operator]([self.value(operand) for operand in operands])
        return int(feature)

    def _answers(
        self, literals: list[Literal], table: _Table, wanted: list[str]
    ) -> set[tuple[str, ...]]:
        """Return the objects of the `wanted` variables, wherever a row can meet the literals."""
        remaining = list(literals)
        while remaining and table.rows:
            literal = min(remaining, key=lambda literal: _join_order(literal, table.variables))
            remaining.remove(literal)
            if _is_negation(literal):
                excluded = self._answers(literal[1:], table, table.variables)
                table = _Table(table.variables, table.rows - excluded)
            else:
                table = self._join(table, literal, still_needed={*wanted, *words_in(remaining)})
        if not table.rows:
            return set()
        columns = [table.variables.index(name) for name in wanted]
        return {tuple([row[column] for column in columns]) for row in table.rows}

    def _join(self, table: _Table, literal: Literal, still_needed: set[str]) -> _Table:
        """Extend each row by each match of a literal. Dropping the other variables merges rows."""
        wrappers, pattern = _unwrapped(literal)
        words = dict.fromkeys([*table.variables, *pattern])
        kept = [word for word in words if is_variable(word) and word in still_needed]
        place = _first_known_place(pattern, table.variables)
        rows = set()
        for row in table.rows:
            given = dict(zip(table.variables, row, strict=True))
            name = given.get(pattern[place], pattern[place])
            for atom in self._atoms(pattern[0], wrappers, place, name):
                binding = _match(pattern, atom, given)
                if binding is not None:
                    rows.add(tuple([binding[variable] for variable in kept]))
        return _Table(kept, rows)

    def _atoms(self, predicate: str, wrappers: Wrappers, place: int, name: str) -> list[Atom]:
        """Return the atoms with an object at a place. At place 0, all have their predicate."""
        indexes = self._indexes[predicate]
        if wrappers and wrappers[0] in CLOSURES:
            # A whole closure can be quadratic in size, so only what is asked for is indexed.
            index = indexes.setdefault(wrappers, {})
            if (place, name) not in index:
                index[place, name] = self._chains(predicate, wrappers, place, name)
        elif wrappers not in indexes:
            indexes[wrappers] = _index_of(self._selected(predicate, wrappers))
        return indexes[wrappers].get((place, name), [])

    def _selected(self, predicate: str, wrappers: Wrappers) -> set[Atom]:
        if wrappers == ("open-goal",):
            return self.goals[predicate] - self.true[predicate]
        if wrappers == ("goal",):
            return self.goals[predicate]
        return self.true[predicate]

    def _chains(self, predicate: str, wrappers: Wrappers, place: int, name: str) -> list[Atom]:
        """Return the atoms of a closure with an object at a place, by breadth-first search."""
        if place == 0:
            from_each = (self._atoms(predicate, wrappers, 1, start) for start in self.objects)
            return [atom for atoms in from_each for atom in atoms]
        other_place = 2 if place == 1 else 1
        reached = {name} if wrappers[0] == "closure*" else set()
        queue = [name]
        for current in queue:
            for atom in self._atoms(predicate, wrappers[1:], place, current):
                if len(atom) == 3 and atom[other_place] not in reached:
                    reached.add(atom[other_place])
                    queue.append(atom[other_place])
        if place == 1:
            return [(predicate, name, end) for end in reached]
        return [(predicate, start, name) for start in reached]


def _index_of(atoms: Iterable[Atom]) -> Index:
    index = defaultdict(list)
    for atom in atoms:
        for key in enumerate(atom):
            index[key].append(atom)
    return index


def _match(pattern: list[str], atom: Atom, given: Binding) -> Binding | None:
    """Extend the binding so that the pattern becomes the atom, if that can be done."""
    if len(atom) != len(pattern):  # A type may share its name with a predicate.
        return None
    binding = dict(given)
    for term, name in zip(pattern, atom, strict=True):
        value = binding.setdefault(term, name) if is_variable(term) else term
        if value != name:
            return None
    return binding


def _first_known_place(pattern: list[str], bound: list[str]) -> int:
    """Return the first place with an object or a bound variable, or else 0."""
    for place, term in enumerate(pattern[1:], 1):
        if term in bound or not is_variable(term):
            return place
    return 0


def _unwrapped(literal: Literal) -> tuple[Wrappers, list[str]]:
    wrappers = []
    while isinstance(literal[-1], list):
        wrapper, literal = literal
        wrappers.append(wrapper)
    return tuple(wrappers), literal


def _join_order(literal: Literal, bound: list[str]) -> tuple[bool, ...]:
    """Put negations last, as they bind nothing, and put first what is likely to match least."""
    is_unconnected = not any(word in bound for word in words_in(literal))
    return _is_negation(literal), is_unconnected, literal[0] in CLOSURES, literal[0] != "open-goal"


def _is_negation(literal: Literal) -> bool:
    return literal[0] == "not" and isinstance(literal[-1], list)
