"""The LightningModule: one training step of the relational GNN, with either critic."""

import math
from typing import Any

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor

from lightning_sketch.config.settings import Config
from lightning_sketch.network.groups import owners
from lightning_sketch.network.network import Network, Output, on_device, totals
from lightning_sketch.policy.checkpoint import FORMAT, first_format, header
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import TrainingError
from lightning_sketch.training.data import Sample, SketchData, States
from lightning_sketch.training.losses import actor_critic, caution, exact_critic, log_policy
from lightning_sketch.training.thinning import detached, through_a_few

WARM_UP = 50  # steps


class SketchModule(pl.LightningModule):
    def __init__(self, config: Config, data: SketchData) -> None:
        super().__init__()
        self.config, self.data = config, data
        self.report: dict[str, float] = {}  # of the latest validation
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(config.seed)
            self.network = Network(data.layout, config)
        self.lateness = 0.0  # how far into `learning.cooldown` the clock is
        self.first_format = FORMAT

    def policy(self) -> Policy:
        """The policy of the present weights."""
        weights = {name: x.float().cpu().numpy() for name, x in self.network.state_dict().items()}
        return Policy(self.config, self.data.layout.vocabulary, weights)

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

    def loss(self, batch: States, number: int, rank: int = 0) -> tuple[Tensor, dict[str, Tensor]]:
        """The loss, and its terms for the log."""
        seed = [self.config.seed, rank, number]
        draws = self.config.learning.draws
        observed = batch.observation
        if not (draws and isinstance(observed, list)):
            return self._loss(batch, self.network(observed), seed)
        loss, terms = self._loss(batch, seen := detached(self.network, observed), seed)
        rng = np.random.default_rng([*seed, 4])
        return loss + through_a_few(self.network, observed, seen, loss, draws, rng), terms

    def _loss(
        self, batch: States, seen: Output, seed: list[int]
    ) -> tuple[Tensor, dict[str, Tensor]]:
        learning, states, state = self.config.learning, len(batch.samples), owners(batch.counts)
        log_pi = log_policy(seen.logits.float(), state, states)  # in any precision of the network
        entropy = -(log_pi.exp() * log_pi).sum() / states
        cost = 1 + learning.action_cost * batch.lengths.float()

        if learning.critic == "exact":
            q = cost + batch.values.float()
            actor, regret = exact_critic(log_pi, q, state, states, learning)
            terms = {"loss/actor": actor, "loss/regret": regret, "train/entropy": entropy}
            return actor + learning.regret * regret, terms

        chosen = _sample(log_pi, batch.counts, [*seed, 1])
        after = self._embed(batch, chosen) if seen.candidates is None else seen.candidates[chosen]
        known = batch.values[chosen]  # read only to tell goals and dead ends
        actor, critic = actor_critic(
            log_pi[chosen],
            value=self.network.value(seen.states).float(),
            next_value=self.network.value(after).float(),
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

    def _embed(self, batch: States, chosen: Tensor) -> Tensor:
        """[states, features]: what the critic reads of the chosen candidates."""
        numbers = zip(batch.samples, batch.successors[chosen.tolist()].tolist(), strict=True)
        reached = [Sample(sample.instance, number, sample.blind) for sample, number in numbers]
        graph = on_device(self.data.graph(reached), self.device)
        return totals(self.network.gnn(graph)[0], graph)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        fused = "mixed" not in str(self.config.trainer.get("precision"))  # or it cannot be clipped
        return torch.optim.Adam(self.parameters(), lr=self.config.learning.rate, fused=fused)

    def on_before_optimizer_step(self, optimizer: torch.optim.Optimizer) -> None:
        # The rate is a function of the step alone, so that a resumed run may be given more steps.
        learning, step = self.config.learning, self.global_step
        cosine = (1 + math.cos(math.pi * min(1, max(step / learning.steps, self.lateness)))) / 2
        warmth = min(1, (step + 1) / WARM_UP)
        share = learning.final_rate + (1 - learning.final_rate) * cosine * warmth
        for group in optimizer.param_groups:
            group["lr"] = learning.rate * share

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint.update(header(self.config, self.data.layout.vocabulary), validation=self.report)
        if "optimizer_states" in checkpoint:
            checkpoint.update(problems=self.data.problems.record(), first_format=self.first_format)

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self.first_format = first_format(checkpoint)


def _sample(log_pi: Tensor, counts: Tensor, seed: list[int]) -> Tensor:
    """[states]: for each state, a candidate drawn from π by the Gumbel-max trick."""
    noisy = log_pi.detach().cpu().numpy() + np.random.default_rng(seed).gumbel(size=len(log_pi))
    ends = counts.cumsum(0).tolist()
    chosen = [a + noisy[a:b].argmax() for a, b in zip([0, *ends], ends, strict=False)]
    return on_device(np.array(chosen), log_pi.device)
