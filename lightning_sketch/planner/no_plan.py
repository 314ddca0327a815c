"""Giving a result without a plan its explanation, which may turn giving up into a proof."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lightning_sketch.explanations.conflicts import opposite_goals
from lightning_sketch.explanations.goals import never_reached
from lightning_sketch.explanations.unreachable import has_unreachable_goal, unreachable_goals
from lightning_sketch.planner.turns import SECOND
from lightning_sketch.runtime.errors import GaveUp, OutOfTime, Unsolvable
from lightning_sketch.solvers.prover import Prover
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

CONFLICT_WORK = SECOND  # to find the goals that are to blame, once a search has run out of states


def plainly_unsolvable(task: Task) -> Result | None:
    """Return a result if the goal itself, or loading the task, shows that there is no plan."""
    explanation = unreachable_goals(task) if has_unreachable_goal(task) else opposite_goals(task)
    return Result.unsolvable(explanation) if explanation else None


def explained(task: Task, result: Result, is_unmet: np.ndarray | None = None) -> Result:
    """Explain a failure. `is_unmet` tells which goal literals held in no state of the run."""
    if result.cause is not OutOfTime:
        explanation = unreachable_goals(task)
        if explanation:
            return Result.unsolvable(explanation, result.subgoals)
    if result.cause is Unsolvable:
        proof = _conflict(task)
        if proof:
            return replace(proof, subgoals=result.subgoals)
    if is_unmet is None:
        return result
    explanation = never_reached(task, is_unmet)
    if result.cause is Unsolvable:
        summary = f"the search has run out of states; {explanation.summary}"
        return Result.unsolvable(replace(explanation, summary=summary), result.subgoals)
    return replace(result, explanation=explanation)


def _conflict(task: Task) -> Result | None:
    prover = Prover(task)
    with suppress(GaveUp):
        while prover.work < CONFLICT_WORK:
            proof = prover.advance(CONFLICT_WORK)
            if proof:
                return proof
    return None
