"""From a state, its IW tree and its relaxed plan to an `Observation`."""

import numpy as np

from lightning_sketch.encoding.connectivity import connect, link
from lightning_sketch.encoding.graphs import (
    change_kinds,
    mark_objects,
    tag_changes,
)
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.merging import (
    Classes,
    colour,
    merged_candidates,
    merged_changes,
    merged_edges,
)
from lightning_sketch.encoding.observation import Changes, Deltas, Graph, Observation
from lightning_sketch.encoding.scenes import Scene, Scenes, graph_of, set_bits
from lightning_sketch.encoding.successors import whole_states
from lightning_sketch.tasks.relaxation import RelaxedPlan
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree

NO_LITERALS = np.zeros(0, np.int64)


class Encoder:
    """Encodes the states of one task. `merge` suits only a GNN that aggregates by maximum."""

    def __init__(self, layout: Layout, task: Task, merge: bool) -> None:
        self.layout, self.task, self.weights = layout, task, layout.weights(task)
        self.merge, self.predicates, self.scenes = merge, len(layout.arities), Scenes(layout, task)
        self.components, fixed = np.arange(max(1, len(task.objects))), self.scenes.fixed
        link(self.components, fixed, np.arange(len(fixed)), self.predicates)
        self.lookahead = np.stack([layout.lookahead] * 2)
        self.relaxed = np.stack([layout.to_achieve, layout.to_use])

    def observe(self, tree: Tree, relaxed_plan: RelaxedPlan | None = None) -> Observation:
        if self.layout.model.scorer == "per_state":
            return whole_states(self.scenes, tree, self.merge)
        layout, rows, true = self.layout, self.scenes.atoms, self.task.truth(tree.root)
        scene = self.scenes.of(tree.root, true)
        literals, differences = tree.differences.numbered(rows, self.predicates)
        kinds = change_kinds(rows, scene.goals, literals)
        if layout.model.lookahead:
            mark_objects(rows, literals, true, self.lookahead, scene.features)
        needs = NO_LITERALS
        if relaxed_plan and layout.has_relaxed_plan >= 0:
            needs = relaxed_plan.literals
            mark_objects(rows, needs, true, self.relaxed, scene.features)
            set_bits(scene.features, slice(None), layout.has_relaxed_plan)
        towards = np.empty((len(kinds), 0), np.float32)
        if layout.connectivity >= 0:
            parent = self.components.copy()
            link(parent, rows, tree.root, self.predicates)
            column = layout.connectivity
            towards = connect(parent, rows, true, scene.goals, literals, scene.features, column)
        edges = self.scenes.static_edges, scene.edges
        tags = tag_changes(rows, literals, needs, layout.pairs, layout.slots, *edges)

        graph, objects = self._merged(scene)
        alike, hashes, arguments, *kept_tags = merged_changes(
            rows, literals, kinds, towards, tags, objects.of, layout.max_arity
        )
        changes = Changes(kinds[alike.first], arguments, towards.take(alike.first, 0), *kept_tags)
        distinct = merged_candidates(differences.totals(hashes), paths := self._paths(tree))
        return Deltas(
            graph, changes, differences, alike.of, distinct, paths.take(distinct.first, 0)
        )

    def _merged(self, scene: Scene) -> tuple[Graph, Classes]:
        layout, edges = self.layout, (self.scenes.static_edges, scene.edges, self.layout.slots)
        if self.merge and not layout.joint_arities:
            classes = colour(scene.features, *edges, layout.model.layers)
        else:
            classes = Classes(*[np.arange(len(scene.features))] * 2)
        senders, degrees = merged_edges(*edges, classes)
        return graph_of(scene.features, classes, layout, senders, degrees, scene.joint), classes

    def _paths(self, tree: Tree) -> np.ndarray:
        """[candidates, path inputs]"""
        paths = np.empty((len(tree), self.layout.path_inputs), np.float32)
        if paths.shape[1]:
            # No candidate that ends in an action of the same schema is shallower.
            schema, least = tree.action[:, 0], np.empty(len(self.task.schemas), np.int64)
            least[schema[::-1]] = tree.depth[::-1]
            paths[:, 0], paths[:, 1] = 1 / tree.depth, tree.depth == least[schema]
        if paths.shape[1] > 2:
            paths[:, 2] = np.log1p(self.weights.of(tree.depth, tree.cost))
        return paths
