"""A guide that has learned nothing, for a task that is too large to ground."""

import numpy as np

from lightning_sketch.solvers.guide import NO_SHORTCUTS, Ranking, Shortcuts
from lightning_sketch.tasks.facts import State
from lightning_sketch.width.iw import IW

GOAL_LOGIT = 20  # for each goal that a jump gains
ACTION_LOGIT = -0.1
MOST_MOVES = 3  # added atoms about an open goal's first object, each of which is worth a logit
RANK_WORK = 100_000
ATOM_WORK = 30


class GoalGuide:
    """It prefers jumps that gain goals, and then those that move an open goal's first object."""

    def __init__(self, iw: IW) -> None:
        self.iw = iw
        self.task = iw.task
        self.work = 0

    def rank(self, state: State, shortcuts: Shortcuts = NO_SHORTCUTS) -> Ranking:
        task = self.task
        tree = self.iw(state)
        wanted = task.goal_objects()[task.is_open_goal(state), 0]
        is_move = np.zeros(2 * len(task.atoms), np.int64)  # of each literal
        is_move[1::2] = np.isin(task.atoms[:, 1:], wanted[wanted >= 0]).any(axis=1)
        moves = tree.differences.totals(is_move).clip(0, MOST_MOVES)
        self.work += tree.work + RANK_WORK + ATOM_WORK * len(task.atoms)
        return Ranking(tree, GOAL_LOGIT * tree.goals_gained() + moves + ACTION_LOGIT * tree.depth)

    def reads_relaxed_plan(self, shortcuts: Shortcuts) -> bool:
        return False

    def distance(self, state: State) -> float:
        return self.task.open_goals(state)
