"""From the instances of a normal form's operators to the grounding of an ADL task."""

import numpy as np

from lightning_sketch.kernels.arrays import Lists, grouped, owners, taken
from lightning_sketch.tasks.grounding import Grounder, Grounding
from lightning_sketch.tasks.normal import Kind, NormalForm
from lightning_sketch.tasks.restriction import assemble
from lightning_sketch.tasks.rows import RowSet
from lightning_sketch.tasks.task import NEVER, Task


class Instances:
    """The join grounds every operator as if it were an action. Each instance is a row."""

    def __init__(self, task: Task, normal: NormalForm) -> None:
        self.task, self.normal, self.operators = task, normal, normal.operators
        grounder = Grounder(task, [x.schema for x in self.operators])
        self.ground = grounder.ground(task.init, task.limits.ground_actions, keep_idle=True)
        self.never = 2 * (task.facts.add(task.rows([(NEVER,)]))[0] - task.first_fluent) + 1
        self.kind, self.owner = self._per_row([x.kind for x in self.operators]), self._owners()
        self.needs = self._with_clauses()

    def grounding(self) -> Grounding:
        """The actions, each with its conditional effects, and the rules by stratum."""
        actions, effects, rules = map(self._rows, (Kind.ACTION, Kind.EFFECT, Kind.RULE))
        heads = [x.schema.add[0][0] if x.kind == Kind.RULE else "" for x in self.operators]
        strata = [self.normal.strata.get(head, 0) for head in heads]
        by_action = grouped(self.owner[effects], effects, len(actions))
        by_stratum = grouped(self._per_row(strata)[rules], rules, max(strata) + 1)
        width = 1 + max([0, *(len(x.parameters) for x in self.task.domain.schemas.values())])
        whole = self.ground._replace(needs=self.needs, actions=self.ground.actions[:, :width])
        every_literal = np.ones(2 * len(self.task.atoms), bool)
        return assemble(whole, actions, by_action, by_stratum, every_literal)

    def goals(self) -> np.ndarray:
        """The literals that the goal's formulas come to."""
        if not len(goal := self._rows(Kind.GOAL)):  # even its relaxation is out of reach
            return np.array([self.never])
        return taken(self.needs, goal).items.astype(np.int64)

    def _per_row(self, per_operator: list) -> np.ndarray:
        return np.array(per_operator)[self.ground.actions[:, 0]]

    def _rows(self, kind: Kind) -> np.ndarray:
        """Those of a kind, without any that belongs to an unreachable row."""
        owned = kind in (Kind.EFFECT, Kind.CLAUSE)
        return np.flatnonzero((self.kind == kind) & ((self.owner >= 0) == owned))

    def _owners(self) -> np.ndarray:
        """[rows]: the row that an effect or a clause belongs to, or -1.

        It is the instance of the owning operator that has the same first objects.
        """
        rows, operators = self.ground.actions, self.operators
        shared = self._per_row([len(operators[x.owner].schema.parameters) for x in operators])
        keys = np.where(np.arange(rows.shape[1]) <= shared[:, None], rows, -1)
        keys[:, 0] = self._per_row([x.owner for x in operators])
        known = RowSet(rows.shape[1])
        known.add(rows)
        return known.find(keys)

    def _asked(self) -> Lists:
        """Per row: the literals that its clauses ask for."""
        clauses, sets = self._rows(Kind.CLAUSE), self.ground.sets
        truth = self._per_row([x.truth for x in self.operators])[clauses]
        # A clause deletes its atom, and the join lists no atom that is never true.
        can_be_true = np.diff(sets.start)[clauses] > 0
        literals = np.full(len(clauses), self.never)
        literals[can_be_true] = taken(sets, clauses).items + truth[can_be_true]
        can_fail = can_be_true | truth
        return grouped(self.owner[clauses[can_fail]], literals[can_fail], len(self.kind))

    def _with_clauses(self) -> Lists:
        """Per row: its own needs, its clauses', and for an effect its action's clauses' too."""
        own, asked, effects = self.ground.needs, self._asked(), self._rows(Kind.EFFECT)
        inherited = taken(asked, self.owner[effects])
        rows = np.concatenate([owners(own), owners(asked), effects[owners(inherited)]])
        pairs = np.unique(rows << 32 | np.concatenate([own.items, asked.items, inherited.items]))
        return grouped(pairs >> 32, pairs & 0xFFFFFFFF, len(self.kind))
