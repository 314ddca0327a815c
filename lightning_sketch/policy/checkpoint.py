"""Checkpoints: plain containers and tensors only, so that loading one never runs code.

Format 1 is a dict with `format`, `config`, `vocabulary`, `validation` and `state_dict`. A
checkpoint of `fit` also holds Lightning's entries.
"""

import io
import warnings
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import torch

from lightning_sketch.errors import InputError
from lightning_sketch.files import POLICIES, file_or_bundled, write_atomically
from lightning_sketch.policy.network import Network
from lightning_sketch.policy.policy import Policy
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.settings import Config, from_dict

FORMAT = 1
PREFIX = "network."  # of the weights' names, as the LightningModule has them


def header(config: Config, vocabulary: Vocabulary) -> dict[str, Any]:
    return {"format": FORMAT, "config": asdict(config), "vocabulary": asdict(vocabulary)}


def write_checkpoint(checkpoint: dict[str, Any], path: str | Path) -> None:
    buffer = io.BytesIO()
    torch.save(checkpoint, buffer)
    write_atomically(path, buffer.getvalue())


def read_checkpoint(name: str | Path) -> dict[str, Any]:
    """The contents of a checkpoint file, or of a bundled policy by name."""
    path = file_or_bundled(name, POLICIES, ".ckpt")
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is not None:  # torch does not verify the checksums
                raise zipfile.BadZipFile
        with warnings.catch_warnings(action="ignore"):
            checkpoint = torch.load(path, map_location="cpu", weights_only=True)
    except PermissionError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except zipfile.BadZipFile:
        raise InputError(f"{path}: truncated, damaged or not a checkpoint") from None
    except Exception:  # torch raises many kinds on a foreign file
        checkpoint = None
    if not isinstance(checkpoint, dict) or not isinstance(checkpoint.get("format"), int):
        raise InputError(f"{path}: not a lightning_sketch checkpoint")
    if checkpoint["format"] > FORMAT:
        raise InputError(
            f"{path}: checkpoint format {checkpoint['format']} is newer than this version's"
            f" ({FORMAT}); upgrade lightning_sketch"
        )
    return checkpoint


def load_policy(name: str | Path) -> Policy:
    """Load a checkpoint file, or a bundled policy by name, such as "blocks_k1"."""
    checkpoint = read_checkpoint(name)
    try:
        config = from_dict(checkpoint["config"])
        network = Network(Vocabulary(**checkpoint["vocabulary"]), config)
        weights = checkpoint["state_dict"].items()
        network.load_state_dict({key.removeprefix(PREFIX): value for key, value in weights})
    except (AttributeError, KeyError, TypeError, ValueError, RuntimeError, InputError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{name}: a damaged or foreign checkpoint: {cause}") from None
    return Policy(network.eval(), config)


def export_policy(source: Path, target: Path) -> None:
    """Copy a checkpoint's weights and description, without its training state or local root."""
    checkpoint = read_checkpoint(source)
    kept = {key: checkpoint[key] for key in ("format", "config", "vocabulary", "validation")}
    if Path(kept["config"]["data"]["root"]).is_absolute():
        kept["config"]["data"]["root"] = "benchmarks"
    write_checkpoint(kept | {"state_dict": checkpoint["state_dict"]}, target)
