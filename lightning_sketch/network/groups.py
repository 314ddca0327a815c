"""Reductions over consecutive groups of rows, where `sizes` gives the length of each group.

They take table[rows] without building it. torch-geometric's message passing builds it, and so its
maximum takes 2.7 times as long on a batch of Logistics, forwards and backwards.
"""

from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import embedding_bag

MAX = 2  # the mode of `torch.embedding_bag`


def owners(sizes: Tensor) -> Tensor:
    """[sum of sizes]: for each item, the number of its group."""
    return torch.repeat_interleave(sizes)


def group_max(table: Tensor, rows: Tensor, sizes: Tensor) -> Tensor:
    """[groups, features]: the maximum over table[rows] in each group, none of which is empty."""
    return _GroupMax.apply(table, rows, sizes)


class _GroupMax(torch.autograd.Function):
    """Its backward pass is quicker than that of `embedding_bag`."""

    @staticmethod
    def forward(context: Any, table: Tensor, rows: Tensor, sizes: Tensor) -> Tensor:
        best, _, _, winners = torch.embedding_bag(table.detach(), rows, starts(sizes), mode=MAX)
        context.save_for_backward(winners)
        context.shape = table.shape
        return best

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None, None]:
        (winners,) = context.saved_tensors
        return gradient.new_zeros(context.shape).scatter_add_(0, winners, gradient), None, None


def group_sum(table: Tensor, copies: Tensor, sizes: Tensor) -> Tensor:
    """[groups, features]: the sum over each group's own rows, each so many times."""
    sums = table.new_zeros(len(sizes), table.shape[1])
    return sums.index_add(0, owners(sizes), table * copies[:, None])


def bag_sum(table: Tensor, rows: Tensor, sizes: Tensor) -> Tensor:
    """[groups, features]: the sum over table[rows] in each group."""
    return _BagSum.apply(table, rows, sizes)


class _BagSum(torch.autograd.Function):
    """The gradient of a bag sum is another, which takes two thirds of the time of torch's own."""

    @staticmethod
    def forward(context: Any, table: Tensor, rows: Tensor, sizes: Tensor) -> Tensor:
        context.save_for_backward(rows, sizes)
        context.rows = len(table)
        return embedding_bag(rows, table, starts(sizes), mode="sum")

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, None, None]:
        rows, sizes = context.saved_tensors
        groups = owners(sizes)[rows.argsort(stable=True)]
        offsets = starts(rows.bincount(minlength=context.rows))
        return embedding_bag(groups, gradient.contiguous(), offsets, mode="sum"), None, None


def starts(sizes: Tensor) -> Tensor:
    return sizes.cumsum(0) - sizes
