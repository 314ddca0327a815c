"""The tree of an IW search: as the kernels build it, and as everything else reads it.

A node is kept as its difference from the root. But most nodes are leaves, and in a deep tree each
differs in hundreds of atoms, so a far leaf may keep only its last step. No other file knows that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    FloatMatrix,
    Floats,
    Ints,
    Ints32,
    Lists,
    Matrix,
    among,
    flip,
    holds,
    scramble,
)
from lightning_sketch.kernels.compiling import in_place, inline, kernel
from lightning_sketch.kernels.vectors import add, copy
from lightning_sketch.pddl.model import Action, Schema
from lightning_sketch.tasks.task import State, Task

# What a kernel returns in place of a count of nodes
OUT_OF_NODES, OUT_OF_CHANGES, OUT_OF_ACTIONS, OUT_OF_FACTS, OUT_OF_TIME = -1, -2, -3, -4, -5
FAR = 32  # atoms of difference from the root


class Nodes(NamedTuple):
    """A search tree in breadth-first order. Node 0 is the root."""

    parent: Ints
    action: Ints
    depth: Ints
    cost: Floats  # of the path from the root
    base: Ints  # the root, or the parent of a far leaf
    start: Ints  # node i differs from its base by changes[start[i] : start[i + 1]]
    changes: Ints32  # the literals that hold in the node and not in the root; see `Differences`


def make_nodes(nodes: int, changes: int) -> Nodes:
    parent, action, depth, base, start = (np.empty(nodes + 1, np.int64) for _ in range(5))
    cost = np.empty(nodes, np.float32)
    return Nodes(parent, action, depth, cost, base, start, np.empty(changes, np.int32))


@inline
def plant(nodes: Nodes) -> None:
    nodes.parent[0], nodes.action[0], nodes.depth[0], nodes.cost[0] = -1, -1, 0, 0
    nodes.start[0], nodes.start[1] = 0, 0


@inline
def toggle(start: Ints, changes: Ints32, node: int, bits: Ints) -> None:
    """Turn the root's state into the node's, or back."""
    for i in range(start[node], start[node + 1]):
        flip(bits, changes[i] >> 1)


@inline
def undo(flipped: Ints, flips: int, bits: Ints) -> None:
    for i in range(flips):
        flip(bits, flipped[i] >> 1)


@inline
def add_child(
    nodes: Nodes, node: int, child: int, flipped: Ints, flips: int, bits: Ints, root: Ints
) -> int:
    """Record `bits`, which differs from `node` by `flipped`. Return 0, or what ran out."""
    start, changes = nodes.start, nodes.changes
    if child >= len(nodes.cost):
        return OUT_OF_NODES
    end = start[child]
    if end + start[node + 1] - start[node] + flips > len(changes):
        return OUT_OF_CHANGES
    for i in range(start[node], start[node + 1]):
        changes[end] = changes[i]
        end += holds(bits, changes[i])
    for i in range(flips):
        changes[end] = flipped[i]
        end += not holds(root, flipped[i])
    nodes.parent[child], nodes.depth[child] = node, nodes.depth[node] + 1
    nodes.base[child], start[child + 1] = 0, end
    return 0


@inline
def add_step(nodes: Nodes, node: int, step: Ints32, is_leaf: bool, bits: Ints, root: Ints) -> int:
    """`add_child` for a node that has its parent already. A leaf must never be toggled."""
    parent, first = nodes.parent[node], nodes.start[node]
    if not is_leaf or nodes.start[parent + 1] - nodes.start[parent] <= FAR:
        return add_child(nodes, parent, node, step, len(step), bits, root)
    if first + len(step) > len(nodes.changes):
        return OUT_OF_CHANGES
    for i in range(len(step)):
        nodes.changes[first + i] = ~(step[i] ^ 1) if holds(root, step[i]) else step[i]
    nodes.base[node], nodes.start[node + 1] = parent, first + len(step)
    return 0


@inline
def is_repeat(nodes: Nodes, siblings: Ints, node: int, bits: Ints) -> bool:
    """Tell whether a node in the hash table `siblings` equals `node`, whose state is `bits`.

    If none does, it is entered. A novel state is a new one, so only depth 1 needs this.
    """
    start, changes = nodes.start, nodes.changes
    slot = 0
    for i in range(start[node], start[node + 1]):
        slot += scramble(changes[i])
    slot &= len(siblings) - 1
    while siblings[slot]:
        other = siblings[slot]
        repeat = start[other + 1] - start[other] == start[node + 1] - start[node]
        for i in range(start[other], start[other + 1]):
            repeat &= holds(bits, changes[i])
        if repeat:
            return True
        slot = (slot + 1) & (len(siblings) - 1)
    siblings[slot] = node
    return False


class Differences(NamedTuple):
    """Per candidate, the changes in which it differs from the root. Read them by the methods.

    Candidate i has those of candidate base[i], unless that is -1, and then its own items: an item
    is a further change c, or ~c, which takes the base's change c back.
    """

    start: Ints
    items: Ints32
    base: Ints

    def of(self, candidate: int) -> np.ndarray:
        if self.base[candidate] < 0:
            return self.items[self.start[candidate] : self.start[candidate + 1]]
        return self.lists(np.array([candidate])).items

    def lists(self, chosen: np.ndarray | None = None) -> Lists:
        """The changes of the chosen candidates, or of all. That may take far more room."""
        if chosen is None and self.base.max(initial=-1) < 0:
            return Lists(self.start, self.items)
        return _lists(*self, np.arange(len(self.base)) if chosen is None else chosen)

    def numbered(self, atoms: np.ndarray, predicates: int) -> tuple[np.ndarray, "Differences"]:
        """The distinct literals on the first `predicates`, and the differences in their numbers."""
        literals, start, items = _numbered(self.start, self.items, atoms, predicates)
        return literals, Differences(start, items, self.base)

    def totals(self, values: np.ndarray) -> np.ndarray:
        """[candidates]: the sum of values[change] over the changes of each."""
        return _totals(*self, values)

    def sums(
        self, table: np.ndarray, rows: np.ndarray, classes: np.ndarray, first: np.ndarray
    ) -> np.ndarray:
        """[classes, features]: the sum of table[rows[change]] for classes of equal such sums.

        `classes` has each candidate's, and `first` the first candidate of each, in order.
        """
        sums = np.zeros((len(first), table.shape[1]), np.float32)
        _add_rows(self, table, rows, classes, first, sums)
        return sums


@dataclass(frozen=True)
class Tree:
    """The candidates N_k(root), in breadth-first order."""

    task: Task
    schemas: Sequence[Schema]
    root: State
    parent: np.ndarray  # -1 is the root
    action: np.ndarray  # [candidates, *]: the last on its path, as (schema, *objects)
    depth: np.ndarray
    cost: np.ndarray  # of its path, by the domain's action costs
    differences: Differences  # as the literals that hold in it and not in the root

    def __len__(self) -> int:
        return len(self.parent)

    def difference(self, i: int) -> tuple[np.ndarray, np.ndarray]:
        """The atoms that candidate `i` adds to the root, and those that it deletes."""
        changes = self.differences.of(i)
        return changes[changes & 1 == 1] >> 1, changes[changes & 1 == 0] >> 1

    def state(self, i: int) -> State:
        return np.setxor1d(self.root, self.differences.of(i) >> 1, assume_unique=True)

    def path(self, i: int) -> list[Action]:
        """The actions that lead from the root to candidate `i`."""
        actions = []
        while i >= 0:
            actions.append(self.task.action_name(self.schemas, self.action[i]))
            i = self.parent[i]
        return actions[::-1]


def copy_tree(nodes: Nodes, count: int, actions: np.ndarray) -> tuple:
    """A `Tree`'s arrays, from the first `count` nodes, whose actions are rows of `actions`."""
    (parent, action, depth, cost, base, start, changes), own = nodes, slice(1, count)
    paths = parent[own] - 1, actions.take(action[own], 0), depth[own].copy(), cost[own].copy()
    start, changes = start[1 : count + 1].copy(), changes[: start[count]].copy()
    return *paths, Differences(start, changes, base[own] - 1)


