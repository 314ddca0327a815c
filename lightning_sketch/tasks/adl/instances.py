"""From the ground instances of a normal form's operators to the grounding of an ADL task.

The join grounds each operator as if it were a STRIPS action, and knows nothing of their kinds. Two
things are then left to do. Each instance of a conditional effect or a requirement must find its
owner. And each requirement must hand its literal to that owner, as one more precondition.
"""

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Lists, distinct, grouped, owners, taken
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.tasks.adl.normal import Kind, NormalForm
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.restriction import assemble
from lightning_sketch.tasks.symbols import NEVER


class Instances:
    """The instances are numbered as the actions of `flat`, which is what the join gives."""

    def __init__(self, facts: Facts, normal: NormalForm, flat: Grounding) -> None:
        self.facts = facts
        self.normal = normal
        self.flat = flat
        self.impossible = 2 * facts.numbers(facts.symbols.rows([(NEVER,)]))[0] + 1  # a literal
        self.kind = self._per_instance([operator.kind for operator in normal.operators])
        self.owner = self._find_owners()
        self.preconditions = self._all_preconditions()

    def grounding(self) -> Grounding:
        """Gather the actions, each with its conditional effects, and the rules by stratum."""
        actions = self._of_kind(Kind.ACTION)
        conditionals = self._of_kind(Kind.EFFECT)
        rules = self._of_kind(Kind.RULE)
        # The actions are the first instances, so an owner's number is its place among them.
        by_action = grouped(self.owner[conditionals], conditionals, len(actions))
        strata = [self.normal.stratum_of(operator) for operator in self.normal.operators]
        by_stratum = grouped(self._per_instance(strata)[rules], rules, max(strata) + 1)

        schemas = self.facts.symbols.domain.schemas.values()
        most_parameters = max([0, *(len(schema.parameters) for schema in schemas)])
        instances = self.flat._replace(
            actions=self.flat.actions[:, : 1 + most_parameters], preconditions=self.preconditions
        )
        every_literal = np.ones(2 * len(self.facts.atoms), bool)
        return assemble(instances, actions, by_action, by_stratum, every_literal)

    def goal_literals(self) -> np.ndarray:
        """Return the literals that the goal's formulas come to."""
        goal = self._of_kind(Kind.GOAL)
        if not len(goal):  # it is out of reach even when deletes are ignored
            return np.array([self.impossible])
        return taken(self.preconditions, goal).items.astype(np.int64)

    def _per_instance(self, per_operator: list) -> np.ndarray:
        return np.array(per_operator)[self.flat.actions[:, 0]]

    def _of_kind(self, kind: Kind) -> np.ndarray:
        """Return the instances of a kind, without those whose owner is unreachable."""
        chosen = self.kind == kind
        if kind in (Kind.EFFECT, Kind.REQUIREMENT):
            chosen &= self.owner != NONE
        return np.flatnonzero(chosen)

    def _find_owners(self) -> np.ndarray:
        """Return each instance's owner, or NONE.

        An operator's first parameters are those of its owner. So the instance (effect, a, b, c) of
        an effect whose action has two parameters belongs to the instance (action, a, b).
        """
        operators = self.normal.operators
        instances = self.flat.actions
        shared = [len(operators[operator.owner].schema.parameters) for operator in operators]
        is_shared = np.arange(instances.shape[1]) <= self._per_instance(shared)[:, None]
        wanted = np.where(is_shared, instances, -1)
        wanted[:, 0] = self._per_instance([operator.owner for operator in operators])
        known = RowSet(instances.shape[1])
        known.add(instances)
        return known.find(wanted)

    def _required_literals(self) -> Lists:
        """List, for each instance, the literals of its requirements."""
        requirements = self._of_kind(Kind.REQUIREMENT)
        wants_true = self._per_instance([x.truth for x in self.normal.operators])[requirements]
        # A requirement names its atom by deleting it, which is left out if it is never true.
        deletes = taken(self.flat.effects, requirements)
        can_be_true = deletes.sizes() > 0
        literals = np.full(len(requirements), self.impossible)
        literals[can_be_true] = 2 * (deletes.items >> 1) + wants_true[can_be_true].astype(int)
        can_fail = can_be_true | wants_true
        return grouped(self.owner[requirements[can_fail]], literals[can_fail], len(self.kind))

    def _all_preconditions(self) -> Lists:
        """List each instance's preconditions and required literals. An effect has its action's."""
        own = self.flat.preconditions
        required = self._required_literals()
        conditionals = self._of_kind(Kind.EFFECT)
        inherited = taken(required, self.owner[conditionals])
        instances = np.concatenate([owners(own), owners(required), conditionals[owners(inherited)]])
        literals = np.concatenate([own.items, required.items, inherited.items])
        return distinct(grouped(instances, literals, len(self.kind)), 2 * len(self.facts.atoms))
