"""The ground task: a problem with its atoms numbered, a start, a goal and actions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.expressions import Term
from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, Schema, is_numeric
from lightning_sketch.tasks.actions import Actions, ListedActions
from lightning_sketch.tasks.facts import Facts, State, renumber
from lightning_sketch.tasks.grounding import EMPTY, Grounding
from lightning_sketch.tasks.naming import as_state, exact_values, goal_members, state_of
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.symbols import Symbols


@dataclass(frozen=True, eq=False, repr=False)
class Task:
    """Nothing changes a task, so any number of searches and threads can share one.

    Its atoms are all that are reachable when deletes are ignored, and those of the goal. They are
    numbered in sorted order, so a state means the same in every load of the problem. Only a task
    that is too large for that has open facts, which grow as it is searched; see `private`.
    """

    problem: Problem
    actions: Actions
    init: State
    goal_literals: np.ndarray
    unreachable: np.ndarray = field(default_factory=lambda: EMPTY)  # atoms of the goal
    # In ADL a hidden atom stands for each formula of the goal. These are [pairs, 2]: such a goal
    # literal, and a literal inside its formula.
    goal_leaves: np.ndarray = field(default_factory=lambda: EMPTY.reshape(0, 2))
    origin: "Task | None" = None  # the task that it was moved from, in one step or in several
    # Whether the actions' costs rank plans as the metric does. If not, they are only guesses.
    has_exact_costs: bool = True

    def __repr__(self) -> str:
        return f"<task {self.problem.name} of {self.domain.name}>"

    @property
    def grounded(self) -> "Task":
        """This is the task itself, unless it is a `DeferredTask`."""
        return self

    @property
    def facts(self) -> Facts:
        return self.actions.facts

    @property
    def symbols(self) -> Symbols:
        return self.actions.facts.symbols

    @property
    def schemas(self) -> Sequence[Schema]:
        return self.actions.schemas

    @property
    def limits(self) -> Limits:
        return self.actions.limits

    @property
    def domain(self) -> Domain:
        return self.symbols.domain

    @property
    def objects(self) -> list[str]:
        return self.symbols.objects

    @property
    def atoms(self) -> np.ndarray:
        """These are the rows of the fluent atoms."""
        return self.facts.atoms

    @property
    def is_strips(self) -> bool:
        return self.domain.is_strips and not (self.symbols.problem.conditions or self.is_numeric)

    @cached_property
    def is_numeric(self) -> bool:
        return is_numeric(self.domain, self.symbols.problem)

    @property
    def is_exact(self) -> bool:
        """This tells whether the kernels compute its values without rounding, if none overflows."""
        return not self.is_numeric or self.actions.grounding().numbers.precision.is_exact

    @cached_property
    def relevant_actions(self) -> Actions:
        relevant = self._first._relevant_from_the_first_start
        return relevant if relevant.serve(self.init) else replace(relevant, start=self.init)

    @cached_property
    def _relevant_from_the_first_start(self) -> Actions:
        """What can help from there includes all that can from any state of the task."""
        return self.actions.relevant_to(self.goal_literals)

    @property
    def _first(self) -> "Task":
        """This is the task that keeps the relevant actions, for all with its actions and goal."""
        origin = self.origin or self.grounded
        is_alike = origin.actions is self.actions and origin.goal_literals is self.goal_literals
        return origin if is_alike else self

    # States and actions by name

    @property
    def static(self) -> list[Atom]:
        """These are the true atoms of the predicates that nothing changes. No state lists them."""
        return list(self.symbols.static_atoms)

    @property
    def goal(self) -> list[tuple]:
        """These are the goal's conjuncts: atoms, ("not", atom), and formulas nested as in PDDL."""
        return goal_members(self.problem.goal)

    def names(self, atoms: Any) -> list[Atom]:
        """Return the atoms that have these numbers."""
        return self.symbols.names(self.atoms[as_state(self.facts, atoms)])

    def values(self, state: Any) -> dict[Term, float]:
        """Return the values that a state holds: those that change, and that bear on a condition."""
        values = self.facts.values_in(as_state(self.facts, state)).tolist()
        pairs = zip(self.facts.variables, values, strict=True)
        return {term: value for term, value in pairs if not math.isnan(value)}

    def state(self, names: Iterable[Atom], values: Mapping[Term, float] | None = None) -> State:
        """Return the state with just these atoms and values, as `names` and `values` give them."""
        return self.checked(state_of(self.actions, names, values))

    def changes_to(self, state: State) -> list[list[int]]:
        """Return the rows of the atoms in which a state differs from the start, to be stored."""
        return self.atoms[np.setxor1d(state, self.init)].tolist()

    def state_with(self, changes: Sequence[Sequence[int]]) -> State:
        """Invert `changes_to`."""
        rows = np.array(changes, np.int64).reshape(-1, self.atoms.shape[1])
        return np.setxor1d(self.init, self.facts.numbers(rows))

    def checked(self, state: Any) -> State:
        """Return a caller's list, array or tensor as a state that a kernel can trust."""
        return as_state(self.facts, state, refused=self.unreachable)

    def action_name(self, row: np.ndarray) -> Action:
        return self.symbols.action(self.schemas, row)

    # The goal

    def truth(self, state: State) -> np.ndarray:
        return self.facts.truth(state)

    def open_goals(self, state: Any) -> int:
        return int(self.is_open_goal(as_state(self.facts, state)).sum())

    def is_open_goal(self, state: State) -> np.ndarray:
        """Return whether each of the goal's literals fails in the state."""
        goals = self.goal_literals
        return self.truth(state)[goals >> 1] != goals & 1

    def goal_objects(self) -> np.ndarray:
        """Return [goal literals, arity]: the objects of each, padded with -1."""
        return self.atoms[self.goal_literals >> 1, 1:]

    def goals_in_view(self, true: np.ndarray) -> np.ndarray:
        """Return the goal's literals, all leaves of unmet formulas, and true leaves of met ones."""
        if not len(self.goal_leaves):
            return self.goal_literals
        formula_holds, leaf_holds = (true[self.goal_leaves >> 1] == self.goal_leaves & 1).T
        return np.union1d(self.goal_literals, self.goal_leaves[~formula_holds | leaf_holds, 1])

    # Other tasks, made from this one

    def after(self, actions: Any) -> "Task":
        """Return the task that starts where these actions lead."""
        from lightning_sketch.tasks.changes import after  # which may have to load a task

        return after(self, actions)

    def changed(
        self, add: Any = (), delete: Any = (), goal: Any = None, values: Any = None
    ) -> "Task":
        """Return the task with other initial atoms or values, or with another goal."""
        from lightning_sketch.tasks.changes import changed  # which may have to load a task

        return changed(self, add, delete, goal, values)

    def moved(self, problem: Problem, state: State) -> "Task":
        """Return the task of a problem that differs only in its start, which is this state."""
        return replace(self.grounded, problem=problem, init=state, origin=self._first)

    def at(self, state: State, goals: np.ndarray | None = None) -> "Task":
        """Return the task from another start, or to other literals. It shares the grounding."""
        basic = [atom for atom in self.names(state) if atom[0] not in self.domain.strata]
        problem = replace(self.problem, init=(*self.static, *basic))
        if self.facts.variables:
            values = exact_values(self.values(state))
            problem = replace(problem, values=problem.values | values)
        if goals is None:
            return self.moved(problem, self.checked(state))
        leaves = self.goal_leaves[np.isin(self.goal_leaves[:, 0], goals)]
        problem = replace(
            problem,
            conditions=problem.conditions if len(leaves) else (),
            comparisons=problem.comparisons if self._has_all_comparisons(goals) else (),
            positive=tuple(self.names(goals[goals & 1 == 1] >> 1)),
            negative=tuple(self.names(goals[goals & 1 == 0] >> 1)),
        )
        return replace(
            self.grounded, problem=problem, init=state, goal_literals=goals, goal_leaves=leaves
        )

    def _has_all_comparisons(self, goals: np.ndarray) -> bool:
        """A problem cannot name a part of a comparison, so it keeps them all or none."""
        left_out = np.setdiff1d(self.goal_literals, goals)
        return not self.symbols.is_hidden(self.atoms[left_out >> 1]).any()

    def reordered(self, first: Sequence[str]) -> "Task":
        """Return the task in which the named schemas are tried first, as a policy may require."""
        by_name = self.domain.schemas
        schemas = [by_name[name] for name in dict.fromkeys([*first, *by_name]) if name in by_name]
        if list(map(id, schemas)) == list(map(id, self.schemas)):
            return self
        return replace(self.grounded, actions=self.actions.reordered(schemas))

    def with_only(self, grounding: Grounding) -> "Task":
        """Return the task that has no other actions than these."""
        actions = ListedActions(
            self.facts, self.schemas, self.limits, self.init, EVERY_ACTION, grounding
        )
        return replace(self.grounded, actions=actions)

    def part(self, grounding: Grounding) -> "Task":
        """Do `with_only`, and number just the atoms in play. The start's others become static."""
        literals = np.append(self.goal_literals, self.goal_leaves)
        in_play = np.union1d(grounding.atoms(), literals >> 1)
        frozen = self.atoms[np.setdiff1d(self.init, in_play, assume_unique=True)]
        facts, new_number = self.facts.renumbered(in_play, frozen=frozen)
        return self._renumbered(facts, new_number).with_only(grounding.renumbered(new_number))

    def whole_state(self, part: "Task", state: State) -> State:
        """Return a state of a `part` of this task as one of its own."""
        frozen = part.facts.static[len(self.facts.static) :]
        return np.sort(self.facts.numbers(np.concatenate([part.atoms[state], frozen])))

    def private(self) -> "Task":
        """Return the task for one solver, which so depends on no other, and disturbs none.

        That is the task itself, unless its facts are open.
        """
        if not self.facts.is_open:
            return self.grounded
        atoms = np.union1d(self.init, self.goal_literals >> 1)
        return self._renumbered(*self.facts.renumbered(atoms, is_open=True))

    def _renumbered(self, facts: Facts, new_number: np.ndarray) -> "Task":
        init = np.sort(new_number[self.init])
        init = init[init >= 0]
        return Task(
            problem=self.problem,
            actions=replace(self.actions, facts=facts, start=init),
            init=init,
            goal_literals=renumber(self.goal_literals, new_number),
            goal_leaves=renumber(self.goal_leaves, new_number),
            has_exact_costs=self.has_exact_costs,
        )
