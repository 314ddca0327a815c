"""An enumerated problem, with its optimal values."""

import numpy as np

from lightning_sketch.policy.layout import Layout
from lightning_sketch.policy.ranking import Observer
from lightning_sketch.search.iw import IW, Tree
from lightning_sketch.search.space import enumerate_space, goal_distances
from lightning_sketch.settings import Config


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
        self.observer = Observer(layout, iw)

    def tree(self, number: int) -> Tree:
        return self.space.iw(self.space.state(number))
