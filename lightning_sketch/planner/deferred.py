"""The search on the schemas for a task that is slow to ground: before that, and where it fails."""

import math
from contextlib import suppress
from dataclasses import replace

from lightning_sketch.config.settings import Solver
from lightning_sketch.planner.turns import SECOND, TURN
from lightning_sketch.runtime.clock import Budget, check_time, time_left
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, TooManyActions, Unsolvable
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.schemas import SchemaWorker
from lightning_sketch.tasks.deferred import DeferredTask

FIRST_WORK = SECOND  # which is about what the grounding has had by then


def search_or_ground(
    task: DeferredTask, solver: Solver, has_policy: bool, progress: bool
) -> Result | None:
    """Return a plan, or None once the task is grounded. It raises `GaveUp`.

    A policy needs the grounding. So with one, this searches only if that fails.
    """
    search = None
    if not has_policy:
        search = SchemaWorker(task)
        try:
            result = _search(search, FIRST_WORK, progress)
        except OutOfRoom:
            result = search = None
        except Unsolvable:
            with suppress(TooManyActions, OutOfTime):
                _ = task.grounded
                return None  # as the ground task can tell why there is no plan
            raise
        if result:
            return result
    try:
        _ = task.grounded
    except TooManyActions:
        if has_policy and not (solver.backtracking and solver.best_first):
            raise
    else:
        return None

    seconds = solver.backtracking_seconds if time_left() == math.inf else None
    try:
        with Budget(seconds):
            result = _search(search or SchemaWorker(task), math.inf, progress)
    except OutOfTime:
        check_time()  # the caller's own limit is not this setting
        raise GaveUp(f"solver.backtracking_seconds={seconds:g} passed") from None
    return result and replace(result, had_policy=has_policy)


def _search(search: SchemaWorker, work: float, progress: bool) -> Result | None:
    with bar("Searching the schemas", unit="state", disable=not progress) as shown:
        while search.work < work:
            result = search.advance(TURN)
            if result:
                return result
            shown.update(search.states - shown.n)
    return None
