"""Stopping a run at any step, on a signal too, so that it goes on as if it had not stopped."""

import signal
import threading
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
from pytorch_lightning.callbacks import Checkpoint

from lightning_sketch.runtime.clock import ring
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.interrupts import stops_work
from lightning_sketch.training import cluster
from lightning_sketch.training.data import data_of, epoch_length


class LastCheckpoint(Checkpoint):
    """It writes `last.ckpt` at the start, around each validation, and on Ctrl-C or SIGTERM.

    A signal takes effect between two steps, and raises `Interrupted`. Under SLURM, SIGUSR1 does the
    same and requeues the job, as is Lightning's convention.
    """

    def __init__(self, path: Path, out: Path) -> None:
        self.path = path
        self.out = out  # the folder that resumes the run
        self._received: int | None = None
        self._step = 0  # after which it last looked for a signal

    def save(self, trainer: pl.Trainer) -> None:
        trainer.save_checkpoint(self.path, weights_only=False)

    def on_load_checkpoint(self, trainer: pl.Trainer, _: Any, checkpoint: dict[str, Any]) -> None:
        _set_loops_by_step(trainer, checkpoint)

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._step = trainer.global_step
        self._handle_signals()
        self.save(trainer)

    def on_train_batch_start(self, trainer: pl.Trainer, *_: Any) -> None:
        if trainer.global_step == self._step:  # the step's batches are still being accumulated
            return
        self._step = trainer.global_step
        if self._has_any_rank_received(trainer):
            self.save(trainer)
            self._stop(trainer)

    def on_validation_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._handle_signals()
        self.save(trainer)  # so that a signal need not wait for the validation
        if self._has_any_rank_received(trainer):
            self._stop(trainer)

    def on_validation_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        if self._has_any_rank_received(trainer):
            self._stop(trainer)

    def on_train_epoch_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self.save(trainer)

    def _handle_signals(self) -> None:
        """Replace Lightning's handlers, which neither save nor give the right exit code."""
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._note)
            signal.signal(signal.SIGTERM, self._note)
            if cluster.in_slurm_job():
                signal.signal(signal.SIGUSR1, self._note)

    @stops_work
    def _note(self, number: int, frame: Any) -> None:
        self._received = number
        ring()  # which ends a validation

    def _has_any_rank_received(self, trainer: pl.Trainer) -> bool:
        return trainer.strategy.reduce_boolean_decision(self._received is not None, all=False)

    def _stop(self, trainer: pl.Trainer) -> None:
        """End a run that has been saved."""
        if self._received == signal.SIGUSR1 and trainer.is_global_zero:
            cluster.requeue()
        message = f"interrupted; add --resume --out {self.out} to continue"
        raise Interrupted(self._received or signal.SIGTERM, message)


def _set_loops_by_step(trainer: pl.Trainer, checkpoint: dict[str, Any]) -> None:
    """Put Lightning's loops where an unbroken run has them at the checkpoint's step.

    Lightning resumes exactly only between epochs of one length. But a run may stop at any step,
    or before its validation, and may go on with another `validation.every`.
    """
    step = checkpoint["global_step"]
    batches = step * trainer.accumulate_grad_batches
    length = epoch_length(trainer, data_of(trainer).config.validation.every)
    epochs, in_epoch = divmod(batches, length)
    is_validation_due = in_epoch == 0 and step != checkpoint["callbacks"]["SIWValidation"]["step"]

    loops = checkpoint["loops"]["fit_loop"]
    # Between epochs, Lightning's first turn takes no batch, and yet counts one.
    loops["epoch_loop.state_dict"]["_batches_that_stepped"] = step if in_epoch else step - 1
    validations = _progress(0, 0)
    validations["is_last_batch"] = False
    if is_validation_due:
        epochs -= 1
        in_epoch = length
        validations["total"] |= {"ready": 1, "started": 1}  # as if it had been cut short
    loops["epoch_progress"] = _progress(epochs, epochs)
    loops["epoch_loop.batch_progress"] = _progress(batches, in_epoch)
    loops["epoch_loop.batch_progress"]["is_last_batch"] = is_validation_due
    loops["epoch_loop.val_loop.batch_progress"] = validations


def _progress(total: int, current: int) -> dict[str, Any]:
    """Make the state of one of Lightning's counters, with nothing under way."""
    stages = "ready", "started", "processed", "completed"
    return {"total": dict.fromkeys(stages, total), "current": dict.fromkeys(stages, current)}
