"""The forward pass of the `delta` network, compiled, so that solving needs no torch.

It is a twin of gnn.py and network.py, and serves only a network for which checks.py finds that it
gives the same logits. After an edit to those files, what is trained runs on torch. Making the same
edit here brings the speed back, but changes what every stored policy computes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lightning_sketch.encoding.layout import CHANGE_KINDS, Layout
from lightning_sketch.encoding.merging import (
    FLOAT_STEPS,
    Classes,
    classes_by,
    inboxes,
    numbers_below,
    refined,
)
from lightning_sketch.encoding.observation import Deltas
from lightning_sketch.kernels.arrays import NONE, FloatMatrix, Floats, Ints, Ints32, Lists, Matrix
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.kernels.vectors import accumulate, accumulate_rows, add, copy, raise_to, silu

EPSILON = 1e-5  # of torch's LayerNorm
BATCH = 32  # rows that go through an MLP together, and stay in the first cache


def has_twin(layout: Layout) -> bool:
    return layout.model.scorer == "delta" and not layout.joint_arities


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
    """It runs the weights of a state dict. `ValueError` says that they do not fit the layout."""

    def __init__(self, layout: Layout, weights: Mapping[str, np.ndarray]) -> None:
        d = layout.model.features
        unused = {name for name in weights if not name.startswith("critic.")}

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
        arities = np.repeat(np.array(layout.change_arities, np.int64), CHANGE_KINDS)
        change_inputs = (layout.max_arity + 1) * d + layout.change_floats
        candidate_inputs = d + layout.path_inputs
        self.scorer = Scorer(
            kind=take("scorer.kind.weight", len(arities), 2 * d),
            tag=take("scorer.tag", layout.tags, 2 * d) if layout.tags else np.zeros((0, 0), "f"),
            arities=arities,
            arguments=linear("scorer.arguments", change_inputs, 2 * d),
            change=mlp("scorer.change", 2 * d, 2 * d, d),
            linear=linear("scorer.linear", candidate_inputs, 1),
            nonlinear=mlp("scorer.nonlinear", candidate_inputs, d, 1),
        )
        if unused:
            raise ValueError(f"the network has no place for its weights {min(unused)}")

    def __call__(self, observation: Deltas) -> np.ndarray:
        """Return the logits of one state, as [candidates]."""
        graph, changes, differences, rows, classes, paths = observation
        h = _embed(self.gnn, graph.x, graph.senders, graph.degrees)
        embedded = _embed_changes(self.scorer, h, *changes)
        sums = differences.sums(embedded, rows, classes.of, classes.first)
        return _score(self.scorer, sums, paths)[classes.of]


@inline
def _linear(layer: Linear, x: FloatMatrix, out: FloatMatrix) -> None:
    for i in range(len(x)):
        copy(layer.bias, out[i])
    accumulate_rows(x, layer.weight, 0, out)


@inline
def _normalise(gnn: GNN, h: Floats) -> None:
    mean = 0.0
    squares = 0.0
    for j in range(len(h)):
        mean += h[j]
        squares += np.float64(h[j]) * h[j]
    mean /= len(h)
    factor = 1 / np.sqrt(squares / len(h) - mean * mean + EPSILON)
    for j in range(len(h)):
        h[j] = (h[j] - mean) * factor * gnn.scale[j] + gnn.shift[j]


@inline
def _update(gnn: GNN, h: FloatMatrix, received: FloatMatrix, hidden: FloatMatrix) -> None:
    """Update `h`. `hidden` comes with the first layer's bias, and its part for the context."""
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
    """Do what `accumulate_rows` does, for a layer with one output."""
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
def _first_layer(gnn: GNN, x: FloatMatrix) -> tuple[Classes, FloatMatrix]:
    """Return the classes of rows with equal features, and the first embedding of each."""
    hashes = np.zeros(len(x), np.int64)
    for i in range(len(x)):
        for column in range(x.shape[1]):
            if x[i, column]:
                hashes[i] += scramble(scramble(column) + int(x[i, column] * FLOAT_STEPS))
    classes = classes_by(hashes)
    h = np.empty((len(classes.first), len(gnn.scale)), np.float32)
    for i in range(len(h)):
        copy(gnn.embed.bias, h[i])
        for column in range(x.shape[1]):
            if x[classes.first[i], column]:
                add(gnn.embed.weight[column], h[i], x[classes.first[i], column])
    return classes, h


