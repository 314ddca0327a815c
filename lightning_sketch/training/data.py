"""The LightningDataModule: an endless stream of sampled states with their IW(k) successor sets."""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor
from torch.utils.data import DataLoader, IterableDataset
from torch_geometric.data import Batch, Data

from lightning_sketch.policy.encoding import Candidates, Chunks, Encoder, Graph, Layout, join
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.settings import Config
from lightning_sketch.training.instances import Instance, load_instances


class Sample(Data):
    """A state and its candidates. It tells torch-geometric how its indices shift in a batch."""

    def __inc__(self, key: str, value: Any, *args: Any, **kwargs: Any) -> int:
        if key == "senders":
            return self["shift"][0] * self["shift"][1]
        if key in ("arguments", "objects"):
            return self["shift"][0]
        return self["shift"][2] if key == "members" else 0


class States(NamedTuple):
    """A batch of states with what is known of each candidate."""

    graph: Graph
    candidates: Candidates
    chunks: list[Chunks]
    instances: list[Instance]  # of each state
    successors: Tensor  # [candidates]: the state number in its instance
    values: Tensor  # [candidates]: V*, which is 0 at goals and infinite at dead ends


class SketchData(pl.LightningDataModule):
    """Draws an instance, then a goal distance, then a state, each uniformly.

    Dead ends and goals are candidates, but are never drawn.
    """

    def __init__(self, config: Config) -> None:
        super().__init__()
        self.config = config
        self.instances = load_instances(config)
        problems = (instance.space.task.problem for instance in self.instances.train)
        self.vocabulary = Vocabulary.of(self.instances.domain, problems)
        self.layout = Layout(self.vocabulary, config.model)
        self._encoders = {
            instance: Encoder(self.layout, instance.space.task)
            for instance in self.instances.train + self.instances.validation
        }

    def train_dataloader(self) -> DataLoader[States]:
        return DataLoader(_Stream(self), batch_size=None, collate_fn=lambda batch: batch)

    def transfer_batch_to_device(self, batch: States, device: Any, dataloader_idx: int) -> States:
        return batch._replace(
            graph=Graph(*(part.to(device) for part in batch.graph)),
            candidates=Candidates(*(part.to(device) for part in batch.candidates)),
            values=batch.values.to(device),
        )

    def draw(self, step: int, rank: int = 0) -> list[tuple[Instance, int]]:
        """The states of a training step. They depend on nothing else, so a run resumes exactly."""
        rng, train = np.random.default_rng([self.config.seed, rank, step]), self.instances.train
        drawn = []
        for a, b, c in rng.random((self.config.learning.batch_size, 3)).tolist():
            instance = train[int(a * len(train))]
            states = instance.by_distance[int(b * len(instance.by_distance))]
            drawn.append((instance, int(states[int(c * len(states))])))
        return drawn

    def batch(self, states: list[tuple[Instance, int]]) -> States:
        samples, chunks, successors, values = [], [], [], []
        for instance, number in states:
            graph, candidates, make = self._encoders[instance].observe(instance.tree(number))
            shift = len(graph.x), self.layout.slots, len(candidates.kinds)
            samples.append(Sample(**graph._asdict(), **candidates._asdict(), shift=shift))
            chunks.append(make)
            successors.append(instance.successors(number))
            values.append(instance.values[successors[-1]])
        batch = Batch.from_data_list(samples, exclude_keys=["shift"])
        return States(
            Graph(*(batch[key] for key in Graph._fields)),
            Candidates(*(batch[key] for key in Candidates._fields)),
            chunks,
            [instance for instance, _ in states],
            torch.from_numpy(np.concatenate(successors)),
            torch.from_numpy(np.concatenate(values)).float(),
        )

    def graph(self, states: list[tuple[Instance, int]]) -> Graph:
        """The states as `batch` encodes them, for the critic."""
        graphs = [self._encoders[i].observe(i.tree(number))[0] for i, number in states]
        return join(graphs, self.layout.slots)


class _Stream(IterableDataset[States]):
    def __init__(self, data: SketchData) -> None:
        self.data = data

    def __iter__(self) -> Iterator[States]:
        trainer = self.data.trainer
        first, rank = (trainer.global_step, trainer.global_rank) if trainer else (0, 0)
        for step in count(first):
            yield self.data.batch(self.data.draw(step, rank))
