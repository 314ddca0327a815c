"""The actor's logits and the critic's values, read off the GNN."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn.functional import silu
from torch.utils.checkpoint import checkpoint

from lightning_sketch.policy.encoding import CHANGE_KINDS, Candidates, Chunks, Graph, Layout
from lightning_sketch.policy.gnn import RelationalGNN, mlp
from lightning_sketch.policy.groups import bag_sum, owners
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.settings import Config


class DeltaScorer(nn.Module):
    """Scores a candidate by the atoms in which it differs from s, so only s is embedded.

    Scoring a whole IW tree by its differences is due to Aichmüller, Ståhlberg, Funkquist and
    Geffner (arXiv 2605.18674).
    """

    has_argument: Tensor

    def __init__(self, layout: Layout, sees_depth: bool) -> None:
        super().__init__()
        d, self.sees_depth = layout.model.features, sees_depth
        arities = torch.tensor(layout.arities).repeat_interleave(CHANGE_KINDS)
        has_argument = torch.arange(layout.max_arity) < arities[:, None]
        self.register_buffer("has_argument", has_argument.float(), persistent=False)
        self.kind = nn.Embedding(len(arities), 2 * d)
        self.arguments = nn.Linear((layout.max_arity + 1) * d + 2 * layout.connectivity, 2 * d)
        self.change = mlp(2 * d, 2 * d, d)
        self.linear = nn.Linear(d + 2 * sees_depth, 1)
        self.nonlinear = mlp(d + 2 * sees_depth, d, 1)

    def forward(self, h: Tensor, context: Tensor, candidates: Candidates) -> Tensor:
        """[candidates]. `h` and `context` have a row per object: its own and its state's."""
        kinds, objects = candidates.kinds, candidates.objects
        arguments = h.index_select(0, objects.flatten()).view(*objects.shape, h.shape[1])
        real = self.has_argument[kinds]  # the other arguments are padding
        arguments = (arguments * real[:, :, None]).flatten(1)
        towards = candidates.towards * real[:, 1:2] if real.shape[1] > 1 else candidates.towards
        inputs = torch.cat([arguments, context.index_select(0, objects[:, 0]), towards], 1)
        changes = self.change(silu(self.arguments(inputs) + self.kind(kinds)))
        z = bag_sum(changes, candidates.members, candidates.lengths)
        if self.sees_depth:
            z = torch.cat([z, 1 / candidates.depths[:, None], candidates.nearest[:, None]], 1)
        return (self.linear(z) + self.nonlinear(z)).squeeze(1)


class PerStateScorer(nn.Module):
    """The paper's logit, MLP(Σ_o MLP(f_s(o), f_s'(o))), for which each s' is embedded."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        d = layout.model.features
        self.pair = mlp(2 * d, 2 * d, d)
        self.logit = mlp(d, d, 1)

    def forward(self, before: Tensor, after: Tensor) -> Tensor:
        """[candidates], from [objects, features] and [candidates * objects, features]."""
        after = after.view(-1, *before.shape)
        return self.logit(self.pair(torch.cat([before.expand_as(after), after], 2)).sum(1))[:, 0]


class Network(nn.Module):
    def __init__(self, vocabulary: Vocabulary, config: Config) -> None:
        super().__init__()
        self.layout = Layout(vocabulary, config.model)
        self.gnn = RelationalGNN(self.layout)
        self.scorer = (
            DeltaScorer(self.layout, sees_depth=config.learning.action_cost > 0)
            if config.model.scorer == "delta"
            else PerStateScorer(self.layout)
        )
        if config.learning.critic == "learned":
            self.critic = mlp(config.model.features, 2 * config.model.features, 1)

    def forward(
        self, graph: Graph, candidates: Candidates, chunks: Sequence[Chunks]
    ) -> tuple[Tensor, Tensor]:
        """[candidates] logits, and the [objects, features] embeddings that `value` reads."""
        h, pooled = self.gnn(graph)
        if isinstance(self.scorer, DeltaScorer):
            return self.scorer(h, pooled.index_select(0, owners(graph.sizes)), candidates), h
        logits = [
            # Recomputing a chunk in the backward pass bounds memory in training too.
            checkpoint(self._score_chunk, before, chunk, use_reentrant=False)
            if torch.is_grad_enabled() and count * len(before) > self.layout.model.chunk
            else self._score_chunk(before, chunk)
            for before, count, make in zip(
                h.split(graph.sizes.tolist()), candidates.counts.tolist(), chunks, strict=True
            )
            for chunk in make()
        ]
        return torch.cat(logits), h

    def value(self, h: Tensor, sizes: Tensor) -> Tensor:
        """[states]: V(s) = MLP(Σ_o f_s(o)), a cost to go."""
        total = h.new_zeros(len(sizes), h.shape[1]).index_add(0, owners(sizes), h)
        return self.critic(total).squeeze(1)

    def _score_chunk(self, before: Tensor, chunk: Graph) -> Tensor:
        after, _ = self.gnn(Graph(*(part.to(before.device) for part in chunk)))
        return self.scorer(before, after)
