"""The objects and predicates of a problem, numbered, so that an atom is a row of integers."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, Schema
from lightning_sketch.runtime.clock import check_time

NEVER = "<never>"  # a predicate that stands for a goal which nothing can make true
VALUE_BIT = "<value bit>"  # its atoms hold the values of a numeric task's variables


class Symbols:
    """An atom's row is (predicate, *objects), padded with -1.

    Objects are numbered as they are declared, and the domain's predicates by name. After those come
    the hidden predicates, which stand for formulas and the like, and which no user sees. Stored
    runs hold such rows, so this order must stay.
    """

    def __init__(
        self, domain: Domain, problem: Problem, hidden: Mapping[str, int] | None = None
    ) -> None:
        """`hidden` has the arities of further fluent predicates."""
        self.domain = domain
        self.problem = problem
        self.objects = list(problem.objects)
        self.object_number = {name: i for i, name in enumerate(self.objects)}

        self.arities = dict(sorted(domain.predicates.items()))
        self.arities |= {NEVER: 0, **(hidden or {})}
        for name, arity in ({"total-cost": 0} | domain.functions).items():
            self.arities[cost_term((name,))[0]] = arity
        self.predicates = list(self.arities)
        self.predicate_number = {name: i for i, name in enumerate(self.predicates)}
        self.max_arity = max(1, *self.arities.values())
        self.fluent = {NEVER, *domain.fluent, *(hidden or ())}
        self.static_atoms = [atom for atom in problem.init if atom[0] not in self.fluent]

    def rows(self, atoms: Iterable[Atom]) -> np.ndarray:
        check_time()
        listed = list(atoms)
        rows = np.full((len(listed), 1 + self.max_arity), -1, np.int64)
        rows[:, 0] = [self.predicate_number[atom[0]] for atom in listed]
        arities = np.fromiter(map(len, listed), np.int64, len(listed)) - 1
        is_argument = np.arange(self.max_arity) < arities[:, None]
        names = chain.from_iterable(atom[1:] for atom in listed)
        rows[:, 1:][is_argument] = np.fromiter(map(self.object_number.__getitem__, names), np.int64)
        return rows

    def names(self, rows: np.ndarray) -> list[Atom]:
        """Return the atoms of these rows, without the hidden ones."""
        return [
            (self.predicates[predicate], *[self.objects[i] for i in objects if i >= 0])
            for predicate, *objects in rows.tolist()
            if predicate < len(self.domain.predicates)
        ]

    def action(self, schemas: Sequence[Schema], row: np.ndarray) -> Action:
        """Return the action of a row (schema, *objects)."""
        schema, *objects = row.tolist()
        return (schemas[schema].name, *[self.objects[i] for i in objects if i >= 0])

    def is_hidden(self, rows: np.ndarray) -> np.ndarray:
        return rows[:, 0] >= len(self.domain.predicates)

    def object_kinds(self) -> np.ndarray:
        """Return a number for each object, which is equal for objects of the same types."""
        kinds: dict[frozenset[str], int] = {}
        numbers = [kinds.setdefault(types, len(kinds)) for types in self.problem.objects.values()]
        return np.array(numbers, np.int64)


def cost_term(term: Atom) -> Atom:
    """Write a function term as a static atom, which is true if the term has a value."""
    return (f"<value of {term[0]}>", *term[1:])
