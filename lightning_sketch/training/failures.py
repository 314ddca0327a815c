"""Where a policy's rollouts on the training problems go wrong."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lightning_sketch.errors import GaveUp
from lightning_sketch.policy.greedy import Greedy
from lightning_sketch.policy.policy import Policy
from lightning_sketch.policy.ranking import Observer
from lightning_sketch.search.iw import IW
from lightning_sketch.search.task import State
from lightning_sketch.training.focus import Cutter
from lightning_sketch.training.focusing import Site

STALL = 12  # subgoals without a shorter relaxed plan, after which a rollout has gone wrong
BEFORE = 6  # a dead end is blamed on about this many subgoals before it
SITES = 3  # per rollout
SAMPLED = 0.5  # the share of the rollouts that sample their jumps
ROLLOUTS = 40  # at a time, at most


class _Jump(NamedTuple):
    state: State
    distance: float
    objects: list[int]  # of its last action


def failure_sites(
    policy: Policy, cutters: list[Cutter | None], rng: np.random.Generator
) -> Iterator[Site]:
    usable = [(number, cutter) for number, cutter in enumerate(cutters) if cutter]
    observers: dict[int, Observer] = {}
    for _ in range(ROLLOUTS if usable else 0):
        number, cutter = usable[rng.integers(len(usable))]
        task, config = cutter.task, policy.config
        try:
            if number not in observers:
                iw = IW(task, config.width, abstract=config.abstract, grounding=cutter.grounding)
                observers[number] = Observer(policy.layout, iw)
        except GaveUp:
            continue
        start = cutter.walk(task.init, rng) if rng.random() < 0.5 else task.init
        # A sampled run also finds the mistakes that the policy only nearly makes.
        solver = replace(config.solver, select="sample" if rng.random() < SAMPLED else "greedy")
        step = Greedy(observers[number], policy.score, solver, int(rng.integers(2**31)))
        suspects = _suspects(step, start)
        for i in rng.permutation(len(suspects))[:SITES]:
            yield Site(number, suspects[i].state, suspects[i].objects)


def _suspects(step: Greedy, state: State) -> list[_Jump]:
    """The last jumps of a run that stalls or ends short of the goal."""
    observer, jumps = step.observer, list[_Jump]()
    best, idle = np.inf, 0
    while observer.task.open_goals(state):
        distance = observer.distance(state)
        best, idle = min(best, distance), 0 if distance < best else idle + 1
        if idle > STALL:
            return jumps[-STALL - 2 :]
        try:
            tree, choice, _ = step(state)
        except GaveUp:
            return jumps[-BEFORE:]
        jumps.append(_Jump(state, distance, tree.action[choice, 1:].tolist()))
        state = tree.state(choice)
    return []
