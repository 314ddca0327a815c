"""The forward pass of the `delta` network, compiled, so that solving needs no torch.

It is a twin of gnn.py and network.py, and is used only while those files are the ones that it was
written for. After an edit to either, policies run on torch, and objects are not merged. To have
the speed back, make the same edit here and set `WRITTEN_FOR` to what `network_digest()` gives.
"""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lightning_sketch.policy.layout import CHANGE_KINDS, Layout
from lightning_sketch.policy.observation import Observation
from lightning_sketch.policy.vectors import accumulate, add, copy, raise_to, silu
from lightning_sketch.search.borrow import borrow
from lightning_sketch.search.kernel import FloatMatrix, Floats, Ints, Matrix, helper, inline, kernel

WRITTEN_FOR = "2027ea7e5182b962"
EPSILON = 1e-5  # of torch's LayerNorm


@cache
def network_digest() -> str:
    files = (Path(__file__).with_name(name) for name in ("gnn.py", "groups.py", "network.py"))
    return hashlib.sha256("".join(f.read_text("utf-8") for f in files).encode()).hexdigest()[:16]


def is_current() -> bool:
    return network_digest() == WRITTEN_FOR


def can_compile(layout: Layout) -> bool:
    return layout.model.scorer == "delta" and not layout.joint_arities and is_current()


class Linear(NamedTuple):
    weight: FloatMatrix  # [inputs, outputs]
    bias: Floats


class MLP(NamedTuple):
    first: Linear
    second: Linear


class GNN(NamedTuple):
    embed: Linear
    edge_messages: FloatMatrix  # [slots * features, features]: a matrix for each slot in turn
    update: MLP
    scale: Floats  # of the LayerNorm
    shift: Floats
    layers: int


class Scorer(NamedTuple):
    kind: FloatMatrix
    tag: FloatMatrix
    arities: Ints  # [kinds]
    arguments: Linear
    change: MLP
    linear: Linear
    nonlinear: MLP


class Forward:
    """`weights` is the network's state dict. `ValueError` says that it does not fit the layout."""

    def __init__(self, layout: Layout, weights: Mapping[str, np.ndarray]) -> None:
        d, unused = layout.model.features, {k for k in weights if not k.startswith("critic.")}

        def take(name: str, *shape: int) -> np.ndarray:
            if name not in weights or weights[name].shape != shape:
                raise ValueError(f"it has no weights {name} of shape {list(shape)}")
            unused.discard(name)
            return np.array(weights[name], np.float32)

        def linear(name: str, inputs: int, outputs: int) -> Linear:
            weight = take(f"{name}.weight", outputs, inputs)
            return Linear(weight.T.copy(), take(f"{name}.bias", outputs))

        def mlp(name: str, inputs: int, hidden: int, outputs: int) -> MLP:
            return MLP(linear(f"{name}.0", inputs, hidden), linear(f"{name}.2", hidden, outputs))

        messages = take("gnn.edge_messages.weight", layout.slots * d, d).reshape(-1, d, d)
        self.gnn = GNN(
            embed=linear("gnn.embed", layout.inputs, d),
            edge_messages=np.ascontiguousarray(messages.transpose(0, 2, 1)).reshape(-1, d),
            update=mlp("gnn.update", 3 * d, 2 * d, d),
            scale=take("gnn.norm.weight", d),
            shift=take("gnn.norm.bias", d),
            layers=layout.model.layers,
        )
        arities = np.repeat(np.array(layout.arities, np.int64), CHANGE_KINDS)
        z = d + layout.path_inputs
        inputs = (layout.max_arity + 1) * d + 2 * (layout.connectivity >= 0)
        self.scorer = Scorer(
            kind=take("scorer.kind.weight", len(arities), 2 * d),
            tag=take("scorer.tag", layout.tags, 2 * d) if layout.tags else np.zeros((0, 0), "f"),
            arities=arities,
            arguments=linear("scorer.arguments", inputs, 2 * d),
            change=mlp("scorer.change", 2 * d, 2 * d, d),
            linear=linear("scorer.linear", z, 1),
            nonlinear=mlp("scorer.nonlinear", z, d, 1),
        )
        if unused:
            raise ValueError(f"the network has no place for its weights {min(unused)}")

    def __call__(self, observation: Observation) -> np.ndarray:
        """[candidates]: the logits for one state."""
        graph, c, _ = observation
        h = _embed(self.gnn, graph.x, graph.senders, graph.degrees)
        changes = _embed_changes(
            self.scorer, h, c.kinds, c.objects, c.towards, c.tag_counts, c.tags
        )
        return _score(self.scorer, changes, c.lengths, c.members, c.paths)[c.rows]


@inline
def _linear(layer: Linear, x: Floats, out: Floats) -> None:
    copy(layer.bias, out)
    accumulate(x, layer.weight, 0, out)


