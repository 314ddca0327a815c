"""Repairing a plan that no longer works, by short searches that lead back into it.

Regressing the goal through a suffix of the old plan gives the literals that the suffix needs. A
*bridge* is a way to those. The old plan is followed until a step fails, a bridge leads from there
to the suffix that seems nearest, and so on to the goal.
"""

from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.elimination import needed_steps
from lightning_sketch.improvement.suffixes import regress_goals, walk
from lightning_sketch.kernels.arrays import NONE
from lightning_sketch.kernels.bits import literal_mask, packed, unpacked
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.search.best_first import NODE_BYTES, BestFirst
from lightning_sketch.search.styles import LAZY_FF
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.tasks.actions import Actions
from lightning_sketch.tasks.plans import ground_plan
from lightning_sketch.tasks.relaxation import UNREACHED, make_relaxer, relax_state
from lightning_sketch.tasks.successors import Walker, make_walker
from lightning_sketch.tasks.task import Task

STYLE = LAZY_FF._replace(looks_ahead=True)
NEW_STEP_WEIGHT = 2  # a step of a bridge counts as so many old ones, which need no search
OUT_OF_REACH = 100  # stands for the distance of a literal that can no longer hold
# A repair over so many times as long as the old plan is compared with a direct search's plan. It
# loses if it is over so many times as long as that too.
DETOUR = 1.5
FREE_STEPS = 10  # that a repair may add before that is looked into
# A bridge may take the greater of these, in units of about a nanosecond.
BRIDGE_WORK = 5_000_000
BRIDGE_WORK_PER_OPERATOR = 2000


class _Tables(NamedTuple):
    """These serve any start and any goal, as they keep every atom under its own number."""

    search: SearchTask
    actions: RowSet


# Making the tables takes longer than a repair, so all tasks that share their actions share them.
_TABLES: WeakKeyDictionary[Actions, _Tables] = WeakKeyDictionary()


class _Suffix(NamedTuple):
    place: int
    needs: np.ndarray | None  # the literals that a bridge is to achieve first, if any


def repaired(old: AnnotatedPlan, seed: int) -> np.ndarray | None:
    """Return the rows of a plan without needless steps, or None if no short search gives one."""
    tables = _tables_of(old.task)
    if tables is None:
        return None
    repair = _Repair(old, tables, seed)
    # Following the old plan first makes for shorter bridges, but it may lead into a dead end.
    plan = repair.following_first()
    if plan is None:
        plan = repair.bridging_first()
    if plan is not None and len(plan) > DETOUR * len(old) + FREE_STEPS:
        direct = repair.without_the_old_plan()
        if direct is not None and len(plan) > DETOUR * len(direct):
            return direct
    return plan


def _tables_of(task: Task) -> _Tables | None:
    actions = task.relevant_actions
    if actions not in _TABLES:
        grounding = actions.if_groundable()
        if grounding is None:
            return None
        every_literal = np.arange(2 * len(task.atoms))
        numbers = RowSet(grounding.actions.shape[1], len(grounding.actions))
        numbers.add(grounding.actions)
        search = make_search_task(task, grounding, task.init, every_literal)
        _TABLES[actions] = _Tables(search, numbers)
    return _TABLES[actions]


