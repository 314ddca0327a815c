"""Stopping a run on a signal, with nothing lost."""

import os
import signal
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pytorch_lightning as pl

from lightning_sketch.runtime.clock import ring
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.interrupts import stops_work


class Signals(pl.Callback):
    """Turns Ctrl-C and SIGTERM into `last.ckpt`, saved between two steps, and `Interrupted`.

    Under SLURM, SIGUSR1 does the same and requeues the job, as is Lightning's convention.
    """

    def __init__(self, last: Path, out: Path) -> None:
        self.last, self.out, self.received = last, out, 0
        self.job = os.environ.get("SLURM_JOB_ID")
        self._step = -1

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        # Lightning has set its own handlers by now. They neither save nor give the right code.
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM, *([signal.SIGUSR1] if self.job else []):
                signal.signal(number, self._note)
        self._step = trainer.global_step

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any) -> None:
        if trainer.global_step != self._step:  # not among accumulated batches
            self._step = trainer.global_step
            self.stop_if_received(trainer, save=True)

    def stop_if_received(self, trainer: pl.Trainer, save: bool) -> None:
        if not trainer.strategy.reduce_boolean_decision(bool(self.received), all=False):
            return
        if save:
            trainer.save_checkpoint(self.last, weights_only=False)
        if self.job and self.received == signal.SIGUSR1 and trainer.is_global_zero:
            with suppress(OSError):
                subprocess.run(["scontrol", "requeue", self.job], check=False)
        message = f"interrupted; add --resume --out {self.out} to continue"
        raise Interrupted(self.received or signal.SIGTERM, message)

    @stops_work
    def _note(self, number: int, frame: Any) -> None:
        self.received = number
        ring()  # which ends a validation


@contextmanager
def handlers_kept() -> Iterator[None]:
    """Lightning restores only some handlers, and after Ctrl-C leaves it ignored."""
    before = {number: signal.getsignal(number) for number in signal.valid_signals()}
    try:
        yield
    finally:
        for number, handler in before.items():
            if handler is not None and signal.getsignal(number) != handler:
                signal.signal(number, handler)
