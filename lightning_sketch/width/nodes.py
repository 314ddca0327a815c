"""The tree of an IW search as the kernels build it.

A node is kept as its difference from the root. But most nodes are leaves, and in a deep tree each
differs in hundreds of atoms, so a far leaf may keep only its last step; see `Differences`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Floats, Ints, Ints32, Lists, taken
from lightning_sketch.kernels.bits import flip, holds
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.kernels.rows import scramble
from lightning_sketch.runtime.errors import OutOfRoom
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.differences import Differences
from lightning_sketch.width.tree import Tree

# A kernel returns one of these shortages in place of its count of nodes, and is then run again.
# The rows are those of the table of facts, or of that of abstract features.
OUT_OF_NODES, OUT_OF_CHANGES, OUT_OF_ACTIONS, OUT_OF_ROWS, OUT_OF_TIME = -1, -2, -3, -4, -5
NO_SHORTAGE = 0
GROWTH = 8  # times as much room for each further run
CHANGES_PER_NODE = 16  # the room for differences that `limits.search_nodes` allows
FAR = 32  # atoms of difference from the root
ROOT = 0
# The work of any tree, in units of about a nanosecond
CALL_WORK = 30_000
NODE_WORK = 150
ATOM_WORK = 40  # for each atom of the root


class TreeNodes(NamedTuple):
    """The nodes are in breadth-first order."""

    parent: Ints
    action: Ints
    depth: Ints
    cost: Floats  # of the path from the root
    is_passed: Bools  # it only lies on the way to candidates, as only a numeric node can
    base: Ints  # the root, or the parent of a far leaf
    start: Ints  # node i differs from its base by changes[start[i] : start[i + 1]]
    changes: Ints32  # the literals that hold in the node and not in the root


class NodeBuffer:
    """This is one worker's room for trees, which grows up to `limits.search_nodes`."""

    def __init__(self, task: Task, width: int) -> None:
        self.task = task
        self.width = width
        self.nodes = _make_nodes(min(256, task.limits.search_nodes + 1), 2048)

    @property
    def capacity(self) -> int:
        return len(self.nodes.cost)

    def enlarge(self, shortage: int) -> None:
        limit = self.task.limits.search_nodes
        nodes = self.capacity
        changes = len(self.nodes.changes)
        if shortage == OUT_OF_NODES and nodes <= limit:
            nodes = min(GROWTH * nodes, limit + 1)
        elif shortage == OUT_OF_CHANGES and changes < CHANGES_PER_NODE * limit:
            changes = min(GROWTH * changes, CHANGES_PER_NODE * limit)
        else:
            raise OutOfRoom(f"IW({self.width}) needs more than limits.search_nodes={limit}")
        self.nodes = _make_nodes(nodes, changes)

    def tree(self, root: State, count: int, actions: np.ndarray, work: int) -> Tree:
        """Copy out the first `count` nodes, whose actions are rows of `actions`."""
        nodes = self.nodes
        candidates = slice(1, count)  # a `Tree` has no node for the root, so its numbers are 1 less
        tree = Tree(
            task=self.task,
            root=root,
            parent=nodes.parent[candidates] - 1,
            action=actions.take(nodes.action[candidates], 0),
            depth=nodes.depth[candidates].copy(),
            cost=nodes.cost[candidates].copy(),
            differences=Differences(
                start=nodes.start[1 : count + 1].copy(),
                items=nodes.changes[: nodes.start[count]].copy(),
                base=nodes.base[candidates] - 1,
            ),
            work=work + CALL_WORK + NODE_WORK * count + ATOM_WORK * len(root),
        )
        return _without(tree, nodes.is_passed[candidates]) if self.task.facts.variables else tree


def _without(tree: Tree, is_passed: np.ndarray) -> Tree:
    """Move these nodes behind the others, where they are no candidates."""
    order = is_passed.argsort(kind="stable")
    new_number = np.append(order.argsort(), -1)  # the root stays -1
    candidates = np.flatnonzero(~is_passed)
    start, items, base = tree.differences
    return replace(
        tree,
        parent=new_number[tree.parent[order]],
        action=tree.action[order],
        depth=tree.depth[candidates],
        cost=tree.cost[candidates],
        differences=Differences(*taken(Lists(start, items), candidates), base[candidates]),
    )


