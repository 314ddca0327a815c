"""The losses. Values are costs to go, so a good jump has a negative δ.

`state` gives, for each candidate, the row of the state that it belongs to.
"""

import torch
from torch import Tensor
from torch.nn.functional import huber_loss
from torch_geometric.utils import scatter, softmax

from lightning_sketch.config.settings import Learning

TIE = 1e-4  # a regret below this is rounding


def log_policy(logits: Tensor, state: Tensor, states: int) -> Tensor:
    """Return log π(s'|s) as [candidates], by a softmax within each state's candidates."""
    shifted = logits - scatter(logits.detach(), state, dim_size=states, reduce="max")[state]
    return shifted - scatter(shifted.exp(), state, dim_size=states).log()[state]


def entropy(log_pi: Tensor, states: int) -> Tensor:
    """Return the mean entropy of π. `log_pi` is [candidates]."""
    return -(log_pi.exp() * log_pi).sum() / states


def actor_critic(
    log_pi: Tensor,
    value: Tensor,
    next_value: Tensor,
    cost: Tensor,
    goal: Tensor,
    dead_end: Tensor,
    learning: Learning,
) -> tuple[Tensor, Tensor]:
    """Return the actor's and the critic's loss of Algorithm 1. Each argument is [states].

    `log_pi` is log π(S'|S) of the sampled S', `value` is V(S) and `next_value` is V(S'). A step
    down the gradients is, with δ = cost + γ V(S') - V(S):

        θ ← θ - α δ ∇log π(S'|S)
        ω ← ω + β δ ∇V(S)
        ω ← ω - β V(S') ∇V(S')    if S' is a goal

    A dead end has a fixed value in place of V(S'). With `exact_goals`, so has a goal in δ.
    """
    future = next_value.detach().masked_fill(dead_end, learning.dead_end_cost)
    if learning.exact_goals:
        future = future.masked_fill(goal, 0)
    target = cost + learning.gamma * future
    clip = learning.delta_clip or torch.finfo(value.dtype).max
    delta = (target - value.detach()).clamp(-clip, clip)
    actor = delta * log_pi
    critic = huber_loss(value, target, reduction="none", delta=clip)  # δ²/2, up to the clip
    at_goal = huber_loss(next_value, torch.zeros_like(target), reduction="none", delta=clip)
    critic = critic + at_goal.masked_fill(~goal, 0)
    return actor.mean(), critic.mean()


def caution(log_pi: Tensor, dead_end: Tensor, state: Tensor, states: int) -> Tensor:
    """Return the mean of -log π(S' is no dead end | S). Each argument is [candidates].

    A policy that has learned a little seldom samples a dead end, and so stops learning about them.
    This term takes all the candidates into account, and needs no values.
    """
    safe = log_pi.masked_fill(dead_end, -torch.inf)
    best = scatter(safe.detach(), state, dim_size=states, reduce="max")
    log_safe = best + scatter((safe - best[state]).exp(), state, dim_size=states).log()
    return -log_safe.mean()


def exact_critic(
    log_pi: Tensor, q: Tensor, state: Tensor, states: int, learning: Learning
) -> tuple[Tensor, Tensor]:
    """Return the cross-entropy to softmax(-Q*/temperature), and the expected regret Q* - V*.

    `log_pi` and `q` are [candidates]. The cross-entropy minds no bad jump more than another; the
    regret is what makes a dead end worse than a detour.
    """
    regret = regrets(q, state, states)
    target = target_policy(regret, state, states, learning)
    cross_entropy = -(target * log_pi).sum() / states
    expected_regret = (log_pi.exp() * regret.clamp(max=learning.dead_end_cost)).sum() / states
    return cross_entropy, expected_regret


def regrets(q: Tensor, state: Tensor, states: int) -> Tensor:
    """Return Q* - V* as [candidates]."""
    return q - scatter(q, state, dim_size=states, reduce="min")[state]


def target_policy(regret: Tensor, state: Tensor, states: int, learning: Learning) -> Tensor:
    """Return softmax(-Q*/temperature) as [candidates]."""
    return softmax(-regret / learning.temperature, state, num_nodes=states)


def optimal_share(log_pi: Tensor, regret: Tensor, state: Tensor, states: int) -> Tensor:
    """Return the share of the states whose likeliest candidate is optimal. A tie counts in part."""
    is_likeliest = log_pi == scatter(log_pi, state, dim_size=states, reduce="max")[state]
    is_optimal = (regret[is_likeliest] < TIE).float()
    return scatter(is_optimal, state[is_likeliest], dim_size=states, reduce="mean").mean()
