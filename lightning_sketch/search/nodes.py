"""A search tree as the IW kernels build it, and the features by which they judge novelty."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.search.kernel import (
    Bools,
    Floats,
    Ints,
    Matrix,
    Matrix32,
    flip,
    holds,
    inline,
    kernel,
    scramble,
)
from lightning_sketch.search.rows import Table, look_up

# What a kernel returns in place of a count of nodes
OUT_OF_NODES, OUT_OF_CHANGES, OUT_OF_ACTIONS, OUT_OF_FACTS, OUT_OF_TIME = -1, -2, -3, -4, -5


class Nodes(NamedTuple):
    """A search tree in breadth-first order. Node 0 is the root."""

    parent: Ints
    action: Ints
    depth: Ints
    cost: Floats  # of the path from the root
    start: Ints  # node i differs from the root by changes[start[i] : start[i + 1]]
    changes: Ints  # the literals that hold in the node and not in the root


def make_nodes(nodes: int, changes: int) -> Nodes:
    parent, action, depth, start = (np.empty(nodes + 1, np.int64) for _ in range(4))
    cost = np.empty(nodes, np.float32)
    return Nodes(parent, action, depth, cost, start, np.empty(changes, np.int64))


@inline
def plant(nodes: Nodes) -> None:
    nodes.parent[0], nodes.action[0], nodes.depth[0], nodes.cost[0] = -1, -1, 0, 0
    nodes.start[0], nodes.start[1] = 0, 0


@inline
def toggle(nodes: Nodes, node: int, bits: Ints) -> None:
    """Turn the root's state into the node's, or back."""
    for i in range(nodes.start[node], nodes.start[node + 1]):
        flip(bits, nodes.changes[i] >> 1)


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
    nodes.parent[child], nodes.depth[child], start[child + 1] = node, nodes.depth[node] + 1, end
    return 0


@kernel
def flatten(parent: Ints, stepwise: Bools, start: Ints, changes: Ints) -> tuple[Ints, Ints]:
    """A `Tree`'s start and changes, with each stepwise candidate's taken from the root."""
    most, highest = len(changes), 0
    for node in range(len(parent)):
        most += start[parent[node] + 1] - start[parent[node]] if stepwise[node] else 0
    for literal in changes:
        highest = max(highest, literal | 1)
    ends, flat, end = np.zeros(len(start), np.int64), np.empty(most, np.int64), 0
    met_in = np.full(highest + 1, -1)  # per literal: the last node that had it
    for node in range(len(parent)):
        own = changes[start[node] : start[node + 1]]
        for literal in own:
            met_in[literal] = node
        if stepwise[node]:
            for literal in changes[start[parent[node]] : start[parent[node] + 1]]:
                met_in[literal], flat[end] = node, literal
                end += met_in[literal ^ 1] != node
        for literal in own:
            flat[end] = literal
            end += met_in[literal ^ 1] != node
        ends[node + 1] = end
    return ends, flat[:end]


@inline
def slots_for(count: int) -> int:
    """The size of a hash table for this many entries."""
    slots = 2
    while slots <= 2 * count:
        slots *= 2
    return slots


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


class Abstraction(NamedTuple):
    """The features of Abstracted IW(1), numbered as they appear. In plain IW, `of_atom` is empty.

    An atom has one feature per argument, with the other arguments replaced by their types. A goal
    atom is a feature too.
    """

    of_atom: Matrix32  # [atoms, arity + 1], where -1 is not yet worked out
    features: Table
    kinds: Ints  # [objects]: equal for objects of the same types
    is_goal: Bools  # [the first atoms]
    row: Ints  # room for one feature


@inline
def abstract(abstraction: Abstraction, atoms: Matrix, atom: int) -> None:
    """Work out the atom's features, if that is due. The table must have room for them."""
    of_atom, is_goal, row = abstraction.of_atom, abstraction.is_goal, abstraction.row
    if len(of_atom) == 0 or of_atom[atom, 0] >= 0:
        return
    for kept in range(1, len(row) + 1):
        whole = kept == len(row)
        exists = atom < len(is_goal) and is_goal[atom] if whole else atoms[atom, kept] >= 0
        if kept > 1 and not exists:
            of_atom[atom, kept - 1] = of_atom[atom, 0]
            continue
        for j in range(len(row)):
            value = atoms[atom, j]
            stays = whole or j in (0, kept) or value < 0
            row[j] = value if stays else -2 - abstraction.kinds[value]
        of_atom[atom, kept - 1] = look_up(abstraction.features, row, True)


@inline
def is_seen(abstraction: Abstraction, seen: Bools, atom: int) -> bool:
    if len(abstraction.of_atom) == 0:
        return seen[atom]
    result = True
    for j in range(abstraction.of_atom.shape[1]):
        result &= seen[abstraction.of_atom[atom, j]]
    return result


@inline
def see(abstraction: Abstraction, seen: Bools, atom: int) -> None:
    if len(abstraction.of_atom) == 0:
        seen[atom] = True
        return
    for j in range(abstraction.of_atom.shape[1]):
        seen[abstraction.of_atom[atom, j]] = True


@kernel
def abstract_all(abstraction: Abstraction, atoms: Matrix) -> None:
    for atom in range(len(atoms)):
        abstract(abstraction, atoms, atom)
