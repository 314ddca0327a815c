"""When to mine a policy's failures for further focused problems, and for how many."""

import numpy as np

from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.training.seeds import Stream
from lightning_sketch.training.sources.failures import failure_sites
from lightning_sketch.training.sources.focused import Focused, Focusing

# These are shares of `learning.steps`. The last problems need some steps to sink in.
ALL_DUE = 0.75  # problems and time fall due evenly up to here
LAST_CHANCE = 0.85

CATCH_UP = 2  # a validation mines at most this many times its even share


class FailureMiner:
    """It spreads `focus.failures` problems, and `focus.seconds`, over a run's validations."""

    def __init__(self, focusing: Focusing) -> None:
        self.focusing = focusing
        self.seconds = 0.0  # that it has spent

    def mine(self, policy: Policy, step: int, mined: int) -> list[Focused]:
        """Cut the problems that are due at this step, when so many have been `mined` before."""
        config = self.focusing.config
        steps = config.learning.steps
        failures = config.focus.failures
        share_due = min(1, step / (ALL_DUE * steps))
        most = CATCH_UP * failures * config.validation.every // steps + 1
        wanted = min(int(share_due * failures) - mined, most)
        budget = Budget(share_due * self.focusing.seconds - self.seconds)
        if wanted <= 0 or budget.is_over or step >= LAST_CHANCE * steps:
            return []
        rng = np.random.default_rng([policy.config.seed, step, Stream.FAILURES])
        sites = failure_sites(policy, self.focusing.cutters, rng)
        focused = self.focusing.make(sites, wanted, budget, rng, since=step)
        self.seconds += budget.spent
        return focused
