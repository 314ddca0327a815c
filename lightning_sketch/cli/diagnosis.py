"""`solve --trace` says why the policy's own run failed."""

from dataclasses import asdict

from lightning_sketch.config.settings import Solver
from lightning_sketch.episodes.diagnosis import diagnose
from lightning_sketch.policy.policy import ALONE, Policy
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.tasks.task import Task


def diagnosis(policy: Policy, task: Task, solver: Solver, seed: int, time_limit: float) -> str:
    """Run the policy again, as a result that the search found does not keep the failed run."""
    if time_limit <= 0:
        return "No time was left to diagnose the policy's run: try --no-backtracking."
    budget = Budget(time_limit)
    rollout = policy.rollout(task, time_limit / 2, seed, **asdict(solver) | ALONE)
    return f"The policy alone: {diagnose(task, rollout, max(0, budget.left))}"
