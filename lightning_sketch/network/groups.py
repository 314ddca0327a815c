"""Reductions over consecutive groups of rows, where `sizes` gives the length of each group."""

import torch
from torch import Tensor
from torch.nn.functional import embedding_bag
from torch_geometric.nn import Aggregation

MAX = 2  # the mode of `torch.embedding_bag`


class Maximum(Aggregation):
    """This is the aggregation "max", for a sorted index in which no group is empty.

    With "max" itself, the paper's network takes a sixth longer over a step. `utils.segment` is
    as quick as this, but its gradient is wrong where rows tie, as those of like objects do.
    """

    def forward(  # type: ignore[override]
        self, x: Tensor, index: Tensor, ptr: Tensor | None, dim_size: int, dim: int
    ) -> Tensor:
        rows = torch.arange(len(x), device=x.device)
        firsts = torch.searchsorted(index, rows[:dim_size])
        *_, winners = torch.embedding_bag(x.detach(), rows, firsts, mode=MAX)
        return x.gather(0, winners)


def owners(sizes: Tensor) -> Tensor:
    """Return, for each item, the number of its group."""
    return torch.repeat_interleave(sizes)


def group_sum(table: Tensor, copies: Tensor, sizes: Tensor) -> Tensor:
    """Return [groups, features]: the sum over each group's own rows, each so many times."""
    sums = table.new_zeros(len(sizes), table.shape[1])
    return sums.index_add(0, owners(sizes), table * copies[:, None])


def bag_sum(table: Tensor, rows: Tensor, sizes: Tensor) -> Tensor:
    """Return [groups, features]: the sum over table[rows] in each group."""
    return embedding_bag(rows, table, sizes.cumsum(0) - sizes, mode="sum")
