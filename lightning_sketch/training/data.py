"""The LightningDataModule: an endless stream of sampled states with their IW(k) successor sets."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor
from torch.utils.data import DataLoader, IterableDataset

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.observation import Batch, Graph, stack, stack_graphs
from lightning_sketch.network.network import on_device
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources.demonstration import Demonstration
from lightning_sketch.training.sources.instance import Instance

GROUP = 4  # states drawn from one whole problem at a time
FAILURE_WEIGHT = 2  # a problem cut at a failure is drawn this many times as often as another


class Sample(NamedTuple):
    instance: Instance | Demonstration
    number: int  # of the state
    blind: bool = False  # it comes without its relaxed plan, as in a task too large to ground


class States(NamedTuple):
    """A batch of states with what is known of each candidate."""

    observation: Batch
    samples: list[Sample]
    counts: Tensor  # [states]: candidates of each
    successors: np.ndarray  # [candidates]: the state number in its instance
    lengths: Tensor  # [candidates]: the weights of the jump's actions, summed
    values: Tensor  # [candidates]: V*, which is 0 at goals and infinite at dead ends


class SketchData(pl.LightningDataModule, IterableDataset[States]):
    """Draws an instance, then a group of its states, then a state, each uniformly.

    Dead ends and goals are candidates, but are never drawn.
    """

    def __init__(
        self, config: Config, checkpoint: dict[str, Any] | None = None, budget: Budget | None = None
    ) -> None:
        super().__init__()
        self.config, self.problems = config, Problems(config, checkpoint, budget)
        self.layout = self.problems.layout

    def train_dataloader(self) -> DataLoader[States]:
        return DataLoader(self, batch_size=None, collate_fn=lambda batch: batch)

    def __iter__(self) -> Iterator[States]:
        trainer: Any = self.trainer
        for number in count(trainer.global_step * trainer.accumulate_grad_batches):
            yield self.batch(self.draw(number, trainer.global_rank))

    def transfer_batch_to_device(self, batch: States, device: Any, dataloader_idx: int) -> States:
        return batch._replace(
            observation=on_device(batch.observation, device),
            counts=batch.counts.to(device),
            lengths=batch.lengths.to(device),
            values=batch.values.to(device),
        )

    def draw(self, number: int, rank: int = 0) -> list[Sample]:
        """The states of a batch. They depend on nothing else, so a run resumes exactly."""
        learning = self.config.learning
        rng = np.random.default_rng([self.config.seed, rank, number])
        step = number // self.config.trainer.get("accumulate_grad_batches", 1)
        anywhere, failures = self.problems.drawable(step)
        whole: Sequence[Instance | Demonstration] = [*self.problems.train, *self.problems.plans]
        focused = anywhere + FAILURE_WEIGHT * failures
        # A few tiny problems should not have the whole of their share.
        share = min(1 - self.config.focus.share, 10 * len(whole) / len(focused)) if focused else 1
        places, kinds = rng.random((learning.batch_size, 3)), rng.random((learning.batch_size, 2))
        drawn = []
        for i, (a, b, c, kind, sight) in enumerate(np.hstack([places, kinds]).tolist()):
            if i % GROUP == 0 or focused:
                instances = whole if kind < share else focused
                instance = instances[int(a * len(instances))]
            states = instance.groups[int(b * len(instance.groups))]
            state = int(states[int(c * len(states))])
            drawn.append(Sample(instance, state, sight < learning.blind))
        return drawn

    def graph(self, samples: list[Sample]) -> Graph:
        """The states alone, for the critic."""
        graphs = [x.guide.observe(x.tree(number), blind).graph for x, number, blind in samples]
        return stack_graphs(graphs, self.layout.slots)

    def batch(self, samples: list[Sample]) -> States:
        observations, successors, lengths, values = [], [], [], []
        for instance, number, blind in samples:
            tree = instance.tree(number)
            observations.append(instance.guide.observe(tree, blind))
            numbers, known = instance.outcomes(number, tree)
            successors.append(numbers)
            lengths.append(instance.weights.of(tree.depth, tree.cost))
            values.append(known)
        return States(
            on_device(stack(observations, self.layout), "cpu"),
            samples,
            torch.tensor([*map(len, values)]),
            np.concatenate(successors),
            torch.from_numpy(np.concatenate(lengths)).float(),
            torch.from_numpy(np.concatenate(values)).float(),
        )
