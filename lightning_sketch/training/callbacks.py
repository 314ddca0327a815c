"""Callbacks: the time budget, validation with the checkpoints, early stopping and progress."""

import math
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytorch_lightning as pl

from lightning_sketch.config.settings import Config, flatten
from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.errors import TrainingError
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.signals import Signals
from lightning_sketch.training.validation import Report, Validator


class StopInTime(pl.Callback):
    """Keeps to `learning.minutes`, but however late it is, a run takes a step."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def on_train_batch_start(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        if cooldown := self.budget.seconds * module.config.learning.cooldown:
            module.lateness = trainer.strategy.broadcast(1 - self.budget.left / cooldown)

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        trainer.should_stop |= trainer.strategy.broadcast(self.budget.is_over)


class Validate(pl.Callback):
    """Runs SIW^π(k) validation at intervals and at the end, and writes the two checkpoints.

    ModelCheckpoint does not serve: it ranks by a single number, and forgets the best when a run's
    folder moves. Every rank validates the same weights, so all come to the same decision.
    """

    def __init__(
        self, config: Config, problems: Problems, folder: Path, budget: Budget, signals: Signals
    ) -> None:
        self.config, self.problems, self.folder = config, problems, folder
        self.budget, self.signals, self.validator = budget, signals, Validator(problems)
        self.best: Report | None = None  # of best.ckpt
        self.record: Report | None = None  # the best of all, from which the margin is taken
        self.latest: Report | None = None
        self.step = 0  # of the latest validation
        self.streak = 0  # validations in a row that were good enough to stop

    def state_dict(self) -> dict[str, Any]:
        best, record = (asdict(x) if x else None for x in (self.best, self.record))
        counts = {"streak": self.streak, "seconds": self.budget.spent, "step": self.step}
        return {"best": best, "record": record} | counts

    def load_state_dict(self, state: dict[str, Any]) -> None:
        reports = state["best"], state.get("record", state["best"])
        self.best, self.record = (Report(**x) if x else None for x in reports)
        self.streak, self.step = state["streak"], state.get("step", -1)
        self.budget.started -= state["seconds"]

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._mark = time.monotonic(), trainer.global_step
        if self.step < 0:  # format 1 saved only after validating
            self.step = trainer.global_step
        if trainer.logger:
            # Naming the metrics lets TensorBoard's table show their latest values.
            metrics = {f"validation/{x}": math.nan for x in Report.of(1, 1, [], 0).figures()}
            trainer.logger.log_hyperparams(flatten(self.config), metrics, trainer.global_step)
        self._save(trainer, "last")
        self.on_train_batch_end(trainer, module)  # one that was interrupted is made up for

    def on_train_batch_end(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        step = trainer.global_step
        if step != self.step and step % self.config.validation.every == 0:
            self._validate(trainer, module, final=step >= trainer.max_steps)

    def on_train_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        if trainer.global_step != self.step:
            self._validate(trainer, module, final=True)

    def _validate(self, trainer: pl.Trainer, module: Any, final: bool) -> None:
        step, settings, (then, then_step) = trainer.global_step, self.config.validation, self._mark
        if not all(weights.isfinite().all() for weights in module.parameters()):
            raise TrainingError(f"the weights are not finite at step {step}")
        batches = (step - then_step) * trainer.accumulate_grad_batches * trainer.world_size
        speed = batches * self.config.learning.batch_size / (time.monotonic() - then)
        self._save(trainer, "last")  # so that a signal need not wait for what follows
        with cut_short_by(Budget()):  # which a signal ends
            report, sample = self.validator(policy := module.policy())
            good = report.ratio <= settings.stop_ratio and report.rollout_coverage == 1
            if not (final or trainer.should_stop):
                self.problems.learn_from_failures(policy, step)
        self.signals.stop_if_received(trainer, save=False)

        report, good = trainer.strategy.broadcast((report, good))
        self.latest, self.step, self.streak = report, step, self.streak + 1 if good else 0
        module.report = report.figures()
        _log(trainer, report, sample, speed)
        if not self.record or report.matches(self.record, settings.stop_ratio):
            self.record = report
        if report.matches(self.record, settings.stop_ratio, settings.margin):
            self.best = report
            self._save(trainer, "best")
        self._save(trainer, "last")
        self._mark = time.monotonic(), step

    def _save(self, trainer: pl.Trainer, name: str) -> None:
        trainer.save_checkpoint(self.folder / f"{name}.ckpt", weights_only=name == "best")


def _log(trainer: pl.Trainer, report: Report, sample: Result, speed: float) -> None:
    logger: Any = trainer.logger
    metrics = {f"validation/{name}": value for name, value in report.figures().items()}
    logger.log_metrics(metrics | {"train/states_per_second": speed}, trainer.global_step)
    trace = f"```\n{format_trace(sample, 30)}```"
    logger.experiment.add_text("validation/trace", trace, trainer.global_step)
    logger.experiment.flush()


class StopNearOptimal(pl.Callback):
    """Asks the Trainer to stop once L_V/L_V* has held near 1. `trainer.min_steps` comes first."""

    def __init__(self, validation: Validate) -> None:
        self.validation = validation

    @property
    def reached(self) -> bool:
        return self.validation.streak >= self.validation.config.validation.patience

    def on_train_start(self, trainer: pl.Trainer, *_: Any) -> None:
        trainer.should_stop |= self.reached

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        trainer.should_stop |= self.reached


class Progress(pl.Callback):
    def __init__(self, validation: Validate) -> None:
        self.validation = validation
        self.bar: Any = None

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        shape = "{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]"
        done, hidden = self._done(trainer), not trainer.is_global_zero
        self.bar = bar(
            "Training", total=1, initial=done, disable=hidden, bar_format=shape, smoothing=0
        )

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        text = f"step {trainer.global_step}"
        if report := self.validation.latest:
            text += f", {report}"
        self.bar.set_postfix_str(text, refresh=False)
        self.bar.update(self._done(trainer) - self.bar.n)

    def _done(self, trainer: pl.Trainer) -> float:
        """The share that is used of the steps or of the time, whichever will end first."""
        budget = self.validation.budget
        return min(
            0.999,
            max(trainer.global_step / trainer.max_steps, budget.spent / (budget.seconds or 1e-9)),
        )

    def on_train_end(self, *_: Any) -> None:
        if self.bar is not None:
            self.bar.close()

    def on_exception(self, *_: Any) -> None:
        self.on_train_end()
