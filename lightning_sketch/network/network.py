"""The actor's logits and the critic's values, read off the GNN."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import silu
from torch.utils.checkpoint import checkpoint
from torch_geometric.data import HeteroData

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import CHANGE_KINDS, Layout
from lightning_sketch.encoding.observation import (
    Candidates,
    Changes,
    DeltaBatch,
    Graph,
    Pairs,
    WholeStates,
    in_chunks,
)
from lightning_sketch.network.gnn import RelationalGNN, mlp
from lightning_sketch.network.groups import bag_sum, group_sum, owners

TAG_SCALE = 0.5  # of a tag's first embedding: below a kind's, as a change may have several


class DeltaScorer(nn.Module):
    """It scores a candidate by the atoms in which it differs from s, so only s is embedded.

    Scoring a whole IW tree by its differences is due to Aichmüller, Ståhlberg, Funkquist and
    Geffner (arXiv 2605.18674).
    """

    has_argument: Tensor

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        arities = torch.tensor(layout.change_arities).repeat_interleave(CHANGE_KINDS)
        has_argument = torch.arange(layout.max_arity) < arities[:, None]
        # It is a float, as `WeightAveraging` subtracts buffers.
        self.register_buffer("has_argument", has_argument.float(), persistent=False)
        self.kind = nn.Embedding(len(arities), 2 * d)
        self.arguments = nn.Linear((layout.max_arity + 1) * d + layout.change_floats, 2 * d)
        self.change = mlp(2 * d, 2 * d, d)
        self.linear = nn.Linear(d + layout.path_inputs, 1)
        self.nonlinear = mlp(d + layout.path_inputs, d, 1)
        self.tag = (
            nn.Parameter(TAG_SCALE * torch.randn(layout.tags, 2 * d)) if layout.tags else None
        )

    def forward(
        self, h: Tensor, context: Tensor, changes: Changes, candidates: Candidates
    ) -> Tensor:
        """Return [candidates]. `h` has each object's embedding, and `context` its state's."""
        kinds = changes.kinds
        objects = changes.objects
        arguments = h.index_select(0, objects.flatten()).view(*objects.shape, h.shape[1])
        arguments = (arguments * self.has_argument[kinds][:, :, None]).flatten(1)
        context = context.index_select(0, objects[:, 0])
        floats = changes.floats.to(h.dtype)
        inputs = self.arguments(torch.cat([arguments, context, floats], 1)) + self.kind(kinds)
        if self.tag is not None:
            inputs = inputs + bag_sum(self.tag, changes.tags, changes.tag_counts)
        z = bag_sum(self.change(silu(inputs)), candidates.members, candidates.lengths)
        z = torch.cat([z, candidates.paths.to(z.dtype)], 1)
        logits = (self.linear(z) + self.nonlinear(z)).squeeze(1)
        return logits.index_select(0, candidates.rows)


class PerStateScorer(nn.Module):
    """It gives the paper's logit, MLP(Σ_o MLP(f_s(o), f_s'(o))), for which each s' is embedded."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        self.pair = mlp(2 * d, 2 * d, d)
        self.logit = mlp(d, d, 1)

    def forward(self, before: Tensor, after: Tensor, pairs: Pairs) -> Tensor:
        """Return [candidates], from the objects' embeddings in the states and the candidates."""
        both = [before.index_select(0, pairs.before), after.index_select(0, pairs.after)]
        sums = group_sum(self.pair(torch.cat(both, 1)), pairs.copies, pairs.sizes)
        return self.logit(sums)[:, 0]


class Output(NamedTuple):
    logits: Tensor  # [candidates]
    values: Tensor | None = None  # [states]: V(s), a cost to go, if there is a critic
    candidate_values: Tensor | None = None  # [candidates]: V(s'), if the scorer embeds those too


class Network(nn.Module):
    """This is the built-in network: a GNN, a scorer, and with the learned critic, a value head."""

    def __init__(self, layout: Layout, config: Config) -> None:
        super().__init__()
        d = config.model.features
        self.layout = layout
        self.config = config
        self.gnn = RelationalGNN(layout)
        is_delta = config.model.scorer == "delta"
        self.scorer = DeltaScorer(layout) if is_delta else PerStateScorer(layout)
        self.critic = mlp(d, 2 * d, 1) if config.learning.critic == "learned" else None

    def forward(self, batch: DeltaBatch | list[WholeStates]) -> Output:
        if isinstance(batch, list):
            return self._per_state(batch)
        graph, changes, candidates = batch
        h, pooled = self.gnn(graph)
        context = pooled.index_select(0, owners(graph.sizes))
        logits = self.scorer(h, context, changes, candidates)
        return Output(logits, None if self.critic is None else self._values(h, graph))

    def values(self, graph: Graph) -> Tensor:
        """Return V(s) as [states], for states that come without their candidates."""
        h, _ = self.gnn(graph)
        return self._values(h, graph)

    def _values(self, h: Tensor, graph: Graph) -> Tensor:
        """Return V(s) = MLP(Σ_o f_s(o)), as [states]."""
        assert self.critic is not None
        return self.critic(group_sum(h, graph.copies, graph.sizes))[:, 0]

    def _per_state(self, batch: list[WholeStates]) -> Output:
        device = next(self.parameters()).device
        logits: list[Tensor] = []
        values: list[Tensor] = []
        for number, chunk in enumerate(in_chunks(batch, self.layout.model.chunk)):
            graph, pairs = on_device(chunk, device)
            if number == 0:  # which begins with the states themselves
                h, _ = self.gnn(graph)
                before = h
            else:  # Embedding it again in the backward pass bounds memory.
                h, _ = checkpoint(self.gnn, graph, use_reentrant=False)
            logits.append(self.scorer(before, h, pairs))
            if self.critic is not None:
                values.append(self._values(h, graph))

        firsts = np.cumsum([0, *(len(state.successors) for state in batch[:-1])])
        rows = [state.rows + first for state, first in zip(batch, firsts, strict=True)]
        places = on_device(np.concatenate(rows), device)  # of each candidate, among the distinct
        if self.critic is None:
            return Output(torch.cat(logits)[places])
        of_states, of_successors = torch.cat(values).tensor_split([len(batch)])
        return Output(torch.cat(logits)[places], of_states, of_successors[places])


def on_device(part: Any, device: torch.device | str) -> Any:
    """Return a batch of any form, or a part of one, as tensors on the device."""
    if isinstance(part, tuple):
        return type(part)(*(on_device(item, device) for item in part))
    if isinstance(part, list):  # Whole states move later, a chunk at a time.
        return part
    if isinstance(part, HeteroData):
        return part.to(device)
    return torch.as_tensor(part, device=device)


@contextmanager
def one_thread() -> Iterator[None]:
    """With more threads torch rounds otherwise, so results would depend on the number of cores."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)
