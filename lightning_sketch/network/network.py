"""The actor's logits and the critic's values, read off the GNN."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import silu
from torch.utils.checkpoint import checkpoint

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import CHANGE_KINDS, Layout
from lightning_sketch.encoding.observation import (
    Batch,
    Candidates,
    Changes,
    Graph,
    Observation,
    Pairs,
    WholeStates,
    in_chunks,
    stack,
)
from lightning_sketch.network.gnn import RelationalGNN, mlp
from lightning_sketch.network.groups import bag_sum, group_sum, owners


class DeltaScorer(nn.Module):
    """Scores a candidate by the atoms in which it differs from s, so only s is embedded.

    Scoring a whole IW tree by its differences is due to Aichmüller, Ståhlberg, Funkquist and
    Geffner (arXiv 2605.18674).
    """

    has_argument: Tensor

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d, towards = layout.model.features, 2 * (layout.connectivity >= 0)
        arities = torch.tensor(layout.arities).repeat_interleave(CHANGE_KINDS)
        has_argument = torch.arange(layout.max_arity) < arities[:, None]
        self.register_buffer("has_argument", has_argument, persistent=False)
        self.kind = nn.Embedding(len(arities), 2 * d)
        self.arguments = nn.Linear((layout.max_arity + 1) * d + towards, 2 * d)
        self.change = mlp(2 * d, 2 * d, d)
        self.linear = nn.Linear(d + layout.path_inputs, 1)
        self.nonlinear = mlp(d + layout.path_inputs, d, 1)
        self.tag = nn.Parameter(0.5 * torch.randn(layout.tags, 2 * d)) if layout.tags else None

    def forward(
        self, h: Tensor, context: Tensor, changes: Changes, candidates: Candidates
    ) -> Tensor:
        """[candidates]. `h` and `context` have a row per object: its own and its state's."""
        kinds, objects = changes.kinds, changes.objects
        arguments = h.index_select(0, objects.flatten()).view(*objects.shape, h.shape[1])
        arguments = (arguments * self.has_argument[kinds][:, :, None]).flatten(1)
        context, towards = context.index_select(0, objects[:, 0]), changes.towards.to(h.dtype)
        inputs = self.arguments(torch.cat([arguments, context, towards], 1)) + self.kind(kinds)
        if self.tag is not None:
            inputs = inputs + bag_sum(self.tag, changes.tags, changes.tag_counts)
        z = bag_sum(self.change(silu(inputs)), candidates.members, candidates.lengths)
        z = torch.cat([z, candidates.paths.to(z.dtype)], 1)
        return (self.linear(z) + self.nonlinear(z)).squeeze(1).index_select(0, candidates.rows)


class PerStateScorer(nn.Module):
    """The paper's logit, MLP(Σ_o MLP(f_s(o), f_s'(o))), for which each s' is embedded."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        self.pair = mlp(2 * d, 2 * d, d)
        self.logit = mlp(d, d, 1)

    def forward(self, before: Tensor, after: Tensor, pairs: Pairs) -> Tensor:
        """[candidates], from the embeddings of the states' objects and of the candidates'."""
        both = [before.index_select(0, pairs.before), after.index_select(0, pairs.after)]
        return self.logit(group_sum(self.pair(torch.cat(both, 1)), pairs.copies, pairs.sizes))[:, 0]


class Output(NamedTuple):
    logits: Tensor  # [candidates]
    states: Tensor  # [states, features]: Σ_o f_s(o), which the critic reads
    candidates: Tensor | None = None  # the same of each candidate, if the scorer embeds them


class Network(nn.Module):
    def __init__(self, layout: Layout, config: Config) -> None:
        super().__init__()
        self.layout, self.gnn = layout, RelationalGNN(layout)
        self.scorer = (DeltaScorer if config.model.scorer == "delta" else PerStateScorer)(layout)
        if config.learning.critic == "learned":
            self.critic = mlp(config.model.features, 2 * config.model.features, 1)

    @classmethod
    def with_weights(
        cls, layout: Layout, config: Config, weights: Mapping[str, np.ndarray]
    ) -> "Network":
        with torch.random.fork_rng(devices=[]):
            network = cls(layout, config)
        network.load_state_dict({name: torch.tensor(x) for name, x in weights.items()})
        return network.eval()

    def forward(self, batch: Batch) -> Output:
        if isinstance(batch, list):
            return self._per_state(batch)
        graph, changes, candidates = batch
        h, pooled = self.gnn(graph)
        context = pooled.index_select(0, owners(graph.sizes))
        return Output(self.scorer(h, context, changes, candidates), totals(h, graph))

    def value(self, totals: Tensor) -> Tensor:
        """[states]: V(s) = MLP(Σ_o f_s(o)), a cost to go."""
        return self.critic(totals)[:, 0]

    def logits(self, observation: Observation) -> np.ndarray:
        """For solving, from NumPy arrays."""
        with one_thread(), torch.inference_mode():
            return self(on_device(stack([observation], self.layout), "cpu")).logits.numpy()

    def _per_state(self, batch: list[WholeStates]) -> Output:
        logits, sums = list[Tensor](), []
        for chunk in in_chunks(batch, self.layout.model.chunk):
            graph, pairs = on_device(chunk, self.gnn.embed.weight.device)
            if not logits:
                h = before = self.gnn(graph)[0]
            else:  # embedding it again in the backward pass bounds memory
                h = checkpoint(self.gnn, graph, use_reentrant=False)[0]
            logits.append(self.scorer(before, h, pairs))
            sums.append(totals(h, graph))
        firsts = np.cumsum([0, *(len(x.successors) for x in batch)])
        rows = np.concatenate([x.rows + first for x, first in zip(batch, firsts, strict=False)])
        states, candidates = torch.cat(sums).tensor_split([len(batch)])
        places = on_device(rows, states.device)
        return Output(torch.cat(logits)[places], states, candidates[places])


def totals(h: Tensor, graph: Graph) -> Tensor:
    """[states, features]: the sum over the objects of each."""
    return group_sum(h, graph.copies, graph.sizes)


def on_device(part: Any, device: torch.device | str) -> Any:
    """A batch, or a part of one, with tensors for its arrays. Whole states move by the chunk."""
    if isinstance(part, tuple):
        return type(part)(*(on_device(item, device) for item in part))
    return part if isinstance(part, list) else torch.as_tensor(part, device=device)


@contextmanager
def one_thread() -> Iterator[None]:
    """These tensors are too small for threads to pay, and one thread makes results repeatable."""
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)
