"""Candidate features, smallest first, with one kept of all that agree on the sample states.

A feature counts the objects of a concept, as in description logics. Concepts are worked out for
all sample states at once, as arrays with an entry for each object of each state.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, permutations
from typing import Any, NamedTuple

import numpy as np

from lightning_sketch.pddl.model import Atom, Domain
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.sketches.facts import Facts
from lightning_sketch.sketches.features import CLOSURES

MAX_SIZE = 7
MAX_CONCEPTS = 6_000

# How a predicate is read: the wrappers of each literal about its atom, and the size of that.
VIEWS: dict[str, tuple[list[tuple[str, ...]], int]] = {
    "true": ([()], 1),
    "open": ([("open-goal",)], 1),
    "goal": ([("goal",)], 2),
    "unwanted": ([(), ("not", "goal")], 2),
    "reached": ([(), ("goal",)], 2),
}


class Sample(NamedTuple):
    start: Facts  # the problem's initial state, for its goals, objects and types
    added: frozenset[Atom] = frozenset()  # since then
    deleted: frozenset[Atom] = frozenset()

    def true(self) -> set[Atom]:
        return set[Atom]().union(*self.start.true.values()) - self.deleted | self.added

    def moved(self, added: Sequence[Atom], deleted: Sequence[Atom]) -> "Sample":
        return Sample(self.start, self.added - {*deleted} | {*added}, self.deleted | {*deleted})


class Concept(NamedTuple):
    """One of: at (predicate, view, place); not (C); and (C, D); some, closure and closure*
    (predicate, view, own place, other place, C). C and D are numbers of earlier concepts."""

    kind: str
    parts: tuple[Any, ...]
    size: int


class Samples:
    def __init__(self, samples: Sequence[Sample]) -> None:
        self.first = np.cumsum([0, *(max(1, len(x.start.objects)) for x in samples)])
        rows: dict[tuple[str, int, str], list[list[int]]] = defaultdict(list)
        for sample, first in zip(samples, self.first.tolist(), strict=False):
            check_time()
            number = {name: first + i for i, name in enumerate(sample.start.objects)}
            true, goals = sample.true(), set[Atom]().union(*sample.start.goals.values())
            views = true, goals - true, goals, true - goals, true & goals
            for view, atoms in zip(VIEWS, views, strict=True):
                for name, *objects in atoms:
                    entries = [first, *map(number.__getitem__, objects)]
                    rows[name, len(objects), view].append(entries)
        self.rows = {key: np.array(value).T for key, value in rows.items()}

    def atoms(self, predicate: tuple[str, int], view: str) -> np.ndarray:
        """[1 + arity, atoms]: the first entry of each atom's state, and those of its arguments."""
        return self.rows.get((*predicate, view), np.zeros((1 + predicate[1], 0), int))

    def has_chains(self, predicate: tuple[str, int], view: str) -> bool:
        atoms = self.atoms(predicate, view)
        return predicate[1] == 2 and bool(np.isin(atoms[1], atoms[2]).any())

    def members(self, concept: Concept, earlier: Sequence[np.ndarray]) -> np.ndarray:
        """[entries]"""
        kind, parts, _ = concept
        if kind == "not":
            return ~earlier[parts[0]]
        if kind == "and":
            return earlier[parts[0]] & earlier[parts[1]]
        found, atoms = np.zeros(self.first[-1], bool), self.atoms(*parts[:2])
        if kind == "at":
            found[atoms[parts[2]]] = True
            return found
        own, other, targets = atoms[parts[2]], atoms[parts[3]], earlier[parts[4]]
        while not found[new := own[targets[other]]].all():
            found[new] = True
            targets = targets if kind == "some" else found
        return found | earlier[parts[4]] if kind == "closure*" else found

    def counts(self, members: np.ndarray) -> np.ndarray:
        return np.add.reduceat(members, self.first[:-1], dtype=np.int16)


