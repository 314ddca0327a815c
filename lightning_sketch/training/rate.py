"""The schedule of the learning rate."""

import math
from typing import Any

from torch import Tensor
from torch.optim import Optimizer
from torch.optim.lr_scheduler import LRScheduler

from lightning_sketch.config.settings import Learning

WARM_UP = 50  # steps over which the rate rises, while Adam's moments are still noisy


class WarmCosine(LRScheduler):
    """The rate warms up, and falls along a cosine over `learning.steps`, or sooner if it is late.

    Its state is the step alone, so a resumed run may have another rate, or more steps.
    """

    def __init__(self, optimizer: Optimizer, learning: Learning) -> None:
        self.learning = learning
        self.lateness = 0.0  # how far into `learning.cooldown` the clock is
        super().__init__(optimizer)

    def get_lr(self) -> list[float | Tensor]:
        learning = self.learning
        step = self.last_epoch
        progress = min(1, max(step / learning.steps, self.lateness))
        cosine = (1 + math.cos(math.pi * progress)) / 2
        warmth = min(1, (step + 1) / WARM_UP)
        share = learning.final_rate + (1 - learning.final_rate) * cosine * warmth
        return [learning.rate * share for _ in self.optimizer.param_groups]

    def state_dict(self) -> dict[str, Any]:
        return {"last_epoch": self.last_epoch}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self.last_epoch = state_dict["last_epoch"]
        for group, rate in zip(self.optimizer.param_groups, self.get_lr(), strict=True):
            group["lr"] = rate
