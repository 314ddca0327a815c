"""A problem with its objects, predicates and atoms numbered."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lightning_sketch.pddl.model import Atom, Domain, Problem
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.search.rows import RowSet
from lightning_sketch.settings import Limits

# Two reserved atoms pad the rows of the action tables: one is always true and one never.
TRUE, FALSE = 0, 1

State = np.ndarray  # the numbers of the true fluent atoms, sorted


class Task:
    """An atom is a row (predicate, *objects), padded with -1. Predicates are numbered by name.

    `atoms` numbers the fluent atoms, and grows as actions are grounded. `static` holds the rows
    of the predicates that no action changes.
    """

    def __init__(self, domain: Domain, problem: Problem, limits: Limits | None = None) -> None:
        self.domain, self.problem, self.limits = domain, problem, limits or Limits()
        self.objects = list(problem.objects)
        self.predicates = sorted(domain.predicates)
        self.object_number = {name: i for i, name in enumerate(self.objects)}
        self.predicate_number = {name: i for i, name in enumerate(self.predicates)}
        self.max_arity = max([1, *domain.predicates.values()])
        self.fluent = {a[0] for s in domain.schemas.values() for a in s.add + s.delete}

        self.atoms = RowSet(1 + self.max_arity)
        self.atoms.add(np.full((2, 1 + self.max_arity), [[-1], [-2]]))
        self.static = self.rows(atom for atom in problem.init if atom[0] not in self.fluent)
        fluents = self.rows(atom for atom in problem.init if atom[0] in self.fluent)
        self.init: State = np.sort(self.atoms.add(fluents))
        self.positive, self.negative = self._goal(problem.positive), self._goal(problem.negative)
        if not self._static_goal_holds():
            self.positive = np.append(self.positive, FALSE)

    def rows(self, atoms: Iterable[Atom]) -> np.ndarray:
        number, padding = self.object_number.__getitem__, [-1] * self.max_arity
        rows = [
            [self.predicate_number[atom[0]], *map(number, atom[1:]), *padding[len(atom) - 1 :]]
            for atom in atoms
        ]
        return np.array(rows, np.int64).reshape(-1, 1 + self.max_arity)

    def names(self, atoms: np.ndarray) -> list[Atom]:
        return [
            (self.predicates[predicate], *(self.objects[i] for i in objects if i >= 0))
            for predicate, *objects in self.atoms.rows[atoms].tolist()
        ]

    def open_goals(self, state: State) -> int:
        missing = len(self.positive) - np.isin(self.positive, state).sum()
        return int(missing + np.isin(self.negative, state).sum())

    def _goal(self, atoms: tuple[Atom, ...]) -> np.ndarray:
        return self.atoms.add(self.rows(atom for atom in atoms if atom[0] in self.fluent))

    def _static_goal_holds(self) -> bool:
        true = {*self.problem.init, *(("=", name, name) for name in self.objects)}
        return all(
            (atom in true) == truth
            for truth, atoms in ((True, self.problem.positive), (False, self.problem.negative))
            for atom in atoms
            if atom[0] not in self.fluent
        )


def load_task(domain: str | Path, problem: str | Path, limits: Limits | None = None) -> Task:
    """Read and validate a domain file and a problem file."""
    model = read_domain(domain, limits)
    return Task(model, read_problem(problem, model, limits), limits)
