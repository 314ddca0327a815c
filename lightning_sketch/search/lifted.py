"""The IW(1) kernel that generates actions from the schemas. It builds the same tree as `novelty`.

An action that applied in an ancestor has had all its adds seen. So below the root, each schema's
join is seeded with a literal that has become true since the parent, or since the grandparent.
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
    Matrix32,
    flip,
    holds,
    inline,
    kernel,
)
from lightning_sketch.search.nodes import (
    OUT_OF_ACTIONS,
    OUT_OF_FACTS,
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


class Addable(NamedTuple):
    """A bound on the atoms that actions can add. Once all of them are seen, a schema is done."""

    keys: Bools  # per list of the index: whether an effect can have that object at that place
    counts: Floats  # [predicates]: the atoms that fit `keys`


class Room(NamedTuple):
    actions: Matrix32  # [nodes, 1 + parameters]: the last action on each node's path
    flipped: Matrix32  # [nodes, 1 + effects]: how many literals it made hold, and which
    ready: Matrix32  # [*, 1 + parameters]: the actions of the node at hand


class Marks(NamedTuple):
    """What a search has seen."""

    abstraction: Abstraction
    features: Bools
    atoms: Bools
    addable: Bools  # the keys of `Addable`
    unseen: Floats  # [predicates]: the addable atoms that are yet to be seen


def no_marks(abstraction: Abstraction, bound: Addable, atoms: int) -> Marks:
    features = np.zeros(len(abstraction.features.rows) if len(abstraction.of_atom) else atoms, bool)
    return Marks(abstraction, features, np.zeros(atoms, bool), bound.keys, bound.counts.copy())


def addable(join: Joiner) -> Addable:
    patterns, index = join.patterns, join.known
    keys, counts = np.zeros(len(index.heads), bool), np.zeros(len(index.first_key), np.float32)
    for predicate, arity in enumerate(join.task.arities.values()):
        adds = patterns.achievers.items[slice(*patterns.achievers.start[2 * predicate + 1 :][:2])]
        places = keys[index.first_key[predicate] + 1 :][: arity * index.objects]
        places = places.reshape(arity, index.objects)
        for pattern in adds:
            for position in range(arity):
                places[position] |= term_range(patterns, pattern, position)
        count = places.sum(1).prod(dtype=float) * (len(adds) > 0)
        counts[predicate] = count if count < 2**23 else np.inf  # past exact counting
    return Addable(keys, counts)


def make_room(join: Joiner, nodes: int, ready: int) -> Room:
    patterns = join.patterns
    width, effects = patterns.ranges.shape[1], patterns.conditions[1:] - patterns.effects
    shapes = (nodes, 1 + width), (nodes, 1 + effects.max(initial=0)), (ready, 1 + width)
    return Room(*(np.empty(shape, np.int32) for shape in shapes))


@inline
def _mark(join: Join, marks: Marks, atom: int) -> bool:
    """Record that `atom` is true, and tell whether that is novel."""
    if marks.atoms[atom]:
        return False
    atoms = join.known.facts.rows[join.known.first_fluent :]
    fits = True
    for column in range(1, atoms.shape[1]):
        if atoms[atom, column] >= 0:
            fits &= marks.addable[key_of(join.known, atoms[atom, 0], column, atoms[atom, column])]
    marks.atoms[atom] = True
    marks.unseen[atoms[atom, 0]] -= fits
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
def _adds_unseen(join: Join, marks: Marks) -> bool:
    patterns, schema, index = join.patterns, join.query.schema[0], join.known
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        if patterns.truth[pattern] and marks.unseen[patterns.rows[pattern, 0]] > 0:
            atom = fact_of(join, pattern, True) - index.first_fluent
            abstract(marks.abstraction, index.facts.rows[index.first_fluent :], atom)
            if not is_seen(marks.abstraction, marks.features, atom):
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
    count, since_parent, since_grandparent = 0, 0, 0
    for origin in node, parent:
        other = node + parent - origin
        for i in range(1, 1 + flipped[origin, 0]):
            literal, lasts = flipped[origin, i], True
            for j in range(1, 1 + flipped[other, 0]):
                lasts &= flipped[other, j] != literal ^ 1
            since_parent += effort[_kind(join, literal)] * (origin == node)
            since_grandparent += effort[_kind(join, literal)] * lasts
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
    node, count = 0, 1
    while node < count and (width > 0 or node == 0):
        _enter(join, nodes, node)
        ready, parent = 0, nodes.parent[node]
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
            flips = _apply(join, flipped)
            keep = node == 0 and flips > 0  # depth 1 is never pruned
            for j in range(flips):
                if flipped[j] & 1:
                    keep |= _mark(join, marks, flipped[j] >> 1)
            if keep:
                shortage = add_child(nodes, node, count, flipped, flips, bits, root_bits)
                if shortage:
                    return shortage
                store_action(join, room.actions, count)
                room.flipped[count, 0] = flips
                for j in range(flips):
                    room.flipped[count, 1 + j] = flipped[j]
                nodes.action[count], nodes.cost[count] = count, nodes.cost[node] + cost_of(join)
                count += node > 0 or not is_repeat(nodes, siblings, count, bits)
            undo(flipped, flips, bits)
        _leave(join, nodes, node)
        node += 1
    return count
