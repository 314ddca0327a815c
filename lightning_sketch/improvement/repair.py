"""Repairing a plan that no longer works, by short searches that lead back into it.

Regressing the goal through a suffix of the old plan gives the literals that the suffix needs. A
*bridge* is a way to those. The old plan is followed until a step fails, a bridge leads from there
to the suffix that seems nearest, and so on to the goal.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.suffixes import regress_goals, walk
from lightning_sketch.kernels.arrays import NONE
from lightning_sketch.kernels.bits import packed, unpacked
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.search.best_first import NODE_BYTES, BestFirst
from lightning_sketch.search.styles import LAZY_FF
from lightning_sketch.search.task import SearchTask, make_search_task
from lightning_sketch.tasks.actions import Actions
from lightning_sketch.tasks.relaxation import UNREACHED, make_relaxer, relax_state
from lightning_sketch.tasks.successors import Walker, make_walker
from lightning_sketch.tasks.task import Task

STYLE = LAZY_FF._replace(looks_ahead=True)
NEW_STEP_WEIGHT = 2  # a step of a bridge counts as so many old ones, which need no search
OUT_OF_REACH = 100  # stands for the distance of a literal that can no longer hold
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
    needs: np.ndarray  # literals


def repaired(old: AnnotatedPlan, seed: int) -> np.ndarray | None:
    """Return the rows of a plan, or None if no short search gives one."""
    tables = _tables_of(old.task)
    if tables is None:
        return None
    repair = _Repair(old, tables, seed)
    # Following the old plan first makes for shorter bridges, but it may lead into a dead end.
    steps = repair.run(bridges_at_once=False)
    if steps is None:
        steps = repair.run(bridges_at_once=True)
    return None if steps is None else tables.search.grounding.actions[steps]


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
    def __init__(self, old: AnnotatedPlan, tables: _Tables, seed: int) -> None:
        self.task = old.task
        self.accesses = old.accesses
        self.tables = tables.search
        self.seed = seed
        self.steps = tables.actions.find(old.rows)  # NONE for one that cannot apply or cannot help
        self.relaxer = make_relaxer(self.tables.relaxed)
        self.in_question = np.concatenate([self.task.goal_literals, old.accesses.reads.items])
        # The first steps may have been carried out already.
        self.entry = self._nearest_suffix(self.task.init, earliest=0)

    def run(self, bridges_at_once: bool) -> list[int] | None:
        """Return a plan. Unless it `bridges_at_once`, it waits with that until a step fails."""
        task = self.task
        start = packed(task.init, 64 * len(self.tables.start))
        walker = make_walker(self.tables.transitions, start)
        end = len(self.steps)
        plan: list[int] = []
        suffix = self.entry
        must_bridge = bridges_at_once
        while True:
            if must_bridge:
                bridge = self._bridge(walker, suffix.needs)
                if bridge is None:
                    return None
                walk(walker, np.array(bridge, np.int64), 0)
                plan += bridge
            stop = walk(walker, self.steps, suffix.place)
            plan += self.steps[suffix.place : stop].tolist()
            state = unpacked(walker.bits)
            if stop == end and not task.is_open_goal(state).any():
                return plan

            was_bridged_in_vain = must_bridge and stop == suffix.place
            if was_bridged_in_vain and stop == end:
                return None
            is_lost = was_bridged_in_vain or (stop < end and self.steps[stop] == NONE)
            suffix = self._nearest_suffix(state, earliest=stop + 1 if is_lost else stop)
            must_bridge = True

    def _nearest_suffix(self, state: np.ndarray, earliest: int) -> _Suffix:
        """Choose the suffix that leaves the least to do, by h_add and its own length.

        What it needs and can never have is left for the bridge where its step fails.
        """
        relax_state(self.relaxer, state, self.in_question)
        costs = self.relaxer.cost[: 2 * self.tables.atoms].astype(np.int64)
        is_in_reach = costs != UNREACHED
        distances = np.where(is_in_reach, costs, OUT_OF_REACH)

        reads, _, writes = self.accesses
        goals = self.task.goal_literals
        _, bridge_lengths = regress_goals(reads, writes, goals, distances, earliest)
        steps_left = np.arange(len(bridge_lengths))[::-1]
        place = earliest + int(np.argmin(NEW_STEP_WEIGHT * bridge_lengths + steps_left))
        is_needed, _ = regress_goals(reads, writes, goals, distances, place)
        return _Suffix(place, np.flatnonzero(is_needed & is_in_reach))

    def _bridge(self, walker: Walker, needs: np.ndarray) -> list[int] | None:
        is_goal = np.zeros_like(self.tables.is_goal)
        is_goal[needs] = True
        part = self.tables._replace(start=walker.bits.copy(), goals=needs, is_goal=is_goal)
        search = BestFirst(part, STYLE, NODE_BYTES * self.task.limits.search_nodes, self.seed)
        allowed = max(BRIDGE_WORK, BRIDGE_WORK_PER_OPERATOR * len(part.action_of))
        while search.work < allowed and not (search.is_exhausted or search.drops):
            path = search.advance(allowed - search.work)
            if path is not None:
                return path
        return None
