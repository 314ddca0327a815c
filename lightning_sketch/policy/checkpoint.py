"""Checkpoints: plain containers and tensors only, so that loading one never runs code.

One is a dict with `format`, `config`, `vocabulary`, `validation` and `state_dict`. A checkpoint of
`fit` also holds Lightning's entries. A later format has only added settings and entries.
"""

import io
import os
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from lightning_sketch.config.settings import SPLITS, Config, from_dict, from_format
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.archive import load_archive
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import POLICIES, file_or_bundled
from lightning_sketch.runtime.writing import write_atomically

FORMAT = 3
PREFIX = "network."  # of the weights' names, as the LightningModule has them


def header(config: Config, vocabulary: Vocabulary) -> dict[str, Any]:
    return {"format": FORMAT, "config": asdict(config), "vocabulary": asdict(vocabulary)}


def first_format(checkpoint: dict[str, Any]) -> int:
    """The format in which its run began, and so whose defaults that run has."""
    return checkpoint.get("first_format", checkpoint["format"])


def write_checkpoint(checkpoint: dict[str, Any], path: str | Path) -> None:
    import torch

    buffer = io.BytesIO()
    torch.save(checkpoint, buffer)
    write_atomically(path, buffer.getvalue())


def read_checkpoint(name: str | Path) -> dict[str, Any]:
    """The contents of a checkpoint file, or of a bundled policy by name, with today's settings."""
    path = file_or_bundled(name, POLICIES, ".ckpt")
    try:
        checkpoint = load_archive(path)
    except PermissionError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except zipfile.BadZipFile:
        raise InputError(f"{path}: truncated, damaged or not a checkpoint") from None
    except Exception:  # a foreign pickle can raise any kind
        checkpoint = None
    match checkpoint:
        case {"format": int(number)} if number > FORMAT:
            raise InputError(
                f"{path}: checkpoint format {number} is newer than this version's ({FORMAT});"
                " upgrade lightning_sketch"
            )
        case {"format": 1 | 2 | 3 as number, "config": dict(config)}:
            return checkpoint | {"config": from_format(number, config)}
    raise InputError(f"{path}: not a lightning_sketch checkpoint")


def load_policy(name: str | Path) -> Policy:
    """Load a checkpoint file, or a bundled policy by name, such as "blocks_k1"."""
    return _policy(read_checkpoint(name), name)


def _policy(checkpoint: dict[str, Any], name: str | Path) -> Policy:
    try:
        weights = {key.removeprefix(PREFIX): x for key, x in checkpoint["state_dict"].items()}
        config = from_dict(checkpoint["config"])
        return Policy(config, Vocabulary(**checkpoint["vocabulary"]), weights)
    except (AttributeError, KeyError, TypeError, ValueError, RuntimeError, InputError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{name}: a damaged or foreign checkpoint: {cause}") from None


def export_policy(source: Path, target: Path, adjust: Callable[[Config], Config]) -> None:
    """Copy a checkpoint's weights and description, without its training state or local paths."""
    import torch

    policy = _policy(checkpoint := read_checkpoint(source), source)
    _forget_local_paths(config := adjust(policy.config))
    weights = {PREFIX + key: torch.from_numpy(np.array(x)) for key, x in policy.weights.items()}
    kept = {"validation": checkpoint.get("validation", {}), "state_dict": weights}
    write_checkpoint(header(config, policy.vocabulary) | kept, target)


def is_export(path: Path) -> bool:
    """Whether the file is a checkpoint with none of the entries that Lightning gives a run's."""
    with suppress(InputError):
        return "global_step" not in read_checkpoint(path)
    return False


def _forget_local_paths(config: Config) -> None:
    data, root = config.data, Path(config.data.root)

    def relative(name: str) -> str:
        path = Path(os.path.normpath(root / name))
        return str(path.relative_to(root)) if path.is_relative_to(root) else path.name

    data.domain = relative(data.domain)
    for split in SPLITS:
        if names := getattr(data, split):
            setattr(data, split, [*map(relative, names)])
    data.root = "benchmarks" if root.is_absolute() else data.root
    config.trainer.pop("default_root_dir", None)
