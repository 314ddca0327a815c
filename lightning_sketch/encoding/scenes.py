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
    features: np.ndarray  # [objects, words of bits]
    edges: Lists  # without the static ones
    joint: np.ndarray  # [atoms, 1 + arity]: the relation and its arguments
    goals: np.ndarray


class Scenes:
    def __init__(self, layout: Layout, task: Task) -> None:
        self.layout, self.task = layout, task
        self.fixed = self._translated(task.facts.static)
        self._features, count = self._types(), len(self.fixed)
        atoms = self.fixed, np.arange(count), np.full(count, Role.TRUE)
        edges, self._joint = add_atoms(layout.relations, layout.slots, *atoms, self._features)
        self.static_edges = distinct(edges, len(self._features) * layout.slots)
        self._atoms = self._translated(task.atoms)

    def of(self, state: State, true: np.ndarray) -> Scene:
        layout, features, goals = self.layout, self._features.copy(), self.task.goals_in_view(true)
        atoms = self.atoms, *in_roles(state, true, goals)
        edges, joint = add_atoms(layout.relations, layout.slots, *atoms, features)
        joint = np.concatenate([self._joint, joint]) if layout.joint_arities else joint
        return Scene(features, edges, joint, goals)

    @property
    def atoms(self) -> np.ndarray:
        if len(self._atoms) < len(atoms := self.task.atoms):
            self._atoms = self._translated(atoms)
        return self._atoms

    def _translated(self, rows: np.ndarray) -> np.ndarray:
        """The task's rows, with the predicates numbered as in the vocabulary."""
        vocabulary, domain = self.layout.vocabulary, self.task.domain
        if not vocabulary.varied:
            return rows
        places = {name: place for place, name in enumerate(vocabulary.predicates)}
        names = [
            vocabulary.name_of(x, domain) if x in domain.predicates else ""
            for x in self.task.symbols.predicates
        ]
        translated = np.pad(rows, [(0, 0), (0, self.layout.max_arity)], constant_values=-1)
        translated[:, 0] = np.array([places.get(name, len(places)) for name in names])[rows[:, 0]]
        return translated[:, : 1 + self.layout.max_arity].copy()

    def _types(self) -> np.ndarray:
        layout, task = self.layout, self.task
        features = np.zeros((max(1, len(task.objects)), layout.inputs // 64 + 1), np.int64)
        for column, name in enumerate(layout.vocabulary.types):
            members = [i for i, types in enumerate(task.problem.objects.values()) if name in types]
            set_bits(features, members, column)
        return features


def graph_of(
    features: np.ndarray,
    objects: Classes,
    layout: Layout,
    senders: np.ndarray,
    degrees: np.ndarray,
    joint: np.ndarray,
) -> Graph:
    """With a row for each class of objects."""
    bits = features.take(objects.first, 0).view(np.uint8)
    x = np.unpackbits(bits, 1, layout.inputs, "little").astype(np.float32)
    copies, sizes = np.bincount(objects.of), np.array([len(x)])
    return Graph(
        x, copies, sizes, senders, degrees, joint[:, 0], joint[:, 1 : 1 + layout.max_arity]
    )


def set_bits(features: np.ndarray, objects: list[int] | slice, column: int) -> None:
    features[objects, column >> 6] |= np.int64(1) << (column & 63)