class Pool:
    """Feature i counts concept i. After those come the tests of nullary atoms."""

    def __init__(self, domain: Domain, states: Sequence[Sample]) -> None:
        self.domain, self.concepts = domain, list[Concept]()
        samples, members, known = Samples(states), list[np.ndarray](), set[int]()
        for concept in self._candidates(samples):
            check_time()
            found = samples.members(concept, members)
            if found.any() and (key := hash(np.packbits(found).tobytes())) not in known:
                known.add(key)
                self.concepts.append(concept)
                members.append(found)
            if len(self.concepts) == MAX_CONCEPTS:
                break
        self.tests = [
            (p, truth) for p, n in domain.predicates.items() if n == 0 for truth in (1, 0)
        ]
        self.sizes = np.array([x.size for x in self.concepts] + [1] * len(self.tests))

    def values(self, states: Sequence[Sample]) -> np.ndarray:
        """[states, features]"""
        samples, members = Samples(states), list[np.ndarray]()
        for concept in self.concepts:
            members.append(samples.members(concept, members))
        columns = [*map(samples.counts, members)]
        for name, truth in self.tests:
            holds = np.isin(samples.first[:-1], samples.atoms((name, 0), "true")[0])
            columns.append((holds == truth).astype(np.int16))
        return np.stack(columns, axis=1)

    def feature(self, number: int) -> Any:
        """In the language of sketch files."""
        if number >= len(self.concepts):
            name, truth = self.tests[number - len(self.concepts)]
            return ["exists", [name] if truth else ["not", [name]]]
        names = (f"?{'yzuvw'[i % 5]}{i // 5 or ''}" for i in count())
        literals = self._literals(number, "?x", names)
        if all(literal[0] == "not" for literal in literals):
            literals.insert(0, ["object", "?x"])
        return ["count", ["?x"], *literals]

    def _literals(self, number: int, variable: str, names: Iterator[str]) -> list[Any]:
        kind, parts, _ = self.concepts[number]
        if kind == "not":
            inner = self._literals(parts[0], variable, names)
            if all(literal[0] == "not" for literal in inner):
                inner.insert(0, ["object", variable])
            return [["not", *inner]]
        if kind == "and":
            return [x for part in parts for x in self._literals(part, variable, names)]
        (name, arity), view, own = parts[:3]
        atom = [name, *(variable if place == own else next(names) for place in range(1, 1 + arity))]
        literals = []
        for wrappers in VIEWS[view][0]:
            literal = atom
            for wrapper in (*wrappers[::-1], *[kind] * kind.startswith("closure")):
                literal = [wrapper, literal]
            literals.append(literal)
        return literals + ([] if kind == "at" else self._literals(parts[4], atom[parts[3]], names))

    def _candidates(self, samples: Samples) -> Iterator[Concept]:
        """They build on the concepts kept so far."""
        types = [(name, 1) for name in self.domain.types]
        views = [
            (predicate, view, size)
            for view, (_, size) in VIEWS.items()
            for predicate in dict.fromkeys([*self.domain.predicates.items(), *types])
            if samples.atoms(predicate, view).size
            and (view == "true" or samples.atoms(predicate, "goal").size)
        ]
        for size in range(1, MAX_SIZE + 1):
            of_size = defaultdict(list)
            for number, concept in enumerate(self.concepts):
                of_size[concept.size].append(number)
            for predicate, view, own in views:
                places = range(1, 1 + predicate[1])
                if own == size:
                    yield from (Concept("at", (predicate, view, i), size) for i in places)
                chained = view in ("true", "goal") and samples.has_chains(predicate, view)
                for kind, extra in [("some", 0), *[("closure*", 1), ("closure", 1)] * chained]:
                    for i, j in permutations(places, 2):
                        for other in of_size[size - own - extra]:
                            yield Concept(kind, (predicate, view, i, j, other), size)
            for extra, kinds in enumerate([["at"], ["some", *CLOSURES]], 1):
                inner = (x for x in of_size[size - extra] if self.concepts[x].kind in kinds)
                yield from (Concept("not", (number,), size) for number in inner)
            for left in range(1, size // 2 + 1):
                pairs = ((a, b) for a in of_size[left] for b in of_size[size - left] if a < b)
                yield from (Concept("and", pair, size) for pair in pairs)
