"""A training run, and the best of several seeds."""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
from lightning_fabric.utilities.exceptions import MisconfigurationException

from lightning_sketch.config.loading import config_text
from lightning_sketch.config.settings import Config, check_number, from_dict
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.network.network import one_thread
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError, TrainingError
from lightning_sketch.runtime.progress import say, showing_compilation
from lightning_sketch.training import cluster, runs
from lightning_sketch.training.callbacks import Progress, StopInTime, StopNearOptimal, Validate
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.process_state import borrowed_process, no_subnormals
from lightning_sketch.training.signals import Signals
from lightning_sketch.training.trainer import make_trainer
from lightning_sketch.training.validation import Report

POOR_RATIO = 1.5  # an L_V/L_V* past which the summary gives advice
MAX_WIDTH = 2


@dataclass(frozen=True)
class Run:
    """A run has ended. `report` is the validation of `checkpoint`, its best one."""

    checkpoint: Path
    report: Report
    steps: int
    seconds: float


def fit(config: Config, out: str | Path, resume: bool = False, seeds: int = 1) -> Run:
    """Train into the folder `out`. With several seeds, `out/best.ckpt` is the best of them all."""
    config = from_dict(asdict(config))  # its attributes may have been set since it was checked
    check_number("seeds", seeds, 1, whole=True)
    out = Path(os.path.expanduser(out))  # noqa: PTH111
    with runs.occupied(out, config), showing_compilation():
        if runs.holds_run(out) and cluster.is_requeued():
            resume = True
        if runs.holds_run(out) and not resume and cluster.is_first_process(config):
            raise InputError(f"{out}: holds an earlier run; add --resume, or choose another --out")
        numbers = runs.seeds_to_run(out, config.seed, seeds)
        if numbers:
            return _fit_seeds(config, out, resume, numbers)
        return _fit_seed(config, out, resume, out)


def _fit_seeds(config: Config, out: Path, resume: bool, seeds: list[int]) -> Run:
    """Train each seed in a folder of its own, and copy the best to `out`."""
    configs = {runs.seed_folder(out, seed): replace(config, seed=seed) for seed in seeds}
    runs.check_for_foreign_config(out, None)
    for folder, seeded in configs.items():
        runs.check_for_foreign_config(folder, seeded)

    done = []
    for folder, seeded in configs.items():
        with runs.occupied(folder, config):
            done.append(_fit_seed(seeded, folder, resume and runs.has_checkpoint(folder), out))
    best = done[0]
    for run in done[1:]:
        if not best.report.matches(run.report, config.validation.stop_ratio):
            best = run
    if cluster.is_first_process(config):
        runs.adopt(out, best.checkpoint.parent)
        say(f"The best on validation is {best.checkpoint.parent.name}: {out / runs.BEST}")
    return replace(best, checkpoint=out / runs.BEST, seconds=sum(run.seconds for run in done))


def _fit_seed(config: Config, folder: Path, resume: bool, out: Path) -> Run:
    """Train one seed into `folder`, which is `out` or lies in it."""
    checkpoint = None
    if resume:
        runs.check_resumable(folder, config)
        checkpoint = read_checkpoint(folder / runs.LAST)
        ended = _ended_run(config, folder, checkpoint)
        if ended:
            say(f"{folder}: this run has already ended, at step {ended.steps}")
            return ended
    runs.check_for_foreign_config(folder, config)
    if cluster.is_first_process(config):
        runs.note_slurm_task(out)
    with one_thread(), borrowed_process():
        return _train(config, folder, checkpoint, out)


def _train(config: Config, folder: Path, checkpoint: dict[str, Any] | None, out: Path) -> Run:
    trainer = make_trainer(config, folder)  # first, so that a bad setting fails at once
    compile_ahead(*bundles.TRAINING)
    budget = Budget(60 * config.learning.minutes)
    data = SketchData(config, checkpoint, budget)

    signals = Signals(folder / runs.LAST, out)
    validation = Validate(config, data.problems, folder, budget, signals)
    near_optimal = StopNearOptimal(validation)
    callbacks = [StopInTime(budget), signals, validation, near_optimal, Progress(validation)]
    trainer.callbacks += callbacks  # type: ignore[attr-defined]
    if trainer.is_global_zero:
        runs.write_config(folder, config_text(config))
        _describe(data.problems)

    resume_from = (folder / runs.LAST).absolute() if checkpoint else None
    try:
        module = SketchModule(config, data)
        with no_subnormals():
            trainer.fit(module, data, ckpt_path=resume_from, weights_only=True)
    except MisconfigurationException as error:
        raise InputError(f"trainer: {str(error).splitlines()[0]}") from None
    except TrainingError as error:
        advice = f"{folder / runs.BEST} is kept" if validation.best else "lower learning.rate"
        raise TrainingError(f"{folder}: {error}; {advice}") from None
    if validation.best is None:
        raise TrainingError(f"{folder}: the trainer settings ended the run before its first step")

    run = Run(folder / runs.BEST, validation.best, trainer.global_step, budget.spent)
    if trainer.is_global_zero:
        _summarize(run, config, _why_it_ended(trainer, config, near_optimal, budget))
    return run


def _ended_run(config: Config, folder: Path, checkpoint: dict[str, Any]) -> Run | None:
    """Return the run of a checkpoint, if it has nothing left to do."""
    state = checkpoint["callbacks"]["Validate"]
    steps = checkpoint["global_step"]
    if not (state["step"] == steps and state["best"] and runs.has_best(folder)):
        return None  # it has yet to validate its last weights, or to write best.ckpt
    is_out_of_time = state["seconds"] > 60 * config.learning.minutes
    is_near_optimal = state["streak"] >= config.validation.patience
    may_stop_early = steps >= (config.trainer.get("min_steps") or 0)
    if steps >= config.learning.steps or (may_stop_early and (is_out_of_time or is_near_optimal)):
        return Run(folder / runs.BEST, Report(**state["best"]), steps, state["seconds"])
    return None


def _why_it_ended(
    trainer: pl.Trainer, config: Config, near_optimal: StopNearOptimal, budget: Budget
) -> str:
    if near_optimal.reached:
        return f"L_V/L_V* held at {config.validation.stop_ratio:g} or less"
    if trainer.global_step >= config.learning.steps:
        return f"learning.steps={config.learning.steps} were taken"
    if budget.is_over:
        return f"learning.minutes={config.learning.minutes:g} passed"
    limits = (f"trainer.{key}" for key in config.trainer if key.startswith(("max_", "fast_")))
    return f"{' or '.join(limits)} was reached"


def _describe(problems: Problems) -> None:
    focused, _ = problems.drawable(step=0)
    states = sum(len(instance.space) for instance in problems.train + focused)
    plans = f", and on {len(problems.plans)} plans" if problems.plans else ""
    say(
        f"Training on {len(problems.train)} whole and {len(focused)} focused problems ({states:,}"
        f" states){plans}; validating on {len(problems.validation)},"
        f" and on {len(problems.rollout)} by rollout"
    )


def _summarize(run: Run, config: Config, reason: str) -> None:
    report = run.report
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
