"""Judging a policy by SIW^π(k), without backtracking, on the validation problems."""

from dataclasses import dataclass, replace
from statistics import geometric_mean

import numpy as np

from lightning_sketch.clock import Budget, check_time
from lightning_sketch.errors import GaveUp, TooLarge
from lightning_sketch.planner import solve
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.policy.policy import Policy
from lightning_sketch.solvers.guide import select
from lightning_sketch.solvers.guided import guided
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.instance import Instance
from lightning_sketch.training.problems import Problems

FAILURES = 3  # after this many rollouts fail, or the time is up, the rest count as failed too
FOCUSED_STARTS = 10  # a focused problem has this many times fewer start states, as they are many


@dataclass(frozen=True)
class Report:
    ratio: float  # L_V / L_V*, in subgoals
    coverage: float  # the share of the runs behind `ratio` that reach a goal
    rollout_coverage: float  # the share of the rollout problems solved
    rollout_subgoals: float  # geometric means over those solved
    rollout_length: float  # with action costs, an action counts as it does in a jump's cost

    def rank(self, stop_ratio: float, margin: float = 0) -> tuple[float, ...]:
        """Lower is better: most rollouts solved, then a ratio that would stop, then short runs."""
        size = self.ratio * self.rollout_subgoals * self.rollout_length**2 / (1 + margin)
        return -self.rollout_coverage, self.ratio > stop_ratio, round(size, 6)


class Validator:
    def __init__(self, problems: Problems) -> None:
        self.problems, self.config = problems, problems.config
        self.guides: dict[Task, PolicyGuide] = {}

    def __call__(self, policy: Policy) -> tuple[Report, Result]:
        """The report, and one run to show."""
        settings, lengths, optimal = self.config.validation, [], []
        for instance in self.problems.validation:
            whole = instance.task in self.problems.enumerated
            starts, most = instance.alive, -(-settings.starts // (1 if whole else FOCUSED_STARTS))
            if len(starts) > most:
                starts = np.random.default_rng(0).choice(starts, most, replace=False)
            lengths.append(run_lengths(policy, instance, starts))
            optimal.append(instance.distances[starts])
        length, best = np.concatenate(lengths), np.concatenate(optimal)
        charged = np.where(np.isfinite(length), length, np.maximum(settings.failure_cost, 2 * best))

        results: list[Result] = []
        tasks = self.problems.rollout or self.problems.enumerated[:1] or self.problems.tasks[:1]
        with Budget(settings.seconds or None):
            for task in tasks:
                results.append(self._roll_out(policy, task))
                check_time()
                if sum(not result.solved for result in results) == FAILURES:
                    break
        solved, weights = (
            [result for result in results if result.solved],
            policy.layout.weights(tasks[0]),
        )
        report = Report(
            ratio=float(charged.mean() / best.mean()),
            coverage=float(np.isfinite(length).mean()),
            rollout_coverage=len(solved) / len(tasks),
            rollout_subgoals=_mean([len(result.subgoals) for result in solved]),
            rollout_length=_mean([weights.of(len(r.plan or ()), r.cost) for r in solved]),
        )
        return report, results[0]

    def _roll_out(self, policy: Policy, task: Task) -> Result:
        # A tighter limit than usual keeps a poor policy from taking the time of training.
        calls = self.config.solver.max_calls or 30 + 2 * (len(task.objects) + len(task.goals))
        solver = replace(self.config.solver, max_calls=calls, backtracking=False)
        try:
            guide = self.guides[task] = self.guides.get(task) or policy.guide(task, solver)
            return solve(task, lambda: guided(guide.scored(policy.score), solver), solver)
        except (GaveUp, TooLarge) as cause:
            return Result(None, reason=f"gave up: {cause}")


def run_lengths(policy: Policy, instance: Instance, starts: np.ndarray) -> np.ndarray:
    """The subgoals of a run from each start, or infinity if it cycles or meets a dead end.

    Without cycle prevention each state has one choice, so runs that meet share the rest.
    """
    known = np.where(instance.is_goal, 0, np.inf)
    known[instance.alive] = np.nan
    guide, rng = instance.guide.scored(policy.score), np.random.default_rng(0)
    for number in starts:
        path = []
        while np.isnan(known[number]):
            known[number] = np.inf  # which is what a return to it finds
            check_time()
            path.append(number)
            tree, logits = guide.rank(instance.space.state(number))
            choice = select(logits, tree.depth, policy.config.solver, rng)
            number = instance.space.successors(number, tree)[choice]
        known[path] = known[number] + np.arange(len(path), 0, -1)
    return known[starts]


def _mean(values: list[float]) -> float:
    return geometric_mean([max(1, value) for value in values] or [1])
