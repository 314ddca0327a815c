"""A training run, and the best of several seeds."""

from dataclasses import dataclass, replace
from pathlib import Path

import pytorch_lightning as pl
from lightning_fabric.utilities.exceptions import MisconfigurationException

from lightning_sketch.config.loading import config_text
from lightning_sketch.config.settings import Config
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.network.network import one_thread
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError, TrainingError
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import writable_folder, write_atomically
from lightning_sketch.training import runs
from lightning_sketch.training.callbacks import Progress, StopInTime, StopNearOptimal, Validate
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.signals import Signals, handlers_kept
from lightning_sketch.training.trainer import make_trainer, no_subnormals, quiet_lightning
from lightning_sketch.training.validation import Report

POOR_RATIO = 1.5


@dataclass(frozen=True)
class Run:
    """A finished run. `report` is the validation of `checkpoint`, the best one."""

    checkpoint: Path
    report: Report
    steps: int
    seconds: float


def fit(config: Config, out: str | Path, resume: bool = False, seeds: int = 1) -> Run:
    """Train into the folder `out`. With several seeds, `out/best.ckpt` is the best of them all."""
    out, first = Path(out), runs.is_first_process(config)
    resume |= runs.is_requeued() and runs.holds_run(out)
    if first:
        if not resume and runs.holds_run(out):
            raise InputError(f"{out}: holds an earlier run; add --resume, or choose another --out")
        writable_folder(out)
        if job := runs.slurm_job():
            write_atomically(out / runs.JOB_FILE, job)
    if (numbers := runs.seeds_to_run(out, config.seed, seeds)) is None:
        return _fit_seed(config, out, resume, out)

    done = []
    for seed in numbers:
        folder = out / f"seed-{seed}"
        again = resume and any(folder.glob("*.ckpt"))
        done.append(_fit_seed(replace(config, seed=seed), folder, again, out))
    best = done[0]
    for run in done[1:]:
        best = best if best.report.matches(run.report, config.validation.stop_ratio) else run
    if first:
        for name in "best.ckpt", "last.ckpt", "config.yaml":
            write_atomically(out / name, best.checkpoint.with_name(name).read_bytes())
        say(f"The best on validation is {best.checkpoint.parent.name}: {out / 'best.ckpt'}")
    return replace(best, checkpoint=out / "best.ckpt", seconds=sum(run.seconds for run in done))


def _fit_seed(config: Config, folder: Path, resume: bool, out: Path) -> Run:
    last = folder / "last.ckpt"
    if resume:
        config = runs.continued(config, last)
        if done := _finished(config, last):
            return done
    with one_thread(), quiet_lightning(), handlers_kept():
        trainer = make_trainer(config, folder)  # first, so that a bad setting fails at once
        compile_ahead(*bundles.TRAINING)
        budget, signals = Budget(60 * config.learning.minutes), Signals(last, out)
        data = SketchData(config, read_checkpoint(last) if resume else None, budget)
        validation = Validate(config, data.problems, folder, budget, signals)
        stop = StopNearOptimal(validation)
        trainer.callbacks += [StopInTime(budget), signals, validation, stop, Progress(validation)]  # type: ignore[attr-defined]
        if trainer.is_global_zero:
            write_atomically(folder / "config.yaml", config_text(config))
            _describe(data)
        try:
            module = SketchModule(config, data)
            with no_subnormals():
                trainer.fit(module, data, ckpt_path=last if resume else None, weights_only=True)
        except MisconfigurationException as error:
            raise InputError(f"trainer: {str(error).splitlines()[0]}") from None
        except TrainingError as error:
            kept = f"{folder / 'best.ckpt'} is kept" if validation.best else "lower learning.rate"
            raise TrainingError(f"{folder}: {error}; {kept}") from None
    if validation.best is None:
        raise TrainingError(f"{folder}: the trainer settings ended the run before its first step")
    run = Run(folder / "best.ckpt", validation.best, trainer.global_step, budget.spent)
    if trainer.is_global_zero:
        _summarize(run, config, _reason(trainer, config, stop, budget))
    return run


def _finished(config: Config, last: Path) -> Run | None:
    """The run, if it has nothing left to do."""
    checkpoint = read_checkpoint(last)
    if "optimizer_states" not in checkpoint:
        raise InputError(f"{last}: holds weights only, so it cannot be resumed")
    state, steps = checkpoint["callbacks"]["Validate"], checkpoint["global_step"]
    early = state["seconds"] > 60 * config.learning.minutes
    early |= state["streak"] >= config.validation.patience
    early &= steps >= (config.trainer.get("min_steps") or 0)
    validated = state["best"] and state.get("step", steps) == steps
    if validated and (early or steps >= config.learning.steps):
        say(f"{last.parent}: this run has already ended, at step {steps}")
        return Run(last.with_name("best.ckpt"), Report(**state["best"]), steps, state["seconds"])
    return None


def _reason(trainer: pl.Trainer, config: Config, stop: StopNearOptimal, budget: Budget) -> str:
    if stop.reached:
        return f"L_V/L_V* held at {config.validation.stop_ratio:g} or less"
    if trainer.global_step >= config.learning.steps:
        return f"learning.steps={config.learning.steps} were taken"
    if budget.is_over:
        return f"learning.minutes={config.learning.minutes:g} passed"
    limits = (f"trainer.{key}" for key in config.trainer if key.startswith(("max_", "fast_")))
    return f"{' or '.join(limits)} was reached"


def _describe(data: SketchData) -> None:
    problems, (focused, _) = data.problems, data.problems.drawable(0)
    states = sum(len(instance.space) for instance in problems.train + focused)
    plans = f", and on {len(problems.plans)} plans" * bool(problems.plans)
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
        wider = f"Width {config.width} may be too small: try width={config.width + 1}, or more"
        advice = wider if config.width < 2 else "Try more"
        say(f"The policy is not reliable yet. {advice} learning.steps, model.layers or problems.")
