"""IW(k) on ground actions. Its plain twin is `iw` in tests/reference.py.

Only basic atoms make a state novel, so the derived ones are worked out for the kept nodes alone.
In a numeric task a narrower gap does too; see gaps.py.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Lists, Matrix, fill
from lightning_sketch.kernels.bits import (
    flip,
    has,
    holds,
    mark_pairs,
    packed,
    trailing_zeros,
    words_for,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.kernels.rows import slots_for
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.runtime.errors import OutOfRoom
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.naming import NotAState
from lightning_sketch.tasks.successors import (
    Transitions,
    Walker,
    applies,
    apply_effects,
    derive,
    first_unmet,
    list_value_flips,
    make_transitions,
    make_walker,
    undo,
    watchers_of,
)
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.abstraction import (
    Features,
    compute_all_features,
    is_seen,
    make_features,
    see,
)
from lightning_sketch.width.gaps import (
    MOST_NODES,
    Conditions,
    gaps_at_root,
    make_conditions,
    may_narrow_a_gap,
    narrows_a_gap,
)
from lightning_sketch.width.nodes import (
    OUT_OF_CHANGES,
    OUT_OF_NODES,
    OUT_OF_TIME,
    ROOT,
    NodeBuffer,
    TreeNodes,
    is_repeat,
    link_child,
    plant_root,
    store_difference,
    toggle,
)
from lightning_sketch.width.tree import Tree

PAIRS_PER_NODE = 2048  # the bits of IW(2)'s novelty table that `limits.search_nodes` allows
FEWEST_NODES = 1000  # a lower limit counts as this, for that table
SPENT = -2  # in place of the literal that blocks an action
EVALUATION_WORK = 15  # of a numeric expression, with its share of the step around it


class Tables(NamedTuple):
    """This is what the kernel reads beside the transitions. Workers share it."""

    users: Lists  # per literal: the operators that need it
    watchers: Lists
    features: Features
    conditions: Conditions
    is_simple: Bools  # per action: nothing but an atom that it lists as added can be novel after it
    atoms: int
    # With negations, a state's bits are followed by their opposites, as if of further atoms.
    negations: bool
    is_basic: Ints  # a bit for each of a state's bits: whether it is neither derived nor of a value


def make_tables(
    task: Task, grounding: Grounding, width: int, abstract: bool, negations: bool
) -> tuple[Transitions, Tables]:
    atoms = len(task.atoms)
    copies = 2 if negations else 1
    limit = task.limits.search_nodes
    if width == 2 and (copies * atoms) ** 2 > PAIRS_PER_NODE * max(limit, FEWEST_NODES):
        raise OutOfRoom(f"IW(2) on {atoms} atoms needs more than limits.search_nodes={limit}")
    features = make_features(task, abstract, atoms, capacity=task.atoms.size)
    compute_all_features(features, task.atoms)
    uncounted = np.append(grounding.heads(), np.arange(task.facts.value_atoms))
    tables = Tables(
        users=grounding.users(atoms),
        watchers=watchers_of(grounding, atoms),
        features=features,
        conditions=make_conditions(grounding, task.goal_literals, atoms),
        is_simple=_simple_actions(grounding) & (width == 1 and not negations),
        atoms=atoms,
        negations=negations,
        is_basic=np.tile(~packed(uncounted, atoms), copies),
    )
    return make_transitions(grounding, atoms), tables


def _simple_actions(grounding: Grounding) -> Bools:
    """These have no conditional effects, and narrow no gap."""
    if grounding.is_strips:
        return np.ones(len(grounding.actions), bool)
    return (np.diff(grounding.first_conditional) == 0) & ~may_narrow_a_gap(grounding)


class GroundSearch:
    """This is one worker's IW(width) on ground actions."""

    def __init__(self, buffer: NodeBuffer, transitions: Transitions, tables: Tables) -> None:
        self.buffer = buffer
        self.tables = tables
        self.walker = make_walker(transitions, np.zeros_like(tables.is_basic))

    def __call__(self, root: State) -> Tree:
        if len(root) and root[-1] >= self.tables.atoms:  # open facts have grown since
            raise NotAState("not a state of this task: its ground actions do not reach it")
        width = self.buffer.width
        status = self.walker.registers.status
        status["evaluations"] = 0
        while True:
            count = grow_tree(self.tables, self.walker, root, width, self.buffer.nodes, alarm())
            if count >= 0:
                break
            check_time()
            self.buffer.enlarge(count)
        actions = self.walker.transitions.grounding.actions
        work = count * (len(root) + len(actions) // 64) * 4**width // 4  # fitted to timings
        work += EVALUATION_WORK * status["evaluations"].item()
        return self.buffer.tree(root, count, actions, work)


@kernel
def grow_tree(
    tables: Tables, walker: Walker, root: Ints, width: int, nodes: TreeNodes, alarm: Ints
) -> int:
    """Run IW(width) from `root` to completion. Return the count of nodes, or a shortage."""
    tables = borrow(tables)
    walker = borrow(walker)
    nodes = borrow(nodes)
    grounding = walker.transitions.grounding
    bits = walker.bits
    fill(bits, 0)
    for atom in root:
        flip(bits, atom)
    root_bits = bits.copy()

    countable = 64 * len(bits) if tables.negations else tables.atoms
    seen = np.zeros(max(countable, tables.features.table.size[0]), np.bool_)
    pairs = np.zeros((countable if width == 2 else 0, len(bits)), np.int64)
    for i in range(tables.atoms if tables.negations else len(root)):
        atom = i if tables.negations else root[i]
        _mark(tables, width, seen, pairs, 2 * atom + int(has(bits, atom)), bits)
    is_numeric = grounding.numbers.variables > 0
    least_gaps = gaps_at_root(tables.conditions, walker)
    kept_for_gaps = 0

    of_root = _watching(tables, root)
    blockers = np.full(len(of_root), NONE)
    ready = np.empty(len(tables.watchers.items), np.int64)
    siblings = np.zeros(slots_for(len(of_root)), np.int64)
    is_strips = len(grounding.first_conditional) == 0  # which a numeric task never is
    is_plain_iw1 = width == 1 and is_strips and not tables.negations

    plant_root(nodes)
    count = 1
    node = ROOT
    while node < count and (width > 0 or node == ROOT):
        if alarm[0]:
            return OUT_OF_TIME
        toggle(nodes.start, nodes.changes, node, bits)
        last = nodes.action[node]
        if is_plain_iw1 and node != ROOT and _count_users(tables, walker, last) < 2 * len(of_root):
            found = _list_enabled(tables, walker, last, seen, ready)
        else:
            found = _list_applicable(tables, walker, nodes, node, of_root, blockers, seen, ready)
        first_child = count
        for i in range(found):
            action = ready[i]
            if is_numeric and not applies(walker, action):  # its updates are invalid
                continue
            flips = apply_effects(walker, action)
            is_candidate = node == ROOT  # depth 1 is never pruned
            for j in range(flips):
                is_candidate |= _mark(tables, width, seen, pairs, walker.flipped[j], bits)
            # A node that only narrows a gap is expanded, but is no candidate unless it is a leaf.
            is_kept = is_candidate
            if is_numeric and width > 0 and kept_for_gaps < MOST_NODES:
                is_kept |= narrows_a_gap(tables.conditions, least_gaps, walker)
            if is_kept:
                if count == len(nodes.cost):
                    return OUT_OF_NODES
                flips = derive(walker, flips)
                step = walker.flipped[: list_value_flips(walker, flips)]
                if store_difference(nodes, node, count, step, bits, root_bits):
                    return OUT_OF_CHANGES
                link_child(nodes, node, count, action, grounding.costs[action])
                nodes.is_passed[count] = not is_candidate
                kept_for_gaps += int(not is_candidate)
                if node != ROOT or (len(step) and not is_repeat(nodes, siblings, count, bits)):
                    count += 1
            undo(walker, flips)
        nodes.is_passed[node] &= count > first_child  # a leaf is a candidate
        toggle(nodes.start, nodes.changes, node, bits)
        node += 1
    return count


@inline
def _mark(tables: Tables, width: int, seen: Bools, pairs: Matrix, literal: int, bits: Ints) -> bool:
    """Record that the literal holds in `bits`, and tell whether that makes the state novel."""
    atom = literal >> 1
    words = words_for(tables.atoms)
    if literal & 1 == 0:
        if not tables.negations:
            return False
        atom += 64 * words
    if width < 2:
        return see(tables.features, seen, atom)
    for word in range(words, len(bits)):  # A step leaves the opposites stale, if there are any.
        bits[word] = ~bits[word - words]
    return mark_pairs(pairs, atom, bits, tables.is_basic)


@helper
def _watching(tables: Tables, root: Ints) -> Ints:
    """Return the actions that watch an atom of the root, or no atom, in order."""
    watchers = tables.watchers
    chosen = np.zeros(words_for(len(watchers.items)), np.int64)  # as bits, which sorts them
    for i in range(len(root) + 1):
        atom = root[i] if i < len(root) else tables.atoms
        for j in range(watchers.start[atom], watchers.start[atom + 1]):
            flip(chosen, watchers.items[j])
    actions = np.empty(len(watchers.items), np.int64)
    count = 0
    for word in range(len(chosen)):
        while chosen[word]:
            actions[count] = 64 * word + trailing_zeros(chosen[word])
            chosen[word] &= chosen[word] - 1
            count += 1
    return actions[:count]


@inline
def _list_applicable(
    tables: Tables,
    walker: Walker,
    nodes: TreeNodes,
    node: int,
    of_root: Ints,
    blockers: Ints,
    seen: Bools,
    ready: Ints,
) -> int:
    """List the actions that apply in the node, less those below the root that can add nothing new.

    Such an action watches an atom of the root or an added one. `blockers` has, for each action
    `of_root`, what failed last time, which mostly still does; or else that it is SPENT.
    """
    grounding = walker.transitions.grounding
    bits = walker.bits
    effects = grounding.effects
    watchers = tables.watchers
    count = 0
    for i in range(len(of_root)):
        if blockers[i] == SPENT or (blockers[i] != NONE and not holds(bits, blockers[i])):
            continue
        if node != ROOT and _is_spent(tables, effects, of_root[i], seen):
            blockers[i] = SPENT
        else:
            blockers[i] = first_unmet(grounding, of_root[i], bits)
            ready[count] = of_root[i]
            count += int(blockers[i] == NONE)
    for i in range(nodes.start[node], nodes.start[node + 1]):
        if nodes.changes[i] & 1:
            added = nodes.changes[i] >> 1
            for j in range(watchers.start[added], watchers.start[added + 1]):
                action = watchers.items[j]
                if not _is_spent(tables, effects, action, seen) and applies(walker, action):
                    count = _insert(ready, count, action)
    return count


@inline
def _list_enabled(tables: Tables, walker: Walker, last: int, seen: Bools, ready: Ints) -> int:
    """List the actions that the `last` one enabled, and that add something unseen.

    In STRIPS, IW(1) needs no others: one that applied in the parent has had all its adds seen.
    """
    effects = walker.transitions.grounding.effects
    users = tables.users
    count = 0
    for i in range(effects.start[last], effects.start[last + 1]):
        for j in range(users.start[effects.items[i]], users.start[effects.items[i] + 1]):
            action = users.items[j]
            if applies(walker, action) and not _is_spent(tables, effects, action, seen):
                count = _insert(ready, count, action)
    return count


@inline
def _count_users(tables: Tables, walker: Walker, last: int) -> int:
    """Count the actions that `_list_enabled` would try. For `handempty`, that is most."""
    effects = walker.transitions.grounding.effects
    count = 0
    for i in range(effects.start[last], effects.start[last + 1]):
        count += tables.users.start[effects.items[i] + 1] - tables.users.start[effects.items[i]]
    return count


@inline
def _is_spent(tables: Tables, effects: Lists, action: int, seen: Bools) -> bool:
    """Tell whether the action can make no state novel any more."""
    if not tables.is_simple[action]:
        return False
    for i in range(effects.start[action], effects.start[action + 1]):
        if effects.items[i] & 1 and not is_seen(tables.features, seen, effects.items[i] >> 1):
            return False
    return True


@inline
def _insert(ready: Ints, count: int, action: int) -> int:
    """Put the action among the first `count` of `ready`, in order and once. Return their number."""
    place = count
    while place > 0 and ready[place - 1] > action:
        place -= 1
    if place > 0 and ready[place - 1] == action:
        return count
    for i in range(count, place, -1):
        ready[i] = ready[i - 1]
    ready[place] = action
    return count + 1
