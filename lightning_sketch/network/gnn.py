"""The relational GNN: objects exchange messages through the atoms that they share."""

import torch
from torch import Tensor, nn

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Graph
from lightning_sketch.network.groups import group_max, owners, starts

TILE = 32  # messages of one slot that are computed together


def mlp(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.SiLU(), nn.Linear(hidden, outputs))


class RelationalGNN(nn.Module):
    """All layers share their weights. Aggregation is by maximum, whose scale ignores size.

    A joint atom sends each argument a message from its relation's MLP, as in the paper. An edge
    sends a linear function of the other argument, which is computed once per object and slot and
    not once per atom: an atom then costs only its share of a maximum.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        self.layers, self.joint_arities = layout.model.layers, layout.joint_arities
        self.embed = nn.Linear(layout.inputs, d)
        self.edge_messages = nn.Linear(d, layout.slots * d, bias=False)
        self.joint_messages = nn.ModuleList(mlp(a * d, a * d, a * d) for a in self.joint_arities)
        self.update = mlp(3 * d, 2 * d, d)
        self.norm = nn.LayerNorm(d)

    def forward(self, graph: Graph) -> tuple[Tensor, Tensor]:
        """[objects, features] embeddings, and [states, features] maxima over each state's."""
        h = self.embed(graph.x.to(self.embed.weight.dtype))
        d, state = h.shape[1], owners(graph.sizes)
        everyone = torch.arange(len(h), device=h.device)
        joint = [
            graph.arguments[graph.relations == relation, :arity].flatten()
            for relation, arity in enumerate(self.joint_arities)
        ]
        senders, slots, edges = _tiles(graph, self.edge_messages.out_features // d)
        matrices = self.edge_messages.weight.view(-1, d, d).index_select(0, slots).transpose(1, 2)
        for _ in range(self.layers):
            sent = h.index_select(0, senders).view(-1, TILE, d) @ matrices
            received = group_max(sent.view(-1, d), edges, graph.degrees)
            if joint:
                messages = [
                    send(h.index_select(0, objects).view(-1, arity * d)).view(-1, d)
                    for send, objects, arity in zip(
                        self.joint_messages, joint, self.joint_arities, strict=True
                    )
                ]
                receivers = torch.cat(joint)[:, None].expand(-1, d)
                received = received.scatter_reduce(0, receivers, torch.cat(messages), "amax")
            context = group_max(h, everyone, graph.sizes).index_select(0, state)
            h = self.norm(h + self.update(torch.cat([h, received, context], 1)))
        return h, group_max(h, everyone, graph.sizes)


def _tiles(graph: Graph, slots: int) -> tuple[Tensor, Tensor, Tensor]:
    """The messages that some edge carries, in tiles of one slot each. Most objects use few slots.

    Returns each message's sender, [tiles * TILE]; each tile's slot; and each edge's message.
    """
    objects = len(graph.x)
    by_slot = graph.senders % slots * objects + graph.senders // slots
    used, edges = by_slot.unique(return_inverse=True)
    counts = (used // objects).bincount()
    tiles = (counts + TILE - 1) // TILE
    shifts = (TILE * starts(tiles) - starts(counts)).repeat_interleave(counts)
    places = torch.arange(len(used), device=used.device) + shifts
    senders = used.new_zeros(TILE * int(tiles.sum())).index_copy(0, places, used % objects)
    return senders, owners(tiles), places[edges]
