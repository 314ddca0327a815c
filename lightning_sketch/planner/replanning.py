"""Planning again when the world has changed: keep the old plan, or repair it, or start afresh.

Of the old plan's suffixes that are valid, the shortest is kept as it is. So each step along a plan
leaves a shorter one, and a loop of stepping and replanning ends.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from lightning_sketch.config.settings import Solver, check_number
from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.repair import repaired
from lightning_sketch.improvement.suffixes import last_valid_start
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.arrays import NONE
from lightning_sketch.pddl.edits import listed_actions
from lightning_sketch.pddl.faults import why_misfit
from lightning_sketch.pddl.model import Action, Schema, show
from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.planner.solving import best_first, solve, thread_count
from lightning_sketch.runtime.clock import Budget, alarm, check_time
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.actions import ListedActions
from lightning_sketch.tasks.plans import action_rows, survives_rounding
from lightning_sketch.tasks.task import Task

OLD_PLAN, REPAIR = "old plan", "repair"  # values of `found_by`, beside those of a new search
NO_ELIMINATION = Solver(eliminate=False)


class Solves(Protocol):
    def solve(
        self, task: Task, solver: Solver | None, *, progress: bool, seed: int, threads: int
    ) -> Result: ...


def replan(
    task: Task,
    old_plan: Result | Sequence[Action | str] | str | Path,
    policy: Solves | None = None,
    time_limit: float | None = None,
    progress: bool = False,
    seed: int = 0,
    solver: Solver | None = None,
    threads: int | None = None,
) -> Result:
    """Return a plan that keeps what it can of the old one, whose first steps may be done by now.

    The `policy`, the `solver` settings and the `threads` are for starting afresh.
    """
    check_number("time_limit", time_limit or 0, -math.inf)
    check_number("seed", seed, 0, whole=True)
    count = thread_count(threads)
    old = _OldPlan(task.private(), _actions_of(task, old_plan), seed)
    with Budget(time_limit):
        try:
            result = solve(
                task, old.kept_or_repaired, NO_ELIMINATION, None, progress, bundles.REPLANNING
            )
        except InvalidPlan:
            # The ground test ignores static facts and types, but the replay does not.
            result = solve(task, old.only_repaired, NO_ELIMINATION, None, progress)
        if result.solved:
            return result
        afresh = policy.solve if policy else best_first
        return afresh(task, solver, progress=progress, seed=seed, threads=count)


def _actions_of(task: Task, plan: Any) -> list[Action]:
    if isinstance(plan, Result):
        return plan.plan or []
    if isinstance(plan, Path) or (isinstance(plan, str) and not plan.lstrip().startswith("(")):
        return read_plan(plan, task.domain, task.limits.file_megabytes)
    return listed_actions(plan, "the old plan: cannot read")


class _OldPlan:
    """Its two searches return a result without a plan where they find none."""

    def __init__(self, task: Task, actions: list[Action], seed: int) -> None:
        self.task = task
        self.seed = seed
        # The plan may be for an earlier problem, with objects that are gone by now.
        objects = task.problem.objects.keys()
        self.actions = [action for action in actions if objects >= set(action[1:])]
        self.schemas = [self._schema_of(action) for action in self.actions]

    def kept_or_repaired(self, task: Task) -> Result:
        has_namesakes = task.domain.has_namesakes
        plan = self._shortest_valid_suffix() if has_namesakes else self._shortest_ground_suffix()
        return self.only_repaired(task) if plan is None else Result(plan, found_by=OLD_PLAN)

    def only_repaired(self, _: Task) -> Result:
        rows = repaired(self._annotated, self.seed) if len(self._annotated) else None
        if rows is None:
            return Result(None)
        plan = [self.task.action_name(row) for row in rows]
        if not survives_rounding(self.task, plan):
            return Result(None)
        return Result(plan, found_by=REPAIR)

    def _shortest_ground_suffix(self) -> list[Action] | None:
        task = self.task
        ground = self._annotated.ground
        walker = ground.walker_at(task.init)
        first = last_valid_start(walker, ground.steps, task.goal_literals, alarm())
        check_time()
        return None if first == NONE else list(map(task.action_name, self._annotated.rows[first:]))

    def _shortest_valid_suffix(self) -> list[Action] | None:
        """Only a replay can tell which of several schemas of one name a step stands for."""
        for first in reversed(range(len(self.actions) + 1)):
            with suppress(InvalidPlan):
                check_plan(self.task.domain, self.task.problem, self.actions[first:])
                return self.actions[first:]
        return None

    def _schema_of(self, action: Action) -> Schema:
        for schema in self.task.domain.namesakes.get(action[0], ()):
            if len(schema.parameters) == len(action) - 1:
                return schema
        cause = why_misfit(self.task.domain, self.task.problem, action)
        raise InputError(f"the old plan: {show(action)}: {cause}")

    @cached_property
    def _annotated(self) -> AnnotatedPlan:
        """This lacks the steps that the task has no ground action for, as they can never apply."""
        task = self.task
        rows = action_rows(task, self.schemas, self.actions)
        if isinstance(task.actions, ListedActions):
            rows = rows[task.actions.whole.find(rows) != NONE]
        return AnnotatedPlan(task, rows, task.actions.grounder())
