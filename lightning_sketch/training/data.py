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
from lightning_sketch.encoding.observation import Form, Graph, stack_graphs
from lightning_sketch.network.network import on_device
from lightning_sketch.network.running import collate
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.sources.plans import Demonstration

GROUP = 4  # without focused problems, so many states in a row are drawn from one problem
FAILURE_WEIGHT = 2  # a problem cut at a failure is drawn this many times as often as another
WHOLE_WEIGHT = 10  # at most so many times a focused one, or a few tiny ones would get too much


class Sample(NamedTuple):
    """A sample is a state to train on."""

    instance: Instance | Demonstration
    number: int  # of the state
    blind: bool = False  # it comes without its relaxed plan, as in a task too large to ground


class States(NamedTuple):
    """A batch holds states, with what is known of each of their candidates."""

    observation: Any
    samples: list[Sample]
    counts: Tensor  # [states]: candidates of each
    successors: np.ndarray  # [candidates]: the state number in its instance
    lengths: Tensor  # [candidates]: the weights of the jump's actions, summed
    values: Tensor  # [candidates]: V*, which is 0 at goals and infinite at dead ends


class SketchData(pl.LightningDataModule, IterableDataset[States]):
    """It draws an instance, then a group of its states, then a state, each uniformly.

    Dead ends and goals are candidates, but are never drawn.
    """

    def __init__(
        self, config: Config, checkpoint: dict[str, Any] | None = None, budget: Budget | None = None
    ) -> None:
        super().__init__()
        self.config = config
        self.problems = Problems(config, checkpoint, budget)
        self.layout = self.problems.layout
        self.examples = [x.guide.example(x.tree(n), blind) for x, n, blind in self.draw(0)[:8]]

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
        """Draw the states of a batch. They depend on nothing else, so a run resumes exactly."""
        learning = self.config.learning
        rng = np.random.default_rng([self.config.seed, rank, number])
        step = number // self.config.trainer.get("accumulate_grad_batches", 1)
        anywhere, failures = self.problems.drawable(step)
        whole: Sequence[Instance | Demonstration] = [*self.problems.train, *self.problems.plans]
        focused = anywhere + FAILURE_WEIGHT * failures
        whole_share = 1.0
        if focused:
            whole_share = min(1 - self.config.focus.share, WHOLE_WEIGHT * len(whole) / len(focused))

        # Each sample has a uniform number for each of its five choices.
        places = rng.random((learning.batch_size, 3)).tolist()
        coins = rng.random((learning.batch_size, 2)).tolist()
        drawn = []
        for row in range(learning.batch_size):
            instance_place, group_place, state_place = places[row]
            whole_coin, blind_coin = coins[row]
            if focused or row % GROUP == 0:
                instance = _at(whole if whole_coin < whole_share else focused, instance_place)
            group = _at(instance.groups, group_place)
            state = int(_at(group, state_place))
            drawn.append(Sample(instance, state, blind=blind_coin < learning.blind))
        return drawn

    def graph(self, samples: list[Sample]) -> Graph:
        """Encode the states without their candidates, for the critic."""
        graphs = [
            instance.guide.observe(instance.tree(number), blind, Form.MERGED).graph
            for instance, number, blind in samples
        ]
        return stack_graphs(graphs, self.layout.slots)

    def batch(self, samples: list[Sample]) -> States:
        """Run IW(k) from each state, and encode it with its candidates."""
        observations = []
        successors = []
        lengths = []
        values = []
        for instance, number, blind in samples:
            tree = instance.tree(number)
            observations.append(instance.guide.observe(tree, blind, Form.MERGED))
            numbers, known = instance.outcomes(number, tree)
            successors.append(numbers)
            lengths.append(instance.weights.of(tree.depth, tree.cost))
            values.append(known)
        return States(
            observation=collate(observations, self.layout),
            samples=samples,
            counts=torch.tensor([len(known) for known in values]),
            successors=np.concatenate(successors),
            lengths=torch.from_numpy(np.concatenate(lengths)).float(),
            values=torch.from_numpy(np.concatenate(values)).float(),
        )


def _at(items: Sequence[Any] | np.ndarray, place: float) -> Any:
    """Return the item at a place between 0 and 1."""
    return items[int(place * len(items))]
