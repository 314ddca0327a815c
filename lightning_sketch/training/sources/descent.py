"""A teacher for numeric problems, which takes the jump that most shortens the relaxed plan.

The search closes a gap by other actions than IW does, so its plans can break into many short jumps.
This one's plans are made of jumps from the first.
"""

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.pddl.model import Action
from lightning_sketch.policy.distances import RelaxedPlans
from lightning_sketch.policy.policy import Policy
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.space import UNIT_WEIGHTS
from lightning_sketch.width.tree import Tree

# These are in actions of the relaxed plan.
GOAL_WORTH = 1e6  # so that reaching a goal comes first
ACTION_PRICE = 0.3  # for each action of the jump


def descend(task: Task, config: Config, seconds: float) -> list[Action] | None:
    relaxed_plans = RelaxedPlans(task, task.relevant_actions, UNIT_WEIGHTS)

    def scores(_task: Task, _state: State, tree: Tree) -> np.ndarray:
        plans = [relaxed_plans.of(tree.state(candidate)) for candidate in range(len(tree))]
        distances = np.array([plan.length if plan else np.inf for plan in plans])
        return GOAL_WORTH * tree.goals_gained() - distances - ACTION_PRICE * tree.depth

    teacher = Policy.from_function(scores, config=config)
    return teacher.rollout(task, time_limit=seconds).plan
