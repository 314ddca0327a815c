"""The candidates of a state, with the policy's logits and the state's relaxed plan."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lightning_sketch.encoding.encoder import Encoder
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Observation
from lightning_sketch.errors import TooLarge
from lightning_sketch.network.forward import is_current
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.tasks.relaxation import Relaxation, RelaxedPlan
from lightning_sketch.tasks.task import State
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

GRAIN = 4  # the relaxed plan rounds an action's weight to this many steps

Score = Callable[[Observation], np.ndarray]


class PolicyGuide:
    """What a policy sees in one task. To rank, it needs a `score`, which training replaces."""

    score: Score

    def __init__(self, layout: Layout, iw: IW) -> None:
        self.layout, self.iw, self.task = layout, iw, iw.task
        self.encoder = Encoder(layout, iw.task, merge=is_current())
        self.reads_relaxed_plan = layout.has_relaxed_plan >= 0
        self._latest: tuple[State | None, RelaxedPlan | None] = None, None

    @cached_property
    def relaxation(self) -> Relaxation | None:
        """None if the task is too large to ground."""
        try:
            grounding = self.iw.grounding
        except TooLarge:
            return None
        relaxation = Relaxation(grounding, len(self.task.atoms))
        weights = self.encoder.weights.of(1, grounding.costs.astype(np.float32))
        relaxation.weigh(np.rint(GRAIN * weights).clip(1, 1000))
        return relaxation

    @property
    def knows_distances(self) -> bool:
        return self.reads_relaxed_plan and self.relaxation is not None

    def scored(self, score: Score) -> "PolicyGuide":
        self.score = score
        return self

    def relaxed_plan(self, state: State) -> RelaxedPlan | None:
        if self.relaxation and self._latest[0] is not state:
            self._latest = state, self.relaxation.plan(state, self.task.goals)
        return self._latest[1]

    def distance(self, state: State) -> float:
        """The relaxed plan's length, infinite at a proven dead end; or else the open goals."""
        if not self.relaxation:
            return self.task.open_goals(state)
        plan = self.relaxed_plan(state)
        return len(plan.actions) if plan else np.inf

    def observe(self, tree: Tree, blind: bool = False) -> Observation:
        plan = self.relaxed_plan(tree.root) if self.reads_relaxed_plan and not blind else None
        return self.encoder.observe(tree, plan)

    def rank(self, state: State) -> Ranking:
        if not len(tree := self.iw(state)):
            return Ranking(tree, np.zeros(0, np.float32))
        return Ranking(tree, self.score(self.observe(tree)))
