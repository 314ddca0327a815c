"""The relaxed plans that a policy reads, and whether a task is small enough for them."""

import math

import numpy as np

from lightning_sketch.tasks.actions import Actions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.relaxation import Relaxation, RelaxedPlan
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.space import Weights

WEIGHT_STEPS = 4  # a typical action weighs so much, as weights must be whole
MAX_WEIGHT = 1000
FEW_ACTIONS = 50_000  # with no more, a relaxed plan is always worth its cost
ACTION_WORK = 20  # of a relaxed plan, for each action of the task


class RelaxedPlans:
    """The task is grounded only when the first is asked for."""

    def __init__(self, task: Task, actions: Actions, weights: Weights) -> None:
        self.task = task
        self.actions = actions
        self.weights = weights
        self._relaxation: Relaxation | None = None
        self._latest: tuple[bytes, RelaxedPlan | None] | None = None  # with its state

    @property
    def work(self) -> int:
        return self._relaxation.work if self._relaxation else 0

    def are_possible(self) -> bool:
        return self._relaxation is not None or self.actions.if_groundable() is not None

    def are_cheap_beside(self, work: float) -> bool:
        """Tell whether a relaxed plan takes less than about so much work."""
        most = FEW_ACTIONS
        # Each further bound may cost a try at grounding, so the bounds are few.
        while work < math.inf and 1.5 * most * ACTION_WORK < work:
            most *= 2
        return self.actions.within(most) is not None

    def of(self, state: State) -> RelaxedPlan | None:
        """Return the state's relaxed plan, or None at a dead end. They must be possible."""
        key = state.tobytes()
        if self._latest is None or self._latest[0] != key:
            self._relaxation = self._relaxation or self._make_relaxation()
            self._latest = key, self._relaxation.plan(state, self.task.goal_literals)
        return self._latest[1]

    def _make_relaxation(self) -> Relaxation:
        grounding = self.actions.grounding()
        relaxation = Relaxation(grounding, len(self.task.atoms))
        weights = self.weights.of(1, grounding.costs.astype(np.float32))
        relaxation.weigh(np.rint(WEIGHT_STEPS * weights).clip(1, MAX_WEIGHT))
        return relaxation
