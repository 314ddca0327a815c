"""The relational GNN: objects exchange messages through the atoms that they share."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Graph
from lightning_sketch.network.groups import group_max, owners, starts
from lightning_sketch.network.joint import with_joint_messages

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
        along_edges, inbox = self._edges(graph)
        degrees, joint, weights = graph.degrees, [], list[Tensor]()
        for relation, arity in enumerate(self.joint_arities):
            if len(objects := graph.arguments[graph.relations == relation, :arity].flatten()):
                joint.append(objects)
                weights += self.joint_messages[relation].parameters()
        if joint:  # each argument of a joint atom receives the message in its own place
            receivers, count = torch.cat([owners(degrees), *joint]), sum(map(len, joint))
            inbox = torch.cat([count + inbox, torch.arange(count, device=h.device)])
            inbox, degrees = inbox[receivers.argsort(stable=True)], receivers.bincount()
        update: Any = self.update
        first, activation, second = update
        of_h, of_received, of_context = first.weight.split(d, 1)
        for _ in range(self.layers):
            messages = along_edges(h)
            if joint:
                messages = with_joint_messages(messages, h, joint, weights)
            received = group_max(messages, inbox, degrees)
            # `update` reads [h, received, context], of which the last is the same in a whole state.
            hidden = linear(group_max(h, everyone, graph.sizes), of_context, first.bias)
            hidden = hidden.index_select(0, state).addmm(h, of_h.T).addmm(received, of_received.T)
            h = self.norm(h + second(activation(hidden)))
        return h, group_max(h, everyone, graph.sizes)

    def _edges(self, graph: Graph) -> tuple[Callable[[Tensor], Tensor], Tensor]:
        """The edges' messages as a function of the embeddings, and each edge's row in them."""
        d = self.edge_messages.in_features
        if self.edge_messages.out_features == d:  # there are only self-loops
            return self.edge_messages, graph.senders.long()
        senders, slots, rows = _tiles(
            graph._replace(senders=graph.senders.long()), self.edge_messages.out_features // d
        )
        matrices = self.edge_messages.weight.view(-1, d, d).index_select(0, slots).transpose(1, 2)
        return lambda h: (h.index_select(0, senders).view(-1, TILE, d) @ matrices).view(-1, d), rows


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
