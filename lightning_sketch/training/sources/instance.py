"""An enumerated problem, with its optimal values."""

from collections.abc import Iterator

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.kernels.arrays import Lists, grouped
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import Jumps, enumerate_space, goal_distances
from lightning_sketch.width.tree import Tree

WALKS = 2_000
BACK, FORWARD = 4, 3  # the steps of a random walk; each gives a group of states


class Instance:
    """It raises `TooLarge` past `max_states`. The graph of N_k is not kept, only what it gives."""

    def __init__(self, iw: IW, layout: Layout, config: Config, max_states: int) -> None:
        self.task, action_cost = iw.task, config.learning.action_cost
        self.weights = layout.weights(iw.task)
        self.space, jumps = enumerate_space(iw, max_states, config.data.max_jumps, self.weights)
        self.jumps, self.is_goal = len(jumps.successors), self.space.is_goal()
        self.distances = goal_distances(jumps, self.is_goal, 0.0)  # in subgoals
        self.values = self.distances
        if action_cost:
            self.values = goal_distances(jumps, self.is_goal, action_cost)
        self.alive = np.flatnonzero(np.isfinite(self.distances) & ~self.is_goal)
        levels = self.distances[self.alive]
        self.by_distance = [self.alive[levels == level] for level in np.unique(levels)]
        self.groups = self.by_distance  # training draws a group, and then one of its states
        if config.learning.sampling == "walks":
            self.groups = self._along_walks(jumps)
        elif config.learning.sampling == "uniform":
            self.groups = [self.alive]
        self.guide = PolicyGuide(layout, iw)

    def tree(self, number: int) -> Tree:
        return self.space.iw(self.space.state(number))

    def outcomes(self, number: int, tree: Tree) -> tuple[np.ndarray, np.ndarray]:
        """The state number and the value of each candidate."""
        successors = self.space.successors(number, tree)
        return successors, self.values[successors]

    def _along_walks(self, jumps: Jumps) -> list[np.ndarray]:
        """Groups that need no values: all states, and those near a goal or near the start.

        Drawn uniformly, so few are near a goal that a learned critic drifts upwards.
        """
        alive = np.isin(np.arange(len(self.is_goal)), self.alive)
        sources = np.arange(len(alive), dtype=np.int32).repeat(jumps.sizes)
        kept = alive[sources]
        before = grouped(jumps.successors[kept], sources[kept], len(alive))
        kept &= alive[jumps.successors]
        after = grouped(sources[kept], jumps.successors[kept], len(alive))
        start = np.flatnonzero(alive[:1])
        walks = *_walk(before, np.flatnonzero(self.is_goal), BACK), *_walk(after, start, FORWARD)
        return [group for group in (self.alive, self.alive, start, *walks) if len(group)]


def _walk(steps: Lists, states: np.ndarray, length: int) -> Iterator[np.ndarray]:
    counts, rng = np.diff(steps.start), np.random.default_rng(0)
    for _ in range(length):
        if not len(states := states[counts[states] > 0]):
            return
        states = rng.choice(states, WALKS)
        yield (states := steps.items[steps.start[states] + rng.integers(counts[states])])
