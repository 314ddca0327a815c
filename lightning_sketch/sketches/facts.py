"""The value of a feature in a state."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from lightning_sketch.pddl.model import Atom, Domain, Problem
from lightning_sketch.pddl.truth import World
from lightning_sketch.sketches.features import ARITHMETIC, CLOSURES, words_in

Rows = set[tuple[str, ...]]
Index = dict[tuple[int, str], list[Atom]]
Wrappers = tuple[str, ...]  # the words around an atom, such as ("closure", "goal")


class Facts:
    """A state that features can be read from. It starts as the problem's initial state."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.objects, world = list(problem.objects), World(domain, problem)
        self.true: dict[str, set[Atom]] = defaultdict(set)
        self.goals: dict[str, set[Atom]] = defaultdict(set)
        self._indexes: dict[str, dict[Wrappers, Index]] = defaultdict(dict)
        self.apply(problem.init, ())
        self.apply((atom for name in domain.strata for atom in world.atoms_of(name)), ())
        self.apply(((kind, name) for name, kinds in problem.objects.items() for kind in kinds), ())
        wanted = (atom for formula in problem.conditions for atom in world.wanted(formula, {}))
        for atom in (*problem.positive, *wanted):
            self.goals[atom[0]].add(atom)

    def apply(self, added: Iterable[Atom], deleted: Iterable[Atom]) -> None:
        for atom in deleted:
            self.true[atom[0]].discard(atom)
            self._indexes.pop(atom[0], None)
        for atom in added:
            self.true[atom[0]].add(atom)
            self._indexes.pop(atom[0], None)

    def value(self, feature: Any) -> int:
        match feature:
            case ["exists", *literals]:
                return len(self._join(literals, [], {()}, []))
            case ["count", counted, *literals]:
                return len(self._join(literals, [], {()}, counted))
            case [operator, *operands]:
                return ARITHMETIC[operator]([self.value(operand) for operand in operands])
        return int(feature)

    def _join(self, literals: list[Any], names: list[str], rows: Rows, wanted: list[str]) -> Rows:
        """The values of `wanted`, wherever a row of values for `names` meets the literals."""
        literals = list(literals)
        while literals and rows:
            literal = min(literals, key=lambda literal: _turn(literal, names))
            literals.remove(literal)
            if _is_negation(literal):
                rows = rows - self._join(literal[1:], names, rows, names)
                continue
            wrappers, pattern = _unwrapped(literal)
            live = {*wanted, *words_in(literals)}  # forgetting the others merges rows
            kept = [x for x in dict.fromkeys([*names, *pattern]) if x[0] == "?" and x in live]
            rows, names = set(self._extended(rows, names, wrappers, pattern, kept)), kept
        return {tuple([row[names.index(name)] for name in wanted]) for row in rows}

    def _extended(
        self, rows: Rows, names: list[str], wrappers: Wrappers, pattern: list[str], kept: list[str]
    ) -> Iterator[tuple[str, ...]]:
        place = next((i for i, x in enumerate(pattern) if i and (x in names or x[0] != "?")), 0)
        for row in rows:
            given = dict(zip(names, row, strict=True))
            key = place, given.get(pattern[place], pattern[place])
            for atom in self._atoms(pattern[0], wrappers, key):
                binding = dict(given)
                for term, name in zip(pattern, atom, strict=False):
                    if name != (binding.setdefault(term, name) if term[0] == "?" else term):
                        break
                else:
                    if len(atom) == len(pattern):  # a type may share its name with a predicate
                        yield tuple([binding[name] for name in kept])

    def _atoms(self, predicate: str, wrappers: Wrappers, key: tuple[int, str]) -> list[Atom]:
        """Those that have an object at a place."""
        index = self._indexes[predicate].get(wrappers)
        if wrappers and wrappers[0] in CLOSURES:
            index = self._indexes[predicate].setdefault(wrappers, {})
            if key not in index:
                index[key] = self._chains(predicate, wrappers, *key)
        elif index is None:
            atoms = self.goals[predicate] if wrappers else self.true[predicate]
            atoms = atoms - self.true[predicate] if wrappers == ("open-goal",) else atoms
            index = self._indexes[predicate][wrappers] = index_of(atoms)
        return index.get(key, [])

    def _chains(self, predicate: str, wrappers: Wrappers, place: int, name: str) -> list[Atom]:
        if place == 0:
            return [atom for x in self.objects for atom in self._atoms(predicate, wrappers, (1, x))]
        reached, frontier = {name} if wrappers[0] == "closure*" else set(), [name]
        for item in frontier:
            for atom in self._atoms(predicate, wrappers[1:], (place, item)):
                if len(atom) == 3 and atom[3 - place] not in reached:
                    reached.add(atom[3 - place])
                    frontier.append(atom[3 - place])
        return [(predicate, name, x) if place == 1 else (predicate, x, name) for x in reached]


def index_of(atoms: Iterable[Atom]) -> Index:
    index = defaultdict(list)
    for atom in atoms:
        for key in enumerate(atom):
            index[key].append(atom)
    return index


def _unwrapped(literal: list[Any]) -> tuple[Wrappers, list[str]]:
    wrappers: Wrappers = ()
    while isinstance(literal[-1], list):
        wrappers, literal = (*wrappers, literal[0]), literal[1]
    return wrappers, literal


def _turn(literal: list[Any], names: list[str]) -> tuple[bool, ...]:
    """Negations come last, as they bind nothing; and first comes what has few matches."""
    apart = not any(word in names for word in words_in(literal))
    return _is_negation(literal), apart, literal[0] in CLOSURES, literal[0] != "open-goal"


def _is_negation(literal: list[Any]) -> bool:
    return literal[0] == "not" and isinstance(literal[-1], list)
