"""The numerical checks behind the fast paths.

There are two. Merging (encoding/merging.py) gives objects that the network cannot tell apart one
row. The compiled twin (forward.py) is our network's forward pass without torch.

Merging is exact only for some networks, and the compiled twin computes just one. Each serves a
network only if, on real states, it gives what torch gives with nothing merged. So an edit to the
code, or a layer swapped on an instance, simply turns them off.
"""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, cast

import numpy as np
import torch
from torch import nn

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Deltas, Example, Form, Graph
from lightning_sketch.network.forward import Forward, has_twin
from lightning_sketch.network.network import Network, one_thread
from lightning_sketch.network.probes import pack, unpack
from lightning_sketch.network.record import NetworkRecord
from lightning_sketch.network.running import collate, frozen_copy, infer, name_of, run, weights_of

# These are shares of 1 + the largest output. In single precision, rounding gives up to about 1e-5.
TOLERANCE = 1e-4
DOUBLE_TOLERANCE = 1e-9
STORED_TOLERANCE = 1e-3  # for logits that another machine may have computed
NOISE = 0.1  # about the size of an untrained weight


def examine(network: nn.Module, layout: Layout, examples: Sequence[Example]) -> NetworkRecord:
    """Find out which fast paths may serve a network that `frozen_copy` gave."""
    examples = [example for example in examples if example.candidates]
    merges = merging_agrees(network, examples)
    if merges is not False and _twin_agrees(network, examples):
        return NetworkRecord(name_of(network), compiled=True, merges=True)
    return NetworkRecord(
        name=name_of(network),
        compiled=False,
        merges=merges,
        probe=_probe(network, layout, examples),
        layers=_layers(network),
    )


def training_form(network: nn.Module, examples: Sequence[Example]) -> Form:
    """Return the form in which a network is to be given its batches."""
    if not isinstance(network, Network):
        return Form.HETERO
    # Dropout and batch normalisation see merged rows differently, but only in training.
    copy = frozen_copy(network).train()
    examples = [example for example in examples if example.candidates]
    with torch.random.fork_rng(devices=[]):
        merges = merging_agrees(copy, examples)
        if merges is None:
            merges = _twin_agrees(copy, examples)
    return Form.MERGED if merges else Form.WHOLE


def merging_agrees(network: nn.Module, examples: Sequence[Example]) -> bool | None:
    """Tell whether merging changes no output, or return None if the examples cannot show it."""
    if not isinstance(network, Network):
        return False
    layout = network.layout
    telling = [
        example
        for example in examples
        if _messages(example.merged.graph, layout) < _messages(example.whole.graph, layout)
    ]
    if not telling:
        return None
    shaken = _shaken(network).double()
    try:
        with one_thread(), torch.no_grad():
            merged = run(shaken, collate([example.merged for example in telling], layout))
            whole = run(shaken, collate([example.whole for example in telling], layout))
    except RuntimeError:  # an edit has tied it to single precision, so nothing is shown
        return False
    pairs = [pair for pair in zip(merged, whole, strict=True) if pair[1] is not None]
    return all(_agree(found, expected, DOUBLE_TOLERANCE) for found, expected in pairs)


def difference(network: nn.Module, layout: Layout, record: NetworkRecord) -> str | None:
    """Say how a network with a checkpoint's weights differs from the recorded one, if it does."""
    probe = record.probe
    if not probe:
        return (
            None if record.layers in (None, _layers(network)) else "the layers are of other classes"
        )
    if isinstance(network, Network) == probe["ours"]:
        logits = infer(network, layout, unpack(probe["state"]))
        if _agree(logits, probe["logits"], STORED_TOLERANCE):
            return None
    return "the same weights give other logits"


def _layers(network: nn.Module) -> list[str]:
    return [type(layer).__name__ for layer in network.modules()]


def _twin_agrees(network: nn.Module, examples: Sequence[Example]) -> bool:
    if not (examples and isinstance(network, Network) and has_twin(network.layout)):
        return False
    layout = network.layout
    for each in network, _shaken(network):
        try:
            twin = Forward(layout, weights_of(each))
        except ValueError:  # the network has other weights than the twin
            return False
        found = [twin(cast(Deltas, example.merged)) for example in examples]
        with one_thread(), torch.no_grad():
            expected = run(each, collate([example.whole for example in examples], layout)).logits
        if not _agree(np.concatenate(found), expected):
            return False
    return True


def _shaken(network: nn.Module) -> nn.Module:
    """Copy a network, with noise on its weights. A weight of 0 would hide all that is behind it."""
    copy = deepcopy(network)
    generator = torch.Generator().manual_seed(0)
    with torch.no_grad():
        for weights in copy.parameters():
            weights.add_(NOISE * torch.randn(weights.shape, generator=generator))
    return copy


def _probe(network: nn.Module, layout: Layout, examples: Sequence[Example]) -> dict | None:
    """Return a state with its logits, unless the network's logits are random.

    It is the smallest of the examples with the most candidates, which give the most to compare.
    """
    if not examples:
        return None
    example = min(examples, key=lambda example: (-example.candidates, example.hetero.num_nodes))
    is_ours = isinstance(network, Network)
    state = example.whole if is_ours else example.hetero
    with torch.random.fork_rng(devices=[]):
        logits = infer(network, layout, state)
        if not _agree(infer(network, layout, state), logits):
            return None
    return {"ours": is_ours, "state": pack(state), "logits": logits.tolist()}


def _messages(graph: Graph, layout: Layout) -> int:
    """Count the messages that all objects receive. A sum differs only if merging drops some."""
    arities = np.array(layout.joint_arities, np.int64)[graph.relations]
    is_argument = np.arange(graph.arguments.shape[1]) < arities[:, None]
    return int(graph.degrees @ graph.copies + graph.copies[graph.arguments[is_argument]].sum())


def _agree(found: Any, expected: Any, tolerance: float = TOLERANCE) -> bool:
    found = np.asarray(found)
    expected = np.asarray(expected)
    scale = 1 + np.abs(expected[np.isfinite(expected)]).max(initial=0)
    return found.shape == expected.shape and np.allclose(found, expected, 0, tolerance * scale)
