"""Judging a policy by SIW^π(k), without backtracking, on the validation problems."""

from dataclasses import asdict, dataclass, field, replace
from statistics import geometric_mean

import numpy as np

from lightning_sketch.planner.solving import solve
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import GaveUp, OutOfTime, TooLarge
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import select
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import serialize
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources.demonstration import Demonstration
from lightning_sketch.training.sources.instance import Instance

FAILURES = 3  # after this many rollouts fail, the rest count as failed too
FOCUSED_STARTS = 10  # a focused problem has this many times fewer start states, as they are many
LAST = 6  # with nothing enumerated, runs start from so many last states of so many plans


@dataclass(frozen=True)
class Report:
    ratio: float  # L_V / L_V*, in subgoals
    coverage: float  # the share of the runs behind `ratio` that reach a goal
    rollout_coverage: float  # the share of the rollout problems solved
    rollout_subgoals: float  # geometric means over those solved
    rollout_length: float  # with action costs, an action counts as it does in a jump's cost
    rollouts_cut: int = 0  # those that the time ran out on, which count neither way
    runs: list[list[float]] = field(default_factory=list)  # subgoals and length; empty if failed

    @classmethod
    def of(cls, ratio: float, coverage: float, runs: list[list[float]], cut: int) -> "Report":
        solved = [run for run in runs if run]
        subgoals, length = (
            geometric_mean([max(1, run[i]) for run in solved] or [1]) for i in (0, 1)
        )
        return cls(
            ratio, coverage, len(solved) / len(runs) if runs else 1.0, subgoals, length, cut, runs
        )

    def __str__(self) -> str:
        text = f"L_V/L_V* {self.ratio:.3f}"
        if self.runs or not self.rollouts_cut:
            text += f", {self.rollout_coverage:.0%} of rollouts solved"
        if self.rollouts_cut:
            text += (
                f", {self.rollouts_cut} of {self.rollouts_cut + len(self.runs)} rollouts cut short"
            )
        return text

    def figures(self) -> dict[str, float]:
        return {name: value for name, value in asdict(self).items() if name != "runs"}

    def rank(self, stop_ratio: float, margin: float = 0) -> tuple[float, ...]:
        """Lower is better: most rollouts solved, then a ratio that would stop, then short runs."""
        size = self.ratio * self.rollout_subgoals * self.rollout_length**2 / (1 + margin)
        return -self.rollout_coverage, self.ratio > stop_ratio, round(size, 6)

    def matches(self, other: "Report", stop_ratio: float, margin: float = 0) -> bool:
        """Whether it is no worse, within the margin, on the rollouts that both were judged on."""
        mine, theirs = self, other
        if judged := [len(report.runs) for report in (self, other) if report.rollouts_cut]:
            mine, theirs = (
                Report.of(x.ratio, x.coverage, x.runs[: min(judged)], 0) for x in (self, other)
            )
        return mine.rank(stop_ratio, margin) <= theirs.rank(stop_ratio)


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
        for shown in [] if lengths else self.problems.plans[:LAST]:
            optimal.append(np.arange(1, 1 + min(LAST, len(shown.states))))
            lengths.append(np.array([_run_length(policy, shown, n) for n in optimal[-1]]))
        length, best = np.concatenate(lengths), np.concatenate(optimal)
        charged = np.where(np.isfinite(length), length, np.maximum(settings.failure_cost, 2 * best))

        tasks = self.problems.rollout or self.problems.enumerated[:1] or self.problems.tasks[:1]
        runs, sample = list[list[float]](), Result.gave_up(OutOfTime())
        with cut_short_by(Budget(settings.seconds or None)):
            for task in tasks:
                result, weights = self._roll_out(policy, task), policy.layout.weights(task)
                sample, plan = sample if runs else result, result.plan or ()
                runs.append(
                    [len(result.subgoals), weights.of(len(plan), result.cost)]
                    if result.solved
                    else []
                )
                if runs.count([]) == FAILURES:
                    runs += [[] for _ in tasks[len(runs) :]]
                    break
        ratio, coverage = charged.mean() / best.mean(), np.isfinite(length).mean()
        return Report.of(float(ratio), float(coverage), runs, len(tasks) - len(runs)), sample

    def _roll_out(self, policy: Policy, task: Task) -> Result:
        """It raises `OutOfTime` for a run that is cut short, unless that had lost its way."""
        # A tighter limit than usual keeps a poor policy from taking the time of training.
        calls = self.config.solver.max_calls or 30 + 2 * (len(task.objects) + len(task.goals))
        solver = replace(self.config.solver, max_calls=calls)
        check_time()
        try:
            guide = self.guides[task] = self.guides.get(task) or policy.guide(task, solver)
            greedy = Greedy(guide.scored(policy.score), solver)
        except (GaveUp, TooLarge) as cause:
            check_time()
            return Result(None, reason=f"gave up: {cause}")
        result = solve(task, lambda: serialize(task, greedy, solver, False, "policy"), solver)
        if result.cause is OutOfTime and greedy.stall.idle < greedy.patience // 4:
            raise OutOfTime
        return result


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


def _run_length(policy: Policy, shown: Demonstration, distance: int) -> float:
    """The same from a state so many subgoals before the end of a plan."""
    guide, state = shown.guide.scored(policy.score), shown.states[-distance]
    for subgoals in range(1, 2 * distance + LAST):
        check_time()
        tree, logits = guide.rank(state)
        if not len(tree):
            break
        state = tree.state(select(logits, tree.depth, policy.config.solver, None))
        if not shown.task.open_goals(state):
            return subgoals
    return np.inf
