"""Starting a new run from the weights of a checkpoint."""

from dataclasses import asdict, replace
from pathlib import Path

from lightning_sketch.config.settings import Config, Model
from lightning_sketch.network.running import NetworkSource
from lightning_sketch.policy.checkpoint import load_network, stored_config
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import warn
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.module import SketchModule

CRITIC = "critic."  # only the learned critic has these weights, and a run may change its critic


def with_model_of(init: str | Path, config: Config, network: NetworkSource) -> Config:
    """Give a config the checkpoint's `model` settings, which its weights need."""
    load_network(init, network)  # so that a wrong file or network fails before any work
    stored = stored_config(init)
    for name, value in asdict(config.model).items():
        needed = getattr(stored.model, name)
        if value not in (needed, getattr(Model, name)):
            raise InputError(f"{init}: was trained with model.{name}={needed}, not {value}")
    if config.width != stored.width:
        message = f"{init}: was trained with width={stored.width}, and goes on with {config.width}"
        warn({message: message})
    return replace(config, model=stored.model)


def start_from(
    init: str | Path, module: SketchModule, network: NetworkSource, tasks: list[Task]
) -> None:
    """Give a new module the checkpoint's weights, to train on these tasks."""
    weights = load_network(init, network).state_dict()
    missing, unexpected = module.network.load_state_dict(weights, strict=False)
    misfits = [name for name in missing + unexpected if not name.startswith(CRITIC)]
    if misfits:
        raise InputError(f"{init}: does not fit the module's network, as in {misfits[0]}")
    unseen = sorted({name for task in tasks for name in module.vocabulary.unseen_goals(task)})
    if unseen:
        message = f"{init}: cannot see goals on {', '.join(unseen)}, as its training had none"
        warn({message: message})
