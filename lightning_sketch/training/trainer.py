"""Lightning's Trainer for a run. Each of its arguments works, or is refused by name."""

import inspect
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin

import pytorch_lightning as pl
from lightning_fabric.plugins.environments import LightningEnvironment, SLURMEnvironment
from lightning_fabric.utilities.exceptions import MisconfigurationException
from pytorch_lightning.callbacks import ProgressBar, Timer
from pytorch_lightning.loggers import TensorBoardLogger
from pytorch_lightning.plugins.io import TorchCheckpointIO
from pytorch_lightning.utilities import rank_zero_only

from lightning_sketch.config.settings import Config
from lightning_sketch.policy.checkpoint import write_checkpoint
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.training.cluster import is_distributed

_OWN = "is set by fit itself"
_VALIDATION = "is decided by"
REFUSED = {
    "logger": "is an argument of fit in Python",
    "callbacks": "is an argument of fit in Python",
    "plugins": _OWN,
    "enable_checkpointing": _OWN,
    "enable_progress_bar": _OWN,
    "default_root_dir": "is the run's folder, which --out sets",
    "gradient_clip_val": "is set by learning.gradient_norm",
    "val_check_interval": f"{_VALIDATION} validation.every",
    "check_val_every_n_epoch": f"{_VALIDATION} validation.every",
    "limit_val_batches": f"{_VALIDATION} validation.starts",
    "num_sanity_val_steps": "has no effect, as an untrained policy is not validated",
    "limit_test_batches": "has no effect; testing is the test command",
    "limit_predict_batches": "has no effect; solving is the solve command",
    "overfit_batches": "has no effect on an endless stream of states",
    "barebones": "would turn off the callbacks that validate and save",
    "model_registry": "has no effect; checkpoints go into the run's folder",
}
# Values at which one of those asks for what fit does anyway.
_HARMLESS = {"num_sanity_val_steps": 0, "overfit_batches": 0, "barebones": False}
_POSITIVE = "max_steps", "max_epochs", "limit_train_batches", "accumulate_grad_batches"
NO_LIMIT = -1  # as Lightning writes it
# A config is stored, so of the types that an argument may have, only these can be given.
_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    list: "a list",
    dict: "a mapping",
}


def make_trainer(
    config: Config,
    folder: Path,
    theirs: Sequence[pl.Callback],
    ours: Sequence[pl.Callback],
    logger: Any,
) -> pl.Trainer:
    """Make a run's Trainer, with the caller's callbacks and ours. The logger may be None."""
    for key, value in config.trainer.items():
        cause = _fault(key, value)
        if cause:
            raise InputError(f"trainer.{key}: {cause}")
    folder = folder.absolute()  # Lightning would take a name such as file:run for a URL
    steps = config.learning.steps
    if config.trainer.get("max_steps", NO_LIMIT) != NO_LIMIT:
        steps = min(steps, config.trainer["max_steps"])
    defaults: dict[str, Any] = {
        "accelerator": "cpu",
        "max_epochs": NO_LIMIT,
        "min_epochs": 0,  # with min_steps it would be 1
        "num_sanity_val_steps": 0,
        "enable_model_summary": False,
    }
    if logger is None:
        logger = TensorBoardLogger(folder, name="", version="", default_hp_metric=False)
    callbacks = _joined(theirs, ours)
    fixed: dict[str, Any] = {
        "max_steps": steps,
        "logger": logger,
        "callbacks": callbacks,
        "default_root_dir": folder,  # under SLURM, Lightning resumes what it finds there
        "plugins": [_Checkpoints(), *_environment(config)],
        "enable_checkpointing": True,
        "enable_progress_bar": True,
        "max_time": None,
    }
    try:
        if config.trainer.get("max_time"):  # Lightning would ignore it beside our Timer
            callbacks.append(Timer(config.trainer["max_time"]))
        return pl.Trainer(**(defaults | config.trainer | fixed))
    except (MisconfigurationException, TypeError, ValueError, RuntimeError, ImportError) as error:
        keys = ", ".join(f"trainer.{key}={value}" for key, value in config.trainer.items())
        raise InputError(f"{keys or 'trainer'}: {str(error).splitlines()[0]}") from None


def _joined(theirs: Sequence[pl.Callback], ours: Sequence[pl.Callback]) -> list[pl.Callback]:
    """List the callbacks. Ours come last, so that a checkpoint has the others' latest state."""
    for callback in theirs:
        if isinstance(callback, tuple(type(own) for own in ours)):
            raise InputError(f"callbacks: fit has its own {type(callback).__name__}; leave it out")
    if any(isinstance(callback, ProgressBar) for callback in theirs):
        ours = [own for own in ours if not isinstance(own, ProgressBar)]
    return [*theirs, *ours]


def _environment(config: Config) -> list[Any]:
    """Return the plugin for the cluster, where Lightning's own choice would be wrong."""
    if not is_distributed(config):  # each task of a SLURM job is then a run of its own
        rank_zero_only.rank = 0  # type: ignore[attr-defined]  # it was set from SLURM_PROCID
        return [LightningEnvironment()]
    if SLURMEnvironment.detect():
        return [SLURMEnvironment(auto_requeue=False)]  # `LastCheckpoint` requeues
    return []


def _fault(key: str, value: Any) -> str | None:
    """Say why an argument cannot be used, or return None if it can."""
    parameter = inspect.signature(pl.Trainer).parameters.get(key)
    if parameter is None:
        return "unknown to Lightning's Trainer"
    if key in REFUSED:
        return None if value == _HARMLESS.get(key, parameter.default) else REFUSED[key]
    allowed = _alternatives(parameter.annotation)
    if key == "max_time" and not _is_among(value, allowed):
        return f"must be 'DD:HH:MM:SS' in quotes, or such as {{minutes: 5}}, not {value!r}"
    if not _is_among(value, allowed):
        names = [_KINDS.get(x) if isinstance(x, type) else str(x) for x in allowed]
        return f"must be {' or '.join(filter(None, names))}, not {value!r}"
    if value is None or (key.startswith("max_") and value == NO_LIMIT):
        return None
    if key in _POSITIVE and value <= 0:
        return f"would leave nothing to train on at {value}"
    if key == "limit_train_batches" and isinstance(value, float) and value != 1:
        return "must be a whole number of batches"
    if key == "log_every_n_steps" and value < 0:
        return f"must be at least 0, not {value}"
    if key == "strategy" and re.search("spawn|fork|notebook", value):
        return "ranks must be processes of their own, as with ddp"
    if key == "precision" and value == "16-true":
        return "Adam is not stable in 16-true; use bf16-true or a mixed precision"
    return None


def _alternatives(annotation: Any) -> list[Any]:
    """List the types and the literal values that an annotation allows."""
    origin = get_origin(annotation)
    if origin is Literal:
        return list(get_args(annotation))
    if origin in (Union, type(int | None)):
        return [x for part in get_args(annotation) for x in _alternatives(part)]
    return [origin or annotation]


def _is_among(value: Any, allowed: list[Any]) -> bool:
    if type(value) is int and (bool in allowed or float in allowed):
        return True
    if type(value) in (str, int) and value in allowed:  # a literal
        return True
    return type(value) in allowed and (value is None or type(value) in _KINDS)


class _Checkpoints(TorchCheckpointIO):
    """It writes checkpoints atomically.

    Lightning's own saving is atomic only on $TMPDIR's file system, and hides some errors.
    """

    def save_checkpoint(
        self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None
    ) -> None:
        write_checkpoint(checkpoint, path)
