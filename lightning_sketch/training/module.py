"""The LightningModule: one training step of the relational GNN, with either critic."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor

from lightning_sketch.config.settings import Config
from lightning_sketch.network.groups import owners
from lightning_sketch.network.network import Network, Output, on_device
from lightning_sketch.policy.checkpoint import header
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import TrainingError
from lightning_sketch.training.data import Sample, SketchData, States
from lightning_sketch.training.losses import actor_critic, caution, exact_critic, log_policy
from lightning_sketch.training.seeds import Stream

WARM_UP = 50  # steps over which the rate rises, while Adam's moments are still noisy
MIXED_PRECISIONS = "16-mixed", "bf16-mixed", "16", "bf16"  # with Lightning's short names for them

Terms = dict[str, Tensor]  # by their tags in TensorBoard


class SketchModule(pl.LightningModule):
    """It holds the network, and gives the loss of a batch and the rate of a step."""

    def __init__(self, config: Config, data: SketchData) -> None:
        super().__init__()
        self.config = config
        self.data = data
        self.report: dict[str, float] = {}  # of the latest validation
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(config.seed)
            self.network = Network(data.layout, config)
        self.lateness = 0.0  # how far into `learning.cooldown` the clock is

    def policy(self) -> Policy:
        """Return the policy of the present weights."""
        vocabulary = self.data.layout.vocabulary
        return Policy.from_network(self.network, vocabulary, self.config, self.data.examples)

    def training_step(self, batch: States, batch_index: int) -> Tensor:
        accumulated = self.trainer.accumulate_grad_batches
        number = self.global_step * accumulated + batch_index % accumulated
        loss, terms = self.loss(batch, number, self.global_rank)
        if self.trainer.strategy.reduce_boolean_decision(not loss.isfinite(), all=False):
            raise TrainingError(f"the loss is not finite at step {self.global_step}")
        every = self.trainer.log_every_n_steps  # type: ignore[attr-defined]
        if every and (self.global_step + 1) % every == 0:
            self.log_dict(terms | {"loss/total": loss}, batch_size=len(batch.samples))
        return loss

    def loss(self, batch: States, number: int, rank: int = 0) -> tuple[Tensor, Terms]:
        """Return the loss of the batch of this number, and its terms for the log."""
        learning = self.config.learning
        output = self.network(batch.observation)
        states = len(batch.samples)
        state = owners(batch.counts)  # [candidates]: the row of each one's state
        log_pi = log_policy(output.logits.float(), state, states)  # in any precision of the network
        entropy = -(log_pi.exp() * log_pi).sum() / states
        cost = 1 + learning.action_cost * batch.lengths.float()

        if learning.critic == "exact":
            q = cost + batch.values.float()
            actor, regret = exact_critic(log_pi, q, state, states, learning)
            terms = {"loss/actor": actor, "loss/regret": regret, "train/entropy": entropy}
            return actor + learning.regret * regret, terms

        chosen = _sample(log_pi, batch.counts, [self.config.seed, rank, number, Stream.JUMPS])
        known = batch.values[chosen]  # read only to tell goals and dead ends
        reached = self._embed(batch, output, chosen)
        actor, critic = actor_critic(
            log_pi[chosen],
            value=output.values.float(),
            next_value=reached.float(),
            cost=cost[chosen],
            goal=known == 0,
            dead_end=known.isinf(),
            learning=learning,
        )
        terms = {"loss/actor": actor, "loss/critic": critic, "train/entropy": entropy}
        loss = actor + critic - learning.entropy * entropy
        if learning.caution:
            terms["loss/caution"] = caution(log_pi, batch.values.isinf(), state, states)
            loss = loss + learning.caution * terms["loss/caution"]
        return loss, terms

    def _embed(self, batch: States, output: Output, chosen: Tensor) -> Tensor:
        """Return what the critic reads of the chosen candidates, as [states, features]."""
        if output.candidate_values is not None:  # the scorer has embedded them already
            return output.candidate_values[chosen]
        numbers = zip(batch.samples, batch.successors[chosen.tolist()].tolist(), strict=True)
        reached = [Sample(sample.instance, number, sample.blind) for sample, number in numbers]
        graph = on_device(self.data.graph(reached), self.device)
        return self.network.values(graph)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        # In a mixed precision, the gradient of a fused Adam cannot be clipped.
        fused = str(self.config.trainer.get("precision")) not in MIXED_PRECISIONS
        return torch.optim.Adam(self.parameters(), lr=self.config.learning.rate, fused=fused)

    def on_before_optimizer_step(self, optimizer: torch.optim.Optimizer) -> None:
        # The rate has no state of its own, so that a resumed run may be given more steps.
        learning = self.config.learning
        progress = min(1, max(self.global_step / learning.steps, self.lateness))
        cosine = (1 + math.cos(math.pi * progress)) / 2
        warmth = min(1, (self.global_step + 1) / WARM_UP)
        share = learning.final_rate + (1 - learning.final_rate) * cosine * warmth
        for group in optimizer.param_groups:
            group["lr"] = learning.rate * share

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        data = self.data
        weights = checkpoint["state_dict"]
        checkpoint.update(
            header(self.config, data.layout.vocabulary, self.network, data.examples, weights)
        )
        checkpoint["validation"] = self.report
        if "optimizer_states" in checkpoint:
            checkpoint["problems"] = self.data.problems.record()

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self.report = checkpoint["validation"]


def _sample(log_pi: Tensor, counts: Tensor, seed: list[int]) -> Tensor:
    """Draw a candidate of each state from π by the Gumbel-max trick, as [states]."""
    noisy = log_pi.detach().cpu().numpy() + np.random.default_rng(seed).gumbel(size=len(log_pi))
    bounds = [0, *counts.cumsum(0).tolist()]
    chosen = [first + noisy[first:end].argmax() for first, end in pairwise(bounds)]
    return on_device(np.array(chosen), log_pi.device)
