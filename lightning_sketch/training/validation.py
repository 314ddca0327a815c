"""Judging a policy by SIW^π(k), without backtracking, on the validation problems."""

import math
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import geometric_mean
from typing import ClassVar

import numpy as np

from lightning_sketch.planner.solving import solve
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time
from lightning_sketch.runtime.cores import ordered_map
from lightning_sketch.runtime.errors import GaveUp, OutOfTime, TooLarge
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import select
from lightning_sketch.solvers.result import POLICY, Result
from lightning_sketch.solvers.serialization import serialize, size_of
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.sources.plans import Demonstration

MOST_FAILURES = 3  # after this many rollouts fail, the rest count as failed too
FEWER_FOCUSED_STARTS = 10  # a focused problem has so many times fewer starts, as they are many
# With nothing enumerated, runs start from the last states of a few plans.
PLANS = 6
STARTS_PER_PLAN = 6
SPARE_SUBGOALS = 6  # such a run must take fewer than this plus twice the plan's subgoals
# A rollout gets fewer subgoals than usual, or a poor policy would take the time of training.
LEAST_CALLS = 30
CALLS_PER_OBJECT_OR_GOAL = 2
DIGITS = 6  # of the ratio, as the optimal values sum the same costs in another order
LOST = 4  # a rollout has lost its way after one part in so many of the greedy run's patience

Rollout = list[float]  # its subgoals and its length, or nothing if it failed


@dataclass(frozen=True)
class Report:
    """A report holds the figures of one validation."""

    ratio: float  # L_V / L_V*, in the jumps' costs
    coverage: float  # the share of the runs behind `ratio` that reach a goal
    rollout_coverage: float  # the share of the rollout problems solved
    rollout_subgoals: float  # geometric means over those solved
    rollout_length: float  # with action costs, an action counts as it does in a jump's cost
    rollouts_cut: int = 0  # those that the time ran out on, which count neither way
    runs: list[Rollout] = field(default_factory=list)

    FIGURES: ClassVar = (
        "ratio",
        "coverage",
        "rollout_coverage",
        "rollout_subgoals",
        "rollout_length",
        "rollouts_cut",
    )

    @classmethod
    def of(cls, ratio: float, coverage: float, runs: list[Rollout], cut: int) -> "Report":
        solved = [run for run in runs if run]
        return cls(
            ratio=ratio,
            coverage=coverage,
            rollout_coverage=len(solved) / len(runs) if runs else 1.0,
            rollout_subgoals=_mean([subgoals for subgoals, _ in solved]),
            rollout_length=_mean([length for _, length in solved]),
            rollouts_cut=cut,
            runs=runs,
        )

    def __str__(self) -> str:
        text = f"L_V/L_V* {self.ratio:.3f}"
        if self.runs or not self.rollouts_cut:
            text += f", {self.rollout_coverage:.0%} of rollouts solved"
        if self.rollouts_cut:
            total = self.rollouts_cut + len(self.runs)
            text += f", {self.rollouts_cut} of {total} rollouts cut short"
        return text

    def figures(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self.FIGURES}

    def would_stop(self, stop_ratio: float) -> bool:
        """Whether it is good enough to end training, if it holds."""
        return self.ratio <= stop_ratio and self.rollout_coverage == 1

    def rank(self, stop_ratio: float, margin: float = 0) -> tuple[float, ...]:
        """Lower is better: most rollouts solved, then a ratio that would stop, then short runs."""
        size = self.ratio * self.rollout_subgoals * self.rollout_length**2 / (1 + margin)
        return -self.rollout_coverage, self.ratio > stop_ratio, round(size, 6)

    def matches(self, other: "Report", stop_ratio: float, margin: float = 0) -> bool:
        """Whether it is no worse, within the margin, on the rollouts that both were judged on."""
        judged = [len(report.runs) for report in (self, other) if report.rollouts_cut]
        mine = self._on_first(min(judged)) if judged else self
        theirs = other._on_first(min(judged)) if judged else other
        return mine.rank(stop_ratio, margin) <= theirs.rank(stop_ratio)

    def _on_first(self, rollouts: int) -> "Report":
        return Report.of(self.ratio, self.coverage, self.runs[:rollouts], 0)


def _mean(counts: list[float]) -> float:
    """Return the geometric mean, in which nothing counts for less than 1."""
    return geometric_mean([max(1, count) for count in counts] or [1])


