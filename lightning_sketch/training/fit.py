"""A training run: its folder, its Trainer, resuming, and the best of several seeds."""

import inspect
import logging
import os
import re
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
import yaml
from lightning_fabric.utilities.exceptions import MisconfigurationException
from pytorch_lightning.loggers import TensorBoardLogger
from pytorch_lightning.plugins.io import TorchCheckpointIO

from lightning_sketch.errors import InputError, TrainingError
from lightning_sketch.files import writable_folder, write_atomically
from lightning_sketch.policy.checkpoint import load_policy, read_checkpoint, write_checkpoint
from lightning_sketch.policy.network import one_thread
from lightning_sketch.progress import say
from lightning_sketch.settings import FORMAT_1, Config, flatten, from_dict, nested
from lightning_sketch.training.callbacks import Progress, SaveOnSignal, Validate
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.validation import Report

POOR_RATIO = 1.5
# What a resumed run may change: the rest decides what its weights and its best score mean.
ADJUSTABLE = (
    *("learning.steps", "learning.minutes", "learning.rate", "learning.final_rate"),
    *("validation.every", "validation.patience", "trainer.", "limits.", "data.root"),
)


@dataclass(frozen=True)
class Run:
    """A finished run. `report` is the validation of `checkpoint`, the best one."""

    checkpoint: Path
    report: Report
    steps: int
    seconds: float


def fit(config: Config, out: str | Path, resume: bool = False, seeds: int = 1) -> Run:
    """Train into the folder `out`. With several seeds, `out/best.ckpt` is the best of them all."""
    out = Path(out)
    if is_first_process():
        if not resume and any(any(out.glob(name)) for name in ("*.ckpt", "seed-*/*.ckpt")):
            raise InputError(f"{out}: holds an earlier run; add --resume, or choose another --out")
        writable_folder(out)
    if seeds == 1:
        return _fit_seed(config, out, resume)

    runs = []
    for seed in range(config.seed, config.seed + seeds):
        folder = out / f"seed-{seed}"
        again = resume and (folder / "last.ckpt").exists()
        runs.append(_fit_seed(replace(config, seed=seed), folder, again))
    best = min(runs, key=lambda run: run.report.rank(config.validation.stop_ratio))
    if is_first_process():
        for name in "best.ckpt", "last.ckpt", "config.yaml":
            write_atomically(out / name, best.checkpoint.with_name(name).read_bytes())
        say(f"The best on validation is {best.checkpoint.parent.name}: {out / 'best.ckpt'}")
    return replace(best, checkpoint=out / "best.ckpt", seconds=sum(run.seconds for run in runs))


def is_first_process() -> bool:
    """Whether this is rank 0, as far as the launchers say before there is a Trainer."""
    ranks = "RANK", "LOCAL_RANK", "NODE_RANK", "SLURM_PROCID"
    return all(os.environ.get(name, "0") == "0" for name in ranks)


def _fit_seed(config: Config, folder: Path, resume: bool) -> Run:
    started, last = time.monotonic(), folder / "last.ckpt"
    if resume:
        config = _continued(config, last)
        if done := _finished(config, last):
            return done
    with one_thread(), _quiet_lightning():
        logger = TensorBoardLogger(folder, name="", version="", default_hp_metric=False)
        trainer = _trainer(config, logger)
        data = SketchData(config, read_checkpoint(last) if resume else None)
        validation = Validate(config, data, folder, started)
        trainer.callbacks += [validation, Progress(validation), SaveOnSignal(folder)]  # type: ignore[attr-defined]
        if is_first_process():
            resolved = yaml.safe_dump(asdict(config), sort_keys=False, allow_unicode=True)
            write_atomically(folder / "config.yaml", resolved)
            _describe(data)
        try:
            module = SketchModule(config, data)
            trainer.fit(module, data, ckpt_path=last if resume else None, weights_only=True)
        except MisconfigurationException as error:
            raise InputError(f"trainer: {str(error).splitlines()[0]}") from None
        except TrainingError as error:
            kept = f"{folder / 'best.ckpt'} is kept" if validation.best else "lower learning.rate"
            raise TrainingError(f"{folder}: {error}; {kept}") from None
    if validation.best is None:
        raise TrainingError(f"{folder}: the trainer settings ended the run before any validation")
    run = Run(folder / "best.ckpt", validation.best, trainer.global_step, validation.seconds())
    if trainer.is_global_zero:
        _summarize(run, config, validation.reason or "the trainer settings said so")
    return run


