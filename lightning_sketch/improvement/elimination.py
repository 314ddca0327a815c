"""Shortening a plan by action elimination (Nakhost and Müller).

Each action in turn is dropped with all later ones that then fail to apply, and the result stands
if it still reaches the goal. When the time is up, the rest of the plan stays as it is.
"""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Ints, Lists, holds, owners, packed, taken
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import alarm
from lightning_sketch.tasks.effects import NOTHING, Rules, index_rules, lacking, room, take
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.plans import Plans
from lightning_sketch.tasks.task import Task


def eliminate_actions(task: Task, plan: Sequence[Action]) -> list[bool]:
    """Which actions of a valid plan to keep."""
    plans = Plans(task)
    grounding, steps = plans.ground(plans.rows(plan))
    return needed_steps(task, grounding, steps, index_rules(grounding, len(task.atoms))).tolist()


def needed_steps(task: Task, grounding: Grounding, steps: Ints, rules: Rules) -> Bools:
    atoms = len(task.atoms)
    last = _last_chances(grounding, steps, task.goals, atoms)
    return _eliminate(grounding, rules, packed(task.init, atoms), steps, task.goals, last, alarm())


def _last_chances(grounding: Grounding, steps: Ints, goals: Ints, atoms: int) -> Ints:
    """[literals]: for a goal, the last step that may set it, and else -1."""
    of_action, last = np.full(len(grounding.actions), -1), np.full(2 * atoms, -1)
    of_action[steps] = np.arange(len(steps))
    sets = taken(grounding.sets, np.arange(len(actions := grounding.row_actions())))
    np.maximum.at(last, sets.items, of_action[actions[owners(sets)]])
    return np.where(np.isin(np.arange(len(last)), goals), last, -1)


@inline
def _loses_goal(sets: Lists, action: int, step: int, last: Ints, bits: Ints) -> bool:
    """Whether dropping the step leaves a goal false for good. This keeps long plans quick."""
    for i in range(sets.start[action], sets.start[action + 1]):
        if last[sets.items[i]] == step and not holds(bits, sets.items[i]):
            return True
    return False


@kernel
def _eliminate(
    grounding: Grounding,
    rules: Rules,
    state: Ints,
    plan: Ints,
    goals: Ints,
    last: Ints,
    alarm: Ints,
) -> Bools:
    grounding, rules = borrow(grounding), borrow(rules)
    flipped, fired = room(grounding, state)
    keep, dropped = np.ones(len(plan), np.bool_), np.empty(len(plan), np.int64)
    for first in range(len(plan)):
        if alarm[0] or not keep[first]:
            continue
        trial, drops, solved, step = state.copy(), 0, True, first
        while solved and step < len(plan):
            action = plan[step]
            if step > first and keep[step] and lacking(grounding.needs, action, trial) == NOTHING:
                take(grounding, rules, action, trial, flipped, fired)
            else:
                solved = not _loses_goal(grounding.sets, action, step, last, trial)
                dropped[drops] = step
                drops += 1
            step += 1
        for i in range(len(goals) * solved):
            solved &= holds(trial, goals[i])
        for i in range(drops * solved):
            keep[dropped[i]] = False
        if not solved:
            take(grounding, rules, plan[first], state, flipped, fired)
    return keep
