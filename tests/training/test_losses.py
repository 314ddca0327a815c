import math

import pytest
import torch

from lightning_sketch.config.settings import Learning
from lightning_sketch.training.losses import actor_critic, caution, exact_critic, log_policy

PLAIN = Learning(gamma=0.5, delta_clip=0, dead_end_cost=20, exact_goals=False)


def gradients(learning, goal=False, dead_end=False):
    """One state with π = (1/4, 3/4), where the first candidate is sampled; V(S) = 1, V(S') = 4."""
    logits = torch.tensor([0.0, math.log(3)], requires_grad=True)
    values = torch.tensor([1.0, 4.0], requires_grad=True)
    log_pi = log_policy(logits, torch.tensor([0, 0]), 1)[:1]
    flags = torch.tensor([goal]), torch.tensor([dead_end])
    sum(actor_critic(log_pi, values[:1], values[1:], torch.ones(1), *flags, learning)).backward()
    return [*logits.grad.tolist(), *values.grad.tolist()]


def test_gradients_are_those_of_algorithm_1():
    # δ = 1 + 0.5 * 4 - 1 = 2, and ∇log π = (3/4, -3/4). Descent subtracts δ ∇log π from the
    # logits and adds δ to V(S). Nothing flows into V(S').
    assert gradients(PLAIN) == pytest.approx([1.5, -1.5, -2, 0])


def test_a_goal_is_pulled_to_zero():
    assert gradients(PLAIN, goal=True) == pytest.approx([1.5, -1.5, -2, 4])


def test_exact_goals_leave_the_goals_estimate_out_of_delta():
    # δ = 1 + 0.5 * 0 - 1 = 0
    exact = Learning(gamma=0.5, delta_clip=0)
    assert gradients(exact, goal=True) == pytest.approx([0, 0, 0, 4])


def test_a_dead_end_has_a_fixed_value():
    # δ = 1 + 0.5 * 20 - 1 = 10
    assert gradients(PLAIN, dead_end=True) == pytest.approx([7.5, -7.5, -10, 0])


def test_delta_is_clipped():
    clipped = Learning(gamma=0.5, delta_clip=3)
    assert gradients(clipped, dead_end=True) == pytest.approx([2.25, -2.25, -3, 0])


def test_the_softmax_stays_within_a_state():
    log_pi = log_policy(torch.tensor([900.0, 900.0, -5.0]), torch.tensor([0, 0, 1]), 2)
    assert log_pi.exp().tolist() == pytest.approx([0.5, 0.5, 1])


def test_the_exact_critic_by_hand():
    # The target is (3/4, 1/4, 0), and the dead end's regret is capped.
    q, pi = torch.tensor([2, 2 + math.log(3), math.inf]), torch.tensor([0.5, 0.25, 0.25])
    learning = Learning(temperature=1, dead_end_cost=20)
    cross_entropy, regret = exact_critic(pi.log(), q, torch.tensor([0, 0, 0]), 1, learning)
    assert cross_entropy.item() == pytest.approx(0.75 * math.log(2) + 0.25 * math.log(4))
    assert regret.item() == pytest.approx(0.25 * math.log(3) + 0.25 * 20)


def test_caution_is_the_surprise_of_avoiding_dead_ends():
    pi, state = torch.tensor([0.5, 0.3, 0.2, 0.9, 0.1]), torch.tensor([0, 0, 0, 1, 1])
    dead_end = torch.tensor([True, False, False, False, False])
    assert caution(pi.log(), dead_end, state, 2).item() == pytest.approx(-math.log(0.5) / 2)
