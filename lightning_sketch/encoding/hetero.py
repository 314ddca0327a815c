"""A state and its candidates as torch-geometric's `HeteroData`, for a network of one's own.

Nothing is merged, and nothing depends on a setting. The nodes, and the columns of their `x`, are:

- `object`, in the task's order: a constant 1, and whether it has each type.
- `atom`, for each that is true or static, is in the goal, or is changed by a candidate: its
  predicate, its status, and the two together, each one-hot. The status is 1 if it is true, plus 2
  if the goal wants it true, or 4 if the goal wants it false.
- `candidate`, in the tree's order: see `_candidate_features`.

A candidate `adds` and `deletes` atoms. An atom has an edge `argument_i` to each of its arguments,
or else an edge `nullary` to every object. Each edge has a reverse, whose name begins with `rev_`.

In a numeric domain, an object also has the signed logarithms of its values; see quantities.py.

- `comparison`, for each of the goal's: whether it holds, the signed logarithm of its margin, and
  for each function whether that is subtracted in it and whether added. It `rises_with` or
  `falls_with` the objects of those terms.
- `change`, for each number that a candidate `makes` different: its function, or a last column for a
  comparison, one-hot; and its six floats. It is `on` a term's objects, or `of` a comparison.
"""

import numpy as np
import torch
from torch_geometric.data import HeteroData

from lightning_sketch.encoding.encoder import is_nearest
from lightning_sketch.encoding.quantities import Quantities, View
from lightning_sketch.encoding.vocabulary import (
    STATUSES,
    TRUE,
    WANTED_FALSE,
    WANTED_TRUE,
    Vocabulary,
    reverse,
)
from lightning_sketch.kernels.arrays import NONE, owners
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree


def state_graph(vocabulary: Vocabulary, tree: Tree) -> HeteroData:
    """Return the graph of a tree's root, with the tree's candidates."""
    vocabulary.check(tree.task.domain)
    return GraphEncoder(vocabulary, tree.task)(tree)


