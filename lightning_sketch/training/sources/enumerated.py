"""A problem whose states are all enumerated, with their optimal values."""

from collections.abc import Iterator

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.kernels.arrays import Lists, grouped
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import Jumps, enumerate_space, goal_distances, jump_cost
from lightning_sketch.width.tree import Tree

WALKS = 2_000
# The steps of the random walks. Each step gives a group of states.
STEPS_FROM_GOALS = 4
STEPS_FROM_START = 3


class Instance:
    """It raises `TooLarge` past `max_states`. The graph of N_k is not kept, only what it gives."""

    def __init__(self, iw: IW, layout: Layout, config: Config, max_states: int) -> None:
        self.task = iw.task
        self.weights = layout.weights(iw.task)
        self.action_cost = config.learning.action_cost
        self.space, jumps = enumerate_space(iw, max_states, config.data.max_jumps, self.weights)
        self.jumps = len(jumps.successors)
        self.is_goal = self.space.is_goal()
        self.distances = goal_distances(jumps, self.is_goal, 0.0)  # in subgoals
        self.values = self.distances  # in the jumps' costs
        if self.action_cost:
            self.values = goal_distances(jumps, self.is_goal, self.action_cost)

        # A state is alive if it is neither a goal nor a dead end.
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

    def costs(self, tree: Tree) -> np.ndarray:
        """Return the cost of the jump to each candidate."""
        return jump_cost(self.weights.of(tree.depth, tree.cost), self.action_cost)

    def outcomes(self, number: int, tree: Tree) -> tuple[np.ndarray, np.ndarray]:
        """Return the state number and the value of each candidate."""
        successors = self.space.successors(number, tree)
        return successors, self.values[successors]

    def _along_walks(self, jumps: Jumps) -> list[np.ndarray]:
        """Return groups that need no values: all states, and those near a goal or the start.

        Drawn uniformly, so few are near a goal that a learned critic drifts upwards.
        """
        states = len(self.is_goal)
        is_alive = np.isin(np.arange(states), self.alive)
        sources = np.arange(states, dtype=np.int32).repeat(jumps.sizes)
        from_alive = is_alive[sources]
        among_alive = from_alive & is_alive[jumps.successors]
        predecessors = grouped(jumps.successors[from_alive], sources[from_alive], states)
        successors = grouped(sources[among_alive], jumps.successors[among_alive], states)
        start = np.flatnonzero(is_alive[:1])
        groups = [
            self.alive,
            self.alive,  # twice, for twice the weight
            start,
            *_walk(predecessors, np.flatnonzero(self.is_goal), STEPS_FROM_GOALS),
            *_walk(successors, start, STEPS_FROM_START),
        ]
        return [group for group in groups if len(group)]


def _walk(neighbours: Lists, states: np.ndarray, steps: int) -> Iterator[np.ndarray]:
    """Yield where many random walks from these states are after each step."""
    counts = neighbours.sizes()
    rng = np.random.default_rng(0)
    for _ in range(steps):
        can_go_on = states[counts[states] > 0]
        if not len(can_go_on):
            return
        states = rng.choice(can_go_on, WALKS)
        states = neighbours.items[neighbours.start[states] + rng.integers(counts[states])]
        yield states
