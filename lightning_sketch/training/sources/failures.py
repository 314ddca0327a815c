"""Where a policy's rollouts on the training problems go wrong."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.stall import Stall
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.training.sources.cutting import Cutter, Site
from lightning_sketch.width.iw import IW

STALL = 12  # subgoals without a shorter relaxed plan, after which a rollout has gone wrong
BEFORE = 6  # a dead end that the relaxation cannot see is blamed on so many subgoals before it
SITES = 3  # for each rollout
TEMPERATURES = 0, 0, 1, 3  # 0 is greedy; sampling finds the mistakes that the policy nearly makes
FROM_A_WALK = 0.5  # the share of the rollouts that start after a random walk
ACTIONS = 3  # the last so many of a suspect jump have their objects freed
ROLLOUTS = 120  # at a time, at most


def failure_sites(
    policy: Policy, cutters: dict[int, Cutter], rng: np.random.Generator
) -> Iterator[Site]:
    config = policy.config
    guides: dict[int, PolicyGuide] = {}
    for _ in range(ROLLOUTS if cutters else 0):
        check_time()
        number, cutter = list(cutters.items())[rng.integers(len(cutters))]
        try:
            if number not in guides:
                iw = IW(cutter.ground_task, config.width, abstract=config.abstract)
                guides[number] = PolicyGuide(policy.layout, iw).scored(policy.score)
        except GaveUp:
            continue
        start = cutter.task.init
        if rng.random() < FROM_A_WALK:
            start = cutter.walk(start, rng)
        suspects = _suspects(_player(policy, guides[number], rng), cutter, Site(number, start))
        yield from (suspects[i] for i in rng.permutation(len(suspects))[:SITES])


def _player(policy: Policy, guide: PolicyGuide, rng: np.random.Generator) -> Greedy:
    temperature = float(rng.choice(TEMPERATURES))
    solver = replace(policy.config.solver, select="sample" if temperature else "greedy")
    return Greedy(guide, solver, int(rng.integers(2**31)), temperature=temperature or 1)


def _suspects(step: Greedy, cutter: Cutter, start: Site) -> list[Site]:
    """Return the last jumps of a run that stalls or dies; or else those that come no nearer."""
    object_number = cutter.task.symbols.object_number
    jumps: list[Site] = []
    detours: list[Site] = []
    state = start.state
    distance = step.guide.distance(state)
    stall = Stall(distance)
    while cutter.task.open_goals(state):
        try:
            tree, choice, _ = step(state)
        except GaveUp:
            return jumps[-BEFORE:]
        objects = [name for action in tree.path(choice)[-ACTIONS:] for name in action[1:]]
        jumps.append(Site(start.task, state, [object_number[name] for name in objects]))
        state = tree.state(choice)
        distance_before = distance
        distance = step.guide.distance(state)
        if distance == math.inf:
            fatal = jumps.pop()._replace(goals=cutter.out_of_reach(state))
            return [*jumps[-1:], fatal, fatal]  # twice, for twice the weight
        if distance >= distance_before:
            detours.append(jumps[-1])
        if stall.note(distance) > STALL:
            return jumps[-STALL - 2 :]
    return detours
