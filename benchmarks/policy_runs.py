"""Testing a policy as it comes, and finding what its greedy run alone would solve."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from lightning_sketch.cli.arguments import parse
from lightning_sketch.cli.searches import prepare
from lightning_sketch.experiments.evaluation.workers import Allowance, Outcome, evaluate
from lightning_sketch.pddl.model import Domain
from lightning_sketch.policy.policy import Policy


def with_and_without_backtracking(
    policy: Policy, domain: Domain, files: Sequence[Path], seconds: float
) -> tuple[list[Outcome], list[Outcome]]:
    """Backtracking takes over from a run that stalls, which left alone may yet reach the goal.

    A problem that passes a limit is not run again, and counts as failed in both.
    """
    allowance, limits = Allowance(seconds), policy.config.limits
    outcomes = list(evaluate(policy.solve, domain, files, allowance, limits))
    plain = partial(policy.solve, solver=replace(policy.config.solver, backtracking=False))
    stalled = [outcome.file for outcome in outcomes if outcome.result.backtracked]
    again = {
        outcome.file: outcome for outcome in evaluate(plain, domain, stalled, allowance, limits)
    }
    return outcomes, [again.get(outcome.file, outcome) for outcome in outcomes]


def outcome_of(domain: Path, problem: Path, *options: object) -> Outcome:
    """What `test` finds with these options. Reading the domain counts too."""
    args = parse([*map(str, ["test", "--domain", domain, "--problems", problem, *options])])
    setup = prepare(args)
    allowance = Allowance(args.time_limit, args.memory_limit, 1, args.anytime)
    limits = setup.config.limits
    (outcome,) = evaluate(setup.search, {problem: domain}, [problem], allowance, limits)
    return outcome