@inline
def _normalise(gnn: GNN, h: Floats) -> None:
    mean = variance = 0.0
    for j in range(len(h)):
        mean += h[j]
        variance += np.float64(h[j]) * h[j]
    mean /= len(h)
    factor = 1 / np.sqrt(variance / len(h) - mean * mean + EPSILON)
    for j in range(len(h)):
        h[j] = (h[j] - mean) * factor * gnn.scale[j] + gnn.shift[j]


@helper
def _context(h: FloatMatrix) -> Floats:
    context = h[0].copy()
    for i in range(len(h)):
        raise_to(h[i], context)
    return context


@kernel
def _embed(gnn: GNN, x: FloatMatrix, senders: Ints, degrees: Ints) -> FloatMatrix:
    gnn = borrow(gnn)
    d = len(gnn.scale)
    slots, h = len(gnn.edge_messages) // d, np.empty((len(x), d), np.float32)
    for i in range(len(x)):
        copy(gnn.embed.bias, h[i])
        for column in range(x.shape[1]):
            if x[i, column]:
                add(gnn.embed.weight[column], h[i])
    # Only the messages that some edge carries are computed.
    place, sent, count = np.full(len(x) * slots, -1), np.empty(len(senders), np.int64), 0
    for edge in senders:
        if place[edge] < 0:
            place[edge], sent[count] = count, edge
            count += 1
    received, hidden = np.empty(d, np.float32), np.empty(2 * d, np.float32)
    for _ in range(gnn.layers):
        messages, shared = np.zeros((count, d), np.float32), gnn.update.first.bias.copy()
        for i in range(count):
            accumulate(h[sent[i] // slots], gnn.edge_messages, sent[i] % slots * d, messages[i])
        accumulate(_context(h), gnn.update.first.weight, 2 * d, shared)
        first = 0
        for i in range(len(h)):
            copy(messages[place[senders[first]]], received)
            for edge in range(first + 1, first + degrees[i]):
                raise_to(messages[place[senders[edge]]], received)
            first += degrees[i]
            copy(shared, hidden)
            accumulate(h[i], gnn.update.first.weight, 0, hidden)
            accumulate(received, gnn.update.first.weight, d, hidden)
            silu(hidden)
            add(gnn.update.second.bias, h[i])
            accumulate(hidden, gnn.update.second.weight, 0, h[i])
            _normalise(gnn, h[i])
    return h


@kernel
def _embed_changes(
    scorer: Scorer,
    h: FloatMatrix,
    kinds: Ints,
    objects: Matrix,
    towards: FloatMatrix,
    tag_counts: Ints,
    tags: Ints,
) -> FloatMatrix:
    scorer = borrow(scorer)
    d, arity, weight = h.shape[1], objects.shape[1], scorer.arguments.weight
    shared, first = scorer.arguments.bias.copy(), 0
    accumulate(_context(h), weight, arity * d, shared)
    inputs, hidden = np.empty(2 * d, np.float32), np.empty(2 * d, np.float32)
    changes = np.empty((len(kinds), d), np.float32)
    for i in range(len(kinds)):
        copy(shared, inputs)
        add(scorer.kind[kinds[i]], inputs)
        for j in range(scorer.arities[kinds[i]]):
            accumulate(h[objects[i, j]], weight, j * d, inputs)
        accumulate(towards[i], weight, (arity + 1) * d, inputs)
        for tag in tags[first : first + tag_counts[i]]:
            add(scorer.tag[tag], inputs)
        first += tag_counts[i]
        silu(inputs)
        _linear(scorer.change.first, inputs, hidden)
        silu(hidden)
        _linear(scorer.change.second, hidden, changes[i])
    return changes


@kernel
def _score(
    scorer: Scorer, changes: FloatMatrix, lengths: Ints, members: Ints, paths: FloatMatrix
) -> Floats:
    scorer = borrow(scorer)
    d, first = changes.shape[1], 0
    z, hidden = np.empty(d + paths.shape[1], np.float32), np.empty(d, np.float32)
    logits = np.empty(len(lengths), np.float32)
    for i in range(len(lengths)):
        for j in range(len(z)):
            z[j] = 0 if j < d else paths[i, j - d]
        for member in range(first, first + lengths[i]):
            add(changes[members[member]], z)
        first += lengths[i]
        _linear(scorer.nonlinear.first, z, hidden)
        silu(hidden)
        logit = 0.0 + scorer.linear.bias[0] + scorer.nonlinear.second.bias[0]
        for j in range(len(z)):
            logit += z[j] * scorer.linear.weight[j, 0]
        for j in range(d):
            logit += hidden[j] * scorer.nonlinear.second.weight[j, 0]
        logits[i] = logit
    return logits
