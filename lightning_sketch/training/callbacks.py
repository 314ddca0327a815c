"""Callbacks: validation with the best checkpoint, stopping, signals and progress."""

import signal
import threading
import time
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
from torch.utils.tensorboard import SummaryWriter
from torch.utils.tensorboard.summary import hparams

from lightning_sketch.errors import Interrupted, TrainingError
from lightning_sketch.progress import bar
from lightning_sketch.search.trace import format_trace
from lightning_sketch.settings import Config, flatten
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.validation import Report, Validator


class Validate(pl.Callback):
    """Runs SIW^π(k) validation, writes `best.ckpt` and `last.ckpt`, and ends the run.

    The run ends when L_V/L_V* holds near 1, or the steps or the minutes are used up. Every rank
    validates the same weights, so all come to the same decision.
    """

    def __init__(self, config: Config, data: SketchData, folder: Path, started: float) -> None:
        self.config, self.data, self.folder = config, data, folder
        self.started = started  # on the monotonic clock
        self.best: Report | None = None
        self.latest: Report | None = None
        self.validator = Validator(data.problems)
        self.streak = 0
        self.reason = ""
        self._mark = (started, 0)  # the time and step at which training last took over

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def state_dict(self) -> dict[str, Any]:
        return {
            "best": asdict(self.best) if self.best else None,
            "streak": self.streak,
            "seconds": self.seconds(),
        }

    def load_state_dict(self, state: dict[str, Any]) -> None:
        self.best = Report(**state["best"]) if state["best"] else None
        self.streak = state["streak"]
        self.started -= state["seconds"]

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._mark = (time.monotonic(), trainer.global_step)
        if trainer.is_global_zero:
            # Naming the metrics lets TensorBoard's table show their latest values.
            settings = {key: _plain(value) for key, value in flatten(self.config).items()}
            metrics = {f"validation/{field.name}": 0 for field in fields(Report)}
            for summary in hparams(settings, metrics):
                _writer(trainer)._get_file_writer().add_summary(summary)
        trainer.save_checkpoint(self.folder / "last.ckpt", weights_only=False)

    def on_train_batch_end(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        step, learning, settings = trainer.global_step, self.config.learning, self.config.validation
        late = self.seconds() > 60 * learning.minutes
        if learning.cooldown:
            module.lateness = 1 - (1 - self.seconds() / (60 * learning.minutes)) / learning.cooldown
        if trainer.strategy.reduce_boolean_decision(late, all=False):
            self.reason = f"learning.minutes={learning.minutes:g} passed"
        elif step >= learning.steps:
            self.reason = f"learning.steps={learning.steps} were taken"
        elif trainer.should_stop or 0 <= trainer.max_steps <= step:
            self.reason = "trainer.max_steps or trainer.max_time was reached"
        elif step % settings.every:
            return
        report = self.latest = self._validate(trainer, module)
        good = report.ratio <= settings.stop_ratio and report.rollout_coverage == 1
        self.streak = self.streak + 1 if good else 0
        if self.streak >= settings.patience:
            self.reason = f"L_V/L_V* held at {settings.stop_ratio:g} or less"
        if self.best is None or self._rank(report) <= self._rank(self.best):
            self.best = report
            trainer.save_checkpoint(self.folder / "best.ckpt", weights_only=True)
        if not self.reason:
            self.data.problems.learn_from_failures(module.policy(), step)
        trainer.save_checkpoint(self.folder / "last.ckpt", weights_only=False)
        trainer.should_stop = bool(self.reason)
        self._mark = (time.monotonic(), step)

    def _rank(self, report: Report) -> tuple[float, ...]:
        return report.rank(self.config.validation.stop_ratio)

    def _validate(self, trainer: pl.Trainer, module: Any) -> Report:
        if not all(weights.isfinite().all() for weights in module.parameters()):
            raise TrainingError(f"the weights are not finite at step {trainer.global_step}")
        step, (then, then_step) = trainer.global_step, self._mark
        states = (step - then_step) * self.config.learning.batch_size * trainer.world_size
        speed = states / (time.monotonic() - then)
        report, sample = self.validator(module.policy())
        report = trainer.strategy.broadcast(report)
        module.report = asdict(report)
        if trainer.is_global_zero:
            writer = _writer(trainer)
            for name, value in asdict(report).items():
                writer.add_scalar(f"validation/{name}", value, step)
            writer.add_scalar("train/states_per_second", speed, step)
            writer.add_text("validation/trace", f"```\n{format_trace(sample, 30)}```", step)
            writer.flush()
        return report


def _writer(trainer: Any) -> SummaryWriter:
    return trainer.logger.experiment


def _plain(value: Any) -> Any:
    return value if isinstance(value, int | float | str) else str(value)


class SaveOnSignal(pl.Callback):
    """Turns Ctrl-C and SIGTERM into `last.ckpt`, saved between two steps, and `Interrupted`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.received = 0
        self._previous: dict[int, Any] = {}

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        # Lightning has set its own handlers by now. They neither save nor give the right code.
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                self._previous[number] = signal.signal(number, self._note)

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        if trainer.strategy.reduce_boolean_decision(bool(self.received), all=False):
            trainer.save_checkpoint(self.folder / "last.ckpt", weights_only=False)
            message = f"interrupted; add --resume --out {self.folder} to continue"
            raise Interrupted(self.received or signal.SIGTERM, message)

    def on_train_end(self, *_: Any) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def on_exception(self, *_: Any) -> None:
        self.on_train_end()

    def _note(self, number: int, frame: Any) -> None:
        self.received = number


class Progress(pl.Callback):
    def __init__(self, validation: Validate) -> None:
        self.validation = validation
        self.bar: Any = None

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        total, hidden = self.validation.config.learning.steps, not trainer.is_global_zero
        self.bar = bar("Training", total=total, initial=trainer.global_step, disable=hidden)

    def on_train_batch_end(self, *_: Any) -> None:
        if report := self.validation.latest:
            text = f"L_V/L_V* {report.ratio:.3f}, rollouts solved {report.rollout_coverage:.0%}"
            self.bar.set_postfix_str(text, refresh=False)
        self.bar.update()

    def on_train_end(self, *_: Any) -> None:
        if self.bar is not None:
            self.bar.close()

    def on_exception(self, *_: Any) -> None:
        self.on_train_end()
