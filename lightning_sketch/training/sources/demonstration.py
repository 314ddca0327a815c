"""A plan as training data, for where no state space can be enumerated.

A candidate is judged by the rest of the plan: what that costs from there, if it still reaches the
goal once the steps that do not apply are left out. So a jump may take the steps in another order,
or cut some out. Of any other candidate nothing is known, and it counts as a detour.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.kernels.arrays import Bools, Doubles, Ints, Lists, flip, holds, packed
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.pddl.model import Action
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.runtime.clock import SILENT, alarm, check_time
from lightning_sketch.tasks.effects import NOTHING, Rules, index_rules, lacking, room, take
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.plans import Plans, find, state_after
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

LONGEST = 300  # steps: of a longer plan, only so many at its end are used
SUBGOALS = 0.3  # that an action of the rest is taken to need
DETOUR = 2.0  # what an unknown candidate is worse than the state itself


class Demonstration:
    """The states of the best jumps along a plan, with the values of all their candidates."""

    def __init__(self, task: Task, plan: Sequence[Action], layout: Layout, config: Config) -> None:
        self.task, self.plan, self.weights = task, plan, layout.weights(task)
        iw = IW(task, config.width, abstract=config.abstract, relevance=config.relevance)
        self.guide, plans = PolicyGuide(layout, iw), Plans(task)
        grounding, steps = plans.ground(plans.rows(plan))
        action_cost, rules = config.learning.action_cost, index_rules(grounding, len(task.atoms))
        prices = (action_cost + SUBGOALS) * self.weights.of(1, grounding.costs)
        self.states, self.values = list[State](), list[np.ndarray]()
        state, steps = state_after(task, grounding, steps[:-LONGEST]), steps[-LONGEST:]
        while task.open_goals(state) and len(tree := iw(state)):
            known = _Known(
                grounding, rules, prices, steps, task.goals, packed(state, len(task.atoms))
            )
            jumps = _Jumps(tree.differences.lists(), tree.parent, find(grounding, tree.action))
            rests, _ = _rests(known, jumps, 0, len(tree), alarm())
            check_time()
            rests[rests >= prices[steps].sum() - 1e-9] = np.inf
            choice = int((rests + action_cost * self.weights.of(tree.depth, tree.cost)).argmin())
            if rests[choice] == np.inf:
                break
            self.states.append(state)
            self.values.append(rests.clip(max=prices[steps].sum() + DETOUR).astype(np.float32))
            state = tree.state(choice)
            steps = steps[_rests(known, jumps, choice, choice + 1, SILENT)[1]]
        self.groups = [np.arange(len(self.states))]

    def tree(self, number: int) -> Tree:
        return self.guide.iw(self.states[number])

    def outcomes(self, number: int, tree: Tree) -> tuple[np.ndarray, np.ndarray]:
        """As of an `Instance`, but its candidates have no numbers."""
        return np.full(len(tree), -1), self.values[number]


class _Known(NamedTuple):
    grounding: Grounding
    rules: Rules
    prices: Doubles  # [actions]
    steps: Ints  # the rest of the plan
    goals: Ints
    bits: Ints  # the state


class _Jumps(NamedTuple):
    changes: Lists
    parent: Ints
    action: Ints  # the number of each one's last, or -1


@inline
def _strike_path(steps: Ints, jumps: _Jumps, candidate: int, kept: Bools) -> None:
    """Keep all steps but those that the jump has taken already."""
    for step in range(len(steps)):
        kept[step] = True
    while candidate >= 0:
        for step in range(len(steps) if jumps.action[candidate] >= 0 else 0):
            if kept[step] and steps[step] == jumps.action[candidate]:
                kept[step] = False
                break
        candidate = jumps.parent[candidate]


@kernel
def _rests(
    known: _Known, jumps: _Jumps, first: int, last: int, alarm: Ints
) -> tuple[Doubles, Bools]:
    """The price of the rest from each of these candidates, and the steps of it from the last."""
    known, jumps = borrow(known), borrow(jumps)
    grounding, steps, changes = known.grounding, known.steps, jumps.changes
    rests, kept = np.zeros(last - first), np.empty(len(steps), np.bool_)
    flipped, fired = room(grounding, known.bits)
    for candidate in range(first, last):
        bits = known.bits.copy()
        for i in range(changes.start[candidate], changes.start[candidate + 1]):
            flip(bits, changes.items[i] >> 1)
        _strike_path(steps, jumps, candidate, kept)
        for step in range(0 if alarm[0] else len(steps)):
            kept[step] &= lacking(grounding.needs, steps[step], bits) == NOTHING
            if kept[step]:
                take(grounding, known.rules, steps[step], bits, flipped, fired)
                rests[candidate - first] += known.prices[steps[step]]
        for goal in known.goals:
            if not holds(bits, goal):
                rests[candidate - first] = np.inf
    return rests, kept