@helper
def _messages(gnn: GNN, h: FloatMatrix, sent: Ints32, slots: int) -> tuple[Ints, FloatMatrix]:
    """Compute each message that is sent, once. Return each possible message's row, and the rows."""
    d = h.shape[1]
    rows = np.full(len(h) * slots, NONE)
    count = 0
    for message in sent:
        if rows[message] == NONE:
            rows[message] = count
            count += 1
    vectors = np.zeros((count, d), np.float32)
    for slot in range(slots):
        for sender in range(len(h)):
            row = rows[sender * slots + slot]
            if row != NONE:
                accumulate(h[sender], gnn.edge_messages, slot * d, vectors[row])
    return rows, vectors


@kernel
def _embed(gnn: GNN, x: FloatMatrix, senders: Ints32, degrees: Ints) -> FloatMatrix:
    """Embed the rows. Those that no layer has told apart yet are a class, computed once."""
    gnn = borrow(gnn)
    d = len(gnn.scale)
    slots = len(gnn.edge_messages) // d
    edges = Lists(np.zeros(len(x) + 1, np.int64), senders)
    no_edges = Lists(np.zeros(len(x) + 1, np.int64), senders[:0])
    for row in range(len(x)):
        edges.start[row + 1] = edges.start[row] + degrees[row]
    rows = numbers_below(len(x))
    received = np.empty((BATCH, d), np.float32)
    hidden = np.empty((BATCH, 2 * d), np.float32)

    classes, h = _first_layer(gnn, x)
    for _ in range(gnn.layers):
        inbox = inboxes(no_edges, edges, slots, classes, rows)
        message_row, messages = _messages(gnn, h, inbox.items, slots)
        shared = gnn.update.first.bias.copy()
        accumulate(_context(h), gnn.update.first.weight, 2 * d, shared)
        finer = refined(inbox)
        after = np.empty((len(finer.first), d), np.float32)
        for low in range(0, len(after), BATCH):
            batch = after[low : low + BATCH]
            for i in range(len(batch)):
                row = finer.first[low + i]
                copy(h[classes.of[row]], batch[i])
                copy(messages[message_row[inbox.items[inbox.start[row]]]], received[i])
                for j in range(inbox.start[row] + 1, inbox.start[row + 1]):
                    raise_to(messages[message_row[inbox.items[j]]], received[i])
                copy(shared, hidden[i])
            _update(gnn, batch, received[: len(batch)], hidden[: len(batch)])
        classes = finer
        h = after

    embeddings = np.empty((len(x), d), np.float32)
    for row in range(len(x)):
        copy(h[classes.of[row]], embeddings[row])
    return embeddings


@kernel
def _embed_changes(
    scorer: Scorer,
    h: FloatMatrix,
    kinds: Ints,
    objects: Matrix,
    floats: FloatMatrix,
    tag_counts: Ints,
    tags: Ints,
) -> FloatMatrix:
    scorer = borrow(scorer)
    d = h.shape[1]
    arity = objects.shape[1]
    weight = scorer.arguments.weight
    shared = scorer.arguments.bias.copy()
    accumulate(_context(h), weight, arity * d, shared)
    as_argument = np.zeros((arity, len(h), 2 * d), np.float32)
    for j in range(arity):
        accumulate_rows(h, weight, j * d, as_argument[j])

    inputs = np.empty((BATCH, 2 * d), np.float32)
    hidden = np.empty((BATCH, 2 * d), np.float32)
    first_tag = 0
    changes = np.empty((len(kinds), d), np.float32)
    for low in range(0, len(kinds), BATCH):
        size = min(BATCH, len(kinds) - low)
        for i in range(low, low + size):
            row = inputs[i - low]
            copy(shared, row)
            add(scorer.kind[kinds[i]], row)
            for j in range(scorer.arities[kinds[i]]):
                add(as_argument[j, objects[i, j]], row)
            for j in range(first_tag, first_tag + tag_counts[i]):
                add(scorer.tag[tags[j]], row)
            first_tag += tag_counts[i]
        accumulate_rows(floats[low : low + size], weight, (arity + 1) * d, inputs)
        silu(inputs[:size])
        _linear(scorer.change.first, inputs[:size], hidden)
        silu(hidden[:size])
        _linear(scorer.change.second, hidden[:size], changes[low:])
    return changes


@kernel
def _score(scorer: Scorer, sums: FloatMatrix, paths: FloatMatrix) -> Floats:
    scorer = borrow(scorer)
    d = sums.shape[1]
    first = scorer.nonlinear.first
    second = scorer.nonlinear.second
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
