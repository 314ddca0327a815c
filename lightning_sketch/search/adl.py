"""Tasks with conditional effects, quantifiers, disjunctions or derived predicates.

Such a task is grounded once, as it is made, because its states hold the derived atoms. Every later
grounding is a part of that one.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from lightning_sketch.errors import TooLarge
from lightning_sketch.pddl.model import Domain, Problem, Schema
from lightning_sketch.search.grounding import EVERY_ACTION, Grounder, Grounding
from lightning_sketch.search.kernel import Lists, grouped, owners
from lightning_sketch.search.normal import Kind, NormalForm
from lightning_sketch.search.restriction import (
    assemble,
    needed_literals,
    relevant_actions,
    restricted,
    selected,
    taken,
    with_derived,
)
from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.task import NEVER, State, Task
from lightning_sketch.settings import Limits


class AdlTask(Task):
    def __init__(self, domain: Domain, problem: Problem, limits: Limits | None = None) -> None:
        normal = NormalForm(domain, problem)
        super().__init__(domain, problem, limits, normal.arities)
        whole, goals = _ground(self, normal)
        self.goals = np.concatenate([self.goals, np.setdiff1d(goals, self.goals)])
        true = with_derived(whole, self.truth(self.init))
        whole = self._without_idle_rules(restricted(whole, true, np.arange(len(whole.actions))))
        self.leaves = self._leaves(whole)

        # Grounding leaves many atoms that are never true, or that nothing reads.
        shown = np.flatnonzero(true & ~self._is_own())
        atoms = np.union1d(np.union1d(shown, self.goals >> 1), whole.atoms())
        self._keep(atoms, np.intersect1d(true.nonzero(), atoms), self.goals)
        self.grounding = whole.renumbered(atoms)

    def _is_own(self) -> np.ndarray:
        """[atoms]: whether each stands for a formula."""
        return self.atoms[:, 0] >= len(self.domain.predicates)

    def _without_idle_rules(self, whole: Grounding) -> Grounding:
        """Drop the rules of the formulas that nothing needs."""
        rules, rows = whole.rules(), np.ones(len(whole.needs.start) - 1, bool)
        heads, used = whole.heads(), ~self._is_own()
        used[self.goals >> 1], rows[rules], kept = True, False, -1
        while kept < (kept := rows.sum()):
            used[whole.needs.items[rows[owners(whole.needs)]] >> 1] = True
            rows[rules] = used[heads]
        return selected(whole, np.arange(len(whole.actions)), rows, np.ones(2 * len(used), bool))

    def _leaves(self, whole: Grounding) -> np.ndarray:
        own, definers = self._is_own(), whole.definers(len(self.atoms))

        @cache
        def below(literal: int) -> set[int]:
            if not own[atom := literal >> 1]:
                return {literal}
            needs = taken(whole.needs, definers.items[slice(*definers.start[atom : atom + 2])])
            return set().union(*map(below, needs.items.tolist()))

        pairs = [(g, x) for g in self.goals.tolist() if own[g >> 1] for x in sorted(below(g))]
        return np.array(pairs, np.int64).reshape(-1, 2)


class AdlGrounder:
    """A `Grounder` for an `AdlTask`. `usable` limits the actions' parameters, not quantifiers."""

    def __init__(self, task: AdlTask, schemas: Sequence[Schema]) -> None:
        self.task, self.schemas = task, schemas
        places = {id(schema): place for place, schema in enumerate(schemas)}
        self.places = np.array([places[id(s)] for s in task.domain.schemas.values()], np.int32)

    def ground(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None = None,
        needed: np.ndarray = EVERY_ACTION,
    ) -> Grounding:
        task, whole = self.task, self.task.grounding
        actions = relevant_actions(whole, needed) if len(needed) else np.arange(len(whole.actions))
        if usable is not None:
            actions = actions[np.append(usable, True)[whole.actions[actions, 1:]].all(axis=1)]
        actions = actions[self.places[whole.actions[actions, 0]].argsort(kind="stable")]
        part = restricted(whole, task.truth(state), actions)
        if len(part.actions) > limit:
            raise TooLarge(f"{task.problem.file}: has more than {limit} ground actions")
        part.actions[:, 0] = self.places[part.actions[:, 0]]
        return part

    def needed(
        self, state: State, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        part = self.ground(state, len(self.task.grounding.actions), usable)
        return needed_literals(part, goals, len(self.task.atoms))


def grounder_for(task: Task, schemas: Sequence[Schema] = ()) -> Grounder | AdlGrounder:
    schemas = schemas or [*task.domain.schemas.values()]
    return AdlGrounder(task, schemas) if isinstance(task, AdlTask) else Grounder(task, schemas)


def _ground(task: Task, normal: NormalForm) -> tuple[Grounding, np.ndarray]:
    """The grounding of the actions, effects and rules; and the literals of the goal's formulas."""
    operators, limit = normal.operators, task.limits.ground_actions
    ground = Grounder(task, [x.schema for x in operators]).ground(task.init, limit, keep_idle=True)
    never = 2 * (task.facts.add(task.rows([(NEVER,)]))[0] - task.first_fluent) + 1
    operator = ground.actions[:, 0]
    kind, owner = np.array([x.kind for x in operators])[operator], _owner_rows(ground, normal)

    # A clause names no atom if that is never true.
    clauses = np.flatnonzero((kind == Kind.CLAUSE) & (owner >= 0))
    truth = np.array([x.truth for x in operators])[operator[clauses]]
    named = np.diff(ground.sets.start)[clauses] > 0
    literals = np.full(len(clauses), never)
    literals[named] = ground.sets.items[ground.sets.start[clauses[named]]] + truth[named]
    asked = grouped(owner[clauses][named | truth], literals[named | truth], len(kind))
    effects = np.flatnonzero((kind == Kind.EFFECT) & (owner >= 0))
    inherited = taken(asked, owner[effects])
    rows = [owners(ground.needs), owners(asked), effects[owners(inherited)]]
    needs = _distinct(np.concatenate(rows), [ground.needs, asked, inherited], len(kind))

    actions, rules, goal = (np.flatnonzero(kind == x) for x in (Kind.ACTION, Kind.RULE, Kind.GOAL))
    strata = [normal.strata[x.schema.add[0][0]] if x.kind == Kind.RULE else 0 for x in operators]
    width = 1 + max([0, *(len(schema.parameters) for schema in task.domain.schemas.values())])
    whole = assemble(
        ground._replace(needs=needs, actions=np.ascontiguousarray(ground.actions[:, :width])),
        actions,
        grouped(owner[effects], effects, len(actions)),
        grouped(np.array(strata)[operator[rules]], rules, max(strata) + 1),
        np.ones(2 * len(task.atoms), bool),
    )
    return whole, taken(needs, goal).items.astype(np.int64) if len(goal) else np.array([never])


def _owner_rows(ground: Grounding, normal: NormalForm) -> np.ndarray:
    """[rows]: the row that an effect or a clause belongs to, or -1."""
    owner = np.array([x.owner for x in normal.operators])[ground.actions[:, 0]]
    parameters = np.array([len(x.schema.parameters) for x in normal.operators])[owner]
    keys = np.where(np.arange(ground.actions.shape[1]) <= parameters[:, None], ground.actions, -1)
    keys[:, 0], known = owner, RowSet(keys.shape[1])
    known.add(ground.actions)
    return known.find(keys)


def _distinct(rows: np.ndarray, parts: list[Lists], count: int) -> Lists:
    keys = np.unique(rows.astype(np.int64) << 32 | np.concatenate([x.items for x in parts]))
    return grouped(keys >> 32, keys & 0xFFFFFFFF, count)
