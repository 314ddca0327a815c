"""A fast form of the edges' messages, for a domain with many relations.

The plain form gives a message for every object and slot, though most objects use few slots. With
the 41 slots of Rovers and 64 features, leaving out the others takes over a fifth off a whole step.
"""

from collections.abc import Callable

import torch
from torch import Tensor, nn

from lightning_sketch.encoding.observation import Graph
from lightning_sketch.network.groups import owners

MANY_SLOTS = 16  # with fewer, the plain form is about as quick
TILE = 32  # messages of one slot that are computed together


def used_messages(
    layer: nn.Module, graph: Graph, slots: int
) -> tuple[Callable[[Tensor], Tensor], Tensor]:
    """Return a function from the embeddings to messages, and the row of each edge's among those.

    `layer` gives an object's messages for all slots. Only a plain linear one is taken apart.
    """
    edges = graph.senders.long()
    if slots < MANY_SLOTS or type(layer) is not nn.Linear or layer.bias is not None:
        return layer, edges

    objects = len(graph.x)
    used, message_of_edge = (edges % slots * objects + edges // slots).unique(return_inverse=True)
    counts = (used // objects).bincount()  # of each slot's messages
    tiles = (counts + TILE - 1) // TILE
    padding = TILE * tiles - counts
    shifts = (padding.cumsum(0) - padding).repeat_interleave(counts)
    rows = torch.arange(len(used), device=used.device) + shifts
    senders = used.new_zeros(TILE * int(tiles.sum())).index_copy(0, rows, used % objects)

    d = layer.in_features
    matrices = layer.weight.view(slots, d, d).index_select(0, owners(tiles)).transpose(1, 2)

    def messages(h: Tensor) -> Tensor:
        return h.index_select(0, senders).view(-1, TILE, d) @ matrices

    return messages, rows[message_of_edge]
