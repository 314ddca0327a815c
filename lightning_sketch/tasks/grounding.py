"""A grounding: ground actions, with their conditional effects and the rules, as flat arrays."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NO_LISTS,
    Doubles,
    Ints,
    Lists,
    Matrix32,
    grouped,
    owners,
)
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.tasks.facts import renumber
from lightning_sketch.tasks.numbers import BITS, NO_NUMBERS, Numbers

EMPTY = np.zeros(0, np.int64)


class Grounding(NamedTuple):
    """An *operator* is whatever has preconditions and effects. In STRIPS, these are the actions.

    In ADL, the actions are followed by the conditional effects, whose preconditions include their
    action's; then by the rules; and last by one operator that makes every derived atom false, which
    only a relaxation may use. A grounding with variables never counts as STRIPS.

    Actions are ordered by schema, and then by their objects. The candidates N_k(s) depend on that.
    """

    actions: Matrix32  # [actions, 1 + parameters]: the schema and the objects, padded with -1
    costs: Doubles  # [actions]: what each adds to total-cost, even if the problem has no metric
    preconditions: Lists  # per operator: the literals that must hold
    effects: Lists  # per operator: the literals that it makes hold, each atom at most once
    first_conditional: Ints  # [actions + 1]: where each one's conditional effects start
    first_rule: Ints  # [strata + 1]: where each one's rules start. In STRIPS both are empty.
    # Per action and conditional effect: rows of `numbers.updates`. Without variables, no lists.
    updates: Lists = NO_LISTS
    numbers: Numbers = NO_NUMBERS

    @property
    def operator_count(self) -> int:
        return len(self.preconditions.start) - 1

    @property
    def is_strips(self) -> bool:
        return len(self.first_conditional) == 0

    def action_of(self) -> np.ndarray:
        """Return the action that each operator belongs to, for those before the rules."""
        actions = np.arange(len(self.actions))
        if self.is_strips:
            return actions
        return np.append(actions, actions.repeat(np.diff(self.first_conditional)))

    def rules(self) -> np.ndarray:
        """Return the numbers of the operators that are rules."""
        if not len(self.first_rule):
            return EMPTY
        return np.arange(self.first_rule[0], self.first_rule[-1])

    def heads(self) -> np.ndarray:
        """Return the atom that each rule derives."""
        return self.effects.items[self.effects.start[self.rules()]] >> 1

    def definers(self, atoms: int) -> Lists:
        """List, for each atom, the rules that derive it."""
        return grouped(self.heads(), self.rules(), atoms)

    def users(self, atoms: int) -> Lists:
        """List, for each literal, the operators that have it as a precondition."""
        return grouped(self.preconditions.items, owners(self.preconditions), 2 * atoms)

    def atoms(self) -> np.ndarray:
        """Return the atoms that some operator reads or writes."""
        literals = np.append(self.preconditions.items, self.effects.items)
        return np.unique(np.append(literals >> 1, np.arange(BITS * self.numbers.variables)))

    def find(self, actions: np.ndarray) -> np.ndarray:
        """Return the number of each action, given as a row, or -1 where it is absent."""
        wanted = RowSet(actions.shape[1])  # these are hashed, as they are the fewer
        places = wanted.add(actions)
        numbers = np.full(len(actions) + 1, -1)  # the last entry takes those that nobody wants
        numbers[wanted.find(self.actions)] = np.arange(len(self.actions))
        return numbers[places]

    def renumbered(self, new_number: np.ndarray) -> "Grounding":
        """Give the atoms new numbers. Each atom that an operator has must get one."""
        preconditions, effects = (
            Lists(lists.start, renumber(lists.items, new_number))
            for lists in (self.preconditions, self.effects)
        )
        numbers = self.numbers.renumbered(new_number)
        return self._replace(preconditions=preconditions, effects=effects, numbers=numbers)
