"""The progress bar of `fit`."""

from typing import Any

import pytorch_lightning as pl
from pytorch_lightning.callbacks import ProgressBar

from lightning_sketch.runtime.progress import bar
from lightning_sketch.training.callbacks import TimeBudget

ALMOST_DONE = 0.999  # the bar stays short of its end while the last validation runs


class RunBar(ProgressBar):
    """It shows Lightning's progress metrics on one bar for the whole run.

    Lightning's own bars are of an epoch, and write a line for each step into a log file.
    """

    def __init__(self, timer: TimeBudget) -> None:
        super().__init__()
        self.timer = timer
        self.is_shown = True
        self.bar: Any = None

    def disable(self) -> None:
        self.is_shown = False

    def enable(self) -> None:
        self.is_shown = True

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self.bar = bar(
            "Training",
            total=1,
            initial=self._share_done(trainer),
            disable=not self.is_shown,
            bar_format="{l_bar}{bar}| [{elapsed}<{remaining}{postfix}]",
            smoothing=0,
        )

    def on_train_batch_end(self, trainer: pl.Trainer, module: pl.LightningModule, *_: Any) -> None:
        metrics = {"step": trainer.global_step} | dict(trainer.progress_bar_metrics)
        self.bar.set_postfix({key.split("/")[-1]: x for key, x in metrics.items()}, refresh=False)
        self.bar.update(self._share_done(trainer) - self.bar.n)

    def on_train_end(self, *_: Any) -> None:
        if self.bar is not None:
            self.bar.close()

    def on_exception(self, *_: Any) -> None:
        self.on_train_end()

    def print(self, *values: Any, **options: Any) -> None:
        print(*values, **options)

    def _share_done(self, trainer: pl.Trainer) -> float:
        """Return the share that is used of the steps or of the time, whichever will end first."""
        budget = self.timer.budget
        of_steps = trainer.global_step / trainer.max_steps
        of_time = budget.spent / budget.seconds if budget.seconds else 1.0
        return min(ALMOST_DONE, max(of_steps, of_time))
