"""Checkpoints: plain containers and tensors only, so that loading one never runs code.

One is a dict with `format`, `config`, `vocabulary`, `validation` and `state_dict`. A checkpoint of
`fit` also holds Lightning's entries. One of an earlier format is migrated as it is read.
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

from lightning_sketch.config.migration import FORMAT, migrate_checkpoint
from lightning_sketch.config.settings import SPLITS, Config, Data, from_dict
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.archive import load_archive
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import POLICIES, file_or_bundled
from lightning_sketch.runtime.writing import write_atomically

PREFIX = "network."  # of the weights' names, as the LightningModule has them


def header(config: Config, vocabulary: Vocabulary) -> dict[str, Any]:
    """Return the entries that say what a checkpoint's weights mean."""
    return {"format": FORMAT, "config": asdict(config), "vocabulary": asdict(vocabulary)}


def write_checkpoint(checkpoint: dict[str, Any], path: str | Path) -> None:
    import torch

    buffer = io.BytesIO()
    torch.save(checkpoint, buffer)
    write_atomically(path, buffer.getvalue())


def read_checkpoint(name: str | Path) -> dict[str, Any]:
    """Read a checkpoint file, or a bundled policy by name, into today's format."""
    path = file_or_bundled(os.path.expanduser(name), POLICIES, ".ckpt")  # noqa: PTH111
    try:
        checkpoint = load_archive(path)
    except PermissionError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except zipfile.BadZipFile:
        raise InputError(f"{path}: truncated, damaged or not a checkpoint") from None
    except Exception:  # a foreign pickle can raise any kind
        checkpoint = None
    match checkpoint:
        case {"format": int(number)} if number > 0:
            with suppress(AttributeError, KeyError, TypeError):  # an entry is not what ours is
                return migrate_checkpoint(checkpoint, path)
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

    checkpoint = read_checkpoint(source)
    policy = _policy(checkpoint, source)
    config = adjust(policy.config)
    _forget_local_paths(config.data)
    weights = {PREFIX + key: torch.from_numpy(np.array(x)) for key, x in policy.weights.items()}
    kept = {"validation": checkpoint.get("validation", {}), "state_dict": weights}
    write_checkpoint(header(config, policy.vocabulary) | kept, target)


def is_export(path: Path) -> bool:
    """Whether the file is a checkpoint with none of the entries that Lightning gives a run's."""
    try:
        return "global_step" not in read_checkpoint(path)
    except InputError:
        return False


def _forget_local_paths(data: Data) -> None:
    root = Path(data.root)

    def relative(name: str) -> str:
        path = Path(os.path.normpath(root / name))
        return str(path.relative_to(root)) if path.is_relative_to(root) else path.name

    data.domain = relative(data.domain)
    for split in SPLITS:
        names = getattr(data, split)
        if names:
            setattr(data, split, [relative(name) for name in names])
    if root.is_absolute():
        data.root = "benchmarks"
