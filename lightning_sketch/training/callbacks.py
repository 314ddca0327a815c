"""Callbacks: the time budget, validation with the checkpoints, early stopping and progress."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pytorch_lightning as pl

from lightning_sketch.config.settings import Config, flatten
from lightning_sketch.runtime.clock import Budget, check_time
from lightning_sketch.runtime.errors import OutOfTime, TrainingError
from lightning_sketch.runtime.progress import bar, say
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.trace import format_trace
from lightning_sketch.training import runs
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.signals import Signals
from lightning_sketch.training.validation import Report, Validator

TRACED_SUBGOALS = 30  # of a rollout, that TensorBoard shows
ALMOST_DONE = 0.999  # the bar stays short of its end while the last validation runs


class StopInTime(pl.Callback):
    """It keeps to `learning.minutes`, but however late it is, a run takes a step."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def on_train_batch_start(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        cooldown = self.budget.seconds * module.config.learning.cooldown
        if cooldown:
            module.lateness = trainer.strategy.broadcast(1 - self.budget.left / cooldown)

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        trainer.should_stop |= trainer.strategy.broadcast(self.budget.is_over)


class Validate(pl.Callback):
    """It runs SIW^π(k) validation at intervals and at the end, and writes the two checkpoints.

    ModelCheckpoint does not serve: it ranks by a single number, and forgets the best when a run's
    folder moves. Every rank validates the same weights, so all come to the same decision.
    """

    def __init__(
        self, config: Config, problems: Problems, folder: Path, budget: Budget, signals: Signals
    ) -> None:
        self.config = config
        self.problems = problems
        self.folder = folder
        self.budget = budget
        self.signals = signals
        self.validator = Validator(problems)
        self.best: Report | None = None  # of best.ckpt
        self.record: Report | None = None  # the best of all, from which the margin is taken
        self.latest: Report | None = None
        self.step = 0  # of the latest validation
        self.streak = 0  # validations in a row that were good enough to stop
        # Training last went on at this step and time, which give its speed.
        self._went_on_at_step = 0
        self._went_on_at_seconds = 0.0

    def state_dict(self) -> dict[str, Any]:
        return {
            "best": self.best and asdict(self.best),
            "record": self.record and asdict(self.record),
            "streak": self.streak,
            "seconds": self.budget.spent,
            "step": self.step,
        }

    def load_state_dict(self, state: dict[str, Any]) -> None:
        self.streak = state["streak"]
        self.step = state["step"]
        self.budget.started -= state["seconds"]
        if not state["best"]:
            return
        if runs.has_best(self.folder):
            self.best = Report(**state["best"])
            self.record = Report(**state["record"])
        else:
            say(f"{self.folder / runs.BEST}: is lost, so the next validation's weights replace it")

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._go_on(trainer)
        if trainer.logger:
            # Naming the metrics lets TensorBoard's table show their latest values.
            metrics = {f"validation/{name}": math.nan for name in Report.FIGURES}
            trainer.logger.log_hyperparams(flatten(self.config), metrics, trainer.global_step)
        self._save_last(trainer)
        self.on_train_batch_end(trainer, module)  # a validation that was interrupted is made up for

    def on_train_batch_end(self, trainer: pl.Trainer, module: Any, *_: Any) -> None:
        step = trainer.global_step
        if step != self.step and step % self.config.validation.every == 0:
            self._validate(trainer, module, is_last=step >= trainer.max_steps)

    def on_train_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        step = trainer.global_step
        if step > 0 and (step != self.step or self.best is None):
            self._validate(trainer, module, is_last=True)

    def on_fit_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        # Lightning calls no hook of training in a resumed run that has no steps left.
        self._go_on(trainer)
        self.on_train_end(trainer, module)

    def _validate(self, trainer: pl.Trainer, module: Any, is_last: bool) -> None:
        step = trainer.global_step
        if not all(weights.isfinite().all() for weights in module.parameters()):
            raise TrainingError(f"the weights are not finite at step {step}")
        speed = self._states_per_second(trainer)
        self._save_last(trainer)  # so that a signal need not wait for what follows
        try:
            with Budget():  # which only a signal ends
                policy = module.policy()
                report, sample = self.validator(policy)
                if not (is_last or trainer.should_stop):
                    self.problems.learn_from_failures(policy, step)
        except OutOfTime:
            check_time()
        if self.signals.any_rank_received(trainer):
            self.signals.stop(trainer)

        report = trainer.strategy.broadcast(report)
        self.latest = report
        self.step = step
        self.streak = self.streak + 1 if report.would_stop(self.config.validation.stop_ratio) else 0
        module.report = report.figures()
        _log(trainer, report, sample, speed)
        self._keep_if_best(trainer, report)
        self._save_last(trainer)
        self._go_on(trainer)

    def _keep_if_best(self, trainer: pl.Trainer, report: Report) -> None:
        settings = self.config.validation
        if not self.record or report.matches(self.record, settings.stop_ratio):
            self.record = report
        if report.matches(self.record, settings.stop_ratio, settings.margin):
            self.best = report
            trainer.save_checkpoint(self.folder / runs.BEST, weights_only=True)

    def _save_last(self, trainer: pl.Trainer) -> None:
        trainer.save_checkpoint(self.folder / runs.LAST, weights_only=False)

    def _go_on(self, trainer: pl.Trainer) -> None:
        self._went_on_at_step = trainer.global_step
        self._went_on_at_seconds = self.budget.spent

    def _states_per_second(self, trainer: pl.Trainer) -> float:
        steps = trainer.global_step - self._went_on_at_step
        if steps == 0:
            return 0.0
        batches = steps * trainer.accumulate_grad_batches * trainer.world_size
        seconds = self.budget.spent - self._went_on_at_seconds
        return batches * self.config.learning.batch_size / seconds


def _log(trainer: pl.Trainer, report: Report, sample: Result, speed: float) -> None:
    logger: Any = trainer.logger
    metrics = {f"validation/{name}": value for name, value in report.figures().items()}
    logger.log_metrics(metrics | {"train/states_per_second": speed}, trainer.global_step)
    trace = f"```\n{format_trace(sample, TRACED_SUBGOALS)}```"
    logger.experiment.add_text("validation/trace", trace, trainer.global_step)
    logger.experiment.flush()


class StopNearOptimal(pl.Callback):
    """It asks the Trainer to stop once L_V/L_V* has held near 1. `min_steps` comes first."""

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
    """It shows a bar, with the step and the latest validation."""

    def __init__(self, validation: Validate) -> None:
        self.validation = validation
        self.bar: Any = None

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self.bar = bar(
            "Training",
            total=1,
            initial=self._share_done(trainer),
            disable=not trainer.is_global_zero,
            bar_format="{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]",
            smoothing=0,
        )

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        text = f"step {trainer.global_step}"
        if self.validation.latest:
            text += f", {self.validation.latest}"
        self.bar.set_postfix_str(text, refresh=False)
        self.bar.update(self._share_done(trainer) - self.bar.n)

    def on_train_end(self, *_: Any) -> None:
        if self.bar is not None:
            self.bar.close()

    def on_exception(self, *_: Any) -> None:
        self.on_train_end()

    def _share_done(self, trainer: pl.Trainer) -> float:
        """Return the share that is used of the steps or of the time, whichever will end first."""
        budget = self.validation.budget
        of_steps = trainer.global_step / trainer.max_steps
        of_time = budget.spent / budget.seconds if budget.seconds else 1.0
        return min(ALMOST_DONE, max(of_steps, of_time))
