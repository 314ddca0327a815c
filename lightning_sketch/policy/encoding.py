"""From a state and its IW tree to the tensors that the network reads.

A relation is a predicate in a role: true, goal reached or goal open. Negative goals have their own.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from numba import float32, int64
from torch import Tensor

from lightning_sketch.policy.connectivity import COLUMNS, connect
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.search.iw import Tree
from lightning_sketch.search.kernel import kernel
from lightning_sketch.search.task import FALSE, State, Task
from lightning_sketch.settings import Model

# How a relation reaches the network: as an input feature, as messages that depend on the sender
# alone, or as messages from an MLP over all the arguments.
FEATURE, EDGE, JOINT = 0, 1, 2
CHANGE_KINDS = 6  # per predicate: deleted or added, for no goal, a positive or a negative one
ROWS = int64[:, ::1]


class Graph(NamedTuple):
    """One or more states. Objects are numbered through all of them."""

    x: Tensor  # [objects, inputs]: types, and nullary and unary atoms
    sizes: Tensor  # [states]: objects in each
    senders: Tensor  # [edges]: sender * slots + slot, grouped by receiver; slot 0 is a self-loop
    degrees: Tensor  # [objects]: edges that each receives
    relations: Tensor  # [joint atoms]
    arguments: Tensor  # [joint atoms, max arity], padded with any object


class Candidates(NamedTuple):
    """N_k of each state of a `Graph`. A change is a distinct atom that some candidate flips."""

    counts: Tensor  # [states]: candidates of each
    depths: Tensor  # [candidates]
    nearest: Tensor  # [candidates]: none that ends in an action of the same schema is shallower
    lengths: Tensor  # [candidates]: changes in each
    members: Tensor  # [sum of lengths]: the changes of each candidate in turn
    kinds: Tensor  # [changes]
    objects: Tensor  # [changes, max arity], padded with any object of the same state
    towards: Tensor  # [changes, 2] from `connectivity.connect`, or [changes, 0] without it


# For the per_state scorer: gives the graphs of one state's candidates, a chunk at a time.
Chunks = Callable[[], Iterator[Graph]]


class Layout:
    """The numbering of relations, input columns and message slots for a vocabulary."""

    def __init__(self, vocabulary: Vocabulary, model: Model) -> None:
        self.vocabulary, self.model = vocabulary, model
        names = list(vocabulary.predicates)
        self.arities = list(vocabulary.predicates.values())
        self.max_arity = max([1, *self.arities])
        self.inputs, self.slots = len(vocabulary.types), 1
        self.joint_arities: list[int] = []
        # [role, predicate] -> (how, column, arity), or -1 for a goal unseen in training
        self.relations = np.full((5, len(names), 3), -1)
        roles = [names, *[vocabulary.positive_goals] * 2, *[vocabulary.negative_goals] * 2]
        for role, predicates in enumerate(roles):
            for name in predicates:
                arity = vocabulary.predicates[name]
                self.relations[role, names.index(name)] = (*self._place(arity), arity)
        self.lookahead = model.lookahead and model.scorer == "delta"
        self.first_lookahead = self.inputs + np.cumsum([0, *self.arities], dtype=np.int64)
        if self.lookahead:
            self.inputs += sum(self.arities)
        self.connectivity = model.connectivity and model.scorer == "delta" and self.max_arity > 1
        if self.connectivity:
            self.inputs += COLUMNS

    def _place(self, arity: int) -> tuple[int, int]:
        if arity > (2 if self.model.scorer == "delta" else 0):
            self.joint_arities.append(arity)
            return JOINT, len(self.joint_arities) - 1
        if arity == 2:
            self.slots += 2
            return EDGE, self.slots - 2
        self.inputs += 1
        return FEATURE, self.inputs - 1


class Encoder:
    """Encodes the states of one task."""

    def __init__(self, layout: Layout, task: Task) -> None:
        self.layout, self.task = layout, task
        self.types = np.zeros((max(1, len(task.objects)), layout.inputs), np.float32)
        for i, types in enumerate(task.problem.objects.values()):
            self.types[i, [layout.vocabulary.types.index(name) for name in types]] = 1
        # Goal atoms are numbered before any that grounding adds, so this table stays short.
        self.goals = np.zeros(1 + max([FALSE, *task.positive, *task.negative]), np.int64)
        self.goals[task.positive], self.goals[task.negative], self.goals[FALSE] = 1, 2, 0

    def graph(self, states: Sequence[State]) -> Graph:
        task, layout, objects = self.task, self.layout, len(self.types)
        fixed = self.types, task.static, task.atoms.rows, self.goals, layout.relations, layout.slots
        return Graph(*_stack([_graph(*fixed, s, i * objects) for i, s in enumerate(states)]))

    def observe(self, trees: Sequence[Tree]) -> tuple[Graph, Candidates, list[Chunks]]:
        graph, layout = self.graph([tree.root for tree in trees]), self.layout
        columns = layout.first_lookahead[: None if layout.lookahead else 0]
        x = graph.x.numpy()
        fixed = self.task.atoms.rows, self.goals, columns, x
        parts, known = [], 0
        for i, tree in enumerate(trees):
            first = i * len(self.types)
            members, kinds, objects = _changes(*fixed, tree.changes, first, known)
            towards = np.empty((len(kinds), 0), np.float32)
            if layout.connectivity:
                towards = self._connect(tree.root, x[first : first + len(self.types)], objects)
            lengths = tree.start[1:] - tree.start[:-1]
            parts.append(
                ([len(tree)], tree.depth, _nearest(tree), lengths, members, kinds, objects, towards)
            )
            known += len(kinds)
        return graph, Candidates(*_stack(parts)), [partial(self._chunks, tree) for tree in trees]

    def _connect(self, state: State, x: np.ndarray, objects: np.ndarray) -> np.ndarray:
        rows, is_open = self.task.atoms.rows, self.goals == 1
        is_open[state[state < len(is_open)]] = False
        facts = np.concatenate([self.task.static, rows[state]])
        return connect(facts, rows[: len(is_open)][is_open], x[:, -COLUMNS:], objects)

    def _chunks(self, tree: Tree) -> Iterator[Graph]:
        step = max(1, self.layout.model.chunk // len(self.types))
        for first in range(0, len(tree), step):
            yield self.graph([tree.state(i) for i in range(first, min(first + step, len(tree)))])


def _nearest(tree: Tree) -> np.ndarray:
    schema = tree.grounding.schema_numbers(tree.action)
    least = np.full(len(tree.grounding.schemas), len(tree))
    np.minimum.at(least, schema, tree.depth)
    return tree.depth == least[schema]


def _stack(parts: list[Any]) -> Iterator[Tensor]:
    for arrays in zip(*parts, strict=True):  # a lone tree can be huge, so it is not copied
        yield torch.from_numpy(np.concatenate(arrays) if len(arrays) > 1 else np.asarray(arrays[0]))


@kernel(float32[:, ::1], ROWS, ROWS, int64[::1], int64[:, :, ::1], int64, int64[::1], int64)
def _graph(
    types: np.ndarray,
    static: np.ndarray,
    atoms: np.ndarray,
    goals: np.ndarray,
    relations: np.ndarray,
    slots: int,
    state: np.ndarray,
    first: int,
) -> tuple[np.ndarray, ...]:
    """The fields of a `Graph` for one state, with its objects numbered from `first`."""
    true = np.zeros(len(goals), np.int64)
    for atom in state:
        if atom < len(goals):
            true[atom] = 1
    x, objects = types.copy(), len(types)
    degrees = np.ones(objects, np.int64)
    total = len(static) + len(state) + len(goals)
    edges, edge_count = np.empty((total, 3), np.int64), 0
    joint, joint_count = np.empty((total, atoms.shape[1]), np.int64), 0
    for i in range(total):
        role, goal = 0, i - len(static) - len(state)
        if goal < 0:
            row = static[i] if i < len(static) else atoms[state[i - len(static)]]
        elif goals[goal]:
            row, role = atoms[goal], (2 - true[goal] if goals[goal] == 1 else 3 + true[goal])
        else:
            continue
        how, column, arity = relations[role, row[0]]
        if how == FEATURE and arity == 0:
            for j in range(objects):
                x[j, column] = 1
        elif how == FEATURE:
            x[row[1], column] = 1
        elif how == EDGE:
            edges[edge_count, 0], edges[edge_count, 1], edges[edge_count, 2] = (
                column,
                row[1],
                row[2],
            )
            degrees[row[1]] += 1
            degrees[row[2]] += 1
            edge_count += 1
        elif how == JOINT:
            joint[joint_count, 0] = column
            for j in range(1, len(row)):
                joint[joint_count, j] = first + max(row[j], 0)
            joint_count += 1

    senders = np.empty(objects + 2 * edge_count, np.int64)
    free, used = np.empty(objects, np.int64), 0
    for i in range(objects):
        senders[used], free[i] = (first + i) * slots, used + 1
        used += degrees[i]
    for i in range(edge_count):
        for side in range(2):
            receiver = edges[i, 2 - side]
            senders[free[receiver]] = (first + edges[i, 1 + side]) * slots + edges[i, 0] + side
            free[receiver] += 1
    joint = joint[:joint_count]
    return x, np.full(1, objects), senders, degrees, joint[:, 0].copy(), joint[:, 1:].copy()


@kernel(ROWS, int64[::1], int64[::1], float32[:, ::1], int64[::1], int64, int64)
def _changes(
    atoms: np.ndarray,
    goals: np.ndarray,
    columns: np.ndarray,
    x: np.ndarray,
    changes: np.ndarray,
    first_object: int,
    first_change: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Number the distinct changes. Given `columns`, mark in `x` the objects of added atoms."""
    number = np.zeros(len(atoms), np.int32)  # an atom changes in one direction only
    members = np.empty(len(changes), np.int64)
    most = min(len(atoms), len(changes))
    kinds, objects = np.empty(most, np.int64), np.empty((most, atoms.shape[1] - 1), np.int64)
    count = 0
    for i in range(len(changes)):
        atom, added = changes[i] >> 1, changes[i] & 1
        if number[atom] == 0:
            predicate = atoms[atom, 0]
            goal = goals[atom] if atom < len(goals) else 0
            kinds[count] = CHANGE_KINDS * predicate + 2 * goal + added
            for j in range(objects.shape[1]):
                objects[count, j] = first_object + max(atoms[atom, 1 + j], 0)
                if added and len(columns) and atoms[atom, 1 + j] >= 0:
                    x[objects[count, j], columns[predicate] + j] = 1
            count += 1
            number[atom] = count
        members[i] = first_change + number[atom] - 1
    return members, kinds[:count], objects[:count]
