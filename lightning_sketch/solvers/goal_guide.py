"""A guide that has learned nothing, for a task that is too large to ground."""

import numpy as np

from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.solvers.siw import goals_gained
from lightning_sketch.tasks.task import State
from lightning_sketch.width.iw import IW

GOAL = 20  # logits for a goal that a jump gains. An action costs 0.1.


class GoalGuide:
    """It prefers jumps that gain goals, and then those that move an open goal's first object."""

    knows_distances = False

    def __init__(self, iw: IW) -> None:
        self.iw, self.task, self._work = iw, iw.task, 0

    @property
    def work(self) -> int:
        return self.iw.work + self._work

    def hurry(self, blind: bool, coarse: bool) -> None:
        pass

    def rank(self, state: State) -> Ranking:
        task, tree = self.task, self.iw(state)
        is_open = task.truth(state)[task.goals >> 1] != task.goals & 1
        firsts = task.goal_objects()[is_open, 0]
        about = np.isin(task.atoms[:, 1:], firsts[firsts >= 0]).any(axis=1)
        values = np.stack([np.zeros_like(about), about], axis=1).ravel().astype(np.int64)
        near = tree.differences.totals(values).clip(0, 3)
        self._work += 100_000 + 30 * about.size
        return Ranking(tree, GOAL * goals_gained(task, tree) + near - 0.1 * tree.depth)

    def distance(self, state: State) -> float:
        return self.task.open_goals(state)