def _make_nodes(nodes: int, changes: int) -> TreeNodes:
    return TreeNodes(
        parent=np.empty(nodes, np.int64),
        action=np.empty(nodes, np.int64),
        depth=np.empty(nodes, np.int64),
        cost=np.empty(nodes, np.float32),
        is_passed=np.zeros(nodes, bool),
        base=np.empty(nodes, np.int64),
        start=np.empty(nodes + 1, np.int64),
        changes=np.empty(changes, np.int32),
    )


@inline
def plant_root(nodes: TreeNodes) -> None:
    nodes.parent[ROOT] = -1
    nodes.depth[ROOT] = 0
    nodes.cost[ROOT] = 0
    nodes.start[ROOT] = 0
    nodes.start[ROOT + 1] = 0


@inline
def link_child(nodes: TreeNodes, parent: int, child: int, action: int, cost: float) -> None:
    nodes.parent[child] = parent
    nodes.action[child] = action
    nodes.depth[child] = nodes.depth[parent] + 1
    nodes.cost[child] = nodes.cost[parent] + np.float32(cost)


@inline
def toggle(start: Ints, changes: Ints32, node: int, bits: Ints) -> None:
    """Turn the root's state into the node's, or back. The node must be no far leaf."""
    for i in range(start[node], start[node + 1]):
        flip(bits, changes[i] >> 1)


@inline
def store_difference(
    nodes: TreeNodes, parent: int, node: int, step: np.ndarray, bits: Ints, root: Ints
) -> int:
    """Record the state `bits`, which the literals of `step` made of the parent's.

    Return OUT_OF_CHANGES or NO_SHORTAGE.
    """
    start = nodes.start
    changes = nodes.changes
    end = start[node]
    if end + start[parent + 1] - start[parent] + len(step) > len(changes):
        return OUT_OF_CHANGES
    for i in range(start[parent], start[parent + 1]):
        changes[end] = changes[i]
        end += int(holds(bits, changes[i]))  # which keeps it without a branch
    for literal in step:
        changes[end] = literal
        end += int(not holds(root, literal))
    nodes.base[node] = ROOT
    start[node + 1] = end
    return NO_SHORTAGE


@inline
def is_far(nodes: TreeNodes, node: int) -> bool:
    return nodes.start[node + 1] - nodes.start[node] > FAR


@inline
def store_far_leaf(nodes: TreeNodes, parent: int, node: int, step: Ints32, root: Ints) -> int:
    """Record only the leaf's step. Return OUT_OF_CHANGES or NO_SHORTAGE."""
    first = nodes.start[node]
    if first + len(step) > len(nodes.changes):
        return OUT_OF_CHANGES
    for i in range(len(step)):
        takes_back = holds(root, step[i])
        nodes.changes[first + i] = ~(step[i] ^ 1) if takes_back else step[i]
    nodes.base[node] = parent
    nodes.start[node + 1] = first + len(step)
    return NO_SHORTAGE


@inline
def is_repeat(nodes: TreeNodes, siblings: Ints, node: int, bits: Ints) -> bool:
    """Tell whether a node in the hash table `siblings` equals `node`, whose state is `bits`.

    If none does, it is entered. A novel state is a new one, so only depth 1 needs this.
    """
    start = nodes.start
    changes = nodes.changes
    slot = 0
    for i in range(start[node], start[node + 1]):
        slot += scramble(changes[i])
    slot &= len(siblings) - 1
    while siblings[slot]:
        other = siblings[slot]
        is_equal = start[other + 1] - start[other] == start[node + 1] - start[node]
        for i in range(start[other], start[other + 1]):
            is_equal &= holds(bits, changes[i])
        if is_equal:
            return True
        slot = (slot + 1) & (len(siblings) - 1)
    siblings[slot] = node
    return False
