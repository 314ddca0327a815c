"""The way from a task to a replayed plan, which every solver's plan takes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from lightning_sketch.config.settings import Solver, check, check_number
from lightning_sketch.improvement.elimination import eliminate_actions
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.plans import InvalidPlan, check_plan, is_better
from lightning_sketch.planner.deferred import search_or_ground
from lightning_sketch.planner.first_plan import FirstPlan
from lightning_sketch.planner.no_plan import explained, plainly_unsolvable
from lightning_sketch.planner.timing import scheduled, without_overlap
from lightning_sketch.runtime.clock import Budget, check_time, overtime
from lightning_sketch.runtime.cores import usable_cores
from lightning_sketch.runtime.errors import GaveUp, OutOfTime, TooLarge, Unsolvable
from lightning_sketch.runtime.progress import showing_compilation
from lightning_sketch.solvers.bfs import breadth_first
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.siw import serialized_width
from lightning_sketch.tasks.deferred import DeferredTask
from lightning_sketch.tasks.narrowing import narrowed_to
from lightning_sketch.tasks.plans import REPLAY_OVERTIME
from lightning_sketch.tasks.task import Task

MOST_THREADS = 4  # by default. The leading search has over a third of the work, and one thread.


def solve(
    task: Task,
    search: Callable[[Task], Result],
    solver: Solver,
    time_limit: float | None = None,
    progress: bool = False,
    kernels: Sequence[str] = (),
    if_deferred: Callable[[DeferredTask], Result | None] | None = None,
) -> Result:
    """Search, shorten the plan, and replay it. `kernels` is the bundle that the search needs.

    A task that is not yet grounded goes to `if_deferred` first, which may spare it that.
    """
    check(solver, "solver.")
    check_number("time_limit", time_limit or 0, -math.inf)
    with showing_compilation(progress):
        compile_ahead(*kernels)
        try:
            with Budget(time_limit):
                result = (
                    if_deferred(task) if if_deferred and isinstance(task, DeferredTask) else None
                )
                if result is None:
                    task = task.private()
                    result = search(task)
                if result.solved:
                    return _finished(task, result, solver)
        except GaveUp as cause:
            result = Result.gave_up(cause)
    return without_overlap(task, result) if task.domain.timed else result


def checked(task: Task, result: Result) -> Result:
    """Check the result's plan against the lifted PDDL, and add its cost, and its times if any.

    It raises `InvalidPlan`, or `OutOfTime`.
    """
    assert result.plan is not None
    with overtime(REPLAY_OVERTIME):
        if task.domain.timed:
            return scheduled(task, result)
        return replace(result, cost=check_plan(task.domain, task.problem, result.plan))


def _finished(task: Task, result: Result, solver: Solver) -> Result:
    assert result.plan is not None
    kept = [True] * len(result.plan)
    if solver.eliminate:
        try:
            check_time()
            is_deferred = isinstance(task, DeferredTask)
            ground = narrowed_to(task, result.plan) if is_deferred else task
            kept = eliminate_actions(ground, result.plan)
        except (OutOfTime, TooLarge, MemoryError):
            pass  # the plan stands as it is
    shorter = replace(result, plan=list(compress(result.plan, kept)), kept=kept)
    if all(kept) or not task.is_numeric:
        return checked(task, shorter)
    return _better_of(task, shorter, replace(result, kept=[True] * len(kept)))


def _better_of(task: Task, shorter: Result, whole: Result) -> Result:
    """The shorter plan may hold only with rounded values, or lack steps that help the metric."""
    try:
        shorter = checked(task, shorter)
    except InvalidPlan:
        return checked(task, whole)
    if task.has_exact_costs:
        return shorter
    whole = checked(task, whole)
    assert whole.cost is not None and shorter.cost is not None
    return whole if is_better(task.problem, whole.cost, shorter.cost) else shorter


def best_first(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
    seed: int = 0,
    explain: bool = True,
    threads: int | None = None,
) -> Result:
    """Find a plan by the complete search that needs nothing learned, or `explain` why not."""
    settings = solver or Solver()
    check_number("seed", seed, 0, whole=True)
    count = thread_count(threads)

    def search(task: Task) -> Result:
        return FirstPlan(task, None, settings, seed, progress, count).find(explain)

    on_schemas = partial(search_or_ground, solver=settings, has_policy=False, progress=progress)
    return solve(task, search, settings, time_limit, progress, bundles.SEARCH, on_schemas)


def thread_count(threads: int | None) -> int:
    """Check a caller's number of threads. None stands for the usable cores, up to what helps."""
    if threads is None:
        return min(usable_cores(), MOST_THREADS)
    check_number("threads", threads, 1, whole=True)
    return threads


def bfs(task: Task, time_limit: float | None = None, progress: bool = False) -> Result:
    """Find a shortest plan by breadth-first search."""

    def search(task: Task) -> Result:
        try:
            return plainly_unsolvable(task) or breadth_first(task, progress)
        except Unsolvable as proof:
            return explained(task, Result.gave_up(proof))

    return solve(task, search, Solver(eliminate=False), time_limit, progress, bundles.STATE_SPACES)


def siw(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """Find a plan by classic SIW."""
    settings = solver or Solver()

    def search(task: Task) -> Result:
        return serialized_width(task, settings, progress)

    return solve(task, search, settings, time_limit, progress, bundles.WIDTH)
