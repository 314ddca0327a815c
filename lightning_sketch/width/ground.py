"""The IW(k) kernel for ground actions. Its plain twin is `iw` in tests/reference.py.

Only basic atoms make a state novel, so the derived ones are worked out for the kept nodes alone.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Ints,
    Ints32,
    Lists,
    Matrix,
    flip,
    has,
    holds,
    packed,
    slots_for,
    trailing_zeros,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.tasks.effects import (
    NOTHING,
    Rules,
    apply,
    derive,
    index_rules,
    lacking,
    room,
    watchers_of,
)
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.width.abstraction import Abstraction, is_seen, mark_pairs, see
from lightning_sketch.width.tree import (
    OUT_OF_TIME,
    Nodes,
    add_child,
    is_repeat,
    plant,
    toggle,
    undo,
)


class Tables(NamedTuple):
    """Ground actions as the kernel reads them."""

    grounding: Grounding
    rules: Rules
    users: Lists  # per literal: the rows that need it
    watchers: Lists
    abstraction: Abstraction
    basic: Ints  # a bit for each atom that no rule derives; with negations, those words twice
    atoms: int


def make_tables(
    grounding: Grounding, atoms: int, abstraction: Abstraction, negations: bool
) -> Tables:
    rules, basic = index_rules(grounding, atoms), ~packed(grounding.heads(), atoms)
    users, basic = grounding.users(atoms), np.tile(basic, 1 + negations)
    return Tables(grounding, rules, users, watchers_of(grounding, atoms), abstraction, basic, atoms)


@inline
def _adds_unseen(tables: Tables, action: int, seen: Bools) -> bool:
    sets = tables.grounding.sets
    for i in range(sets.start[action], sets.start[action + 1]):
        if sets.items[i] & 1 and not is_seen(tables.abstraction, seen, sets.items[i] >> 1):
            return True
    return False


@inline
def _insert(ready: Ints, count: int, action: int) -> int:
    """Put `action` among the first `count` of `ready`, in order and once. Return the new count."""
    place = count
    while place > 0 and ready[place - 1] > action:
        place -= 1
    if place > 0 and ready[place - 1] == action:
        return count
    for i in range(count, place, -1):
        ready[i] = ready[i - 1]
    ready[place] = action
    return count + 1


@helper
def _watching(tables: Tables, root: Ints) -> Ints:
    """The actions that watch an atom of the root, or none, in order."""
    start, watchers = tables.watchers.start, tables.watchers.items
    watching = np.zeros(len(watchers) // 64 + 1, np.int64)  # as bits, which sorts them
    for i in range(len(root) + 1):
        atom = root[i] if i < len(root) else tables.atoms
        for j in range(start[atom], start[atom + 1]):
            flip(watching, watchers[j])
    of_root, count = np.empty(len(watchers), np.int64), 0
    for word in range(len(watching)):
        while watching[word]:
            of_root[count] = 64 * word + trailing_zeros(watching[word])
            watching[word] &= watching[word] - 1
            count += 1
    return of_root[:count]


@inline
def _applicable(
    tables: Tables, of_root: Ints, blockers: Ints, changes: Ints32, bits: Ints, ready: Ints
) -> int:
    """List every action that applies in a node: it watches a root atom or an added one.

    `blockers` has, for each action `of_root`, the need that failed last time. It mostly still does.
    """
    needs, watchers, count = tables.grounding.needs, tables.watchers, 0
    for i in range(len(of_root)):
        if blockers[i] == NOTHING or holds(bits, blockers[i]):
            blockers[i] = lacking(needs, of_root[i], bits)
            ready[count] = of_root[i]
            count += blockers[i] == NOTHING
    for i in range(len(changes)):
        if changes[i] & 1:
            atom = changes[i] >> 1
            for j in range(watchers.start[atom], watchers.start[atom + 1]):
                if lacking(needs, watchers.items[j], bits) == NOTHING:
                    count = _insert(ready, count, watchers.items[j])
    return count


@inline
def _users(tables: Tables, action: int) -> int:
    """How many actions `_enabled` would try. An empty hand is needed by most of them."""
    sets, start, count = tables.grounding.sets, tables.users.start, 0
    for i in range(sets.start[action], sets.start[action + 1]):
        count += start[sets.items[i] + 1] - start[sets.items[i]]
    return count


@inline
def _enabled(tables: Tables, last: int, bits: Ints, seen: Bools, ready: Ints) -> int:
    """List the actions that the `last` one enabled, and that add something unseen.

    In STRIPS, IW(1) needs no others: one that applied in the parent has had all its adds seen.
    """
    needs, sets, users, count = tables.grounding.needs, tables.grounding.sets, tables.users, 0
    for i in range(sets.start[last], sets.start[last + 1]):
        for j in range(users.start[sets.items[i]], users.start[sets.items[i] + 1]):
            action = users.items[j]
            if lacking(needs, action, bits) == NOTHING and _adds_unseen(tables, action, seen):
                count = _insert(ready, count, action)
    return count


@inline
def _mark(tables: Tables, width: int, seen: Bools, pairs: Matrix, literal: int, bits: Ints) -> bool:
    """Record that `literal` holds in `bits`, and tell whether that makes the state novel.

    With negations, the second half of `bits` has the false atoms, as if they were further atoms.
    """
    atom, words = literal >> 1, tables.atoms // 64 + 1
    if not literal & 1:
        if len(bits) == words:
            return False
        atom += 64 * words
    if width == 2:
        for word in range(words, len(bits)):
            bits[word] = ~bits[word - words]
        return mark_pairs(pairs, atom, bits, tables.basic)
    novel = not is_seen(tables.abstraction, seen, atom)
    see(tables.abstraction, seen, atom)
    return novel


@kernel
def grow_tree(tables: Tables, root: Ints, width: int, nodes: Nodes, alarm: Ints) -> int:
    """Run IW(width) from `root` to completion. Return the node count, or what ran out."""
    tables, nodes = borrow(tables), borrow(nodes)
    bits = np.zeros(len(tables.basic), np.int64)  # the state at hand
    negations = len(bits) > tables.atoms // 64 + 1
    features = 64 * len(bits) if negations else tables.atoms
    seen = np.zeros(max(features, tables.abstraction.features.size[0]), np.bool_)
    pairs = np.zeros((features if width == 2 else 0, len(bits)), np.int64)
    for atom in root:
        flip(bits, atom)
    for i in range(tables.atoms if negations else len(root)):
        literal = 2 * i + has(bits, i) if negations else 2 * root[i] + 1
        _mark(tables, width, seen, pairs, literal, bits)
    root_bits, of_root = bits.copy(), _watching(tables, root)
    blockers, ready = np.full(len(of_root), NOTHING), np.empty(len(tables.watchers.items), np.int64)
    siblings = np.zeros(slots_for(len(of_root)), np.int64)
    grounding = tables.grounding
    flipped, fired = room(grounding, bits)

    plant(nodes)
    node, count = 0, 1
    while node < count and (width > 0 or node == 0):
        if alarm[0]:
            return OUT_OF_TIME
        toggle(nodes.start, nodes.changes, node, bits)
        strips_iw1 = width == 1 and node > 0 and len(grounding.effects) == 0 and not negations
        if strips_iw1 and _users(tables, nodes.action[node]) < 2 * len(of_root):
            found = _enabled(tables, nodes.action[node], bits, seen, ready)
        else:
            changes = nodes.changes[nodes.start[node] : nodes.start[node + 1]]
            found = _applicable(tables, of_root, blockers, changes, bits, ready)
        for i in range(found):
            action = ready[i]
            flips = apply(grounding, action, bits, flipped, fired)
            keep = node == 0 and flips > 0  # depth 1 is never pruned
            for j in range(flips):
                keep |= _mark(tables, width, seen, pairs, flipped[j], bits)
            if keep:
                flips = derive(grounding, tables.rules, bits, flipped, flips)
                shortage = add_child(nodes, node, count, flipped, flips, bits, root_bits)
                if shortage:
                    return shortage
                nodes.action[count] = action
                nodes.cost[count] = nodes.cost[node] + np.float32(grounding.costs[action])
                count += node > 0 or not is_repeat(nodes, siblings, count, bits)
            undo(flipped, flips, bits)
        toggle(nodes.start, nodes.changes, node, bits)
        node += 1
    return count
