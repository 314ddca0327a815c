"""The messages of joint atoms, on which the paper's network spends most of its time.

Each relation's MLP writes into its part of one table, and adds its gradient to one sum. Autograd
would join the parts by copying them, in both passes.
"""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import silu


def with_joint_messages(
    messages: Tensor, h: Tensor, senders: Sequence[Tensor], weights: Sequence[Tensor]
) -> Tensor:
    """A row for each of the `senders`, and then `messages`.

    For each relation in turn, `senders` has its atoms' arguments, and `weights` the four parameters
    of its MLP: Linear, SiLU, Linear.
    """
    cast = (x.to(messages.dtype) for x in (h, *weights))  # which autocast does not do for `out`
    return _JointMessages.apply(senders, messages, *cast)


class _JointMessages(torch.autograd.Function):
    @staticmethod
    def forward(
        context: Any, senders: Sequence[Tensor], messages: Tensor, h: Tensor, *weights: Tensor
    ) -> Tensor:
        sizes, saved = [*map(len, senders), len(messages)], list[Tensor]()
        table = h.new_empty(sum(sizes), h.shape[1])
        *parts, last = table.split(sizes)
        last.copy_(messages)
        for i, (objects, part) in enumerate(zip(senders, parts, strict=True)):
            w1, b1, w2, b2 = weights[4 * i : 4 * i + 4]
            x = h.index_select(0, objects).view(-1, len(b2))
            hidden = silu(z := b1.addmm(x, w1.T))
            torch.addmm(b2, hidden, w2.T, out=part.view_as(x))
            saved += [w1, w2, x, z, hidden]
        context.save_for_backward(*saved)
        context.senders, context.sizes, context.shape = senders, sizes, h.shape
        return table

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
        saved, (*parts, by_messages) = context.saved_tensors, gradient.split(context.sizes)
        by_h, by_weights = gradient.new_zeros(context.shape), []
        for i, (objects, part) in enumerate(zip(context.senders, parts, strict=True)):
            w1, w2, x, z, hidden = saved[5 * i : 5 * i + 5]
            by_sent = part.reshape_as(x)
            by_z = torch.ops.aten.silu_backward(by_sent @ w2, z)
            by_h.index_add_(0, objects, (by_z @ w1).view_as(part))
            by_weights += [by_z.T @ x, by_z.sum(0), by_sent.T @ hidden, by_sent.sum(0)]
        return None, by_messages, by_h, *by_weights
