"""A plan with the read set and the write set of each of its steps."""

import math
from typing import NamedTuple

import numpy as np

from lightning_sketch.improvement.elimination import needed_steps
from lightning_sketch.kernels.arrays import NONE, Ints, Lists, as_lists
from lightning_sketch.kernels.bits import count_unmet, holds
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.pddl.model import Action
from lightning_sketch.tasks.grounders import Grounder
from lightning_sketch.tasks.plans import costs_of, ground_plan, holds_exactly
from lightning_sketch.tasks.successors import (
    Walker,
    applies,
    apply_effects,
    conditionals_of,
    derive,
    first_unmet,
)
from lightning_sketch.tasks.task import Task


class Accesses(NamedTuple):
    """Each of these has a list of literals for each step."""

    reads: Lists  # the preconditions of the action, and of its conditional effects that fire
    guards: Lists  # those, and for each other conditional effect a literal that holds it off
    writes: Lists  # what it makes hold, derived atoms too


class AnnotatedPlan:
    """`rows` are actions, as (schema, *objects). If they are no plan, then `cost` is infinite."""

    def __init__(self, task: Task, rows: np.ndarray, grounder: Grounder) -> None:
        self.task = task
        self.rows = rows
        self.grounder = grounder
        self.ground = ground_plan(task, rows, grounder)
        self.costs = costs_of(task, self.ground.grounding)[self.ground.steps]
        walker = self.ground.walker_at(task.init)
        self.accesses, is_valid = _trace(walker, self.ground.steps, task.goal_literals)
        self.cost = _total(self.costs) if is_valid else math.inf
        self.last_values = walker.registers.values
        self._has_overflowed = walker.registers.has_overflowed

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_free(self) -> bool:
        """This tells whether its cost is one that no plan can be below."""
        return self.cost == 0

    @property
    def mean_cost(self) -> float:
        return self.cost / len(self)

    def stands(self) -> bool:
        """Tell whether a plan that the kernels accept is one without their rounding too."""
        is_exact = self.task.is_exact and not self._has_overflowed
        return is_exact or holds_exactly(self.task, self.names())

    def names(self) -> list[Action]:
        return [self.task.action_name(row) for row in self.rows]

    def replaced_by(self, rows: np.ndarray) -> "AnnotatedPlan":
        return AnnotatedPlan(self.task, rows, self.grounder)

    def eliminated(self) -> "AnnotatedPlan":
        """Return the plan after action elimination."""
        is_kept = needed_steps(self.ground)
        return self if is_kept.all() else self.replaced_by(self.rows[is_kept])


class ValuedPlan(AnnotatedPlan):
    """Its `cost` is the value of a metric, which is no sum of its steps' `costs`."""

    @property
    def mean_cost(self) -> float:
        return float(self.costs.sum()) / max(1, len(self)) or 1.0

    def eliminated(self) -> AnnotatedPlan:
        """A step that the goal can do without may yet better the metric."""
        shorter = super().eliminated()
        return shorter if shorter.cost <= self.cost else self


def _total(costs: np.ndarray) -> float:
    try:
        return math.fsum(costs.tolist())
    except OverflowError:
        return math.inf


@kernel
def _trace(walker: Walker, steps: Ints, goals: Ints) -> tuple[Accesses, bool]:
    """Take the steps. Return what each reads and writes, and whether they are a plan."""
    walker = borrow(walker)
    grounding = walker.transitions.grounding
    preconditions = grounding.preconditions
    effects = grounding.effects
    reads = [0 for _ in range(0)]  # this is how Numba is told the type of an empty list
    guards = [0 for _ in range(0)]
    writes = [0 for _ in range(0)]
    read_start = np.zeros(len(steps) + 1, np.int64)
    guard_start = np.zeros(len(steps) + 1, np.int64)
    write_start = np.zeros(len(steps) + 1, np.int64)
    fired = np.empty(len(walker.fired), np.int64)
    is_valid = True

    for step in range(len(steps)):
        action = steps[step]
        is_valid &= applies(walker, action)
        fired[0] = action
        count = 1
        for conditional in conditionals_of(grounding, action):
            unmet = first_unmet(grounding, conditional, walker.bits)
            if unmet == NONE:
                fired[count] = conditional
                count += 1
            else:
                guards.append(unmet ^ 1)

        basic_flips = apply_effects(walker, action)
        for operator in fired[:count]:
            for i in range(preconditions.start[operator], preconditions.start[operator + 1]):
                reads.append(preconditions.items[i])
                guards.append(preconditions.items[i])
            for i in range(effects.start[operator], effects.start[operator + 1]):
                if holds(walker.bits, effects.items[i]):  # a delete may have lost to an add
                    writes.append(effects.items[i])
        for i in range(basic_flips, derive(walker, basic_flips)):
            writes.append(walker.flipped[i])

        read_start[step + 1] = len(reads)
        guard_start[step + 1] = len(guards)
        write_start[step + 1] = len(writes)

    accesses = Accesses(
        as_lists(read_start, reads), as_lists(guard_start, guards), as_lists(write_start, writes)
    )
    return accesses, is_valid and count_unmet(walker.bits, goals) == 0
