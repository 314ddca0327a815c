"""A plan with what each of its steps reads and writes."""

import math
from typing import NamedTuple

import numpy as np

from lightning_sketch.improvement.elimination import needed_steps
from lightning_sketch.kernels.arrays import Ints, Lists, as_lists, holds, packed
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.tasks.effects import NOTHING, Rules, apply, derive, index_rules, lacking, room
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.plans import Plans, state_after
from lightning_sketch.tasks.task import State, Task


class Uses(NamedTuple):
    """Lists of literals, one for each step."""

    reads: Lists  # what it and its effects that fire need
    guards: Lists  # those, and for each other effect a literal that keeps it from firing
    writes: Lists  # what it makes hold, derived atoms too


class Course:
    """`rows` are actions, which need not be a plan: then `cost` is infinite."""

    def __init__(self, plans: Plans, rows: np.ndarray) -> None:
        self.plans, self.task, self.rows = plans, plans.task, rows
        self.grounding, self.steps = plans.ground(rows)
        atoms = len(self.task.atoms)
        self.rules, bits = index_rules(self.grounding, atoms), packed(self.task.init, atoms)
        self.costs = costs_of(self.task, self.grounding)[self.steps]
        self.uses, valid = _run(self.grounding, self.rules, self.steps, bits, self.task.goals)
        self.cost = math.fsum(self.costs.tolist()) if valid else math.inf

    def __len__(self) -> int:
        return len(self.rows)

    def state_after(self, places: np.ndarray) -> State:
        return state_after(self.task, self.grounding, self.steps[places], self.rules)

    def eliminated(self) -> "Course":
        kept = needed_steps(self.task, self.grounding, self.steps, self.rules)
        return self if kept.all() else Course(self.plans, self.rows[kept])


def costs_of(task: Task, grounding: Grounding) -> np.ndarray:
    return grounding.costs if task.problem.has_costs else np.ones(len(grounding.costs))


@kernel
def _run(
    grounding: Grounding, rules: Rules, steps: Ints, bits: Ints, goals: Ints
) -> tuple[Uses, bool]:
    grounding, rules = borrow(grounding), borrow(rules)
    needs, sets, effects, valid = grounding.needs, grounding.sets, grounding.effects, True
    flipped, fired = room(grounding, bits)
    reads, guards, writes = [0 for _ in range(0)], [0 for _ in range(0)], [0 for _ in range(0)]
    starts = np.zeros((3, len(steps) + 1), np.int64)
    for step in range(len(steps)):
        action = steps[step]
        valid &= lacking(needs, action, bits) == NOTHING
        fired[0], count = action, 1
        for row in range(effects[action], effects[action + 1]) if len(effects) else range(0, 0):
            fired[count], lack = row, lacking(needs, row, bits)
            count += lack == NOTHING
            if lack != NOTHING:
                guards.append(lack ^ 1)
        basic = apply(grounding, action, bits, flipped, fired)
        for row in fired[:count]:
            for i in range(needs.start[row], needs.start[row + 1]):
                reads.append(needs.items[i])
                guards.append(needs.items[i])
            for i in range(sets.start[row], sets.start[row + 1]):
                if holds(bits, sets.items[i]):
                    writes.append(sets.items[i])
        for i in range(basic, derive(grounding, rules, bits, flipped, basic)):
            writes.append(flipped[i])
        starts[0, step + 1], starts[1, step + 1] = len(reads), len(guards)
        starts[2, step + 1] = len(writes)
    for goal in goals:
        valid &= holds(bits, goal)
    reading = as_lists(starts[0], reads), as_lists(starts[1], guards)
    return Uses(*reading, as_lists(starts[2], writes)), valid