class GraphEncoder:
    """It makes the graphs of one task's states, and keeps what they have in common."""

    def __init__(self, vocabulary: Vocabulary, task: Task) -> None:
        self.vocabulary = vocabulary
        self.task = task
        self._object_features = np.ones((len(task.objects), 1 + len(vocabulary.types)), np.float32)
        for item, types in enumerate(task.problem.objects.values()):
            self._object_features[item, 1:] = [name in types for name in vocabulary.types]
        static = vocabulary.translated(task, task.facts.static)
        shown = [i for i, name in enumerate(vocabulary.predicates) if name not in vocabulary.hidden]
        self._static = static[np.isin(static[:, 0], shown)]
        self._quantities = Quantities(vocabulary, task) if vocabulary.functions else None

    def __call__(self, tree: Tree) -> HeteroData:
        vocabulary = self.vocabulary
        true = self.task.truth(tree.root)
        goals = self.task.goals_in_view(true)
        status = np.where(true, TRUE, 0)  # of each of the task's atoms
        status[goals >> 1] += np.where(goals & 1, WANTED_TRUE, WANTED_FALSE)

        # The atoms that stand for an ADL task's formulas have no predicate in the vocabulary.
        differences = tree.differences.lists()
        atoms = np.unique(np.concatenate([tree.root, goals >> 1, differences.items >> 1]))
        rows = vocabulary.translated(self.task, self.task.atoms[atoms])
        is_known = rows[:, 0] < len(vocabulary.predicates)
        atoms = atoms[is_known]
        rows = np.concatenate([rows[is_known], self._static])
        status = np.concatenate([status[atoms], np.full(len(self._static), TRUE)])

        is_shown = np.isin(differences.items >> 1, atoms)
        changes = differences.items[is_shown]
        changed = np.stack([owners(differences)[is_shown], atoms.searchsorted(changes >> 1)])
        edges = self._edges_to_objects(rows)
        edges["adds"] = changed[:, changes & 1 == 1]
        edges["deletes"] = changed[:, changes & 1 == 0]

        graph = HeteroData()
        graph["object"].x = torch.tensor(self._object_features)
        graph["atom"].x = torch.from_numpy(self._atom_features(rows[:, 0], status))
        graph["candidate"].x = torch.from_numpy(self._candidate_features(tree, edges, status))
        graph["candidate"].depth = torch.tensor(tree.depth, dtype=torch.long)
        if self._quantities:
            edges |= _add_numbers(graph, self._quantities, self._quantities.view(tree, goals))
        for edge_type in vocabulary.edge_types[::2]:
            _, name, _ = edge_type
            edge_index = torch.tensor(np.ascontiguousarray(edges[name]), dtype=torch.long)
            graph[edge_type].edge_index = edge_index
            graph[reverse(edge_type)].edge_index = edge_index.flip(0)
        return graph

    def _edges_to_objects(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """Return [2, edges] from atoms to objects, by the name of the edge type."""
        arities = np.array(list(self.vocabulary.predicates.values()), np.int64)[rows[:, 0]]
        edges = {}
        for place in range(self.vocabulary.max_arity):
            atoms = np.flatnonzero(arities > place)
            edges[f"argument_{place}"] = np.stack([atoms, rows[atoms, 1 + place]])
        pairs = np.meshgrid(np.flatnonzero(arities == 0), np.arange(len(self.task.objects)))
        edges["nullary"] = np.stack(pairs).reshape(2, -1)
        return edges

    def _atom_features(self, predicates: np.ndarray, status: np.ndarray) -> np.ndarray:
        count = len(self.vocabulary.predicates)
        x = np.zeros((len(status), self.vocabulary.feature_sizes["atom"]), np.float32)
        atoms = np.arange(len(x))
        x[atoms, predicates] = 1
        x[atoms, count + status] = 1
        x[atoms, count + STATUSES + predicates * STATUSES + status] = 1
        return x

    def _candidate_features(
        self, tree: Tree, edges: dict[str, np.ndarray], status: np.ndarray
    ) -> np.ndarray:
        """Return [candidates, features]. They have counts, which a mean over edges would lose."""

        def count(name: str, wanted: int = 0) -> np.ndarray:
            candidates, atoms = edges[name]
            return np.bincount(candidates[status[atoms] & wanted == wanted], minlength=len(tree))

        unit = self.vocabulary.cost_unit
        cost = tree.cost / unit if unit and self.task.problem.has_costs else tree.depth
        columns = [
            1 / tree.depth,
            np.log(tree.depth),
            np.log1p(cost),  # in typical actions
            is_nearest(tree),
            np.log1p(count("adds")),
            np.log1p(count("deletes")),
            np.log1p(count("adds", WANTED_TRUE) + count("deletes", WANTED_FALSE)),  # goals reached
            np.log1p(count("deletes", WANTED_TRUE) + count("adds", WANTED_FALSE)),  # goals undone
        ]
        return np.stack(columns, axis=1).astype(np.float32)


def _add_numbers(graph: HeteroData, quantities: Quantities, view: View) -> dict[str, np.ndarray]:
    """Add the values and the numeric nodes, and return their edges by name."""
    functions = len(quantities.vocabulary.functions)
    graph["object"].x = torch.cat([graph["object"].x, torch.from_numpy(view.object_values)], 1)

    readings = view.readings
    x = np.zeros((len(view.atoms), 2 + 2 * functions), np.float32)
    x[:, 0] = view.margins > 0
    x[:, 1] = view.margins
    x[readings.comparison, 2 + 2 * readings.function + readings.is_positive] = 1
    graph["comparison"].x = torch.from_numpy(x)
    reading, place = (readings.objects != NONE).nonzero()
    read = np.stack([readings.comparison[reading], readings.objects[reading, place]])

    of_variables = view.of_variables
    of_comparisons = view.of_comparisons
    terms = quantities.variables[of_variables.quantity]
    kinds = np.append(terms[:, 0], np.full(len(of_comparisons.quantity), functions))
    floats = np.vstack([of_variables.floats, of_comparisons.floats])
    one_hot = np.eye(functions + 1, dtype=np.float32)[kinds]
    graph["change"].x = torch.from_numpy(np.hstack([one_hot, floats]))
    changes = np.arange(len(kinds))
    change, place = (terms[:, 1:] != NONE).nonzero()
    return {
        "rises_with": read[:, readings.is_positive[reading]],
        "falls_with": read[:, ~readings.is_positive[reading]],
        "makes": np.stack([np.append(of_variables.candidate, of_comparisons.candidate), changes]),
        "on": np.stack([change, terms[change, 1 + place]]),
        "of": np.stack([changes[len(terms) :], of_comparisons.quantity]),
    }
