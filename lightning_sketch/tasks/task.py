"""A problem with its objects, predicates and atoms numbered."""

import copy
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, Schema
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.rows import RowSet

State = np.ndarray  # the numbers of the true fluent atoms, sorted
NEVER = "<never>"  # a predicate that stands for a goal which nothing can make true


class _Lock(type(threading.RLock())):  # type: ignore[misc]
    def __reduce__(self) -> tuple:
        return _Lock, ()  # so that a task can be pickled


class Task:
    """An atom is a row (predicate, *objects), padded with -1.

    The domain's predicates are numbered by name, and the task's own come after them. `facts` holds
    the static atoms, then the cost terms that have a value, and from `first_fluent` on the fluent
    atoms, as they appear. A fluent atom's number counts from there.
    """

    def __init__(
        self,
        domain: Domain,
        problem: Problem,
        limits: Limits | None = None,
        own: dict[str, int] | None = None,  # further fluent predicates, with their arities
    ) -> None:
        self.domain, self.problem, self.limits = domain, problem, limits or Limits()
        self.lock = _Lock()  # held by whatever may add to `facts`, as kernels let go of the GIL
        self.objects = list(problem.objects)
        self.object_number = {name: i for i, name in enumerate(self.objects)}
        self.arities = dict(sorted(domain.predicates.items())) | {NEVER: 0} | (own or {})
        self.arities |= {cost_term((name,))[0]: arity for name, arity in domain.functions.items()}
        self.arities.setdefault(cost_term(("total-cost",))[0], 0)
        self.predicates = list(self.arities)
        self.predicate_number = {name: i for i, name in enumerate(self.predicates)}
        self.max_arity = max(1, *self.arities.values())
        self.fluent = {NEVER, *domain.fluent, *(own or ())}

        self.facts = RowSet(1 + self.max_arity)
        self._static = [atom for atom in problem.init if atom[0] not in self.fluent]
        self.static = self.rows(self._static)
        self.facts.add(np.concatenate([self.static, self.rows(map(cost_term, problem.values))]))
        self.values = np.zeros(len(self.facts))  # of the cost terms among the facts
        self.values[len(self.static) :] = list(problem.values.values())
        self.first_fluent = len(self.facts)
        self.frozen = self.static[:0]  # in a part of a task: the true atoms that are left out
        self.init: State = np.sort(self._fluents(problem.init))
        positive = problem.positive + (() if self._static_goal_holds() else ((NEVER,),))
        goals = 2 * self._fluents(positive) + 1, 2 * self._fluents(problem.negative)
        self.goals = np.concatenate(goals)  # as literals
        # Rows of a goal that stands for a formula, and a literal in that formula
        self.leaves = np.zeros((0, 2), np.int64)

    @property
    def atoms(self) -> np.ndarray:
        """The rows of the fluent atoms so far."""
        return self.facts.rows[self.first_fluent :]

    def rows(self, atoms: Iterable[Atom]) -> np.ndarray:
        check_time()
        listed = list(atoms)
        rows = np.full((len(listed), 1 + self.max_arity), -1, np.int64)
        rows[:, 0] = [self.predicate_number[atom[0]] for atom in listed]
        arities = np.fromiter(map(len, listed), np.int64, len(listed)) - 1
        objects = map(self.object_number.__getitem__, chain.from_iterable(a[1:] for a in listed))
        rows[:, 1:][np.arange(self.max_arity) < arities[:, None]] = np.fromiter(objects, np.int64)
        return rows

    def names(self, atoms: np.ndarray) -> list[Atom]:
        return self.row_names(self.atoms[atoms])

    def row_names(self, rows: np.ndarray) -> list[Atom]:
        return [
            (self.predicates[predicate], *[self.objects[i] for i in objects if i >= 0])
            for predicate, *objects in rows.tolist()
            if predicate < len(self.domain.predicates)
        ]

    def action_name(self, schemas: Sequence[Schema], row: np.ndarray) -> Action:
        """The action of a row (schema, *objects)."""
        schema, *objects = row.tolist()
        return (schemas[schema].name, *[self.objects[i] for i in objects if i >= 0])

    def truth(self, state: State) -> np.ndarray:
        """[atoms]: whether each is true."""
        true = np.zeros(len(self.facts) - self.first_fluent, bool)
        true[state] = True
        return true

    def open_goals(self, state: State) -> int:
        return int((self.truth(state)[self.goals >> 1] != self.goals & 1).sum())

    def wanted(self, true: np.ndarray) -> np.ndarray:
        """The goals, with all literals of a formula that is open, and the true ones of the rest."""
        if not len(self.leaves):
            return self.goals
        holds = true[self.leaves >> 1] == self.leaves & 1
        return np.union1d(self.goals, self.leaves[~holds[:, 0] | holds[:, 1], 1])

    def object_kinds(self) -> np.ndarray:
        """A number per object, equal for objects of the same types."""
        kinds: dict[frozenset[str], int] = {}
        numbers = [kinds.setdefault(types, len(kinds)) for types in self.problem.objects.values()]
        return np.array(numbers, np.int64)

    def goal_objects(self) -> np.ndarray:
        """[goals, arity], padded with -1."""
        return self.atoms[self.goals >> 1, 1:]

    def whole_state(self, part: "Task", state: State) -> State:
        """A state of a part of this task, as one of its own."""
        rows = np.concatenate([part.atoms[state], part.frozen])
        return np.sort(self.facts.find(rows)) - self.first_fluent

    def leaves_of(self, goals: np.ndarray) -> np.ndarray:
        return self.leaves[np.isin(self.leaves[:, 0], goals)]

    def part(self, atoms: np.ndarray, state: State, goals: np.ndarray) -> "Task":
        """The task from `state` to `goals`, in which only `atoms` are fluent, numbered anew.

        It shares the static atoms, and cannot be grounded again.
        """
        part = copy.copy(self)
        part._keep(atoms, state, goals)
        positive, negative = (tuple(self.names(goals[goals & 1 == x] >> 1)) for x in (1, 0))
        init = (*self._static, *self.names(state))
        part.problem = replace(self.problem, init=init, positive=positive, negative=negative)
        return part

    def _keep(self, atoms: np.ndarray, state: State, goals: np.ndarray) -> None:
        rows, self.init = self.atoms, np.flatnonzero(self.truth(state)[atoms])
        self.facts, self.first_fluent = RowSet(rows.shape[1]), 0
        self.facts.add(rows[atoms])
        self.frozen = rows[np.setdiff1d(state, atoms, assume_unique=True)]
        self.goals, self.leaves = renumber(goals, atoms), renumber(self.leaves_of(goals), atoms)

    def _fluents(self, atoms: Sequence[Atom]) -> np.ndarray:
        rows = self.rows(atom for atom in atoms if atom[0] in self.fluent)
        return self.facts.add(rows) - self.first_fluent

    def _static_goal_holds(self) -> bool:
        return all(
            (atom[1] == atom[2] if atom[0] == "=" else self.facts.find(self.rows([atom]))[0] >= 0)
            == truth
            for truth, atoms in ((True, self.problem.positive), (False, self.problem.negative))
            for atom in atoms
            if atom[0] not in self.fluent
        )


def cost_term(term: Atom) -> Atom:
    """A function term as a static atom, which is true if the term has a value."""
    return (f"<value of {term[0]}>", *term[1:])


def renumber(literals: np.ndarray, atoms: np.ndarray) -> np.ndarray:
    """The literals, with each atom replaced by its place among the sorted `atoms`."""
    return (2 * atoms.searchsorted(literals >> 1) + (literals & 1)).astype(literals.dtype)
