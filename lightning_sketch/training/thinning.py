"""A cheaper gradient for the `per_state` scorer: through a few candidates of each state.

They are drawn in proportion to the loss's derivative by their logits, so the gradient is right on
average, and a candidate of negligible probability is seldom embedded twice.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor

from lightning_sketch.encoding.observation import WholeStates
from lightning_sketch.network.network import Network, Output


def detached(network: Network, batch: list[WholeStates]) -> Output:
    with torch.no_grad():
        return Output(*(x.requires_grad_() for x in network(batch)))


def through_a_few(
    network: Network,
    batch: list[WholeStates],
    seen: Any,
    loss: Tensor,
    draws: int,
    rng: np.random.Generator,
) -> Tensor:
    """Zero, with the gradient that the `loss` of the `detached` output lacks."""
    by_logit, by_state, by_candidate = torch.autograd.grad(
        loss, list(seen), retain_graph=True, materialize_grads=True
    )
    ends = np.cumsum([len(observation.rows) for observation in batch])
    slopes = [thinned(x, draws, rng) for x in np.split(by_logit.float().cpu().numpy(), ends[:-1])]
    weights = torch.as_tensor(np.concatenate(slopes), device=loss.device)
    kept = (weights != 0) | by_candidate.any(1)
    kept[ends - 1] |= ~kept.any()  # the states are embedded together with candidates
    again = network([*map(_only, batch, np.split(kept.cpu().numpy(), ends[:-1]))])
    parts = zip(again, (weights[kept], by_state, by_candidate[kept]), strict=True)
    total = torch.stack([(output * slope).sum() for output, slope in parts]).sum()
    return total - total.detach()


def thinned(slopes: np.ndarray, draws: int, rng: np.random.Generator) -> np.ndarray:
    """The positive and the negative part each keep their sum, so what logits share cancels."""
    kept = np.zeros_like(slopes)
    for sign in 1, -1:
        mass = (sign * slopes).clip(0).cumsum(dtype=float)
        places = mass.searchsorted((rng.random() + np.arange(draws)) / draws * mass[-1])
        np.add.at(kept, places, sign * mass[-1] / draws)
    return kept


def _only(observation: WholeStates, kept: np.ndarray) -> WholeStates:
    numbers, rows = np.unique(observation.rows[kept], return_inverse=True)
    return WholeStates(observation.graph, rows, [observation.successors[x] for x in numbers])
