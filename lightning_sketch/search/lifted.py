"""The IW(1) kernel that generates actions from the schemas. It builds the same tree as `novelty`.

An action that applied in an ancestor has had all its adds seen. So below the root, each schema's
join is seeded with a literal that has become true since the parent, or since the grandparent.

Most nodes are leaves. A leaf that is far from the root keeps only its last step, and is entered
from its parent, so that it costs the same at any depth.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.search.borrow import borrow
from lightning_sketch.search.join import (
    NONE,
    Join,
    Joiner,
    advance,
    begin,
    cost_of,
    effects_of,
    fact_of,
    is_relevant,
    key_of,
    load_action,
    load_state,
    pop,
    push,
    store_action,
)
from lightning_sketch.search.kernel import (
    Bools,
    Floats,
    Ints,
    Ints32,
    Matrix32,
    flip,
    holds,
    inline,
    kernel,
)
from lightning_sketch.search.nodes import (
    OUT_OF_ACTIONS,
    OUT_OF_CHANGES,
    OUT_OF_FACTS,
    OUT_OF_NODES,
    OUT_OF_TIME,
    Abstraction,
    Nodes,
    abstract,
    add_child,
    is_repeat,
    is_seen,
    plant,
    see,
    slots_for,
    toggle,
    undo,
)
from lightning_sketch.search.patterns import term_range
from lightning_sketch.search.rows import room, sort_rows

FAR = 32  # atoms of difference from the root


class Addable(NamedTuple):
    """A bound on the atoms that actions can add. Once all of them are seen, a schema is done."""

    keys: Bools  # per list of the index: whether an effect can have that object at that place
    counts: Floats  # [predicates]: the atoms that fit `keys`
    alike: Bools  # [predicates]: whether a key names a feature, as each place has one kind


class Room(NamedTuple):
    actions: Matrix32  # [nodes, 1 + parameters]: the last action on each node's path
    flipped: Matrix32  # [nodes, 1 + effects]: how many literals it made hold, and which
    ready: Matrix32  # [*, 1 + parameters]: the actions of the node at hand
    stepwise: Bools  # [nodes]: whether its changes in `Nodes` are those from its parent


class Marks(NamedTuple):
    """What a search has seen."""

    abstraction: Abstraction
    features: Bools
    atoms: Bools
    keys: Bools  # those that name a seen feature
    addable: Addable
    unseen: Floats  # [predicates]: the addable atoms that are yet to be seen


def no_marks(abstraction: Abstraction, bound: Addable, atoms: int) -> Marks:
    features = np.zeros(len(abstraction.features.rows) if len(abstraction.of_atom) else atoms, bool)
    keys = np.zeros_like(bound.keys)
    return Marks(abstraction, features, np.zeros(atoms, bool), keys, bound, bound.counts.copy())


def addable(join: Joiner, abstracted: bool) -> Addable:
    patterns, index, kinds = join.patterns, join.known, join.task.object_kinds()
    keys, counts = np.zeros(len(index.heads), bool), np.zeros(len(index.first_key), np.float32)
    alike = np.zeros(len(counts), bool)
    for predicate, arity in enumerate(join.task.arities.values()):
        adds = patterns.achievers.items[slice(*patterns.achievers.start[2 * predicate + 1 :][:2])]
        places = keys[index.first_key[predicate] + 1 :][: arity * index.objects]
        places = places.reshape(arity, index.objects)
        for pattern in adds:
            for position in range(arity):
                places[position] |= term_range(patterns, pattern, position)
        count = places.sum(1).prod(dtype=float) * (len(adds) > 0)
        counts[predicate] = count if count < 2**23 else np.inf  # past exact counting
        alike[predicate] = abstracted and all(len(set(kinds[place])) == 1 for place in places)
    return Addable(keys, counts, alike)


def make_room(join: Joiner, nodes: int, ready: int) -> Room:
    patterns = join.patterns
    width, effects = patterns.ranges.shape[1], patterns.conditions[1:] - patterns.effects
    shapes = (nodes, 1 + width), (nodes, 1 + effects.max(initial=0)), (ready, 1 + width)
    actions, flipped, waiting = (np.empty(shape, np.int32) for shape in shapes)
    return Room(actions, flipped, waiting, np.empty(nodes, bool))


@inline
def _mark(join: Join, marks: Marks, atom: int) -> bool:
    """Record that `atom` is true, and tell whether that is novel."""
    if marks.atoms[atom]:
        return False
    atoms = join.known.facts.rows[join.known.first_fluent :]
    predicate, fits = atoms[atom, 0], True
    for column in range(1, atoms.shape[1]):
        if atoms[atom, column] >= 0:
            fits &= marks.addable.keys[key_of(join.known, predicate, column, atoms[atom, column])]
    for column in range(atoms.shape[1] if fits and marks.addable.alike[predicate] else 0):
        if atoms[atom, column] >= 0:
            marks.keys[key_of(join.known, predicate, column, atoms[atom, column])] = True
    marks.atoms[atom] = True
    marks.unseen[predicate] -= fits
    abstract(marks.abstraction, atoms, atom)
    novel = not is_seen(marks.abstraction, marks.features, atom)
    see(marks.abstraction, marks.features, atom)
    return novel


@inline
def _is_done(join: Join, marks: Marks, schema: int) -> bool:
    patterns = join.patterns
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        if patterns.truth[pattern] and marks.unseen[patterns.rows[pattern, 0]] > 0:
            return False
    return True


@inline
def _may_be_novel(join: Join, marks: Marks, pattern: int) -> bool:
    """Keys stand in for features where they can, as they are few enough to stay in the cache."""
    index, row, is_goal = join.known, join.cursor.row, marks.abstraction.is_goal
    atom = fact_of(join, pattern, True) - index.first_fluent
    if not marks.addable.alike[row[0]]:
        abstract(marks.abstraction, index.facts.rows[index.first_fluent :], atom)
        return not is_seen(marks.abstraction, marks.features, atom)
    for column in range(len(row)):
        if row[column] >= 0 and not marks.keys[key_of(index, row[0], column, row[column])]:
            return True
    return atom < len(is_goal) and is_goal[atom] and not marks.atoms[atom]


@inline
def _adds_unseen(join: Join, marks: Marks) -> bool:
    patterns, schema = join.patterns, join.query.schema[0]
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        unseen = patterns.truth[pattern] and marks.unseen[patterns.rows[pattern, 0]] > 0
        if unseen and _may_be_novel(join, marks, pattern):
            return True
    return False


@inline
def _is_short(join: Join, marks: Marks, effects: int) -> bool:
    """Whether one more action might find no room for its atoms or their features."""
    of_atom, features = marks.abstraction.of_atom, marks.abstraction.features
    return room(join.known.facts) < effects or room(features) < effects * of_atom.shape[1]


@inline
def _kind(join: Join, literal: int) -> int:
    return 2 * join.known.facts.rows[join.known.first_fluent + (literal >> 1), 0] + (literal & 1)


@inline
def _choose_seeds(
    join: Join, flipped: Matrix32, node: int, parent: int, effort: Ints, seeds: Ints
) -> int:
    """List the literals gained since the parent or since the grandparent, whichever is less work.

    A hand that is empty again enables many actions, but it was empty in the grandparent too.
    """
    triggers, count, since_parent, since_grandparent = join.patterns.triggers.start, 0, 0, 0
    for origin in node, parent:
        other = node + parent - origin
        for i in range(1, 1 + flipped[origin, 0]):
            literal, kind, lasts = flipped[origin, i], _kind(join, flipped[origin, i]), True
            if triggers[kind] == triggers[kind + 1]:
                continue
            for j in range(1, 1 + flipped[other, 0]):
                lasts &= flipped[other, j] != literal ^ 1
            since_parent += effort[kind] * (origin == node)
            since_grandparent += effort[kind] * lasts
            seeds[count] = literal
            count += lasts
    if since_grandparent < since_parent:
        return count
    for i in range(flipped[node, 0]):
        seeds[i] = flipped[node, 1 + i]
    return flipped[node, 0]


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
        if seed != NONE and _is_done(join, marks, schema):
            continue
        begin(join, schema, pattern, fact)
        while advance(join):
            if _is_short(join, marks, room.flipped.shape[1]):
                return OUT_OF_FACTS
            if (seed == NONE or _adds_unseen(join, marks)) and is_relevant(join, needed):
                if count == len(room.ready):
                    return OUT_OF_ACTIONS
                store_action(join, room.ready, count)
                count += 1
    return count


@inline
def _enter(join: Join, nodes: Nodes, node: int) -> None:
    toggle(nodes, node, join.known.bits)
    for i in range(nodes.start[node], nodes.start[node + 1]):
        if nodes.changes[i] & 1:
            push(join.known, join.known.first_fluent + (nodes.changes[i] >> 1))


@inline
def _leave(join: Join, nodes: Nodes, node: int) -> None:
    toggle(nodes, node, join.known.bits)
    for i in range(nodes.start[node + 1] - 1, nodes.start[node] - 1, -1):
        if nodes.changes[i] & 1:
            pop(join.known, join.known.first_fluent + (nodes.changes[i] >> 1))


@inline
def _step_in(join: Join, step: Ints32, root: Ints) -> None:
    """Go from a node's parent to the node. The root's atoms are always listed."""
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
def _record_step(nodes: Nodes, node: int, step: Ints32) -> int:
    first = nodes.start[node]
    if first + len(step) > len(nodes.changes):
        return OUT_OF_CHANGES
    for i in range(len(step)):
        nodes.changes[first + i] = step[i]
    nodes.start[node + 1] = first + len(step)
    return 0


@inline
def _store_child(
    join: Join, nodes: Nodes, room: Room, node: int, child: int, flipped: Ints, flips: int
) -> None:
    """Record the action at hand, and all of its result but the changes."""
    store_action(join, room.actions, child)
    room.flipped[child, 0], room.stepwise[child] = flips, False
    for j in range(flips):
        room.flipped[child, 1 + j] = flipped[j]
    nodes.parent[child], nodes.depth[child] = node, nodes.depth[node] + 1
    nodes.action[child], nodes.cost[child] = child, nodes.cost[node] + cost_of(join)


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


@kernel
def grow_lifted_tree(
    join: Join,
    marks: Marks,
    needed: Bools,
    root: Ints,
    width: int,
    nodes: Nodes,
    room: Room,
) -> int:
    """Run IW(width), for a width of 0 or 1. Return the node count, or what ran out."""
    join, marks, nodes, room = borrow(join), borrow(marks), borrow(nodes), borrow(room)
    bits, most = join.known.bits, room.flipped.shape[1]
    load_state(join.known, root)
    for atom in root:
        if _is_short(join, marks, 1):
            return OUT_OF_FACTS
        _mark(join, marks, atom)
    root_bits, siblings = bits.copy(), np.zeros(0, np.int64)
    effort = np.zeros(2 * len(marks.unseen), np.int64)  # what each kind of seed took last time
    order, spare = np.empty(len(room.ready), np.int64), np.empty(len(room.ready), np.int64)
    flipped, seeds = np.empty(most, np.int64), np.full(2 * most, NONE)

    plant(nodes)
    room.flipped[0, 0] = 0
    node, count, entered = 0, 1, 0
    while node < count and (width > 0 or node == 0):
        ready, parent, first_child = 0, nodes.parent[node], count
        if parent > entered:
            _leave(join, nodes, entered)
            _enter(join, nodes, entered := parent)
        step = room.flipped[node, 1 : 1 + room.flipped[node, 0]]
        _step_in(join, step, root_bits)
        chosen = _choose_seeds(join, room.flipped, node, parent, effort, seeds) if node else 1
        for i in range(chosen):
            before = join.query.work[0]
            ready = _collect(join, marks, needed, room, seeds[i], ready)
            if ready < 0:
                return ready
            if node > 0:
                effort[_kind(join, seeds[i])] = join.query.work[0] - before
        if join.alarm[0]:
            return OUT_OF_TIME
        if node == 0:
            siblings = np.zeros(slots_for(ready), np.int64)
        sort_rows(room.ready, ready, order, spare)
        for i in range(ready):
            if _is_short(join, marks, most):
                return OUT_OF_FACTS
            load_action(join, room.ready, order[i])
            if node > 0 and len(marks.abstraction.of_atom) and not _adds_unseen(join, marks):
                continue  # a sibling has shown its features
            flips = _apply(join, flipped)
            keep = node == 0 and flips > 0  # depth 1 is never pruned
            for j in range(flips):
                if flipped[j] & 1:
                    keep |= _mark(join, marks, flipped[j] >> 1)
            if keep:
                if count == len(nodes.cost):
                    return OUT_OF_NODES
                if node == 0 and add_child(nodes, 0, count, flipped, flips, bits, root_bits):
                    return OUT_OF_CHANGES
                _store_child(join, nodes, room, node, count, flipped, flips)
                count += node > 0 or not is_repeat(nodes, siblings, count, bits)
            undo(flipped, flips, bits)
        if parent > 0:  # below depth 1, the changes wait until it is known which nodes are leaves
            far = nodes.start[parent + 1] - nodes.start[parent] > FAR
            room.stepwise[node] = far and count == first_child
            if room.stepwise[node]:
                shortage = _record_step(nodes, node, step)
            else:
                shortage = add_child(nodes, parent, node, step, len(step), bits, root_bits)
            if shortage:
                return shortage
        _step_out(join, step, root_bits)
        node += 1
    return count
