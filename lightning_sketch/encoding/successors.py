"""The candidates as whole states, which the paper's `per_state` scorer embeds.

Colour refinement tells which objects get the same embedding. It differs from that of merging.py in
two ways: a message depends on all of an atom's arguments, and a colour is a hash that means the
same in every state. So it also tells which candidates get the same logit.
"""

import numpy as np

from lightning_sketch.encoding.merging import Classes, classes_by, first_colours
from lightning_sketch.encoding.observation import Graph, Pairs, Successor, WholeStates
from lightning_sketch.encoding.scenes import Scene, Scenes, graph_of
from lightning_sketch.kernels.arrays import Ints, Lists, Matrix
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.width.tree import Tree


def whole_states(scenes: Scenes, tree: Tree, merge: bool) -> WholeStates:
    layout = scenes.layout
    arities = np.array(layout.joint_arities, np.int64)

    def coloured(state: np.ndarray) -> tuple[Scene, np.ndarray]:
        scene = scenes.of(state, scenes.task.truth(state))
        if not merge:
            return scene, np.arange(len(scene.features))
        return scene, _colours(scene.features, scene.joint, arities, layout.model.layers)

    def merged(scene: Scene, colours: np.ndarray) -> tuple[Graph, Classes]:
        objects = _classes(colours)
        count = len(objects.first)
        self_loops = Lists(np.arange(count + 1), np.arange(count, dtype=np.int32))
        joint = _renamed(scene.joint, arities, objects.of)
        return graph_of(scene, objects, layout, self_loops, joint), objects

    graph, before = merged(*coloured(tree.root))
    successors: list[Successor] = []
    row_by_key: dict[int, int] = {}
    rows = np.empty(len(tree), np.int64)
    for candidate in range(len(tree)):
        scene, colours = coloured(tree.state(candidate))
        pair_hashes = _paired(before.of, colours)
        key = pair_hashes.sum().item() if merge else candidate
        if key not in row_by_key:
            row_by_key[key] = len(successors)
            successor, after = merged(scene, colours)
            alike = _classes(pair_hashes)
            pairs = Pairs(
                before=before.of[alike.first],
                after=after.of[alike.first],
                copies=np.bincount(alike.of),
                sizes=np.array([len(alike.first)]),
            )
            successors.append(Successor(successor, pairs))
        rows[candidate] = row_by_key[key]
    return WholeStates(graph, rows, successors)


@kernel
def _classes(hashes: Ints) -> Classes:
    return classes_by(hashes)


@kernel
def _paired(before: Ints, after: Ints) -> Ints:
    """Hash each object's class in the state together with its colour in a candidate."""
    hashes = np.empty(len(before), np.int64)
    for item in range(len(hashes)):
        hashes[item] = scramble(scramble(before[item]) + after[item])
    return hashes


@inline
def _atom_hash(atom: Ints, arities: Ints, names: Ints) -> int:
    total = scramble(atom[0])
    for j in range(1, 1 + arities[atom[0]]):
        total = scramble(total + names[atom[j]])
    return total


@kernel
def _colours(features: Matrix, joint: Matrix, arities: Ints, rounds: int) -> Ints:
    """Refine the colours. The last round splits no class, so equal sets of colours stay equal."""
    colours = first_colours(features)
    classes = len(classes_by(colours).first)
    most = len(joint) * joint.shape[1]
    receivers = np.empty(most, np.int64)
    messages = np.empty(most, np.int64)
    deliveries = np.empty(most, np.int64)  # a hash of both
    for _ in range(rounds):
        count = 0
        for i in range(len(joint)):
            atom = _atom_hash(joint[i], arities, colours)
            for j in range(1, 1 + arities[joint[i, 0]]):
                receivers[count] = joint[i, j]
                messages[count] = scramble(atom + j)
                deliveries[count] = scramble(messages[count] + joint[i, j])
                count += 1
        for item in range(len(colours)):
            colours[item] = scramble(colours[item])
        for i in classes_by(deliveries[:count]).first:  # a maximum counts each message once
            colours[receivers[i]] += messages[i]
        before = classes
        classes = len(classes_by(colours).first)
        if classes == before:
            break
    return colours


@kernel
def _renamed(joint: Matrix, arities: Ints, classes: Ints) -> Matrix:
    """Return the distinct atoms, with each object replaced by its class."""
    hashes = np.empty(len(joint), np.int64)
    for i in range(len(joint)):
        hashes[i] = _atom_hash(joint[i], arities, classes)
    first = classes_by(hashes).first
    renamed = np.empty((len(first), joint.shape[1]), np.int64)
    for i in range(len(first)):
        renamed[i, 0] = joint[first[i], 0]
        for j in range(1, joint.shape[1]):
            renamed[i, j] = classes[joint[first[i], j]]
    return renamed