class _Repair:
    """Each of its three public methods returns the rows of a plan, or None."""

    def __init__(self, old: AnnotatedPlan, tables: _Tables, seed: int) -> None:
        self.task = old.task
        self.old = old
        self.tables = tables.search
        self.seed = seed
        self.steps = tables.actions.find(old.rows)  # NONE for one that cannot apply or cannot help
        self.relaxer = make_relaxer(
            self.tables.relaxed, np.zeros_like(self.tables.start_values, np.int64)
        )

    def following_first(self) -> np.ndarray | None:
        """Skip the steps that seem to be done already, and follow the rest as far as it goes."""
        is_unmet = ~literal_mask(self.task.truth(self.task.init))
        # With distances of 0 and 1, their sums count the unmet needs.
        _, unmet_counts = self._regress(is_unmet.astype(np.int64), 0)
        is_at_start = unmet_counts.argmin() == 0  # then no relaxation is needed to tell
        return self._plan_from(_Suffix(0 if is_at_start else self._nearest_at_start.place, None))

    def bridging_first(self) -> np.ndarray | None:
        return self._plan_from(self._nearest_at_start)

    def without_the_old_plan(self) -> np.ndarray | None:
        return self._plan_from(_Suffix(len(self.steps), self.task.goal_literals))

    @cached_property
    def _nearest_at_start(self) -> _Suffix:
        return self._nearest_suffix(self.task.init, earliest=0)

    def _plan_from(self, suffix: _Suffix) -> np.ndarray | None:
        task = self.task
        walker = make_walker(
            self.tables.transitions, packed(task.init, 64 * len(self.tables.start))
        )
        end = len(self.steps)
        plan: list[int] = []
        while True:
            if suffix.needs is not None:
                bridge = self._bridge(walker, suffix.needs)
                if bridge is None:
                    return None
                walk(walker, np.array(bridge, np.int64), 0)
                plan += bridge
            stop = walk(walker, self.steps, suffix.place)
            plan += self.steps[suffix.place : stop].tolist()
            state = unpacked(walker.bits)
            if stop == end and not task.is_open_goal(state).any():
                return self._shortened(plan)

            was_bridged_in_vain = suffix.needs is not None and stop == suffix.place
            if was_bridged_in_vain and stop == end:
                return None
            # A step that no bridge can enable is skipped, so the loop ends.
            is_lost = was_bridged_in_vain or (stop < end and self.steps[stop] == NONE)
            suffix = self._nearest_suffix(state, earliest=stop + 1 if is_lost else stop)

    def _shortened(self, plan: list[int]) -> np.ndarray:
        rows = self.tables.grounding.actions[plan]
        return rows[needed_steps(ground_plan(self.task, rows, self.old.grounder))]

    def _nearest_suffix(self, state: np.ndarray, earliest: int) -> _Suffix:
        """Choose the suffix that leaves the least to do, by h_add and its own length.

        What it needs and can never have is left for the bridge where its step fails.
        """
        in_question = np.concatenate([self.task.goal_literals, self.old.accesses.reads.items])
        relax_state(self.relaxer, state, in_question)
        costs = self.relaxer.cost[: 2 * self.tables.atoms].astype(np.int64)
        is_in_reach = costs != UNREACHED
        distances = np.where(is_in_reach, costs, OUT_OF_REACH)

        _, bridge_lengths = self._regress(distances, earliest)
        steps_left = np.arange(len(bridge_lengths))[::-1]
        place = earliest + int(np.argmin(NEW_STEP_WEIGHT * bridge_lengths + steps_left))
        is_needed, _ = self._regress(distances, place)
        return _Suffix(place, np.flatnonzero(is_needed & is_in_reach))

    def _regress(self, distances: np.ndarray, place: int) -> tuple[np.ndarray, np.ndarray]:
        reads, _guards, writes = self.old.accesses
        return regress_goals(reads, writes, self.task.goal_literals, distances, place)

    def _bridge(self, walker: Walker, needs: np.ndarray) -> list[int] | None:
        is_goal = np.zeros_like(self.tables.is_goal)
        is_goal[needs] = True
        values = walker.registers.values.copy()
        part = self.tables._replace(
            start=walker.bits.copy(), start_values=values, goals=needs, is_goal=is_goal
        )
        search = BestFirst(part, STYLE, NODE_BYTES * self.task.limits.search_nodes, self.seed)
        allowed = max(BRIDGE_WORK, BRIDGE_WORK_PER_OPERATOR * len(part.action_of))
        # A search that drops its states has filled its memory.
        while search.work < allowed and not (search.is_exhausted or search.drops):
            path = search.advance(allowed - search.work)
            if path is not None:
                return path
        return None
