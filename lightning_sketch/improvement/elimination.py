"""Shortening a plan by action elimination (Nakhost and Müller).

Each action in turn is dropped with all later ones that then fail to apply, and the result stands
if it still reaches the goal. When the time is up, the rest of the plan stays as it is.
"""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, copy_to, owners, taken
from lightning_sketch.kernels.bits import count_unmet, holds
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import alarm
from lightning_sketch.tasks.plans import GroundPlan, ground_plan, plan_rows
from lightning_sketch.tasks.successors import Walker, applies, step
from lightning_sketch.tasks.task import Task


def eliminate_actions(task: Task, plan: Sequence[Action]) -> list[bool]:
    """Return whether to keep each action of a valid plan."""
    return needed_steps(ground_plan(task, plan_rows(task, plan))).tolist()


def needed_steps(plan: GroundPlan) -> Bools:
    walker = plan.walker_at(plan.task.init)
    return _eliminate(walker, plan.steps, plan.task.goal_literals, _last_chances(plan), alarm())


def _last_chances(plan: GroundPlan) -> Ints:
    """Return, for each literal that is a goal, the last step that may achieve it; and else NONE."""
    grounding = plan.grounding
    last_use = np.full(len(grounding.actions), NONE)
    last_use[plan.steps] = np.arange(len(plan.steps))
    action_of = grounding.action_of()
    effects = taken(grounding.effects, np.arange(len(action_of)))
    last_achiever = np.full(2 * len(plan.task.atoms), NONE)
    np.maximum.at(last_achiever, effects.items, last_use[action_of[owners(effects)]])
    last_chance = np.full_like(last_achiever, NONE)
    last_chance[plan.task.goal_literals] = last_achiever[plan.task.goal_literals]
    return last_chance


@kernel
def _eliminate(walker: Walker, plan: Ints, goals: Ints, last_chance: Ints, alarm: Ints) -> Bools:
    walker = borrow(walker)
    is_kept = np.ones(len(plan), np.bool_)
    dropped = np.empty(len(plan), np.int64)
    before_first = walker.bits.copy()
    for first in range(len(plan)):
        if alarm[0] or not is_kept[first]:
            continue
        # Numeric plans have long runs of one action, and each of a run is as needed as the first.
        is_in_run = first > 0 and is_kept[first - 1] and plan[first - 1] == plan[first]
        if is_in_run and len(walker.registers.values):
            step(walker, plan[first])
            continue
        copy_to(before_first, walker.bits)
        drops = 0
        may_reach_goal = True
        place = first
        while may_reach_goal and place < len(plan):
            if place > first and is_kept[place] and applies(walker, plan[place]):
                step(walker, plan[place])
            else:
                may_reach_goal = not _loses_goal(walker, plan[place], place, last_chance)
                dropped[drops] = place
                drops += 1
            place += 1
        reaches_goal = may_reach_goal and count_unmet(walker.bits, goals) == 0
        copy_to(walker.bits, before_first)
        if reaches_goal:
            for place in dropped[:drops]:
                is_kept[place] = False
        else:
            step(walker, plan[first])
    return is_kept


@inline
def _loses_goal(walker: Walker, action: int, place: int, last_chance: Ints) -> bool:
    """Tell whether dropping the step leaves a goal false for good. This keeps long plans quick."""
    effects = walker.transitions.grounding.effects
    for i in range(effects.start[action], effects.start[action + 1]):
        if last_chance[effects.items[i]] == place and not holds(walker.bits, effects.items[i]):
            return True
    return False
