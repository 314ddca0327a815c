"""An enumerated problem, with its optimal values."""

from collections.abc import Iterator

import numpy as np

from lightning_sketch.policy.layout import Layout
from lightning_sketch.policy.ranking import Observer
from lightning_sketch.search.iw import IW, Tree
from lightning_sketch.search.kernel import grouped
from lightning_sketch.search.space import Jumps, enumerate_space, goal_distances
from lightning_sketch.settings import Config

WALKS, STEPS = 2_000, 6  # back from the goals; each step gives a group of states
UNIFORM = 3  # further groups, each of all the states


class Instance:
    """It raises `TooLarge` past `max_states`. The graph of N_k is not kept, only what it gives."""

    def __init__(self, iw: IW, layout: Layout, config: Config, max_states: int) -> None:
        self.task, action_cost = iw.task, config.learning.action_cost
        self.space, jumps = enumerate_space(iw, max_states, config.data.max_jumps, layout.weights)
        self.jumps, self.is_goal = len(jumps.successors), self.space.is_goal()
        self.distances = goal_distances(jumps, self.is_goal, 0.0)  # in subgoals
        self.values = (
            goal_distances(jumps, self.is_goal, action_cost) if action_cost else self.distances
        )
        self.alive = np.flatnonzero(np.isfinite(self.distances) & ~self.is_goal)
        levels = self.distances[self.alive]
        self.by_distance = [self.alive[levels == level] for level in np.unique(levels)]
        self.groups = self.by_distance  # training draws a group, and then one of its states
        if config.learning.sampling == "walks":
            self.groups = [*_walks_back(jumps, self.is_goal), *[self.alive] * UNIFORM]
        elif config.learning.sampling == "uniform":
            self.groups = [self.alive]
        self.observer = Observer(layout, iw)

    def tree(self, number: int) -> Tree:
        return self.space.iw(self.space.state(number))


def _walks_back(jumps: Jumps, is_goal: np.ndarray) -> Iterator[np.ndarray]:
    """The states after each step of random walks back from the goals, which need no values.

    Drawn uniformly, so few states are near a goal that a learned critic drifts upwards.
    """
    sources = np.arange(len(is_goal), dtype=np.int32).repeat(jumps.sizes)
    kept, rng = ~is_goal[sources], np.random.default_rng(0)
    start, before = grouped(jumps.successors[kept], sources[kept], len(is_goal))
    states, counts = np.flatnonzero(is_goal), np.diff(start)
    for _ in range(STEPS):
        if not len(states := states[counts[states] > 0]):
            return
        states = rng.choice(states, WALKS)
        yield (states := before[start[states] + rng.integers(counts[states])])
