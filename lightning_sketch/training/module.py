"""The LightningModule: one training step of the relational GNN, with either critic."""

import math
from typing import Any

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor

from lightning_sketch.errors import TrainingError
from lightning_sketch.policy.checkpoint import header
from lightning_sketch.policy.encoding import Graph
from lightning_sketch.policy.groups import owners
from lightning_sketch.policy.network import Network
from lightning_sketch.settings import Config
from lightning_sketch.training.data import SketchData, States
from lightning_sketch.training.losses import actor_critic, exact_critic, log_policy

WARM_UP = 50  # steps


class SketchModule(pl.LightningModule):
    def __init__(self, config: Config, data: SketchData) -> None:
        super().__init__()
        self.config, self.data = config, data
        self.report: dict[str, float] = {}  # of the latest validation
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(config.seed)
            self.network = Network(data.vocabulary, config)

    def training_step(self, batch: States, batch_index: int) -> Tensor:
        loss, terms = self.loss(batch, self.global_step, self.global_rank)
        if self.trainer.strategy.reduce_boolean_decision(not loss.isfinite(), all=False):
            raise TrainingError(f"the loss is not finite at step {self.global_step}")
        if (self.global_step + 1) % self.trainer.log_every_n_steps == 0:  # type: ignore[attr-defined]
            self.log_dict(terms | {"loss/total": loss}, batch_size=len(batch.instances))
        return loss

    def loss(self, batch: States, step: int, rank: int = 0) -> tuple[Tensor, dict[str, Tensor]]:
        """The loss, and its terms for the log."""
        learning, candidates, states = self.config.learning, batch.candidates, len(batch.instances)
        logits, h = self.network(batch.graph, candidates, batch.chunks)
        state = owners(candidates.counts)
        log_pi = log_policy(logits, state, states)
        entropy = -(log_pi.exp() * log_pi).sum() / states
        cost = 1 + learning.action_cost * candidates.depths

        if learning.critic == "exact":
            actor, regret = exact_critic(log_pi, cost + batch.values, state, states, learning)
            terms = {"loss/actor": actor, "loss/regret": regret, "train/entropy": entropy}
            return actor + learning.regret * regret, terms

        chosen = _sample(log_pi, candidates.counts, [self.config.seed, rank, step, 1])
        reached = list(zip(batch.instances, batch.successors[chosen].tolist(), strict=True))
        after = Graph(*(part.to(self.device) for part in self.data.batch(reached).graph))
        known = batch.values[chosen]  # read only to tell goals and dead ends
        actor, critic = actor_critic(
            log_pi[chosen],
            value=self.network.value(h, batch.graph.sizes),
            next_value=self.network.value(self.network.gnn(after)[0], after.sizes),
            cost=cost[chosen],
            goal=known == 0,
            dead_end=known.isinf(),
            learning=learning,
        )
        terms = {"loss/actor": actor, "loss/critic": critic, "train/entropy": entropy}
        return actor + critic - learning.entropy * entropy, terms

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return torch.optim.Adam(self.parameters(), lr=self.config.learning.rate, fused=True)

    def on_before_optimizer_step(self, optimizer: torch.optim.Optimizer) -> None:
        # The rate is a function of the step alone, so that a resumed run may be given more steps.
        learning, step = self.config.learning, self.global_step
        cosine = (1 + math.cos(math.pi * min(1, step / learning.steps))) / 2
        share = learning.final_rate + (1 - learning.final_rate) * cosine * min(
            1, (step + 1) / WARM_UP
        )
        for group in optimizer.param_groups:
            group["lr"] = learning.rate * share

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint.update(header(self.config, self.data.vocabulary), validation=self.report)


def _sample(log_pi: Tensor, counts: Tensor, seed: list[int]) -> Tensor:
    """[states]: for each state, a candidate drawn from π by the Gumbel-max trick."""
    noisy = log_pi.detach().cpu().numpy() + np.random.default_rng(seed).gumbel(size=len(log_pi))
    ends = counts.cumsum(0).tolist()
    return torch.tensor([a + noisy[a:b].argmax() for a, b in zip([0, *ends], ends, strict=False)])