@kernel
def _lists(start: Ints, items: Ints32, base: Ints, chosen: Ints) -> Lists:
    most = 0
    for i in chosen:
        most += (
            start[i + 1] - start[i] + (start[base[i] + 1] - start[base[i]] if base[i] >= 0 else 0)
        )
    ends, listed, end = np.zeros(len(chosen) + 1, np.int64), np.empty(most, np.int32), 0
    for place in range(len(chosen)):
        i = chosen[place]
        for j in range(start[base[i]], start[base[i] + 1] if base[i] >= 0 else 0):
            listed[end] = items[j]
            end += not among(~items[j], items, start[i], start[i + 1])
        for j in range(start[i], start[i + 1]):
            listed[end] = items[j]
            end += items[j] >= 0
        ends[place + 1] = end
    return Lists(ends, listed[:end])


@kernel
def _numbered(
    start: Ints, items: Ints32, atoms: Matrix, predicates: int
) -> tuple[Ints, Ints, Ints32]:
    number = np.zeros(len(atoms), np.int32)  # an atom leaves its root value in one direction only
    distinct = np.empty(min(len(atoms), len(items)), np.int64)
    ends, members = np.zeros(len(start), np.int64), np.empty(len(items), np.int32)
    count = used = 0
    for candidate in range(len(start) - 1):
        for i in range(start[candidate], start[candidate + 1]):
            atom = max(items[i], ~items[i]) >> 1
            if number[atom] == 0:
                if atoms[atom, 0] >= predicates:
                    continue
                distinct[count] = items[i]
                count += 1
                number[atom] = count
            members[used] = number[atom] - 1 if items[i] >= 0 else ~(number[atom] - 1)
            used += 1
        ends[candidate + 1] = used
    return distinct[:count], ends, members[:used]


@kernel
def _totals(start: Ints, items: Ints32, base: Ints, values: Ints) -> Ints:
    totals = np.empty(len(base), np.int64)
    for i in range(len(base)):
        totals[i] = totals[base[i]] if base[i] >= 0 else 0
        for j in range(start[i], start[i + 1]):
            totals[i] += values[items[j]] if items[j] >= 0 else -values[~items[j]]
    return totals


@in_place
def _add_rows(
    differences: Differences,
    table: FloatMatrix,
    rows: Ints,
    classes: Ints,
    first: Ints,
    sums: FloatMatrix,
) -> None:
    start, items, base = differences
    for i in range(len(first)):
        if base[first[i]] >= 0:
            copy(sums[classes[base[first[i]]]], sums[i])
        for j in range(start[first[i]], start[first[i] + 1]):
            add(table[rows[max(items[j], ~items[j])]], sums[i], 1 if items[j] >= 0 else -1)
