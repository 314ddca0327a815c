"""Checkpoints: plain containers and tensors only, so that loading one never runs code.

One is a dict with `format`, `config`, `vocabulary`, `network`, `validation` and `state_dict`. One
that a Trainer wrote also holds Lightning's entries. An earlier format is migrated on reading.

A checkpoint never silently runs on other code than it was trained with. If the compiled twin gave
its logits, it runs on the twin, whatever has been done to gnn.py since. If not, it holds a probe,
which is one state with its logits, and the network that is to run it must give those logits.
"""

import io
import os
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lightning_sketch.config.migration import FORMAT, migrate_checkpoint
from lightning_sketch.config.settings import SPLITS, Config, Data, from_dict
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Example
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.forward import has_twin
from lightning_sketch.network.record import NetworkRecord
from lightning_sketch.policy.archive import holds_foreign, load_archive
from lightning_sketch.policy.policy import FunctionPolicy, Policy
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import POLICIES, file_or_bundled
from lightning_sketch.runtime.writing import write_atomically

if TYPE_CHECKING:  # torch is slow to import, so only the functions that need it do so
    from torch import nn

    from lightning_sketch.network.running import NetworkSource

PREFIX = "network."  # of the weights' names, as the LightningModule has them
# In these, Lightning keeps whatever others give it, which a policy does not need.
OTHERS_ENTRIES = {
    "callbacks",
    "datamodule_hyper_parameters",
    "hyper_parameters",
    "lr_schedulers",
    "optimizer_states",
}


class _Stored(NamedTuple):
    """This is the part of a checkpoint that makes a policy."""

    config: Config
    vocabulary: Vocabulary
    weights: Mapping[str, np.ndarray]
    record: NetworkRecord


def header(
    config: Config,
    vocabulary: Vocabulary,
    network: "nn.Module",
    examples: Sequence[Example],
    state_dict: Mapping[str, Any],
) -> dict[str, Any]:
    """Return the entries that say what a checkpoint's weights mean.

    The network is examined with the weights of `state_dict`, which a callback may have averaged.
    """
    from lightning_sketch.network.checks import examine
    from lightning_sketch.network.running import frozen_copy

    network = frozen_copy(network)
    network.load_state_dict(_network_weights(state_dict))
    return _header(config, vocabulary, examine(network, Layout(vocabulary, config), examples))


def _header(config: Config, vocabulary: Vocabulary, record: NetworkRecord) -> dict[str, Any]:
    from lightning_sketch.network.probes import as_tensors

    return {
        "format": FORMAT,
        "config": asdict(config),
        "vocabulary": asdict(vocabulary),
        "network": as_tensors(vars(record)),
    }


def _network_weights(state_dict: Mapping[str, Any]) -> dict[str, Any]:
    return {key.removeprefix(PREFIX): x for key, x in state_dict.items() if key.startswith(PREFIX)}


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
        case {"format": int(number)} if number > 0 and _is_plain(checkpoint):
            with suppress(AttributeError, KeyError, TypeError):  # an entry is not what ours is
                return migrate_checkpoint(checkpoint, path)
    raise InputError(f"{path}: not a lightning_sketch checkpoint")


def _is_plain(checkpoint: dict[str, Any]) -> bool:
    ours = [value for key, value in checkpoint.items() if key not in OTHERS_ENTRIES]
    try:
        return not holds_foreign(ours)
    except RecursionError:  # a container holds itself
        return False


def stored_config(name: str | Path) -> Config:
    """Read a checkpoint's settings, for which its network is not needed."""
    return _stored(read_checkpoint(name), name).config


def load_policy(name: str | Path, network: "NetworkSource" = None) -> Policy:
    """Load a checkpoint file, or a bundled policy by name, such as "blocks_k1".

    A checkpoint of a network of one's own needs that `network`: its class, or "module.Class".
    """
    return _policy(_stored(read_checkpoint(name), name), name, network)


def load_network(name: str | Path, network: "NetworkSource" = None) -> "nn.Module":
    """Load a checkpoint's network, to train it further."""
    return _network(_stored(read_checkpoint(name), name), name, network).train()


