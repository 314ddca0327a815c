"""The LightningDataModule: an endless stream of sampled states with their IW(k) successor sets."""

from collections.abc import Iterator
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np
import pytorch_lightning as pl
import torch
from torch import Tensor
from torch.utils.data import DataLoader, IterableDataset
from torch_geometric.data import Batch, Data

from lightning_sketch.policy.encoding import Candidates, Chunks, Encoder, Graph, Layout
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.settings import Config
from lightning_sketch.training.instances import Instance, load_instances

GROUP = 4  # states drawn from one instance at a time, as batching costs by the group


class Sample(Data):
    """States of one instance. It tells torch-geometric how its indices shift in a batch."""

    @classmethod
    def of(cls, graph: Graph, candidates: Candidates, slots: int) -> "Sample":
        objects, changes = len(graph.x), len(candidates.kinds)
        shifts = {"senders": objects * slots, "members": changes}
        shifts |= {"arguments": objects, "objects": objects}
        return cls(**graph._asdict(), **candidates._asdict(), shifts=shifts)

    def __inc__(self, key: str, *args: Any, **kwargs: Any) -> int:
        return self["shifts"].get(key, 0)

    def __cat_dim__(self, *args: Any, **kwargs: Any) -> int:
        return 0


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
        for i, (a, b, c) in enumerate(rng.random((self.config.learning.batch_size, 3)).tolist()):
            if i % GROUP == 0:
                instance = train[int(a * len(train))]
            states = instance.by_distance[int(b * len(instance.by_distance))]
            drawn.append((instance, int(states[int(c * len(states))])))
        return drawn

    def batch(self, states: list[tuple[Instance, int]]) -> States:
        samples, chunks = [], []
        for instance, group in groupby(states, key=lambda state: state[0]):
            trees = [instance.tree(number) for _, number in group]
            graph, candidates, makers = self._encoders[instance].observe(trees)
            samples.append(Sample.of(graph, candidates, self.layout.slots))
            chunks += makers
        batch = Batch.from_data_list(samples, exclude_keys=["shifts"])
        successors = [instance.successors(number) for instance, number in states]
        values = [i.values[numbers] for (i, _), numbers in zip(states, successors, strict=True)]
        return States(
            Graph(*(batch[key] for key in Graph._fields)),
            Candidates(*(batch[key] for key in Candidates._fields)),
            chunks,
            [instance for instance, _ in states],
            torch.from_numpy(np.concatenate(successors)),
            torch.from_numpy(np.concatenate(values)).float(),
        )


class _Stream(IterableDataset[States]):
    def __init__(self, data: SketchData) -> None:
        self.data = data

    def __iter__(self) -> Iterator[States]:
        trainer = self.data.trainer
        first, rank = (trainer.global_step, trainer.global_rank) if trainer else (0, 0)
        for step in count(first):
            yield self.data.batch(self.data.draw(step, rank))
