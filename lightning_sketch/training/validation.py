"""Judging a policy by SIW^π(k) on the validation problems."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import torch

from lightning_sketch.policy.policy import Policy, select
from lightning_sketch.search.serialization import Result
from lightning_sketch.training.data import SketchData, States
from lightning_sketch.training.instances import Instance

BATCH = 64  # states scored at a time
FAILURES = 3  # after this many rollouts fail, the rest count as failed too


@dataclass(frozen=True)
class Report:
    ratio: float  # L_V / L_V*, in subgoals
    coverage: float  # the share of the runs behind `ratio` that reach a goal
    rollout_coverage: float  # the share of the rollout problems solved
    rollout_subgoals: float  # geometric means over those solved
    rollout_length: float

    def rank(self, stop_ratio: float) -> tuple[float, ...]:
        """Lower is better: most rollouts solved, then a ratio that would stop, then short runs."""
        size = self.ratio * self.rollout_subgoals * self.rollout_length**2
        return -self.rollout_coverage, self.ratio > stop_ratio, size


def validate(policy: Policy, data: SketchData) -> tuple[Report, Result]:
    """The report, and one run to show."""
    settings, lengths, optimal = policy.config.validation, [], []
    for instance in data.instances.validation:
        starts = instance.alive
        if len(starts) > settings.starts:
            starts = np.random.default_rng(0).choice(starts, settings.starts, replace=False)
        lengths.append(run_lengths(policy, data, instance, starts))
        optimal.append(instance.distances[starts])
    length, best = np.concatenate(lengths), np.concatenate(optimal)
    charged = np.where(np.isfinite(length), length, np.maximum(settings.failure_cost, 2 * best))

    results: list[Result] = []
    tasks = data.instances.rollout or [data.instances.validation[0].space.task]
    for task in tasks:
        if sum(not result.solved for result in results) == FAILURES:
            break
        # A tighter limit than usual keeps a poor policy from taking the time of training.
        calls = policy.config.solver.max_calls or 30 + 2 * (len(task.objects) + len(task.positive))
        results.append(policy.solve(task, replace(policy.config.solver, max_calls=calls)))
    solved = [result for result in results if result.solved]
    report = Report(
        ratio=float(charged.mean() / best.mean()),
        coverage=float(np.isfinite(length).mean()),
        rollout_coverage=len(solved) / len(tasks),
        rollout_subgoals=_geometric_mean([len(result.subgoals) for result in solved]),
        rollout_length=_geometric_mean([len(result.plan or ()) for result in solved]),
    )
    return report, results[0]


def run_lengths(
    policy: Policy, data: SketchData, instance: Instance, starts: np.ndarray
) -> np.ndarray:
    """The subgoals of a run from each start, or infinity if it cycles or meets a dead end.

    Without cycle prevention each state has one choice, so the runs share it and follow pointers.
    """
    pointer = np.arange(len(instance.space))  # goals and dead ends point at themselves
    undecided = np.zeros(len(pointer), bool)
    undecided[instance.alive] = True
    frontier = starts
    while len(frontier):
        undecided[frontier] = False
        for first in range(0, len(frontier), BATCH):
            numbers = frontier[first : first + BATCH]
            pointer[numbers] = _choices(policy, data.batch([(instance, n) for n in numbers]))
        frontier = np.unique(pointer[frontier])
        frontier = frontier[undecided[frontier]]

    steps = (~instance.space.is_goal).astype(float)
    for _ in range(len(pointer).bit_length()):  # pointer doubling
        steps, pointer = steps + steps[pointer], pointer[pointer]
    return np.where(instance.space.is_goal[pointer], steps, np.inf)[starts]


def _choices(policy: Policy, batch: States) -> list[int]:
    solver, rng = policy.config.solver, np.random.default_rng(0)
    with torch.inference_mode():
        logits = policy.network(batch.graph, batch.candidates, batch.chunks)[0].numpy()
    depths, successors = batch.candidates.depths.numpy(), batch.successors.numpy()
    return [
        successors[a + select(logits[a:b], depths[a:b], solver, rng)]
        for a, b in pairwise([0, *batch.candidates.counts.cumsum(0).tolist()])
    ]


def _geometric_mean(values: list[int]) -> float:
    return math.exp(sum(math.log(max(1, value)) for value in values) / max(1, len(values)))
