"""The candidates as whole states, which the paper's `per_state` scorer embeds.

Colour refinement, as in merging.py, tells which objects get the same embedding. Here a colour is a
hash that means the same in every state, so it also tells which candidates get the same logit.
"""

import numpy as np

from lightning_sketch.encoding.merging import Classes, classes_by, first_colours
from lightning_sketch.encoding.observation import Graph, Pairs, Successor, WholeStates
from lightning_sketch.encoding.scenes import Scene, Scenes, graph_of
from lightning_sketch.kernels.arrays import Ints, Matrix
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.width.tree import Tree


def whole_states(scenes: Scenes, tree: Tree, merge: bool) -> WholeStates:
    layout, arities = scenes.layout, np.array(scenes.layout.joint_arities, np.int64)

    def coloured(state: np.ndarray) -> tuple[Scene, np.ndarray]:
        scene = scenes.of(state, scenes.task.truth(state))
        if not merge:
            return scene, np.arange(len(scene.features))
        return scene, _colours(scene.features, scene.joint, arities, layout.model.layers)

    def merged(scene: Scene, colours: np.ndarray) -> tuple[Graph, Classes]:
        objects = _classes(colours)
        joint, loops = _renamed(scene.joint, arities, objects.of), np.arange(len(objects.first))
        return graph_of(scene.features, objects, layout, loops, np.ones_like(loops), joint), objects

    graph, before = merged(*coloured(tree.root))
    numbers, rows, successors = dict[int, int](), [], list[Successor]()
    for candidate in range(len(tree)):
        scene, colours = coloured(tree.state(candidate))
        hashes = _paired(before.of, colours)
        rows.append(numbers.setdefault(hashes.sum().item() if merge else candidate, len(numbers)))
        if len(numbers) > len(successors):
            (own, after), (pair, first) = merged(scene, colours), _classes(hashes)
            pairs = Pairs(
                before.of[first], after.of[first], np.bincount(pair), np.array([len(first)])
            )
            successors.append(Successor(own, pairs))
    return WholeStates(graph, np.array(rows, np.int64), successors)


@kernel
def _classes(hashes: Ints) -> Classes:
    return classes_by(hashes)


@kernel
def _paired(before: Ints, after: Ints) -> Ints:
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
    """It ends with a round that splits no class, so equal sets of colours stay equal."""
    colours, room = first_colours(features), len(joint) * joint.shape[1]
    receivers, messages, keys = np.empty((3, room), np.int64)
    classes = len(classes_by(colours).first)
    for _ in range(rounds):
        count = 0
        for i in range(len(joint)):
            atom = _atom_hash(joint[i], arities, colours)
            for j in range(1, 1 + arities[joint[i, 0]]):
                receivers[count], messages[count] = joint[i, j], scramble(atom + j)
                keys[count] = scramble(messages[count] + joint[i, j])
                count += 1
        for item in range(len(colours)):
            colours[item] = scramble(colours[item])
        for i in classes_by(keys[:count]).first:  # a maximum counts each message once
            colours[receivers[i]] += messages[i]
        before, classes = classes, len(classes_by(colours).first)
        if classes == before:
            break
    return colours


@kernel
def _renamed(joint: Matrix, arities: Ints, classes: Ints) -> Matrix:
    """The distinct atoms, with each object replaced by its class."""
    hashes = np.empty(len(joint), np.int64)
    for i in range(len(joint)):
        hashes[i] = _atom_hash(joint[i], arities, classes)
    first = classes_by(hashes).first
    renamed = np.empty((len(first), joint.shape[1]), np.int64)
    for i in range(len(first)):
        for j in range(joint.shape[1]):
            renamed[i, j] = classes[joint[first[i], j]] if j else joint[first[i], 0]
    return renamed