def _stored(checkpoint: dict[str, Any], name: str | Path) -> _Stored:
    with _damage_reported(name):
        return _Stored(
            config=from_dict(checkpoint["config"]),
            vocabulary=Vocabulary(**checkpoint["vocabulary"]),
            weights=_network_weights(checkpoint["state_dict"]),
            record=NetworkRecord(**checkpoint.get("network", {})),
        )


def _policy(stored: _Stored, name: str | Path, source: "NetworkSource") -> Policy:
    config, vocabulary, weights, record = stored
    with _damage_reported(name):
        if source is None and record.compiled and has_twin(Layout(vocabulary, config)):
            return Policy(config, vocabulary, weights, record)
    network = _network(stored, name, source)
    # Only the probe shows that this network is the one which the recorded answer is about.
    record = replace(record, compiled=False, merges=record.merges if record.probe else None)
    return Policy(config, vocabulary, weights, record, network)


def _network(stored: _Stored, name: str | Path, source: "NetworkSource") -> "nn.Module":
    config, vocabulary, weights, record = stored
    if record.name and source is None:
        raise InputError(
            f"{name}: it needs the network {record.name}, and a checkpoint runs no code:"
            f" give {_how_to_give(record.name)}"
        )

    import torch

    from lightning_sketch.network.checks import difference
    from lightning_sketch.network.running import frozen_copy, make_network, name_of, set_weights

    with torch.random.fork_rng(devices=[]):
        network = make_network(config, vocabulary, source)
    cause: str | None
    try:
        set_weights(network, weights)
    except ValueError as error:
        cause = str(error)
    else:
        network = frozen_copy(network)
        cause = difference(network, Layout(vocabulary, config), record)
    if cause is None:
        return network

    if source is not None:
        trained = record.name or "the built-in one"
        given = name_of(network) or "the one given"
        raise InputError(
            f"{name}: its network is {trained}, as it was in training, and {given} differs: {cause}"
        )
    if record.compiled:
        raise InputError(f"{name}: a damaged or foreign checkpoint: {cause}")
    raise InputError(
        f"{name}: it was trained with other code in lightning_sketch/network, or with a layer"
        f" swapped ({cause}): restore that code, or give the changed network as network="
    )


def _how_to_give(name: str) -> str:
    module, _, kind = name.rpartition(".")
    is_importable = module != "__main__" and "<locals>" not in module
    return f"--network {name if is_importable else f'MODULE.{kind}'}, or network={kind} in Python"


@contextmanager
def _damage_reported(name: str | Path) -> Iterator[None]:
    try:
        yield
    except (AttributeError, KeyError, TypeError, ValueError, RuntimeError, InputError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{name}: a damaged or foreign checkpoint: {cause}") from None


def save_policy(policy: Policy, path: str | Path) -> None:
    """Write a policy as a checkpoint, such as one that `Policy.from_network` made."""
    if isinstance(policy, FunctionPolicy):
        raise InputError(f"{path}: a function's policy has no weights to save")
    _write_stored(
        _Stored(policy.config, policy.vocabulary, policy.weights, policy.record), {}, path
    )


def export_policy(
    source: Path, target: Path, adjust: Callable[[Config], Config], network: "NetworkSource" = None
) -> None:
    """Copy a checkpoint's weights and description, without its training state or local paths.

    Copying runs no network, so one of one's own need not be given. If it is, it is checked.
    """
    checkpoint = read_checkpoint(source)
    stored = _stored(checkpoint, source)
    if network is not None or stored.record.compiled:
        _policy(stored, source, network)
    config = adjust(stored.config)
    _forget_local_paths(config.data)
    _write_stored(stored._replace(config=config), checkpoint.get("validation", {}), target)


def _write_stored(stored: _Stored, validation: dict[str, float], path: str | Path) -> None:
    from lightning_sketch.network.probes import as_tensors

    checkpoint = _header(stored.config, stored.vocabulary, stored.record)
    checkpoint["validation"] = validation
    checkpoint["state_dict"] = as_tensors({PREFIX + key: x for key, x in stored.weights.items()})
    write_checkpoint(checkpoint, path)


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
