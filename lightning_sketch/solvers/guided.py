"""Solving with a guide: greedily, and where that fails or stalls, by backtracking."""

import math
from dataclasses import replace

from lightning_sketch.clock import Budget, alarm, time_left
from lightning_sketch.errors import GaveUp
from lightning_sketch.settings import Solver
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.greedy import PATIENCE, Greedy
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import serialize


def guided(guide: Guide, solver: Solver, seed: int = 0, progress: bool = False) -> Result:
    greedy = Greedy(guide, solver, seed, patient=not solver.backtracking)
    result = serialize(guide.iw.task, greedy, solver, progress)
    used_up = 0 < solver.max_calls <= len(result.subgoals)
    if result.solved or not solver.backtracking or used_up or alarm()[0]:
        return result
    run = list(zip(result.subgoals, greedy.states[1:], strict=False))
    if greedy.stall.idle > PATIENCE // 2:
        del run[PATIENCE // 2 - greedy.stall.idle :]  # where it only wandered
    try:
        with Budget(solver.backtracking_seconds if time_left() == math.inf else None):
            subgoals = Backtracking(guide, solver.max_calls or math.inf).search(run, progress)
            return replace(Result.through(subgoals), backtracked=True)
        raise GaveUp(f"solver.backtracking_seconds={solver.backtracking_seconds:g} passed")
    except GaveUp as cause:
        reason = f"{result.reason}, and in backtracking {cause}"
        return replace(result, reason=reason, cause=type(cause), backtracked=True)
