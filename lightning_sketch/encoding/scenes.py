"""A task's states as the objects' features and the atoms between them, before any merging."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.encoding.graphs import add_atoms, in_roles
from lightning_sketch.encoding.layout import Layout, Role
from lightning_sketch.encoding.merging import Classes
from lightning_sketch.encoding.observation import Graph
from lightning_sketch.kernels.arrays import Lists, distinct
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task


class Scene(NamedTuple):
    """A scene is one state with its goals."""

    features: np.ndarray  # [objects, words of bits]
    edges: Lists  # without the static ones
    joint: np.ndarray  # [atoms, 1 + arity]: the relation and its arguments
    goals: np.ndarray
    floats: np.ndarray | None = None  # [objects, float inputs], in a numeric domain


class Scenes:
    """It makes the scenes of one task, and keeps their static part."""

    def __init__(self, layout: Layout, task: Task) -> None:
        self.layout = layout
        self.task = task
        self.static_atoms = layout.vocabulary.translated(task, task.facts.static)
        self._atoms = layout.vocabulary.translated(task, task.atoms)
        self._static_features = self._types()
        atoms = np.arange(len(self.static_atoms))
        roles = np.full(len(atoms), Role.TRUE)
        edges, self._static_joint = add_atoms(
            layout.relations, layout.slots, self.static_atoms, atoms, roles, self._static_features
        )
        self.static_edges = distinct(edges, len(self._static_features) * layout.slots)

    def of(self, state: State, true: np.ndarray) -> Scene:
        layout = self.layout
        features = self._static_features.copy()
        goals = self.task.goals_in_view(true)
        atoms, roles = in_roles(state, true, goals)
        edges, joint = add_atoms(layout.relations, layout.slots, self.atoms, atoms, roles, features)
        if layout.joint_arities:
            joint = np.concatenate([self._static_joint, joint])
        return Scene(features, edges, joint, goals)

    @property
    def atoms(self) -> np.ndarray:
        """These are the task's rows, with the predicates numbered as in the vocabulary."""
        atoms = self.task.atoms
        if len(self._atoms) < len(atoms):  # open facts have grown
            self._atoms = self.layout.vocabulary.translated(self.task, atoms)
        return self._atoms

    def _types(self) -> np.ndarray:
        objects = self.task.problem.objects
        features = np.zeros((max(1, len(objects)), self.layout.inputs // 64 + 1), np.int64)
        for column, name in enumerate(self.layout.vocabulary.types):
            members = [item for item, types in enumerate(objects.values()) if name in types]
            set_bits(features, members, column)
        return features


def graph_of(
    scene: Scene, objects: Classes, layout: Layout, edges: Lists, joint: np.ndarray
) -> Graph:
    """Make a graph with a row for each class of objects. `edges` and `joint` are among those."""
    bits = scene.features.take(objects.first, 0).view(np.uint8)
    x = np.unpackbits(bits, 1, layout.inputs, "little").astype(np.float32)
    if scene.floats is not None:
        x[:, -layout.float_inputs :] = scene.floats[objects.first]
    return Graph(
        x=x,
        copies=np.bincount(objects.of),
        sizes=np.array([len(bits)]),
        senders=edges.items,
        degrees=edges.start[1:] - edges.start[:-1],
        relations=joint[:, 0],
        arguments=joint[:, 1 : 1 + layout.max_arity],
    )


def set_bits(features: np.ndarray, objects: list[int] | slice, column: int) -> None:
    features[objects, column >> 6] |= np.int64(1) << (column & 63)
