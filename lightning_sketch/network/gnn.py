"""The relational GNN: objects exchange messages through the atoms that they share.

Edit it freely. What is trained afterwards is validated and solved by this code too, as checks.py
turns off merging and the compiled twin where they no longer give the same logits.
"""

import torch
from torch import Tensor, nn
from torch_geometric.nn import MessagePassing

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Graph
from lightning_sketch.network.groups import Maximum, owners
from lightning_sketch.network.tiles import used_messages


def mlp(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.SiLU(), nn.Linear(hidden, outputs))


class Receive(MessagePassing):
    """Each object takes the maximum of its messages, whose scale ignores their number."""

    def __init__(self) -> None:
        super().__init__(aggr=Maximum())  # or any of torch-geometric's, such as "sum"

    def forward(self, sent: Tensor, edge_index: Tensor, objects: int) -> Tensor:
        """Return [objects, features]. An edge leads from a row of `sent` to an object."""
        return self.propagate(edge_index, sent=sent, size=(len(sent), objects))

    def message(self, sent_j: Tensor) -> Tensor:
        return sent_j


class RelationalGNN(nn.Module):
    """All layers share their weights.

    A joint atom sends each argument a message from its relation's MLP, as in the paper. An edge
    sends a linear function of the other argument, which is computed once per object and slot.
    """

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        self.layout = layout
        self.embed = nn.Linear(layout.inputs, d)
        self.edge_messages = nn.Linear(d, layout.slots * d, bias=False)
        self.joint_messages = nn.ModuleList(mlp(a * d, a * d, a * d) for a in layout.joint_arities)
        self.receive = Receive()
        self.pool = Maximum()
        self.update = mlp(3 * d, 2 * d, d)
        self.norm = nn.LayerNorm(d)

    def forward(self, graph: Graph) -> tuple[Tensor, Tensor]:
        """Return the embeddings, [objects, features], and their maxima, [states, features]."""
        atoms = self._joint_atoms(graph)
        along_edges, edge_rows = used_messages(self.edge_messages, graph, self.layout.slots)
        edge_index = _edge_index(atoms, edge_rows, graph.degrees)
        state = owners(graph.sizes)  # of each object
        states = len(graph.sizes)

        h = self.embed(graph.x.to(self.embed.weight.dtype))
        for _ in range(self.layout.model.layers):
            sent = [self._from_atoms(h, relation, atoms[relation]) for relation in atoms]
            sent.append(along_edges(h).view(-1, h.shape[1]))
            received = self.receive(torch.cat(sent), edge_index, len(h))
            context = self.pool(h, state, dim_size=states).index_select(0, state)
            h = self.norm(h + self.update(torch.cat([h, received, context], 1)))
        return h, self.pool(h, state, dim_size=states)

    def _from_atoms(self, h: Tensor, relation: int, arguments: Tensor) -> Tensor:
        """Return a message for each argument of each of a relation's atoms."""
        gathered = h.index_select(0, arguments.flatten()).view(len(arguments), -1)
        return self.joint_messages[relation](gathered).view(-1, h.shape[1])

    def _joint_atoms(self, graph: Graph) -> dict[int, Tensor]:
        """Return the arguments, [atoms, arity], of each joint relation that has any atom."""
        return {
            relation: graph.arguments[graph.relations == relation, :arity]
            for relation, arity in enumerate(self.layout.joint_arities)
            if (graph.relations == relation).any()
        }


def _edge_index(atoms: dict[int, Tensor], edge_rows: Tensor, degrees: Tensor) -> Tensor:
    """Return [2, edges], from the rows of what is sent to objects, and sorted by object."""
    receivers = torch.cat([*map(torch.flatten, atoms.values()), owners(degrees)])
    from_atoms = len(receivers) - len(edge_rows)
    rows = torch.cat([torch.arange(from_atoms, device=receivers.device), from_atoms + edge_rows])
    return torch.stack([rows, receivers])[:, receivers.argsort(stable=True)]
