"""What `fit` says before and after a run."""

from statistics import fmean, stdev

import pytorch_lightning as pl

from lightning_sketch.config.settings import Config
from lightning_sketch.runtime.progress import say
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.runs import Run

POOR_RATIO = 1.5  # an L_V/L_V* past which the summary gives advice
MAX_WIDTH = 2


def describe_problems(problems: Problems) -> None:
    focused, _ = problems.drawable()
    states = sum(len(instance.space) for instance in problems.train + focused)
    plans = f", and on {len(problems.plans)} plans" if problems.plans else ""
    say(
        f"Training on {len(problems.train)} whole and {len(focused)} focused problems ({states:,}"
        f" states){plans}; validating on {len(problems.validation)},"
        f" and on {len(problems.rollout)} by rollout"
    )


def describe_run(run: Run, config: Config, trainer: pl.Trainer, is_near_optimal: bool) -> None:
    report = run.report
    reason = f"L_V/L_V* held at {config.validation.stop_ratio:g} or less"
    if not is_near_optimal:
        reason = _limit_reached(run, config, trainer)
    say(
        f"Stopped after {run.steps} steps and {run.seconds:.0f} s: {reason}.\n"
        f"Best: {report}, in {run.checkpoint}"
    )
    if report.rollouts_cut:
        say(f"Rollouts get validation.seconds={config.validation.seconds:g}; raise it for more.")
    if report.ratio > POOR_RATIO or report.rollout_coverage < 1:
        advice = "Try more"
        if config.width < MAX_WIDTH:
            advice = f"Width {config.width} may be too small: try width={config.width + 1}, or more"
        say(f"The policy is not reliable yet. {advice} learning.steps, model.layers or problems.")


def describe_seeds(seeds: list[Run]) -> None:
    """Give the mean and the sample standard deviation of each seed's best validation."""
    if len(seeds) < 2:
        return
    ratios = [run.report.ratio for run in seeds]
    solved = [run.report.rollout_coverage for run in seeds]
    say(
        f"Over {len(seeds)} seeds, as mean ± standard deviation:"
        f" L_V/L_V* {fmean(ratios):.3f} ± {stdev(ratios):.3f},"
        f" {fmean(solved):.0%} ± {stdev(solved):.0%} of rollouts solved"
    )


def _limit_reached(run: Run, config: Config, trainer: pl.Trainer) -> str:
    if run.steps >= config.learning.steps:
        return f"learning.steps={config.learning.steps} were taken"
    if run.seconds >= 60 * config.learning.minutes:
        return f"learning.minutes={config.learning.minutes:g} passed"
    if trainer.early_stopping_callback and trainer.early_stopping_callback.stopping_reason_message:
        return "EarlyStopping ended it"
    limits = [f"trainer.{key}" for key in config.trainer if key.startswith(("max_", "fast_"))]
    return f"{' or '.join(limits)} was reached" if limits else "a callback ended it"
