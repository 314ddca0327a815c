"""Tasks with conditional effects, quantifiers, disjunctions or derived predicates.

Such a task is grounded once, as it is made, because its states hold the derived atoms. Every later
grounding is a part of that one.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import grouped, owners, taken
from lightning_sketch.pddl.model import Domain, Problem, Schema
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.grounding import EVERY_ACTION, Grounder, Grounding
from lightning_sketch.tasks.instances import Instances
from lightning_sketch.tasks.normal import NormalForm
from lightning_sketch.tasks.relevance import needed_literals
from lightning_sketch.tasks.restriction import restricted, selected, with_derived
from lightning_sketch.tasks.task import State, Task


class AdlTask(Task):
    def __init__(self, domain: Domain, problem: Problem, limits: Limits | None = None) -> None:
        for shared in False, True:  # sharing changes relaxed plans, so it is the last resort
            normal = NormalForm(domain, problem, shared)
            super().__init__(domain, problem, limits, normal.arities | normal.demands)
            try:
                instances = Instances(self, normal)
                break
            except TooManyActions:
                if shared:
                    raise
        whole, goals = instances.grounding(), instances.goals()
        self.goals = np.concatenate([self.goals, np.setdiff1d(goals, self.goals)])
        demands = np.isin(self.atoms[:, 0], [self.predicate_number[x] for x in normal.demands])
        true = with_derived(whole, self.truth(self.init) | demands)  # as certain, they drop out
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
        actions = np.arange(len(whole.actions))
        if len(needed):
            owner, rows = whole.row_actions(), owners(whole.sets)[needed[whole.sets.items]]
            actions = np.unique(owner[rows[rows < len(owner)]])
        if usable is not None:
            actions = actions[np.append(usable, True)[whole.actions[actions, 1:]].all(axis=1)]
        actions = actions[self.places[whole.actions[actions, 0]].argsort(kind="stable")]
        part = restricted(whole, task.truth(state), actions)
        if len(part.actions) > limit:
            raise TooManyActions(f"{task.problem.file}: has more than {limit} ground actions")
        part.actions[:, 0] = self.places[part.actions[:, 0]]
        return part

    def needed(
        self, state: State, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        part = self.ground(state, len(self.task.grounding.actions), usable)
        setters = grouped(part.sets.items, owners(part.sets), 2 * len(self.task.atoms))

        def step_back(literals: np.ndarray) -> np.ndarray:
            """An effect or a rule that undoes a literal is held off by negating a condition."""
            doing, undoing = (np.unique(taken(setters, literals ^ x).items) for x in (0, 1))
            held_off = taken(part.needs, undoing[undoing >= len(part.actions)]).items ^ 1
            return np.union1d(taken(part.needs, doing).items, held_off)

        return needed_literals(goals, step_back, len(self.task.atoms))


def grounder_for(task: Task, schemas: Sequence[Schema] = ()) -> Grounder | AdlGrounder:
    schemas = schemas or [*task.domain.schemas.values()]
    return AdlGrounder(task, schemas) if isinstance(task, AdlTask) else Grounder(task, schemas)
