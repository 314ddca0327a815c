"""The forward pass of the `delta` network, compiled, so that solving needs no torch.

It is a twin of gnn.py and network.py, and is used only while those files are the ones that it was
written for. After an edit to either, policies run on torch, and objects are not merged. To have
the speed back, make the same edit here and set `WRITTEN_FOR` to what `network_digest()` gives.
"""

import ast
import hashlib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lightning_sketch.encoding.layout import CHANGE_KINDS, Layout
from lightning_sketch.encoding.merging import Classes, classes_by
from lightning_sketch.encoding.observation import Deltas
from lightning_sketch.kernels.arrays import FloatMatrix, Floats, Ints, Lists, Matrix
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.kernels.vectors import accumulate, accumulate_rows, add, copy, raise_to, silu
from lightning_sketch.runtime.progress import warn

WRITTEN_FOR = "a7615def191da15b"
EPSILON = 1e-5  # of torch's LayerNorm
BATCH = 32  # rows that go through an MLP together, and stay in the first cache


@cache
def network_digest() -> str:
    """Of the code alone: no comment, docstring or layout counts, nor the version of Python."""
    files = (Path(__file__).with_name(name) for name in ("gnn.py", "groups.py", "network.py"))
    words = [word for file in files for word in _words(ast.parse(file.read_bytes()))]
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]


def _words(node: object) -> Iterator[str]:
    match node:
        case ast.Expr(value=ast.Constant()) | None:
            pass
        case ast.AST():
            inner = [word for _, field in ast.iter_fields(node) for word in _words(field)]
            yield from (type(node).__name__, "(", *inner, ")")
        case list():
            yield from (word for item in node for word in _words(item))
        case _:
            yield repr(node)


def is_current() -> bool:
    return network_digest() == WRITTEN_FOR


def can_compile(layout: Layout) -> bool:
    has_twin = layout.model.scorer == "delta" and not layout.joint_arities
    if has_twin and not is_current():
        cause = (
            f"the network's code has changed since its compiled twin was written; see {__file__}"
        )
        warn({"twin": f"solving runs on torch, which is slower, as {cause}"})
    return has_twin and is_current()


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

    def __call__(self, observation: Deltas) -> np.ndarray:
        """[candidates]: the logits for one state."""
        graph, changes, differences, rows, classes, paths = observation
        h = _embed(self.gnn, graph.x, graph.senders, graph.degrees)
        sums = differences.sums(_embed_changes(self.scorer, h, *changes), rows, *classes)
        return _score(self.scorer, sums, paths)[classes.of]


@inline
def _linear(layer: Linear, x: FloatMatrix, out: FloatMatrix) -> None:
    for i in range(len(x)):
        copy(layer.bias, out[i])
    accumulate_rows(x, layer.weight, 0, out)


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


@inline
def _update(gnn: GNN, h: FloatMatrix, received: FloatMatrix, hidden: FloatMatrix) -> None:
    """`hidden` comes with the first layer's bias, and its part for the context."""
    accumulate_rows(h, gnn.update.first.weight, 0, hidden)
    accumulate_rows(received, gnn.update.first.weight, h.shape[1], hidden)
    silu(hidden)
    for i in range(len(h)):
        add(gnn.update.second.bias, h[i])
    accumulate_rows(hidden, gnn.update.second.weight, 0, h)
    for i in range(len(h)):
        _normalise(gnn, h[i])


@inline
def _weigh(x: FloatMatrix, weight: FloatMatrix, first: int, out: np.ndarray) -> None:
    """`accumulate_rows` for a layer with one output."""
    for j in range(x.shape[1]):
        for i in range(len(x)):
            out[i] += x[i, j] * weight[first + j, 0]


@helper
def _context(h: FloatMatrix) -> Floats:
    context = h[0].copy()
    for i in range(len(h)):
        raise_to(h[i], context)
    return context


