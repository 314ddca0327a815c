"""The relaxation's fixed point: what lies outside it holds in no reachable state."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from lightning_sketch.kernels.arrays import owners
from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.model import Atom, Binding, Schema
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.search.negation import with_negations
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.tasks.task import Task

MOST_ACTIONS = 300_000  # to ground for this. Beyond, any fluent atom is taken to be deletable.


class FixedPoint:
    """It answers by name, for any atom or schema. All the task's atoms must have their numbers."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.grounding = task.actions.within(MOST_ACTIONS)
        self.is_possible = self._possible_literals()
        self._can_be_true = AtomSet(())
        self._listed: set[str] = set()  # the predicates whose atoms are in that set by now

    @cached_property
    def init(self) -> AtomSet:
        equalities = [("=", name, name) for name in self.task.objects]
        return AtomSet([*self.task.problem.init, *equalities])

    def can_hold(self, atom: Atom, truth: bool) -> bool:
        if atom[0] not in self.task.domain.fluent:
            return (atom in self.init) == truth
        if not truth:
            return atom not in self._always_true
        self._name_atoms_of(atom[0])
        return atom in self._can_be_true

    def candidates(self, pattern: Atom) -> Collection[Atom]:
        """Return some of the atoms that can be true, among them all that match the pattern."""
        if pattern[0] not in self.task.domain.fluent:
            return self.init.candidates(pattern)
        self._name_atoms_of(pattern[0])
        return self._can_be_true.candidates(pattern)

    def has_instance(self, pattern: Atom) -> bool:
        """Tell whether an atom of the pattern, in which "?" is any object, can be true."""
        return any(
            all(term in ("?", name) for term, name in zip(pattern, atom, strict=True))
            for atom in self.candidates(pattern)
        )

    def may_apply(self, schema: Schema, binding: Binding) -> bool:
        """Tell whether an instance that agrees with the binding may apply."""
        if self.grounding is None:
            return True
        rows = self._applicable_actions
        rows = rows[rows[:, 0] == self.task.schemas.index(schema)]
        for column, parameter in enumerate(schema.parameters, 1):
            if parameter in binding and len(rows):
                rows = rows[rows[:, column] == self.task.symbols.object_number[binding[parameter]]]
        return len(rows) > 0

    def _possible_literals(self) -> np.ndarray:
        task = self.task
        literals = np.arange(2 * len(task.atoms))
        if self.grounding is None or not task.is_exact:  # Rounding may hide what a step gains.
            return ~np.isin(literals, 2 * task.unreachable + 1)
        # These operators also tell when a derived atom can become false.
        preconditions, effects, atoms = with_negations(self.grounding, literals, task.atoms[:, 0])
        operators = self.grounding._replace(preconditions=preconditions, effects=effects)
        return Relaxation(operators, atoms).is_reachable(task.init, literals)

    @cached_property
    def _applicable_actions(self) -> np.ndarray:
        assert self.grounding is not None
        preconditions = self.grounding.preconditions
        can_fire = np.ones(self.grounding.operator_count, bool)
        can_fire[owners(preconditions)[~self.is_possible[preconditions.items]]] = False
        return self.grounding.actions[can_fire[: len(self.grounding.actions)]]

    @cached_property
    def _always_true(self) -> set[Atom]:
        return set(self.task.symbols.names(self.task.atoms[~self.is_possible[::2]]))

    def _name_atoms_of(self, predicate: str) -> None:
        """Name a predicate's atoms only once they are asked for, as there may be millions."""
        if predicate in self._listed:
            return
        symbols = self.task.symbols
        rows = self.task.atoms
        rows = rows[self.is_possible[1::2] & (rows[:, 0] == symbols.predicate_number[predicate])]
        for some in np.array_split(rows, 1 + len(rows) // 10_000):
            check_time()
            for atom in symbols.names(some):
                self._can_be_true.add(atom)
        self._listed.add(predicate)
