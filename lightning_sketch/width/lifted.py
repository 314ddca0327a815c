"""The IW(1) kernel that generates actions from the schemas. It builds the same tree as `ground`.

An action that applied in an ancestor has had all its adds seen. So below the root, each schema's
join is seeded with a literal that has become true since the parent, or since the grandparent.

The join's index holds the state at hand. Siblings come one after another, so it stays at their
parent, and takes one step in and out for each.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Ints, Ints32, Matrix32, flip, holds, slots_for
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.tasks.join import (
    NONE,
    Join,
    Joiner,
    advance,
    begin,
    cost_of,
    effects_of,
    is_relevant,
    load_action,
    load_state,
    pop,
    push,
    store_action,
)
from lightning_sketch.tasks.rows import sort_rows
from lightning_sketch.width.marks import Marks, adds_unseen, is_done, is_short, mark
from lightning_sketch.width.tree import (
    OUT_OF_ACTIONS,
    OUT_OF_CHANGES,
    OUT_OF_FACTS,
    OUT_OF_NODES,
    OUT_OF_TIME,
    Nodes,
    add_child,
    add_step,
    is_repeat,
    plant,
    undo,
)


class Room(NamedTuple):
    """What the kernel keeps beside the `Nodes`, and its scratch space."""

    actions: Matrix32  # [nodes, 1 + parameters]: the last action on each node's path
    steps: Matrix32  # [nodes, 1 + effects]: how many literals that action made hold, and which
    ready: Matrix32  # [*, 1 + parameters]: the actions of the node at hand
    order: Ints  # of `ready`, sorted
    spare: Ints  # for sorting
    siblings: Ints  # a hash table of the root's children
    flipped: Ints  # what the action at hand made hold
    seeds: Ints
    effort: Ints  # [2 * predicates]: the work that each kind of seed took last time


def make_room(join: Joiner, nodes: int, ready: int) -> Room:
    patterns = join.patterns
    width = 1 + patterns.ranges.shape[1]
    most = 1 + (patterns.conditions[1:] - patterns.effects).max(initial=0)
    tables = (np.empty(x, np.int32) for x in ((nodes, width), (nodes, most), (ready, width)))
    sizes = ready, ready, slots_for(ready), most, 2 * most, 2 * len(patterns.fluent)
    return Room(*tables, *(np.zeros(size, np.int64) for size in sizes))  # type: ignore[call-arg]


@inline
def _kind(join: Join, literal: int) -> int:
    return 2 * join.known.facts.rows[join.known.first_fluent + (literal >> 1), 0] + (literal & 1)


@inline
def _choose_seeds(join: Join, room: Room, node: int, parent: int) -> int:
    """List the literals gained since the parent or since the grandparent, whichever is less work.

    A hand that is empty again enables many actions, but it was empty in the grandparent too.
    """
    triggers = join.patterns.triggers.start
    steps = room.steps
    seeds = room.seeds
    effort = room.effort
    count = since_parent = since_grandparent = 0
    for origin in node, parent:
        other = node + parent - origin
        for i in range(1, 1 + steps[origin, 0]):
            literal, kind, lasts = steps[origin, i], _kind(join, steps[origin, i]), True
            if triggers[kind] == triggers[kind + 1]:
                continue
            for j in range(1, 1 + steps[other, 0]):
                lasts &= steps[other, j] != literal ^ 1
            since_parent += effort[kind] * (origin == node)
            since_grandparent += effort[kind] * lasts
            seeds[count] = literal
            count += lasts
    if since_grandparent < since_parent:
        return count
    for i in range(steps[node, 0]):
        seeds[i] = steps[node, 1 + i]
    return steps[node, 0]


@inline
def _collect(join: Join, marks: Marks, needed: Bools, room: Room, seed: int, count: int) -> int:
    """Append the unseen actions that need the literal `seed`, or with NONE all that apply."""
    patterns = join.patterns
    fact, first, last = NONE, 0, len(patterns.effects)
    if seed != NONE:
        fact, kind = join.known.first_fluent + (seed >> 1), _kind(join, seed)
        first, last = patterns.triggers.start[kind], patterns.triggers.start[kind + 1]
    for i in range(first, last):
        pattern = NONE if seed == NONE else patterns.triggers.items[i]
        schema = i if seed == NONE else patterns.schema[pattern]
        if seed != NONE and is_done(join, marks, schema):
            continue
        begin(join, schema, pattern, fact)
        while advance(join):
            if is_short(join, marks, len(room.flipped)):
                return OUT_OF_FACTS
            if (seed == NONE or adds_unseen(join, marks)) and is_relevant(join, needed):
                if count == len(room.ready):
                    return OUT_OF_ACTIONS
                store_action(join, room.ready, count)
                count += 1
    return count


@inline
def _step_in(join: Join, step: Ints32, root: Ints) -> None:
    """Make the literals hold. The root's atoms are always listed."""
    for literal in step:
        flip(join.known.bits, literal >> 1)
        if literal & 1 and not holds(root, literal):
            push(join.known, join.known.first_fluent + (literal >> 1))


