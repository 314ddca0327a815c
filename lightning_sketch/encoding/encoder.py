"""From a state, its IW tree and its relaxed plan to an `Observation`."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lightning_sketch.encoding.connectivity import connect, link
from lightning_sketch.encoding.graphs import (
    add_atoms,
    change_kinds,
    in_roles,
    mark_objects,
    tag_changes,
)
from lightning_sketch.encoding.layout import Layout, Role
from lightning_sketch.encoding.merging import (
    Classes,
    colour,
    merged_candidates,
    merged_changes,
    merged_edges,
)
from lightning_sketch.encoding.observation import Changes, Graph, Observation, stack_graphs
from lightning_sketch.kernels.arrays import Lists, grouped, owners
from lightning_sketch.tasks.relaxation import RelaxedPlan
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.tree import Tree

NO_LITERALS = np.zeros(0, np.int64)


class _Scene(NamedTuple):
    """A state before merging."""

    features: np.ndarray  # [objects, words of bits]
    edges: Lists  # without the static ones
    joint: np.ndarray
    goals: np.ndarray = NO_LITERALS


class Encoder:
    """Encodes the states of one task. `merge` suits only a GNN that aggregates by maximum."""

    def __init__(self, layout: Layout, task: Task, merge: bool) -> None:
        self.layout, self.task, self.weights = layout, task, layout.weights(task)
        self.merge = merge and layout.model.scorer == "delta" and not layout.joint_arities
        self.predicates = len(layout.arities)
        self._atoms = self._translated(task.atoms)
        fixed = self._translated(np.concatenate([task.static, task.frozen]))
        everything, features = np.arange(len(fixed)), self._types()
        atoms = fixed, everything, np.full(len(fixed), Role.TRUE)
        edges, joint = add_atoms(layout.relations, layout.slots, *atoms, features)
        self.static = _Scene(features, _sorted(edges, len(features) * layout.slots), joint)
        self.components = np.arange(len(features))
        link(self.components, fixed, everything, self.predicates)
        self.lookahead = np.stack([layout.lookahead] * 2)
        self.relaxed = np.stack([layout.to_achieve, layout.to_use])

    def observe(self, tree: Tree, relaxed_plan: RelaxedPlan | None = None) -> Observation:
        layout, rows, true = self.layout, self.atoms, self.task.truth(tree.root)
        scene = self._scene(tree.root, true)
        literals, differences = tree.differences.numbered(rows, self.predicates)
        kinds = change_kinds(rows, scene.goals, literals)
        if layout.model.lookahead:
            mark_objects(rows, literals, true, self.lookahead, scene.features)
        needs = NO_LITERALS
        if relaxed_plan and layout.has_relaxed_plan >= 0:
            needs = relaxed_plan.needs
            mark_objects(rows, needs, true, self.relaxed, scene.features)
            _set_bits(scene.features, slice(None), layout.has_relaxed_plan)
        towards = np.empty((len(kinds), 0), np.float32)
        if layout.connectivity >= 0:
            parent = self.components.copy()
            link(parent, rows, tree.root, self.predicates)
            column = layout.connectivity
            towards = connect(parent, rows, true, scene.goals, literals, scene.features, column)
        edges = self.static.edges, scene.edges
        tags = tag_changes(rows, literals, needs, layout.pairs, layout.slots, *edges)

        graph, objects = self._merged(scene)
        alike, hashes, arguments, *kept_tags = merged_changes(
            rows, literals, kinds, towards, tags, objects.of, layout.max_arity
        )
        changes = Changes(kinds[alike.first], arguments, towards.take(alike.first, 0), *kept_tags)
        distinct = merged_candidates(differences.totals(hashes), paths := self._paths(tree))
        paths, chunks = paths.take(distinct.first, 0), partial(self._chunks, tree)
        return Observation(graph, changes, differences, alike.of, distinct, paths, chunks)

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
            for x in self.task.predicates
        ]
        translated = np.pad(rows, [(0, 0), (0, self.layout.max_arity)], constant_values=-1)
        translated[:, 0] = np.array([places.get(name, len(places)) for name in names])[rows[:, 0]]
        return translated[:, : 1 + self.layout.max_arity].copy()

    def _types(self) -> np.ndarray:
        layout, task = self.layout, self.task
        features = np.zeros((max(1, len(task.objects)), layout.inputs // 64 + 1), np.int64)
        for column, name in enumerate(layout.vocabulary.types):
            members = [i for i, types in enumerate(task.problem.objects.values()) if name in types]
            _set_bits(features, members, column)
        return features

    def _scene(self, state: State, true: np.ndarray) -> _Scene:
        layout, features, goals = self.layout, self.static.features.copy(), self.task.wanted(true)
        atoms = self.atoms, *in_roles(state, true, goals)
        return _Scene(features, *add_atoms(layout.relations, layout.slots, *atoms, features), goals)

    def _merged(self, scene: _Scene) -> tuple[Graph, Classes]:
        layout, edges = self.layout, (self.static.edges, scene.edges, self.layout.slots)
        if self.merge:
            classes = colour(scene.features, *edges, layout.model.layers)
        else:
            classes = Classes(*[np.arange(len(scene.features))] * 2)
        senders, degrees = merged_edges(*edges, classes)
        bits = scene.features.take(classes.first, 0).view(np.uint8)
        x = np.unpackbits(bits, 1, layout.inputs, "little").astype(np.float32)
        joint = (
            np.concatenate([self.static.joint, scene.joint])
            if layout.joint_arities
            else scene.joint
        )
        copies, sizes = np.bincount(classes.of), np.array([len(x)])
        arguments = joint[:, 1 : 1 + layout.max_arity]
        return Graph(x, copies, sizes, senders, degrees, joint[:, 0], arguments), classes

    def _paths(self, tree: Tree) -> np.ndarray:
        """[candidates, path inputs]"""
        paths = np.empty((len(tree), self.layout.path_inputs), np.float32)
        if paths.shape[1]:
            # No candidate that ends in an action of the same schema is shallower.
            schema, least = tree.action[:, 0], np.empty(len(tree.schemas), np.int64)
            least[schema[::-1]] = tree.depth[::-1]
            paths[:, 0], paths[:, 1] = 1 / tree.depth, tree.depth == least[schema]
        if paths.shape[1] > 2:
            paths[:, 2] = np.log1p(self.weights.of(tree.depth, tree.cost))
        return paths

    def _chunks(self, tree: Tree) -> Iterator[Graph]:
        step = max(1, self.layout.model.chunk // len(self.static.features))
        for first in range(0, len(tree), step):
            states = map(tree.state, range(first, min(first + step, len(tree))))
            scenes = (self._scene(s, self.task.truth(s)) for s in states)
            yield stack_graphs([self._merged(scene)[0] for scene in scenes], self.layout.slots)


def _set_bits(features: np.ndarray, objects: list[int] | slice, column: int) -> None:
    features[objects, column >> 6] |= np.int64(1) << (column & 63)


def _sorted(edges: Lists, possible: int) -> Lists:
    """The same edges, each receiver's in order and once."""
    keys = np.sort(owners(edges) * np.int64(possible) + edges.items)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return grouped(keys // possible, keys % possible, len(edges.start) - 1)
