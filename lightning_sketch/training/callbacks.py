"""The callbacks that validate, stop, keep the best checkpoint, mine failures and keep time.

Each works on a stock Trainer. `SIWValidation` makes its report as the validation loop's one batch
starts, and the others read it as that batch ends, so it may stand anywhere among them.
`MineFailures` belongs after `StopNearOptimal`, or it mines once more for a run that is stopping.
"""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
from pytorch_lightning.callbacks import Checkpoint, Timer
from pytorch_lightning.loggers import TensorBoardLogger

from lightning_sketch.runtime.clock import Budget, cut_short_by
from lightning_sketch.runtime.errors import InputError, TrainingError
from lightning_sketch.runtime.progress import say, warn
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace
from lightning_sketch.training.data import data_of
from lightning_sketch.training.rate import WarmCosine
from lightning_sketch.training.runs import is_readable
from lightning_sketch.training.validation import Report, Validator

TRACED_SUBGOALS = 30  # of a rollout, that TensorBoard shows


class SIWValidation(pl.Callback):
    """It runs SIW^π(k) after each epoch and after the last step, and logs `validation/*`."""

    def __init__(self) -> None:
        self.report: Report | None = None  # None during a sanity check, or if a signal cut it short
        self.step = 0  # of the latest report

    def state_dict(self) -> dict[str, Any]:
        return {"step": self.step}

    def load_state_dict(self, state: dict[str, Any]) -> None:
        self.step = state["step"]

    def on_fit_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        failures = data_of(trainer).config.focus.failures
        if failures and not _among_callbacks(trainer, MineFailures):
            message = f"focus.failures={failures} has no effect without the callback MineFailures"
            warn({message: message})

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        # Within an epoch, Lightning validates on a stop that was asked for, but not at `max_steps`.
        if trainer.global_step == trainer.max_steps:
            trainer.should_stop = True

    def on_validation_batch_start(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        self.report = None
        if trainer.sanity_checking:
            return
        if not all(weights.isfinite().all() for weights in module.parameters()):
            raise TrainingError(f"the weights are not finite at step {trainer.global_step}")
        if trainer.is_global_zero:
            with cut_short_by(Budget()):  # which only a signal ends
                self.report, rollouts = Validator(data_of(trainer).problems)(module.policy())
                _log_traces(trainer, rollouts)

        self.report = trainer.strategy.broadcast(self.report)
        if self.report:
            self.step = trainer.global_step
            module.figures = self.report.figures()
            for name, value in module.figures.items():
                is_shown = name in ("ratio", "rollout_coverage")
                options = {"prog_bar": is_shown, "batch_size": 1, "sync_dist": True}
                module.log(f"validation/{name}", float(value), **options)


def _log_traces(trainer: pl.Trainer, rollouts: list[Result]) -> None:
    """Show the first rollout, and the first that failed, where a logger takes text."""
    failed = [result for result in rollouts if not result.solved]
    for tag, results in ("trace", rollouts), ("failed_trace", failed):
        for logger in trainer.loggers:
            if results and isinstance(logger, TensorBoardLogger):
                text = f"```\n{format_trace(results[0], TRACED_SUBGOALS)}{results[0].reason}\n```"
                logger.experiment.add_text(f"validation/{tag}", text, trainer.global_step)


class _ReadsReports(pl.Callback):
    """A callback of this kind acts on each report of `SIWValidation`."""

    def setup(self, trainer: pl.Trainer, module: pl.LightningModule, stage: str) -> None:
        if not _among_callbacks(trainer, SIWValidation):
            raise InputError(f"{type(self).__name__}: needs SIWValidation among the callbacks")

    def on_validation_batch_end(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        report = _among_callbacks(trainer, SIWValidation).report
        if report:
            self.on_report(trainer, module, report)

    def on_report(self, trainer: pl.Trainer, module: Any, report: Report) -> None:
        raise NotImplementedError


class StopNearOptimal(_ReadsReports):
    """It asks the Trainer to stop after `validation.patience` good validations in a row.

    In a good one, L_V/L_V* (`validation/ratio`) is at most `validation.stop_ratio`, and every
    rollout is solved. The Trainer still takes its `min_steps`.
    """

    def __init__(self) -> None:
        self.streak = 0  # validations in a row that were good enough to stop

    def state_dict(self) -> dict[str, Any]:
        return {"streak": self.streak}

    def load_state_dict(self, state: dict[str, Any]) -> None:
        self.streak = state["streak"]

    def is_reached(self, trainer: pl.Trainer) -> bool:
        return self.streak >= data_of(trainer).config.validation.patience

    def on_train_start(self, trainer: pl.Trainer, *_: Any) -> None:
        trainer.should_stop |= self.is_reached(trainer)

    def on_report(self, trainer: pl.Trainer, module: Any, report: Report) -> None:
        is_good = report.would_stop(data_of(trainer).config.validation.stop_ratio)
        self.streak = self.streak + 1 if is_good else 0
        trainer.should_stop |= self.is_reached(trainer)


class BestCheckpoint(_ReadsReports, Checkpoint):
    """It keeps the weights of the best validation in the file `path`, and its report in `best`.

    Unlike ModelCheckpoint it ranks by the rollouts too, and prefers a later checkpoint within
    `validation.margin`.
    """

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self.best: Report | None = None  # of the kept weights, which may be worse than `record`
        self.record: Report | None = None  # the best of all, from which the margin is taken

    def state_dict(self) -> dict[str, Any]:
        return {
            "best": self.best and asdict(self.best),
            "record": self.record and asdict(self.record),
        }

    def load_state_dict(self, state: dict[str, Any]) -> None:
        if not state["best"]:
            return
        if is_readable(self.path):
            self.best = Report(**state["best"])
            self.record = Report(**state["record"])
        else:
            say(f"{self.path}: is lost, so the next validation's weights replace it")

    def on_report(self, trainer: pl.Trainer, module: Any, report: Report) -> None:
        settings = data_of(trainer).config.validation
        if not self.record or report.matches(self.record, settings.stop_ratio):
            self.record = report
        if report.matches(self.record, settings.stop_ratio, settings.margin):
            self.best = report
            trainer.save_checkpoint(self.path, weights_only=True)


class MineFailures(pl.Callback):
    """After each validation, it adds focused problems that are cut where the policy goes wrong."""

    def on_validation_batch_end(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        problems = data_of(trainer).problems
        goes_on = trainer.state.fn == "fit" and not (trainer.sanity_checking or trainer.should_stop)
        if goes_on and problems.config.focus.failures:
            with cut_short_by(Budget()):  # which only a signal ends
                problems.learn_from_failures(module.policy(), trainer.global_step)


class TimeBudget(Timer):
    """It keeps to `learning.minutes`, and hastens the rate's decay if the steps lag.

    Unlike Lightning's Timer, it counts the making of the problems, and leaves out compiling.
    """

    def __init__(self) -> None:
        super().__init__(verbose=False)
        self.budget = Budget()

    def state_dict(self) -> dict[str, Any]:
        return {"seconds": self.budget.spent}

    def load_state_dict(self, state: dict[str, Any]) -> None:
        self.budget.started -= state["seconds"]

    def setup(self, trainer: pl.Trainer, module: pl.LightningModule, stage: str) -> None:
        if stage == "fit":
            data = data_of(trainer)
            self.budget = Budget(60 * data.config.learning.minutes)
            self.budget.started -= data.seconds
            self._duration = self.budget.seconds

    def time_elapsed(self, stage: str = "train") -> float:
        return self.budget.spent

    def on_fit_start(self, *_: Any) -> None:
        """Skip Timer's check of the clock here, so that even a late run takes a step."""

    def on_train_batch_start(self, trainer: pl.Trainer, *_: Any) -> None:
        cooldown = self.budget.seconds * data_of(trainer).config.learning.cooldown
        for schedule in trainer.lr_scheduler_configs:
            if cooldown and isinstance(schedule.scheduler, WarmCosine):
                # This is negative until the cooldown starts, and 1 when the time is up.
                lateness = 1 - self.budget.left / cooldown
                schedule.scheduler.lateness = trainer.strategy.broadcast(lateness)


def _among_callbacks(trainer: Any, kind: type) -> Any:
    """Return the Trainer's callback of a kind, or None."""
    return next((callback for callback in trainer.callbacks if isinstance(callback, kind)), None)
