"""This module fits `HeteroData` to Gymnasium, whose own graphs have one kind of node."""

from typing import Any

import gymnasium
import torch
from torch_geometric.data import HeteroData


class GraphObservation(HeteroData):
    """This is a `HeteroData` that compares by its content, as Gymnasium expects."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HeteroData):
            return NotImplemented
        ours = _tensors(self)
        theirs = _tensors(other)
        return ours.keys() == theirs.keys() and all(torch.equal(ours[x], theirs[x]) for x in ours)


def _tensors(graph: HeteroData) -> dict[tuple, torch.Tensor]:
    return {
        (kind, name): tensor
        for kind, attributes in graph.to_dict().items()
        for name, tensor in attributes.items()
    }


class GraphSpace(gymnasium.Space):
    """This space holds the graphs, of any size, with the nodes' and edges' types of an example."""

    def __init__(self, example: HeteroData) -> None:
        super().__init__()
        self._example = example

    @property
    def is_np_flattenable(self) -> bool:
        return False

    def contains(self, x: Any) -> bool:
        return isinstance(x, HeteroData) and _form(x) == _form(self._example)

    def sample(self, mask: Any = None, probability: Any = None) -> HeteroData:
        """Return a copy of the example, as a random graph would be no state of a task."""
        return self._example.clone()


def _form(graph: HeteroData) -> tuple[dict[str, int], set[tuple[str, str, str]]]:
    return graph.num_node_features, set(graph.edge_types)
