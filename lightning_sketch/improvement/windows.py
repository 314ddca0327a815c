"""Improving a plan by replanning a causal window of it.

1. Grow a window from a random step, and move every other step in front of it or behind it.
2. Regress the goal through the steps behind. That gives the window's own goal.
3. Ground only the actions over the window's objects and a few others. So the task may be too large
   to ground whole.
4. Search from the state in front, by weighted A*, for a way that costs no more than the window.

In a numeric task the window's goal has floors too. A metered one has a floor for its metric, in
place of the bound on the cost.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.astar import BoundedAStar, state_bytes
from lightning_sketch.improvement.causality import grow_window, regress
from lightning_sketch.improvement.floors import (
    Floor,
    floors_before,
    search_task_with,
    with_variables,
)
from lightning_sketch.improvement.incumbent import STEP_WORK, Incumbent, prices
from lightning_sketch.improvement.metered import MeteredPlan, floor_at, merit
from lightning_sketch.improvement.neighbours import Neighbours
from lightning_sketch.kernels.bits import literal_mask
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.plans import costs_of

# No one shape suits every domain, so each combination of these is a worker of its own.
SIZES = 6, 12, 24, 48, 96, 192
OTHERS = 0, 2, 8, 32, 10**9
EFFORTS = 100_000, 1_000_000  # the work allowed for each step of the window
# Each search draws one of each.
WEIGHTS = 1.2, 2.0, 4.0  # of h_FF in the order of A*
TRUSTS = 0.7, 1.0  # the share of h_FF that counts in pruning against the bound

FREE_ACTIONS = 1000  # that any window may ground
WORK_FOR_AN_ACTION = 500  # it may ground one more for so much of its work
WORK_FOR_A_NODE = 200
# What a try takes beside grounding and searching, in units of about a nanosecond
TRY_WORK = 700_000
ATOM_WORK = 40
ACTION_WORK = 300
FLOORS_WORK = 1_500_000


class Shape(NamedTuple):
    size: int  # steps, at most
    others: int  # further objects of each kind
    work: int
    # This matters in ADL and with numbers. A strict window keeps all that later steps might read.
    # Any other keeps only what they plainly read, so its new plan may prove invalid.
    is_strict: bool = False


class Cut(NamedTuple):
    """Each has the places of some steps. Together, in this order, they are a plan too."""

    front: np.ndarray
    window: np.ndarray
    back: np.ndarray


def shapes_for(plan: AnnotatedPlan, neighbours: Neighbours) -> list[Shape]:
    """Return the shapes that are worth trying on a plan like this."""
    sizes = SIZES[: 1 + np.searchsorted(SIZES, len(plan))]
    others = sorted({min(count, neighbours.most_of_a_kind) for count in OTHERS})
    strictness = [False] if plan.ground.grounding.is_strips else [False, True]
    return [
        Shape(size, count, size * effort, is_strict)
        for size, count, effort, is_strict in product(sizes, others, EFFORTS, strictness)
    ]


class WindowReplanner:
    """This worker replans windows of one shape in the current plan."""

    def __init__(
        self, incumbent: Incumbent, shape: Shape, neighbours: Neighbours, rng: np.random.Generator
    ) -> None:
        self.incumbent = incumbent
        self.task = incumbent.task
        self.shape = shape
        self.neighbours = neighbours
        self.rng = rng
        self.work = shape.work // 2  # paid in advance, so that small windows come first

    def advance(self, work: int) -> AnnotatedPlan:
        """Replan one window. Return a plan that costs no more, which may be the same."""
        plan = self.incumbent.current
        grounding_work = plan.grounder.work
        new = self._replanned(plan) if len(plan) else plan
        self.work += TRY_WORK + ATOM_WORK * len(self.task.atoms) + STEP_WORK * len(plan) // 10
        self.work += plan.grounder.work - grounding_work
        is_no_worse = (new.cost, len(new)) <= (plan.cost, len(plan))
        return new if is_no_worse else plan

    def _replanned(self, plan: AnnotatedPlan) -> AnnotatedPlan:
        cut = cut_window(plan, self.shape, self.rng)
        old_way = plan.rows[cut.window]
        start = plan.ground.state_after(cut.front)
        usable = self.neighbours.usable(old_way, start, self.shape.others, self.rng)
        most_actions = FREE_ACTIONS + self.shape.work // WORK_FOR_AN_ACTION
        try:
            grounding = plan.grounder.ground(start, most_actions, usable)
        except TooLarge:
            return plan
        goals = self._window_goals(plan, cut)
        goals = goals[np.isin(goals >> 1, grounding.effects.items >> 1, kind="table")]
        tables = search_task_with(self._floors(plan, cut), self.task, grounding, start, goals)
        old_cost = self._weighed(old_way, plan.costs[cut.window]).sum()
        path = self._search(plan, tables, np.inf if isinstance(plan, MeteredPlan) else old_cost)
        if path is None or np.array_equal(grounding.actions[path], old_way):
            return plan
        self.work += STEP_WORK * len(plan)
        parts = plan.rows[cut.front], grounding.actions[path], plan.rows[cut.back]
        return plan.replaced_by(np.concatenate(parts))

    def _weighed(self, rows: np.ndarray, costs: np.ndarray) -> np.ndarray:
        """Return the costs that the search is to lower, for these actions."""
        return costs

    def _window_goals(self, plan: AnnotatedPlan, cut: Cut) -> np.ndarray:
        accesses = plan.accesses
        is_needed = np.zeros(2 * len(self.task.atoms), bool)
        is_needed[self.task.goal_literals] = True
        reads = accesses.guards if self.shape.is_strict else accesses.reads
        regress(reads, accesses.writes, cut.back, is_needed)

        rule_users = plan.ground.transitions.rule_users.sizes()
        if self.shape.is_strict and len(cut.back) and len(rule_users):
            is_read_by_a_rule = rule_users.reshape(-1, 2).any(axis=1).repeat(2)
            after = plan.ground.state_after(np.append(cut.front, cut.window))
            is_needed |= is_read_by_a_rule & literal_mask(self.task.truth(after))
        return np.flatnonzero(is_needed)

    def _floors(self, plan: AnnotatedPlan, cut: Cut) -> list[Floor]:
        if not self.task.facts.variables:
            return []
        self.work += FLOORS_WORK
        after = plan.ground.state_after(np.append(cut.front, cut.window))
        floors = floors_before(plan, after, cut.back, self.shape.is_strict)
        if not isinstance(plan, MeteredPlan):
            return floors
        numbers = plan.ground.grounding.numbers
        least = merit(numbers, self.task.facts.values_in(after))
        return [floor_at(numbers, least, is_strict=self.rng.random() < 0.5), *floors]

    def _search(self, plan: AnnotatedPlan, task: SearchTask, old_cost: float) -> list[int] | None:
        """Return the cheapest way found. One of equal cost will do, as it lets the plan drift."""
        grounding = task.grounding
        self.work += ACTION_WORK * len(grounding.actions)
        costs = self._weighed(grounding.actions, costs_of(self.task, grounding))
        task = task.weighted(prices(costs, plan, self.rng))
        nodes = self.shape.work // (WORK_FOR_A_NODE + state_bytes(task))
        nodes = 2 + min(nodes, self.task.limits.search_nodes)
        search = BoundedAStar(task, costs, self.rng.choice(WEIGHTS), self.rng.choice(TRUSTS), nodes)

        just_above = old_cost * (1 + 1e-12) + 1e-300  # the sum may be rounded otherwise, or be 0
        best = None
        while True:  # each plan found becomes the search's own bound
            path = search.advance(just_above, self.shape.work - search.work)
            if path is None:
                self.work += search.work
                return best
            best = path


def cut_window(plan: AnnotatedPlan, shape: Shape, rng: np.random.Generator) -> Cut:
    accesses = plan.accesses
    reads = accesses.guards if shape.is_strict else accesses.reads
    writes = accesses.writes
    if plan.task.facts.variables:
        reads, writes = with_variables(plan, reads)
    seed = int(rng.integers(2**60))
    marks = grow_window(plan.rows, reads, writes, len(plan.task.atoms), shape.size, seed)
    window = np.flatnonzero(marks.is_inside)

    # A step tied to neither side may go to either. Choose at random, for variety.
    free_steps_go_first = rng.random() < 0.5
    goes_behind = marks.must_follow if free_steps_go_first else ~marks.must_precede
    goes_behind[: window[0]] = False
    goes_behind[window[-1] :] = True
    is_outside = ~marks.is_inside
    return Cut(
        front=np.flatnonzero(is_outside & ~goes_behind),
        window=window,
        back=np.flatnonzero(is_outside & goes_behind),
    )
