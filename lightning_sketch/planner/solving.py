"""The way from a task to a replayed plan, which every solver's plan takes."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

from lightning_sketch.config.settings import Solver, check, check_number
from lightning_sketch.improvement.elimination import eliminate_actions
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.runtime.clock import Budget, cut_short_by, overtime
from lightning_sketch.runtime.errors import GaveUp, OutOfTime
from lightning_sketch.solvers.bfs import breadth_first
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.sharing import Sharing
from lightning_sketch.solvers.siw import serialized_width
from lightning_sketch.tasks.task import Task


def solve(
    task: Task, search: Callable[[], Result], solver: Solver, time_limit: float | None = None
) -> Result:
    """Search, improve, replay. Threads that share a task take turns."""
    check(solver, "solver.")
    check_number("time_limit", time_limit or 0, -math.inf)
    with task.lock, cut_short_by(Budget(time_limit)):
        try:
            result = search()
        except GaveUp as cause:
            return Result.gave_up(cause)
        if (plan := result.plan) is None:
            return result
        kept = eliminate_actions(task, plan) if solver.eliminate else [True] * len(plan)
        plan = list(compress(plan, kept))
        with overtime(1):
            cost = check_plan(task.domain, task.problem, plan)
        return replace(result, plan=plan, kept=kept, cost=cost)
    return Result.gave_up(OutOfTime())


def best_first(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
    seed: int = 0,
) -> Result:
    """A plan by the complete search that needs nothing learned."""
    solver = solver or Solver()
    check_number("seed", seed, 0, whole=True)
    compile_ahead(*bundles.SEARCH)
    return solve(
        task, lambda: Sharing(task, None, solver, seed, progress).solve(), solver, time_limit
    )


def bfs(task: Task, time_limit: float | None = None, progress: bool = False) -> Result:
    """A shortest plan, by breadth-first search."""
    compile_ahead(*bundles.STATE_SPACES)
    return solve(task, lambda: breadth_first(task, progress), Solver(eliminate=False), time_limit)


def siw(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """A plan by classic SIW."""
    solver = solver or Solver()
    compile_ahead(*bundles.WIDTH)
    return solve(task, lambda: serialized_width(task, solver, progress), solver, time_limit)