@helper
def _inboxes(senders: Ints, degrees: Ints, of: Ints, slots: int) -> tuple[Lists, Ints, Classes]:
    """Each row's distinct messages; each of those as class * slots + slot; and the next classes."""
    place, sent, count = np.full(len(of) * slots, -1), np.empty(len(senders), np.int64), 0
    start, items = np.zeros(len(of) + 1, np.int64), np.empty(len(senders), np.int32)
    hashes, met, first = np.zeros(len(of), np.int64), np.empty(len(senders), np.int64), 0
    for row in range(len(of)):
        end = start[row]
        for edge in senders[first : first + degrees[row]]:
            message = of[edge // slots] * slots + edge % slots
            if place[message] < 0:
                place[message], sent[count], met[count] = count, message, -1
                count += 1
            if met[place[message]] != row:
                met[place[message]], items[end] = row, place[message]
                hashes[row] += scramble(message)  # its self-loop tells its own class
                end += 1
        first, start[row + 1] = first + degrees[row], end
    return Lists(start, items), sent[:count], classes_by(hashes)


@helper
def _first_layer(gnn: GNN, x: FloatMatrix) -> tuple[Ints, FloatMatrix]:
    hashes = np.zeros(len(x), np.int64)
    for i in range(len(x)):
        for column in range(x.shape[1]):
            if x[i, column]:
                hashes[i] += scramble(column)
    of, first = classes_by(hashes)
    h = np.empty((len(first), len(gnn.scale)), np.float32)
    for i in range(len(h)):
        copy(gnn.embed.bias, h[i])
        for column in range(x.shape[1]):
            if x[first[i], column]:
                add(gnn.embed.weight[column], h[i])
    return of, h


@kernel
def _embed(gnn: GNN, x: FloatMatrix, senders: Ints, degrees: Ints) -> FloatMatrix:
    """Rows that no layer has told apart yet are one class, of which early layers have few."""
    gnn = borrow(gnn)
    d, (of, h) = len(gnn.scale), _first_layer(gnn, x)
    slots = len(gnn.edge_messages) // d
    received, hidden = np.empty((BATCH, d), np.float32), np.empty((BATCH, 2 * d), np.float32)
    for _ in range(gnn.layers):
        inboxes, sent, classes = _inboxes(senders, degrees, of, slots)
        messages, shared = np.zeros((len(sent), d), np.float32), gnn.update.first.bias.copy()
        for i in range(len(sent)):
            accumulate(h[sent[i] // slots], gnn.edge_messages, sent[i] % slots * d, messages[i])
        accumulate(_context(h), gnn.update.first.weight, 2 * d, shared)
        after = np.empty((len(classes.first), d), np.float32)
        for low in range(0, len(after), BATCH):
            batch = after[low : low + BATCH]
            for i in range(len(batch)):
                row = classes.first[low + i]
                copy(h[of[row]], batch[i])
                copy(messages[inboxes.items[inboxes.start[row]]], received[i])
                for j in range(inboxes.start[row] + 1, inboxes.start[row + 1]):
                    raise_to(messages[inboxes.items[j]], received[i])
                copy(shared, hidden[i])
            _update(gnn, batch, received[: len(batch)], hidden[: len(batch)])
        of, h = classes.of, after
    rows = np.empty((len(x), d), np.float32)
    for i in range(len(x)):
        copy(h[of[i]], rows[i])
    return rows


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
    as_argument = np.zeros((arity, len(h), 2 * d), np.float32)
    for j in range(arity):
        accumulate_rows(h, weight, j * d, as_argument[j])
    inputs, hidden = np.empty((BATCH, 2 * d), np.float32), np.empty((BATCH, 2 * d), np.float32)
    changes = np.empty((len(kinds), d), np.float32)
    for low in range(0, len(kinds), BATCH):
        size = min(BATCH, len(kinds) - low)
        for i in range(low, low + size):
            row = inputs[i - low]
            copy(shared, row)
            add(scorer.kind[kinds[i]], row)
            for j in range(scorer.arities[kinds[i]]):
                add(as_argument[j, objects[i, j]], row)
            for j in range(first, first + tag_counts[i]):
                add(scorer.tag[tags[j]], row)
            first += tag_counts[i]
        accumulate_rows(towards[low : low + size], weight, (arity + 1) * d, inputs)
        silu(inputs[:size])
        _linear(scorer.change.first, inputs[:size], hidden)
        silu(hidden[:size])
        _linear(scorer.change.second, hidden[:size], changes[low:])
    return changes


@kernel
def _score(scorer: Scorer, sums: FloatMatrix, paths: FloatMatrix) -> Floats:
    scorer = borrow(scorer)
    d, first, second = sums.shape[1], scorer.nonlinear.first, scorer.nonlinear.second
    logits = np.full(len(sums), 0.0 + scorer.linear.bias[0] + second.bias[0])
    hidden = np.empty((BATCH, d), np.float32)
    for low in range(0, len(sums), BATCH):
        high = min(low + BATCH, len(sums))
        _linear(first, sums[low:high], hidden)
        accumulate_rows(paths[low:high], first.weight, d, hidden)
        silu(hidden[: high - low])
        _weigh(sums[low:high], scorer.linear.weight, 0, logits[low:])
        _weigh(paths[low:high], scorer.linear.weight, d, logits[low:])
        _weigh(hidden[: high - low], second.weight, 0, logits[low:])
    return logits.astype(np.float32)