class Validator:
    """It judges policies on a run's problems, and keeps nothing from one to the next."""

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.config = problems.config

    def __call__(self, policy: Policy) -> tuple[Report, list[Result]]:
        """Return the report, and the rollouts that were run."""
        costs, optimal = self._costs_from_starts(policy)
        reached = np.isfinite(costs)
        charge = np.maximum(self.config.validation.failure_cost, 2 * optimal)
        ratio = round(float(np.where(reached, costs, charge).mean() / optimal.mean()), DIGITS)

        problems = self.problems
        tasks = problems.rollout or problems.enumerated[:1] or problems.tasks[:1]
        runs, results = self._roll_out_all(policy, tasks)
        return Report.of(ratio, float(reached.mean()), runs, len(tasks) - len(runs)), results

    def _costs_from_starts(self, policy: Policy) -> tuple[np.ndarray, np.ndarray]:
        """Return, per start state, the cost of the policy's run and the least known."""
        costs = []
        optimal = []
        if self.problems.validation:
            for instance in self.problems.validation:
                starts = self._starts(instance)
                costs.append(run_costs(policy, instance, starts))
                optimal.append(instance.values[starts])
        else:
            for shown in self.problems.plans[:PLANS]:
                distances = range(1, 1 + min(STARTS_PER_PLAN, len(shown.states)))
                costs.append(np.array([_run_cost(policy, shown, n) for n in distances]))
                optimal.append(np.array([sum(shown.jump_costs[-n:]) for n in distances]))
        return np.concatenate(costs), np.concatenate(optimal)

    def _starts(self, instance: Instance) -> np.ndarray:
        """Return the numbers of an instance's start states, which are the same every time."""
        most = self.config.validation.starts
        if instance.task not in self.problems.enumerated:
            most = math.ceil(most / FEWER_FOCUSED_STARTS)
        if len(instance.alive) <= most:
            return instance.alive
        return np.random.default_rng(0).choice(instance.alive, most, replace=False)

    def _roll_out_all(
        self, policy: Policy, tasks: list[Task]
    ) -> tuple[list[Rollout], list[Result]]:
        """Return the rollouts that `validation.seconds` allow, and the results of those run."""
        runs: list[Rollout] = []
        results: list[Result] = []
        # A network of one's own may keep state, and so is not shared between threads.
        threads = self.problems.threads if policy.record.compiled else 1
        rollouts = ordered_map(partial(self._roll_out, policy), tasks, threads, ahead=threads)
        try:
            with Budget(self.config.validation.seconds or None), closing(rollouts):
                for task in tasks:
                    if runs.count([]) >= MOST_FAILURES:
                        runs.append([])
                        continue
                    results.append(next(rollouts))
                    runs.append(_measured(results[-1], policy, task))
        except OutOfTime:
            check_time()  # the rest are cut short, unless it is an outer budget that has ended
        return runs, results

    def _roll_out(self, policy: Policy, task: Task) -> Result:
        """Solve greedily. A run that is cut short raises `OutOfTime`, unless it lost its way."""
        size = size_of(task)
        calls = policy.config.solver.max_calls or LEAST_CALLS + CALLS_PER_OBJECT_OR_GOAL * size
        solver = replace(policy.config.solver, max_calls=calls)
        check_time()
        task = task.private()
        try:
            greedy = Greedy(policy.guide(task, solver), solver)
        except (GaveUp, TooLarge) as cause:
            check_time()
            return Result(None, reason=f"gave up: {cause}")
        result = solve(task, lambda _: serialize(task, greedy, solver, False, POLICY), solver)
        if result.cause is OutOfTime and greedy.stall.idle < greedy.patience // LOST:
            raise OutOfTime
        return result


def _measured(result: Result, policy: Policy, task: Task) -> Rollout:
    if result.plan is None:
        return []
    return [len(result.subgoals), policy.layout.weights(task).of(len(result.plan), result.cost)]


def run_costs(policy: Policy, instance: Instance, starts: np.ndarray) -> np.ndarray:
    """Return the cost of a run from each start: infinity if it cycles or meets a dead end.

    Without cycle prevention each state has one choice, so runs that meet share the rest.
    """
    known = np.where(instance.is_goal, 0, np.inf)  # [states], and NaN until a run has been there
    known[instance.alive] = np.nan
    guide = instance.guide.scored(policy.score)
    rng = np.random.default_rng(0)
    for number in starts:
        path = []
        costs = []
        while np.isnan(known[number]):
            known[number] = np.inf  # which is what a return to it finds
            check_time()
            path.append(number)
            tree, logits = guide.rank(instance.space.state(number))
            choice = select(logits, tree.depth, policy.config.solver, rng)
            costs.append(instance.costs(tree)[choice])
            number = instance.space.successors(number, tree)[choice]
        known[path] = known[number] + np.cumsum(costs[::-1], dtype=float)[::-1]
    return known[starts]


def _run_cost(policy: Policy, shown: Demonstration, distance: int) -> float:
    """Return the cost of a run from the state so many subgoals before the end of a plan."""
    guide = shown.guide.scored(policy.score)
    state = shown.states[-distance]
    cost = 0.0
    for _ in range(1, 2 * distance + SPARE_SUBGOALS):
        check_time()
        tree, logits = guide.rank(state)
        if not len(tree):
            break
        choice = select(logits, tree.depth, policy.config.solver, None)
        cost += shown.costs(tree)[choice]
        state = tree.state(choice)
        if not shown.task.open_goals(state):
            return cost
    return np.inf
