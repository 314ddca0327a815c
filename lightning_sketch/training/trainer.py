"""Lightning's Trainer for a run. Each of its arguments works, or is refused by name."""

import inspect
import logging
import re
import sys
import typing
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
import torch
from lightning_fabric.plugins.environments import LightningEnvironment, SLURMEnvironment
from lightning_fabric.utilities.exceptions import MisconfigurationException
from pytorch_lightning.loggers import TensorBoardLogger
from pytorch_lightning.plugins.io import TorchCheckpointIO
from pytorch_lightning.utilities import rank_zero_only

from lightning_sketch.config.settings import Config
from lightning_sketch.policy.checkpoint import write_checkpoint
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.training.runs import is_distributed

_OWN, _VALIDATION = "is set by fit itself", "has no effect, as callbacks validate; set"
REFUSED = {
    "logger": _OWN,
    "callbacks": _OWN,
    "plugins": _OWN,
    "enable_checkpointing": _OWN,
    "enable_progress_bar": _OWN,
    "gradient_clip_val": "is set by learning.gradient_norm",
    "val_check_interval": f"{_VALIDATION} validation.every",
    "check_val_every_n_epoch": f"{_VALIDATION} validation.every",
    "limit_val_batches": f"{_VALIDATION} validation.starts",
    "num_sanity_val_steps": f"{_VALIDATION} validation.every",
    "limit_test_batches": "has no effect; testing is the test command",
    "limit_predict_batches": "has no effect; solving is the solve command",
    "overfit_batches": "has no effect on an endless stream of states",
    "barebones": "would turn off the callbacks that validate and save",
    "model_registry": "has no effect; checkpoints go into the run's folder",
}
# Values at which one of those asks for what fit does anyway.
_HARMLESS = {"num_sanity_val_steps": 0, "overfit_batches": 0, "barebones": False}
_POSITIVE = "max_steps", "max_epochs", "limit_train_batches", "accumulate_grad_batches"


def make_trainer(config: Config, folder: Path) -> pl.Trainer:
    for key, value in config.trainer.items():
        if cause := _fault(key, value):
            raise InputError(f"trainer.{key}: {cause}")
    plugins: list[Any] = [_AtomicCheckpoints()]
    if not is_distributed(config):
        plugins.append(LightningEnvironment())
        rank_zero_only.rank = 0  # type: ignore[attr-defined]  # it was set from SLURM_PROCID
    elif SLURMEnvironment.detect():
        plugins.append(SLURMEnvironment(auto_requeue=False))  # `Signals` requeues
    steps = min(x for x in (config.learning.steps, config.trainer.get("max_steps", -1)) if x > 0)
    defaults: dict[str, Any] = {
        "accelerator": "cpu",
        "max_epochs": -1,
        "min_epochs": 0,  # with min_steps it would be 1, and an epoch never ends
        "enable_model_summary": False,
    }
    ours: dict[str, Any] = {
        "max_steps": steps,
        "logger": TensorBoardLogger(folder, name="", version="", default_hp_metric=False),
        "default_root_dir": folder,  # under SLURM, Lightning resumes what it finds there
        "plugins": plugins,
        "enable_checkpointing": False,
        "enable_progress_bar": False,
        "gradient_clip_val": config.learning.gradient_norm or None,
    }
    try:
        return pl.Trainer(**(defaults | config.trainer | ours))
    except (MisconfigurationException, TypeError, ValueError, RuntimeError, ImportError) as error:
        keys = ", ".join(f"trainer.{key}={value}" for key, value in config.trainer.items())
        raise InputError(f"{keys}: {str(error).splitlines()[0]}") from None


def _fault(key: str, value: Any) -> str:
    parameter = inspect.signature(pl.Trainer).parameters.get(key)
    if parameter is None:
        return "unknown to Lightning's Trainer"
    if key in REFUSED and value != _HARMLESS.get(key, parameter.default):
        return REFUSED[key]
    kinds = set(typing.get_args(parameter.annotation) or [parameter.annotation])
    if kinds <= {bool, int, float, type(None)} and not (
        type(value) in kinds or (isinstance(value, int) and kinds & {bool, float})
    ):
        return f"must be {'true or false' if bool in kinds else 'a whole number'}, not {value!r}"
    if key in _POSITIVE and value is not None and value <= 0 and (value != -1 or "max" not in key):
        return f"would leave nothing to train on at {value}"
    if key == "limit_train_batches" and isinstance(value, float) and value != 1:
        return "must be a whole number, as the stream of states is endless"
    if key == "log_every_n_steps" and (value or 0) < 0:
        return f"must be at least 0, not {value}"
    if key == "strategy" and re.search("spawn|fork|notebook", str(value)):
        return "ranks must be processes of their own, as with ddp"
    if key == "precision" and value == "16-true":
        return "Adam is not stable in 16-true; use bf16-true or a mixed precision"
    return ""


class _AtomicCheckpoints(TorchCheckpointIO):
    """Lightning's own saving is atomic only on $TMPDIR's file system, and hides some errors."""

    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        write_checkpoint(checkpoint, path)


@contextmanager
def quiet_lightning() -> Iterator[None]:
    """Its tips about workers, accelerators and endless epochs do not apply here."""
    for name in "pytorch_lightning", "lightning_fabric":
        logging.getLogger(name).setLevel(logging.ERROR)
    for asked_for in "profilers", "callbacks.model_summary":
        logging.getLogger(f"pytorch_lightning.{asked_for}").setLevel(logging.INFO)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pytorch_lightning|lightning_fabric")
        yield


@contextmanager
def no_subnormals() -> Iterator[None]:
    """Numbers under 1e-38 count as zero.

    A candidate of negligible probability has such gradients. They move no weight, and a CPU can
    take ten times as long over the step.
    """
    before = sys.float_info.min / 2 == 0  # torch has no way to ask
    torch.set_flush_denormal(True)
    try:
        yield
    finally:
        torch.set_flush_denormal(before)
