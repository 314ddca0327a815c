"""The plans at hand during improvement, which every method reads."""

import math

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan

MEAN_PRICE = 64  # of an action of the plan's mean cost
MAX_PRICE = 1 << 16
FLAT_SHARES = 0.03, 0.2, 1.0  # of the mean cost, one of which is added to each action's cost
NOISE = 0.05
STEP_WORK = 3_000  # to annotate one step of a plan, in units of about a nanosecond


class Incumbent:
    """Local changes are made to `current`, which is the `best` until that is stuck."""

    def __init__(self, plan: AnnotatedPlan) -> None:
        self.task = plan.task
        self.best = plan
        self.current = plan
        self.spare: AnnotatedPlan | None = None  # the cheapest new plan that was not cheap enough

    def offer(self, plan: AnnotatedPlan) -> None:
        """Take the plan unless it costs more. One of equal cost lets the plan drift."""
        if plan.cost <= self.current.cost:
            self.current = plan
        elif plan.cost < (self.spare.cost if self.spare else math.inf):
            self.spare = plan
        if self.current.cost < self.best.cost:
            self.best = self.current if self.current.stands() else self.best
            self.current = self.best

    def move_on(self) -> None:
        """Work on the spare plan from now on. The best is kept."""
        assert self.spare is not None
        self.current = self.spare
        self.spare = None


def prices(costs: np.ndarray, plan: AnnotatedPlan, rng: np.random.Generator) -> np.ndarray:
    """Return whole weights for a search to order by. None is 0, and noise varies the searches."""
    flat = rng.choice(FLAT_SHARES)
    mean_cost = plan.mean_cost
    relative = (costs / mean_cost + flat) / (1 + flat)
    noise = rng.uniform(1 - NOISE, 1 + NOISE, len(costs))
    return np.rint(MEAN_PRICE * relative * noise).clip(1, MAX_PRICE)
