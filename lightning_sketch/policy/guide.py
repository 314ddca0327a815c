"""The candidates of a state, with the policy's logits and the state's relaxed plan."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from lightning_sketch.config.settings import Model
from lightning_sketch.encoding.encoder import Encoder
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Observation, WholeStates
from lightning_sketch.network.forward import is_current
from lightning_sketch.policy.trials import Trials
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.tasks.relaxation import Relaxation, RelaxedPlan
from lightning_sketch.tasks.task import State
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

GRAIN = 4  # the relaxed plan rounds an action's weight to this many steps
FEW_ACTIONS = 50_000  # so many are grounded at once, and their relaxed plans are always worth it
LARGE_TREE = 500  # candidates, past which Abstracted IW(1) is tried
WORK_PER_ACTION = 20  # of a relaxed plan

Score = Callable[[Any], np.ndarray]  # from an `Observation`


class PolicyGuide:
    """What a policy sees in one task. To rank, it needs a `score`, which training replaces."""

    score: Score

    def __init__(self, layout: Layout, iw: IW) -> None:
        self.layout, self.iw, self.task = layout, iw, iw.task
        self.encoder = Encoder(layout, iw.task, merge=is_current())
        self.reads_relaxed_plan = layout.has_relaxed_plan >= 0
        self._blind, self._coarse, self._most = False, False, FEW_ACTIONS
        self._work, self._steps = 0, 0  # of ranking
        self._step = math.inf  # the least work of one lately
        self._trials: Trials | None = None
        self._latest: tuple[State | None, RelaxedPlan | None] = None, None

    @cached_property
    def relaxation(self) -> Relaxation | None:
        """None if the task is too large to ground."""
        if not self.iw.grounds_within(self.task.limits.ground_actions):
            return None
        grounding = self.iw.grounding
        relaxation = Relaxation(grounding, len(self.task.atoms))
        weights = self.encoder.weights.of(1, grounding.costs.astype(np.float32))
        relaxation.weigh(np.rint(GRAIN * weights).clip(1, 1000))
        return relaxation

    @property
    def knows_distances(self) -> bool:
        return self.reads_relaxed_plan and not self._blind and self.relaxation is not None

    @property
    def work(self) -> int:
        relaxation = vars(self).get("relaxation")
        return self._work + (relaxation.work if relaxation else 0)

    def hurry(self, blind: bool, coarse: bool) -> None:
        # Only once before the task is grounded, as a failed grounding is not free
        if self._steps == 10 or (self._steps and "grounding" in vars(self.iw)):
            self._most = max(FEW_ACTIONS, int(self._step) // WORK_PER_ACTION)
        self._coarse = coarse and self.iw.width == 1 and not self.iw.abstract
        self._blind = blind and self.reads_relaxed_plan and not self.iw.grounds_within(self._most)

    def scored(self, score: Score) -> "PolicyGuide":
        self.score = score
        return self

    def relaxed_plan(self, state: State) -> RelaxedPlan | None:
        if self.relaxation and self._latest[0] is not state:
            self._latest = state, self.relaxation.plan(state, self.task.goals)
        return self._latest[1]

    def distance(self, state: State) -> float:
        """The relaxed plan's length, infinite at a proven dead end; or else the open goals."""
        if self._blind or not self.relaxation:
            return self.task.open_goals(state)
        plan = self.relaxed_plan(state)
        return len(plan.actions) if plan else np.inf

    def observe(self, tree: Tree, blind: bool = False) -> Observation:
        plan = self.relaxed_plan(tree.root) if self.knows_distances and not blind else None
        return self.encoder.observe(tree, plan)

    def rank(self, state: State) -> Ranking:
        before = self._work
        if self._coarse and self._trials:
            ranking = self._trials.rank(state)
        else:
            ranking, _ = self._rank(self.iw, state)
            if self._trials:
                self._trials.agreed = 0
            elif self._coarse and len(ranking.tree) > LARGE_TREE:
                abstracted = partial(self._rank, self.iw.abstracted())
                self._trials = Trials(partial(self._rank, self.iw), abstracted)
        self._step, self._steps = min(1.1 * self._step, self._work - before), self._steps + 1
        return ranking

    def _rank(self, iw: IW, state: State) -> tuple[Ranking, int]:
        """With its work."""
        work, logits = -iw.work, np.zeros(0, np.float32)
        if len(tree := iw(state)):
            logits = self.score(seen := self.observe(tree))
            work += _network_work(seen, self.layout.model)
            work += 200_000 + 300 * len(self.task.objects) + 100 * len(tree)
        self._work += (work := work + iw.work)
        return Ranking(tree, logits), work


def _network_work(seen: Observation, model: Model) -> int:
    if isinstance(seen, WholeStates):
        graphs = [seen.graph, *(successor.graph for successor in seen.successors)]
        rows = model.layers * sum(10 * len(x.x) + 4 * x.arguments.size for x in graphs)
        return model.features**2 * rows // 20 + 300_000 * model.layers + 50_000 * len(seen.rows)
    rows = model.layers * (10 * len(seen.graph.x) + len(seen.graph.senders) // 4)
    return model.features**2 * (rows + 6 * len(seen.changes.kinds) + len(seen.paths)) // 20
