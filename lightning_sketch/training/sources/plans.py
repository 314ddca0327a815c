"""A plan as training data, for where no state space can be enumerated.

A candidate is judged by the rest of the plan: what that costs from there, if it still reaches the
goal once the steps that do not apply are left out. So a jump may take the steps in another order,
or cut some out. Of any other candidate nothing is known, and it counts as a detour.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.kernels.arrays import NONE, Bools, Doubles, Ints, Lists, copy_to, fill
from lightning_sketch.kernels.bits import count_unmet, flip
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.pddl.model import Action
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.runtime.clock import SILENT, alarm, check_time
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.plans import ground_plan, plan_rows
from lightning_sketch.tasks.successors import Walker, applies, step
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import jump_cost
from lightning_sketch.width.tree import Tree

LONGEST = 300  # steps: of a longer plan, only so many at its end are used
LONGEST_NUMERIC = 3000  # where one jump may take hundreds

SUBGOALS = 0.3  # that an action of the rest is taken to need
DETOUR = 2.0  # what an unknown candidate is worse than the state itself


class Demonstration:
    """It has the states of the best jumps along a plan, with the values of all their candidates."""

    def __init__(
        self,
        task: Task,
        plan: Sequence[Action],
        layout: Layout,
        config: Config,
        start: State | None = None,
    ) -> None:
        self.task = task
        self.start = task.init if start is None else start
        self.plan = plan
        self.weights = layout.weights(task)
        self.action_cost = config.learning.action_cost
        iw = IW(task, config.width, abstract=config.abstract, relevance=config.relevance)
        self.guide = PolicyGuide(layout, iw)
        self.states: list[State] = []
        self.values: list[np.ndarray] = []
        self.jump_costs: list[float] = []  # of the best jump from each of the states
        self._trees: list[Tree] = []  # kept in a numeric task, where they are slow to grow again
        self._follow()
        self.groups = [np.arange(len(self.states))]

    @classmethod
    def rebuilt(
        cls,
        task: Task,
        layout: Layout,
        config: Config,
        plan: list[Any],
        changed: Sequence[Any] = (),
    ) -> "Demonstration":
        """Make it again from its record."""
        start = task.state_with(changed) if changed else None
        return cls(task, [tuple(action) for action in plan], layout, config, start)

    def record(self) -> list[Any]:
        """Return the plan by names, and the rows of any atoms in which its start differs."""
        plan = [list(action) for action in self.plan]
        changed = self.task.changes_to(self.start)
        return [plan, changed] if changed else [plan]

    def tree(self, number: int) -> Tree:
        return self._trees[number] if self._trees else self.guide.iw(self.states[number])

    def costs(self, tree: Tree) -> np.ndarray:
        """Return the cost of the jump to each candidate."""
        return jump_cost(self.weights.of(tree.depth, tree.cost), self.action_cost)

    def outcomes(self, number: int, tree: Tree) -> tuple[np.ndarray, np.ndarray]:
        """Return what an `Instance` does, but the candidates have no state numbers."""
        return np.full(len(tree), -1), self.values[number]

    def _follow(self) -> None:
        task = self.task if self.start is self.task.init else self.task.at(self.start)
        longest = LONGEST_NUMERIC if task.facts.variables else LONGEST
        plan = ground_plan(task, plan_rows(task, self.plan))
        prices = (self.action_cost + SUBGOALS) * self.weights.of(1, plan.grounding.costs)
        state = plan.state_after(slice(-longest))
        steps = plan.steps[-longest:]
        while task.open_goals(state):
            tree = self.guide.iw(state)
            if not len(tree):
                return
            rest = _Rest(plan.walker_at(state), steps, prices, task.goal_literals)
            jumps = _Jumps(tree.differences.lists(), tree.parent, plan.grounding.find(tree.action))
            values, _ = _rest_from(rest, jumps, 0, len(tree), alarm())
            check_time()
            own_value = prices[steps].sum()
            values[values >= own_value - 1e-9] = np.inf  # a jump must leave less to do
            costs = self.costs(tree)
            choice = int((costs + values).argmin())
            if values[choice] == np.inf:
                return
            self.states.append(state)
            if task.facts.variables:
                self._trees.append(tree.without_paths())
            self.jump_costs.append(float(costs[choice]))
            self.values.append(self._with_guesses(tree, values, own_value).astype(np.float32))
            state = tree.state(choice)
            _, is_left = _rest_from(rest, jumps, choice, choice + 1, SILENT)
            steps = steps[is_left]

    def _with_guesses(self, tree: Tree, values: np.ndarray, own_value: float) -> np.ndarray:
        """An unknown candidate is a detour; or in a numeric task, perhaps a proven dead end."""
        guessed = values.clip(max=own_value + DETOUR)
        if self.task.facts.variables:
            for candidate in np.flatnonzero(values == np.inf).tolist():
                if self.guide.distance(tree.state(candidate)) == np.inf:
                    guessed[candidate] = np.inf
        return guessed


class _Rest(NamedTuple):
    """This is what is left of the plan at the tree's root."""

    walker: Walker
    steps: Ints
    prices: Doubles  # [actions]
    goals: Ints


class _Jumps(NamedTuple):
    changes: Lists
    parent: Ints
    action: Ints  # the number of each one's last, or NONE if the plan's grounding lacks it


@kernel
def _rest_from(
    rest: _Rest, jumps: _Jumps, first: int, last: int, alarm: Ints
) -> tuple[Doubles, Bools]:
    """Return the rest's price from each of these candidates, and its steps from the last."""
    rest = borrow(rest)
    jumps = borrow(jumps)
    walker = rest.walker
    root = walker.bits.copy()
    prices = np.zeros(last - first)
    is_left = np.empty(len(rest.steps), np.bool_)
    for candidate in range(first, last):
        if alarm[0]:
            break
        for i in range(jumps.changes.start[candidate], jumps.changes.start[candidate + 1]):
            flip(walker.bits, jumps.changes.items[i] >> 1)
        _strike_path(rest.steps, jumps, candidate, is_left)
        for place in range(len(rest.steps)):
            is_left[place] &= applies(walker, rest.steps[place])
            if is_left[place]:
                step(walker, rest.steps[place])
                prices[candidate - first] += rest.prices[rest.steps[place]]
        if count_unmet(walker.bits, rest.goals):
            prices[candidate - first] = np.inf
        copy_to(walker.bits, root)
    return prices, is_left


@inline
def _strike_path(steps: Ints, jumps: _Jumps, candidate: int, is_left: Bools) -> None:
    """Leave all steps but those that the jump has taken already."""
    fill(is_left, True)
    while candidate != NONE:
        for place in range(len(steps)):
            if is_left[place] and steps[place] == jumps.action[candidate]:
                is_left[place] = False
                break
        candidate = jumps.parent[candidate]
