"""A concept describes a set of objects in each state, as in description logics.

Concepts are evaluated on many sample states at once. The result is a Boolean array with an entry
for each object of each state. A concept names its parts by their numbers in a list of concepts.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from lightning_sketch.pddl.model import Atom
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.features import CLOSURES, Literal


class View(NamedTuple):
    """A view selects some atoms of a predicate, by whether they are true and whether goals."""

    size: int
    wrappers: tuple[tuple[str, ...], ...]  # the words around the atom, for each of its literals


TRUE = View(1, ((),))
OPEN_GOAL = View(1, (("open-goal",),))
GOAL = View(2, (("goal",),))
UNWANTED = View(2, ((), ("not", "goal")))
REACHED = View(2, ((), ("goal",)))
VIEWS = TRUE, OPEN_GOAL, GOAL, UNWANTED, REACHED


class Relation(NamedTuple):
    predicate: str  # or a type
    arity: int
    view: View


class Primitive(NamedTuple):
    """It holds the objects that stand at a place of some atom. Places count from 1."""

    relation: Relation
    place: int


class Not(NamedTuple):
    inner: int


class And(NamedTuple):
    left: int
    right: int


class Linked(NamedTuple):
    """It holds the objects that one atom, or a chain of them, links to an object of `target`."""

    link: str  # "some" for one atom, or one of CLOSURES
    relation: Relation
    place: int
    target_place: int
    target: int


Concept = Primitive | Not | And | Linked


class StateSample(NamedTuple):
    """A sample is a state, given by how it differs from its problem's initial state."""

    start: Interpretation
    added: frozenset[Atom] = frozenset()
    deleted: frozenset[Atom] = frozenset()

    def true(self) -> set[Atom]:
        initial = {atom for atoms in self.start.true.values() for atom in atoms}
        return (initial - self.deleted) | self.added

    def moved(self, added: Collection[Atom], deleted: Collection[Atom]) -> "StateSample":
        all_added = self.added.difference(deleted).union(added)
        return StateSample(self.start, all_added, self.deleted.union(deleted))


class Samples:
    """Samples are states whose objects are numbered one after another, as entries of one array."""

    def __init__(self, samples: Sequence[StateSample]) -> None:
        # A state without objects gets an entry too, which its nullary atoms refer to.
        ends = np.cumsum([max(1, len(sample.start.objects)) for sample in samples])
        self._entries = ends[-1]
        self._first_entries = np.append(0, ends[:-1])
        rows: dict[Relation, list[list[int]]] = defaultdict(list)
        for sample, first in zip(samples, self._first_entries.tolist(), strict=True):
            check_time()
            entry = {name: first + i for i, name in enumerate(sample.start.objects)}
            for view, atoms in _views_of(sample).items():
                for predicate, *objects in atoms:
                    row = [first, *(entry[name] for name in objects)]
                    rows[Relation(predicate, len(objects), view)].append(row)
        self._atoms = {relation: np.array(own).T for relation, own in rows.items()}

    def atoms(self, relation: Relation) -> np.ndarray:
        """Return [1 + arity, atoms]: the first entry of each atom's state, then its arguments'."""
        return self._atoms.get(relation, np.zeros((1 + relation.arity, 0), int))

    def has_chains(self, relation: Relation) -> bool:
        """Tell whether a binary relation has one atom that starts where another ends."""
        atoms = self.atoms(relation)
        return relation.arity == 2 and bool(np.isin(atoms[1], atoms[2]).any())

    def holds(self, nullary_predicate: str) -> np.ndarray:
        """Tell for each state whether the atom is true in it."""
        return np.isin(self._first_entries, self.atoms(Relation(nullary_predicate, 0, TRUE))[0])

    def members(self, concept: Concept, earlier: Sequence[np.ndarray]) -> np.ndarray:
        """Tell for each entry whether it is in a concept, given that for the earlier concepts."""
        match concept:
            case Not(inner):
                return ~earlier[inner]
            case And(left, right):
                return earlier[left] & earlier[right]
            case Primitive(relation, place):
                members = np.zeros(self._entries, bool)
                members[self.atoms(relation)[place]] = True
                return members
            case Linked():
                return self._linked(concept, earlier[concept.target])

    def counts(self, members: np.ndarray) -> np.ndarray:
        """Count a concept's members in each state."""
        return np.add.reduceat(members, self._first_entries, dtype=np.int16)

    def _linked(self, concept: Linked, targets: np.ndarray) -> np.ndarray:
        atoms = self.atoms(concept.relation)
        starts = atoms[concept.place]
        ends = atoms[concept.target_place]
        members = np.zeros(self._entries, bool)
        members[starts[targets[ends]]] = True
        while concept.link in CLOSURES:
            further = starts[members[ends]]
            if members[further].all():
                break
            members[further] = True
        return members | targets if concept.link == "closure*" else members


def _views_of(sample: StateSample) -> dict[View, set[Atom]]:
    true = sample.true()
    goals = {atom for atoms in sample.start.goals.values() for atom in atoms}
    return {
        TRUE: true,
        OPEN_GOAL: goals - true,
        GOAL: goals,
        UNWANTED: true - goals,
        REACHED: true & goals,
    }


def literals_of(concepts: Sequence[Concept], number: int, variable: str) -> list[Literal]:
    """Say that a variable's object is in a concept, in the language of sketch files."""
    fresh_variables = (f"?{letter}{lap or ''}" for lap in count() for letter in "yzuvw")
    return _binding(_literals(concepts, number, variable, fresh_variables), variable)


def _literals(
    concepts: Sequence[Concept], number: int, variable: str, fresh: Iterator[str]
) -> list[Literal]:
    match concepts[number]:
        case Not(inner):
            return [["not", *_binding(_literals(concepts, inner, variable, fresh), variable)]]
        case And(left, right):
            first = _literals(concepts, left, variable, fresh)
            return first + _literals(concepts, right, variable, fresh)
        case Primitive(relation, place):
            return _viewed(_atom(relation, place, variable, fresh), relation.view)
        case Linked(link, relation, place, target_place, target):
            atom = _atom(relation, place, variable, fresh)
            literals = _viewed(atom, relation.view)
            if link in CLOSURES:
                literals = [[link, literal] for literal in literals]
            return literals + _literals(concepts, target, atom[target_place], fresh)


def _atom(relation: Relation, place: int, variable: str, fresh: Iterator[str]) -> list[str]:
    terms = [variable if i == place else next(fresh) for i in range(1, relation.arity + 1)]
    return [relation.predicate, *terms]


def _viewed(atom: list[str], view: View) -> list[Literal]:
    literals = []
    for wrappers in view.wrappers:
        literal: Literal = atom
        for wrapper in reversed(wrappers):
            literal = [wrapper, literal]
        literals.append(literal)
    return literals


def _binding(literals: list[Literal], variable: str) -> list[Literal]:
    """Make sure that the literals bind the variable, which negations alone do not."""
    if all(literal[0] == "not" for literal in literals):
        return [["object", variable], *literals]
    return literals
