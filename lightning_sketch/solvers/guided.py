"""Solving with a guide: greedily, and where that fails or stalls, by backtracking."""

import math
from dataclasses import replace

from lightning_sketch.clock import Budget, alarm, time_left
from lightning_sketch.errors import GaveUp
from lightning_sketch.settings import Solver
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import Guide, Stall
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import serialize
from lightning_sketch.tasks.task import State
from lightning_sketch.width.tree import Tree

PATIENCE = 100  # the greedy run has stalled after this many subgoals without progress, and more


def guided(guide: Guide, solver: Solver, seed: int = 0, progress: bool = False) -> Result:
    task, greedy, states = guide.iw.task, Greedy(guide, solver, seed), list[State]()
    if not solver.backtracking:
        return serialize(task, greedy, solver, progress)
    stall, relaxed = Stall(math.inf, math.inf), guide.knows_distances
    # Open goals alone are a coarse measure: every block may have to move before one is placed.
    patience = PATIENCE + len(task.goals) + (0 if relaxed else 2 * len(task.objects))

    def step(state: State) -> tuple[Tree, int, float]:
        states.append(state)
        goals = task.open_goals(state)
        if (
            states[1:2]
            and stall.note(goals, guide.distance(state) if relaxed else goals) > patience
        ):
            raise GaveUp(f"the policy made no progress in {patience} subgoals")
        return greedy(state)

    if (result := serialize(task, step, solver, progress)).solved or alarm()[0]:
        return result
    run = list(zip(result.subgoals, states[1:], strict=False))
    if stall.idle > PATIENCE // 2:
        del run[PATIENCE // 2 - stall.idle :]  # where it only wandered
    why = f"solver.backtracking_seconds={solver.backtracking_seconds:g} passed"
    try:
        with Budget(solver.backtracking_seconds if time_left() == math.inf else None):
            subgoals = Backtracking(guide).search(run, progress)
            return replace(Result.through(subgoals), backtracked=True)
    except GaveUp as cause:
        why = str(cause)
    return replace(result, reason=f"{result.reason}, and in backtracking {why}", backtracked=True)
