"""A result for durative actions gets its timed plan, or says what has not been tried."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from lightning_sketch.explanations.explanation import Explanation, some_goals
from lightning_sketch.explanations.unreachable import SECONDS, unreachable_goals
from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.pddl.timed.compiling import as_timed
from lightning_sketch.pddl.timed.happenings import check_timed_plan
from lightning_sketch.pddl.timed.plans import TimedAction
from lightning_sketch.pddl.timed.relaxing import relaxed_model
from lightning_sketch.pddl.timed.scheduling import Scheduler
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import GaveUp, TooLarge, Unsolvable
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import make_task
from lightning_sketch.tasks.task import Task

NOT_TRIED = "plans that need actions to overlap were not tried"


def scheduled(task: Task, result: Result) -> Result:
    """Schedule the result's plan, and check that on its happenings. Its cost becomes the metric."""
    assert result.plan is not None
    timed_plan, cost = Scheduler(task.domain, task.problem).timed_plan(result.plan)
    return replace(result, timed_plan=timed_plan, cost=cost)


def with_given_times(task: Task, result: Result, timed: list[TimedAction]) -> Result:
    """Check a timed plan, and give it to the result, with a valid sequence if it has one."""
    cost = check_timed_plan(*as_timed(task.domain, task.problem), timed)
    by_start = sorted(timed, key=lambda step: step.start)
    by_end = sorted(timed, key=lambda step: step.start + (step.duration or 0))
    orders = [[step.action for step in order] for order in (by_start, by_end)]
    valid = (plan for plan in (result.plan or [], *orders) if is_sequence(task, plan))
    return replace(result, plan=next(valid, orders[0]), timed_plan=by_start, cost=cost)


def is_sequence(task: Task, plan: Sequence[Action]) -> bool:
    """Tell whether the actions are a plan when each ends before the next starts."""
    try:
        check_plan(task.domain, task.problem, plan)
    except InvalidPlan:
        return False
    return True


def without_overlap(task: Task, result: Result) -> Result:
    """Take back what a result without a plan claims, if that holds only of sequences."""
    if result.cause is not Unsolvable:
        return replace(result, reason=f"{result.reason}; {NOT_TRIED}")
    if proof := _unreachable_with_overlap(task):
        return Result.unsolvable(proof, result.subgoals)
    cause = GaveUp(f"no plan has its actions one after another, and {NOT_TRIED}")
    explanation = result.explanation
    if explanation:
        explanation = replace(explanation, summary=f"In such a sequence, {explanation.summary}")
    return replace(Result.gave_up(cause, result.subgoals), explanation=explanation)


def _unreachable_with_overlap(task: Task) -> Explanation | None:
    """Explain why some goal holds after no timed plan, if the relaxation shows that."""
    with suppress(GaveUp, TooLarge), Budget(SECONDS):
        relaxed = make_task(*relaxed_model(*as_timed(task.domain, task.problem)), task.limits)
        proof = unreachable_goals(relaxed)
        if proof and proof.unreachable_goals:  # The relaxed problem may have fewer goals to count.
            goals = len(task.problem.goal.members)
            summary = some_goals(proof.unreachable_goals, goals, "can never hold")
            return replace(proof, summary=summary)
    return None
