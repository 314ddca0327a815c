"""Stopping a run on a signal, with nothing lost."""

import signal
import threading
from pathlib import Path
from typing import Any

import pytorch_lightning as pl

from lightning_sketch.runtime.clock import ring
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.interrupts import stops_work
from lightning_sketch.training import cluster


class Signals(pl.Callback):
    """It turns Ctrl-C and SIGTERM into `last.ckpt`, saved between two steps, and `Interrupted`.

    Under SLURM, SIGUSR1 does the same and requeues the job, as is Lightning's convention.
    """

    def __init__(self, last: Path, out: Path) -> None:
        self.last = last
        self.out = out  # the folder that resumes the run
        self.received: int | None = None
        self._step = 0  # after which it last looked for a signal

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self._step = trainer.global_step
        # Lightning has set its own handlers by now. They neither save nor give the right code.
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._note)
            signal.signal(signal.SIGTERM, self._note)
            if cluster.in_slurm_job():
                signal.signal(signal.SIGUSR1, self._note)

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        if trainer.global_step == self._step:  # the batch was only accumulated
            return
        self._step = trainer.global_step
        if self.any_rank_received(trainer):
            trainer.save_checkpoint(self.last, weights_only=False)
            self.stop(trainer)

    def any_rank_received(self, trainer: pl.Trainer) -> bool:
        return trainer.strategy.reduce_boolean_decision(self.received is not None, all=False)

    def stop(self, trainer: pl.Trainer) -> None:
        """End a run that has been saved."""
        if self.received == signal.SIGUSR1 and trainer.is_global_zero:
            cluster.requeue()
        message = f"interrupted; add --resume --out {self.out} to continue"
        raise Interrupted(self.received or signal.SIGTERM, message)

    @stops_work
    def _note(self, number: int, frame: Any) -> None:
        self.received = number
        ring()  # which ends a validation
