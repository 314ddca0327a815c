"""Starting a new run from the weights of a checkpoint."""

from dataclasses import asdict, replace
from pathlib import Path

import torch

from lightning_sketch.config.settings import Config, Model
from lightning_sketch.policy.checkpoint import read_checkpoint, stored_config
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import warn
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.module import SketchModule


def with_model_of(init: str | Path, config: Config) -> Config:
    """Give a config the checkpoint's `model` settings, which its weights need."""
    stored = stored_config(init)
    for name, value in asdict(config.model).items():
        needed = getattr(stored.model, name)
        if value not in (needed, getattr(Model, name)):
            raise InputError(f"{init}: was trained with model.{name}={needed}, not {value}")
    if config.width != stored.width:
        message = f"{init}: was trained with width={stored.width}, and goes on with {config.width}"
        warn({message: message})
    return replace(config, model=stored.model)


def start_from(init: str | Path, module: SketchModule, tasks: list[Task]) -> None:
    """Give a new module the checkpoint's weights, to train on these tasks.

    The networks agree, but the critic or a subclass's own weights may be on one side only.
    """
    weights = read_checkpoint(init)["state_dict"]
    module.load_state_dict({name: torch.tensor(x) for name, x in weights.items()}, strict=False)
    unseen = sorted({name for task in tasks for name in module.vocabulary.unseen_goals(task)})
    if unseen:
        message = f"{init}: cannot see goals on {', '.join(unseen)}, as its training had none"
        warn({message: message})