@inline
def _step_out(join: Join, step: Ints32, root: Ints) -> None:
    for i in range(len(step) - 1, -1, -1):
        flip(join.known.bits, step[i] >> 1)
        if step[i] & 1 and not holds(root, step[i]):
            pop(join.known, join.known.first_fluent + (step[i] >> 1))


@inline
def _apply(join: Join, flipped: Ints) -> int:
    """Apply the action at hand. List the literals that it made hold, and count them."""
    flips = 0
    for i in range(effects_of(join, flipped)):
        if not holds(join.known.bits, flipped[i]):
            flip(join.known.bits, flipped[i] >> 1)
            flipped[flips] = flipped[i]
            flips += 1
    return flips


@inline
def _list_actions(
    join: Join, marks: Marks, needed: Bools, room: Room, node: int, parent: int
) -> int:
    """Put into `ready` the node's actions that may lead somewhere new. Return their number."""
    ready, room.seeds[0] = 0, NONE
    seeds = _choose_seeds(join, room, node, parent) if node else 1
    for i in range(seeds):
        before = join.cursor.work[0]
        ready = _collect(join, marks, needed, room, room.seeds[i], ready)
        if ready < 0:
            return ready
        if node > 0:
            room.effort[_kind(join, room.seeds[i])] = join.cursor.work[0] - before
    return OUT_OF_TIME if join.alarm[0] else ready


@inline
def _store_child(join: Join, nodes: Nodes, room: Room, node: int, child: int, flips: int) -> None:
    """Record the action at hand, and all of its result but the difference from the root."""
    store_action(join, room.actions, child)
    room.steps[child, 0] = flips
    for j in range(flips):
        room.steps[child, 1 + j] = room.flipped[j]
    nodes.parent[child], nodes.depth[child] = node, nodes.depth[node] + 1
    nodes.action[child], nodes.cost[child] = child, nodes.cost[node] + np.float32(cost_of(join))


@inline
def _add_children(
    join: Join,
    marks: Marks,
    nodes: Nodes,
    room: Room,
    node: int,
    count: int,
    ready: int,
    root: Ints,
) -> int:
    """Try the `ready` actions in order, and keep the novel results. Return the new node count."""
    bits, flipped = join.known.bits, room.flipped
    siblings = room.siblings[: 0 if node else slots_for(ready)]
    for slot in range(len(siblings)):
        siblings[slot] = 0
    sort_rows(room.ready, ready, room.order, room.spare)
    for i in range(ready):
        if is_short(join, marks, len(flipped)):
            return OUT_OF_FACTS
        load_action(join, room.ready, room.order[i])
        if node > 0 and len(marks.abstraction.of_atom) and not adds_unseen(join, marks):
            continue  # a sibling has shown its features
        flips = _apply(join, flipped)
        keep = node == 0 and flips > 0  # depth 1 is never pruned
        for j in range(flips):
            if flipped[j] & 1:
                keep |= mark(join, marks, flipped[j] >> 1)
        if keep:
            if count == len(nodes.cost):
                return OUT_OF_NODES
            # At depth 1 the difference is needed at once, to tell a repeat.
            if node == 0 and add_child(nodes, 0, count, flipped, flips, bits, root):
                return OUT_OF_CHANGES
            _store_child(join, nodes, room, node, count, flips)
            count += node > 0 or not is_repeat(nodes, siblings, count, bits)
        undo(flipped, flips, bits)
    return count


@kernel
def grow_lifted_tree(
    join: Join, marks: Marks, needed: Bools, root: Ints, width: int, nodes: Nodes, room: Room
) -> int:
    """Run IW(width), for a width of 0 or 1. Return the node count, or what ran out."""
    join, marks, nodes, room = borrow(join), borrow(marks), borrow(nodes), borrow(room)
    load_state(join.known, root)
    for atom in root:
        if is_short(join, marks, 1):
            return OUT_OF_FACTS
        mark(join, marks, atom)
    bits, root_bits, start = join.known.bits, join.known.bits.copy(), nodes.start

    plant(nodes)
    room.steps[0, 0] = 0
    node, count, entered = 0, 1, 0
    while node < count and (width > 0 or node == 0):
        parent, before = nodes.parent[node], count
        step = room.steps[node, 1 : 1 + room.steps[node, 0]]
        if parent > entered:
            _step_out(join, nodes.changes[start[entered] : start[entered + 1]], root_bits)
            _step_in(join, nodes.changes[start[parent] : start[parent + 1]], root_bits)
            entered = parent
        _step_in(join, step, root_bits)
        ready = _list_actions(join, marks, needed, room, node, parent)
        count = _add_children(join, marks, nodes, room, node, count, max(ready, 0), root_bits)
        if min(ready, count) < 0:
            return min(ready, count)
        # Below depth 1, the difference has waited until it is known whether this is a leaf.
        if parent > 0 and add_step(nodes, node, step, count == before, bits, root_bits):
            return OUT_OF_CHANGES
        _step_out(join, step, root_bits)
        node += 1
    return count