def _trainer(config: Config, logger: TensorBoardLogger) -> pl.Trainer:
    ours: dict[str, Any] = {
        "logger": logger,
        "callbacks": [],
        "plugins": [_AtomicCheckpoints()],
        "enable_checkpointing": False,
        "enable_progress_bar": False,
        "gradient_clip_val": config.learning.gradient_norm or None,
    }
    for key in config.trainer:
        if key in ours or key not in inspect.signature(pl.Trainer).parameters:
            raise InputError(f"trainer.{key}: unknown to Lightning's Trainer, or set by fit itself")
    if re.search("spawn|fork|notebook", str(config.trainer.get("strategy"))):
        raise InputError("trainer.strategy: ranks must be processes of their own, as with ddp")
    defaults: dict[str, Any] = {
        "accelerator": "cpu",
        "max_epochs": -1,
        "enable_model_summary": False,
    }
    try:
        return pl.Trainer(**(defaults | config.trainer), **ours)
    except (MisconfigurationException, TypeError, ValueError, RuntimeError) as error:
        keys = ", ".join(f"trainer.{key}={value}" for key, value in config.trainer.items())
        raise InputError(f"{keys}: {str(error).splitlines()[0]}") from None


def _continued(config: Config, last: Path) -> Config:
    """The config for resuming a run. Settings that contradict the run's are refused."""
    if not last.is_file():
        raise InputError(f"{last}: no such file, so there is nothing to resume; leave out --resume")
    before, now = flatten(load_policy(last).config), flatten(config)
    defaults = flatten(Config())  # a default that has changed since the run began does not count
    now |= {
        key: old for key, old in FORMAT_1.items() if (before[key], now[key]) == (old, defaults[key])
    }
    for key, value in now.items():
        if before.get(key) != value and not key.startswith(ADJUSTABLE):
            raise InputError(f"{last}: was trained with {key}={before.get(key)}, not {value}")
    return from_dict(nested(now))


def _finished(config: Config, last: Path) -> Run | None:
    """The run, if it has nothing left to do."""
    checkpoint = read_checkpoint(last)
    if "optimizer_states" not in checkpoint:
        raise InputError(f"{last}: holds weights only, so it cannot be resumed")
    state, steps = checkpoint["callbacks"]["Validate"], checkpoint["global_step"]
    if state["best"] and (
        steps >= config.learning.steps
        or state["seconds"] > 60 * config.learning.minutes
        or state["streak"] >= config.validation.patience
    ):
        say(f"{last.parent}: this run has already ended, at step {steps}")
        return Run(last.with_name("best.ckpt"), Report(**state["best"]), steps, state["seconds"])
    return None


def _describe(data: SketchData) -> None:
    problems, (focused, _) = data.problems, data.problems.drawable(0)
    states = sum(len(instance.space) for instance in problems.train + focused)
    say(
        f"Training on {len(problems.train)} whole and {len(focused)} focused problems ({states:,}"
        f" states); validating on {len(problems.validation)},"
        f" and on {len(problems.rollout)} by rollout"
    )


def _summarize(run: Run, config: Config, reason: str) -> None:
    report = run.report
    say(
        f"Stopped after {run.steps} steps and {run.seconds:.0f} s: {reason}.\n"
        f"Best: L_V/L_V* {report.ratio:.3f}, {report.rollout_coverage:.0%} of rollouts solved,"
        f" in {run.checkpoint}"
    )
    if report.ratio > POOR_RATIO or report.rollout_coverage < 1:
        wider = f"Width {config.width} may be too small: try width={config.width + 1}, or more"
        advice = wider if config.width < 2 else "Try more"
        say(f"The policy is not reliable yet. {advice} learning.steps, model.layers or problems.")


class _AtomicCheckpoints(TorchCheckpointIO):
    """Lightning's own saving is atomic only on $TMPDIR's file system, and hides some errors."""

    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        write_checkpoint(checkpoint, path)


@contextmanager
def _quiet_lightning() -> Iterator[None]:
    """Its tips about workers, accelerators and endless epochs do not apply here."""
    for name in "pytorch_lightning", "lightning_fabric":
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pytorch_lightning|lightning_fabric")
        yield
