"""The candidates of a state, with the policy's logits and the state's relaxed plan."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lightning_sketch.errors import TooLarge
from lightning_sketch.policy.encoding import Encoder
from lightning_sketch.policy.forward import Forward, is_current
from lightning_sketch.policy.layout import Layout
from lightning_sketch.policy.observation import Observation
from lightning_sketch.search.iw import IW, Tree
from lightning_sketch.search.relaxation import Relaxation, RelaxedPlan
from lightning_sketch.search.task import State
from lightning_sketch.settings import Solver

TIE = 1e-4  # equal candidates differ by rounding, which must not decide between them
GRAIN = 4  # the relaxed plan rounds an action's weight to this many steps

Score = Callable[[Observation], np.ndarray]


class Observer:
    """What a policy sees in one task, in training as in solving."""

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
        relaxation.weigh(np.rint(GRAIN * self.layout.weights.of(1, grounding.costs)).clip(1, 1000))
        return relaxation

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

    def observe(self, tree: Tree, blind: bool = False, flat: bool = True) -> Observation:
        plan = self.relaxed_plan(tree.root) if self.reads_relaxed_plan and not blind else None
        return self.encoder.observe(tree.flat() if flat else tree, plan)


class Ranking(NamedTuple):
    tree: Tree
    logits: np.ndarray

    def probability(self, choice: int) -> float:
        weights = np.exp(self.logits - self.logits.max())
        return float(weights[choice] / weights.sum())


def rank(observer: Observer, score: Score, state: State) -> Ranking:
    if not len(tree := observer.iw(state)):
        return Ranking(tree, np.zeros(0, np.float32))
    return Ranking(tree, score(observer.observe(tree, flat=not isinstance(score, Forward))))


def select(
    logits: np.ndarray, depths: np.ndarray, solver: Solver, rng: "np.random.Generator | None"
) -> int:
    """The candidate to move to. Ties go to the first, which is the shallowest."""
    if solver.select == "sample" and rng:
        return int((logits + rng.gumbel(size=len(logits))).argmax())
    if solver.select == "nearest":
        good = logits >= logits.max() - solver.margin
        logits = np.where(good & (depths == depths[good.argmax()]), logits, -np.inf)
    return int((logits >= logits.max() - TIE).argmax())
