"""From a state, its IW tree and its relaxed plan to what the built-in network reads."""

import numpy as np

from lightning_sketch.encoding.connectivity import connect, link
from lightning_sketch.encoding.graphs import change_kinds, mark_objects, tag_changes
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.merging import (
    Classes,
    colour,
    merged_candidates,
    merged_changes,
    merged_edges,
    singletons,
)
from lightning_sketch.encoding.numeric import padded, with_comparisons, with_quantities
from lightning_sketch.encoding.observation import (
    Changes,
    Deltas,
    Graph,
    Observation,
    UnmergedChanges,
)
from lightning_sketch.encoding.quantities import Quantities
from lightning_sketch.encoding.scenes import Scene, Scenes, graph_of, set_bits
from lightning_sketch.encoding.successors import whole_states
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.relaxation import RelaxedPlan
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree

NO_LITERALS = np.zeros(0, np.int64)


class Encoder:
    """It encodes the states of one task."""

    def __init__(self, layout: Layout, task: Task) -> None:
        self.layout = layout
        self.task = task
        self.scenes = Scenes(layout, task)
        vocabulary = layout.vocabulary
        self._quantities = Quantities(vocabulary, task) if vocabulary.functions else None
        self._weights = layout.input_weights(task)
        self._predicates = len(layout.arities)
        static = self.scenes.static_atoms
        self._static_components = np.arange(max(1, len(task.objects)))
        link(self._static_components, static, np.arange(len(static)), self._predicates)
        # These are [whether the atom holds, predicate], as `mark_objects` takes them.
        self._lookahead_columns = np.stack([layout.lookahead, layout.lookahead])
        self._relaxed_plan_columns = np.stack([layout.to_achieve, layout.to_use])

    def observe(
        self, tree: Tree, relaxed_plan: RelaxedPlan | None = None, merge: bool = False
    ) -> Observation:
        """Encode a tree's root and candidates. `merge` suits only some networks; see merging.py."""
        layout = self.layout
        if layout.model.scorer == "per_state":
            return whole_states(self.scenes, tree, merge)
        rows = self.scenes.atoms
        true = self.task.truth(tree.root)
        scene = self.scenes.of(tree.root, true)
        literals, differences = tree.differences.numbered(rows, self._predicates)

        if layout.model.lookahead:
            mark_objects(rows, literals, true, self._lookahead_columns, scene.features)
        needed = NO_LITERALS
        if relaxed_plan and layout.has_relaxed_plan >= 0:
            needed = relaxed_plan.literals
            mark_objects(rows, needed, true, self._relaxed_plan_columns, scene.features)
            set_bits(scene.features, slice(None), layout.has_relaxed_plan)
        towards = self._connect(scene, tree.root, true, literals)

        static_edges = self.scenes.static_edges
        changes = UnmergedChanges(
            kinds=change_kinds(rows, scene.goals, literals),
            arguments=rows[literals >> 1, 1 : 1 + layout.max_arity],
            floats=towards,
            tags=tag_changes(
                rows, literals, needed, layout.pairs, layout.slots, static_edges, scene.edges
            ),
            differences=differences,
        )
        if self._quantities:
            view = self._quantities.view(tree, np.append(scene.goals, needed))
            scene = with_comparisons(layout, scene, view, needed)
            changes = with_quantities(layout, changes, view, self._quantities.variables, scene)
        graph, objects = self._graph(scene, merge)
        paths = self._paths(tree)
        return _merged(graph, changes, paths, objects) if merge else _whole(graph, changes, paths)

    def _connect(
        self, scene: Scene, state: State, true: np.ndarray, changes: np.ndarray
    ) -> np.ndarray:
        """Set the objects' connectivity features, and return the changes'."""
        column = self.layout.connectivity
        if column < 0:
            return np.empty((len(changes), 0), np.float32)
        rows = self.scenes.atoms
        parent = self._static_components.copy()
        link(parent, rows, state, self._predicates)
        return connect(parent, rows, true, scene.goals, changes, scene.features, column)

    def _graph(self, scene: Scene, merge: bool) -> tuple[Graph, Classes]:
        """Return the state's graph, and the classes of objects that are its rows."""
        layout = self.layout
        static = self.scenes.static_edges
        features = scene.features
        if scene.floats is not None:
            static = padded(static, len(features))
            features = np.hstack([features, scene.floats.view(np.int32)])
        if merge and not layout.joint_arities:
            classes = colour(features, static, scene.edges, layout.slots, layout.model.layers)
        else:
            classes = singletons(len(scene.features))
        edges = merged_edges(static, scene.edges, layout.slots, classes)
        return graph_of(scene, classes, layout, edges, scene.joint), classes

    def _paths(self, tree: Tree) -> np.ndarray:
        """Return [candidates, path inputs]."""
        inputs = self.layout.path_inputs
        paths = np.empty((len(tree), inputs), np.float32)
        if inputs:
            paths[:, 0] = 1 / tree.depth
            paths[:, 1] = is_nearest(tree)
        if inputs > 2:
            paths[:, 2] = np.log1p(self._weights.of(tree.depth, tree.cost))
        return paths


def _whole(graph: Graph, unmerged: UnmergedChanges, paths: np.ndarray) -> Deltas:
    kinds, arguments, floats, tags, differences = unmerged
    changes = Changes(kinds, arguments.clip(min=0), floats, tags.sizes(), tags.items.astype(int))
    return Deltas(graph, changes, differences, np.arange(len(kinds)), singletons(len(paths)), paths)


def _merged(graph: Graph, unmerged: UnmergedChanges, paths: np.ndarray, objects: Classes) -> Deltas:
    kinds, arguments, floats, tags, differences = unmerged
    alike, hashes, arguments, tag_counts, kept_tags = merged_changes(
        kinds, arguments, floats, tags, objects.of
    )
    floats = floats.take(alike.first, 0)
    changes = Changes(kinds[alike.first], arguments, floats, tag_counts, kept_tags)
    candidates = merged_candidates(differences.totals(hashes), paths)
    return Deltas(
        graph, changes, differences, alike.of, candidates, paths.take(candidates.first, 0)
    )


def is_nearest(tree: Tree) -> np.ndarray:
    """Tell of each candidate whether none that ends in the same schema is shallower."""
    schema = tree.action[: len(tree), 0]
    least_depth = np.empty(len(tree.task.schemas), np.int64)
    least_depth[schema[::-1]] = tree.depth[::-1]  # the last write is of the shallowest
    return tree.depth == least_depth[schema]
