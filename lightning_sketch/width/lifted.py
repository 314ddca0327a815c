"""IW(0) and IW(1) with actions joined from the schemas. The tree is the same as `ground` builds.

Two things make it quick.

- An action that applied in an ancestor has had all its adds seen. So below the root, only actions
  are sought that need an *enabler*: a literal that has just become true.
- The join's index holds the state at hand. Siblings come one after another, so the index stays at
  their parent, and takes one step in and out for each.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Ints32, Matrix32, fill
from lightning_sketch.kernels.bits import flip, holds
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.kernels.rows import free_rows, slots_for, sort_rows
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounders import STEP_WORK
from lightning_sketch.tasks.index import kind_of, load_state, pop, push
from lightning_sketch.tasks.join import (
    Join,
    Joiner,
    advance,
    begin,
    cost_of,
    is_relevant,
    list_effects,
    load_action,
    store_action,
)
from lightning_sketch.width.abstraction import make_features
from lightning_sketch.width.marks import (
    Marks,
    action_adds_unseen,
    find_addable,
    lacks_room,
    mark,
    no_marks,
    schema_may_add_unseen,
)
from lightning_sketch.width.nodes import (
    GROWTH,
    NO_SHORTAGE,
    OUT_OF_ACTIONS,
    OUT_OF_CHANGES,
    OUT_OF_NODES,
    OUT_OF_ROWS,
    OUT_OF_TIME,
    ROOT,
    NodeBuffer,
    TreeNodes,
    is_far,
    is_repeat,
    link_child,
    plant_root,
    store_difference,
    store_far_leaf,
)
from lightning_sketch.width.tree import Tree


class Scratch(NamedTuple):
    """This is what the kernel keeps beside the nodes. A *step* is the literals an action gained."""

    needed: Bools  # [literals], for relevance
    last_action: Matrix32  # [nodes, 1 + parameters]
    last_step: Matrix32  # [nodes, effects]
    last_step_size: Ints32  # [nodes]
    ready: Matrix32  # [some, 1 + parameters]: the actions to try in the node at hand
    order: Ints  # of `ready`, sorted
    spare: Ints  # for sorting
    siblings: Ints  # a hash table of the root's children
    step: Ints  # of the action at hand
    enablers: Ints
    effort: Ints  # per kind of literal: the join's steps when such a one was last an enabler


class LiftedSearch:
    """This is one worker's IW on the schemas. Its arrays grow as the kernel runs short of them."""

    def __init__(self, buffer: NodeBuffer, actions: SchemaActions, abstract: bool) -> None:
        self.buffer = buffer
        self.task = buffer.task
        self.actions = actions
        self.abstract = abstract
        self.joiner = Joiner(actions.facts, actions.patterns)
        self.addable = find_addable(self.task.symbols, actions.patterns)
        self.features = make_features(self.task, False, atoms=0, capacity=0)
        self.feature_capacity = 4096 + 4 * len(self.task.objects) + len(self.task.goal_literals)
        self.scratch = self._make_scratch(min(256, actions.limits.ground_actions))

    def __call__(self, root: State, usable: np.ndarray | None = None) -> Tree:
        buffer = self.buffer
        while True:
            join = self.joiner.start(usable, relaxed=False)
            marks = self._no_marks(atoms=64 * len(join.known.bits))
            count = _grow_tree(join, marks, self.scratch, root, buffer.width, buffer.nodes)
            if count >= 0:
                break
            check_time()
            self._enlarge(count)
        work = STEP_WORK * self.joiner.steps + 2 * len(join.known.heads)
        return buffer.tree(root, count, self.scratch.last_action, work)

    def _no_marks(self, atoms: int) -> Marks:
        lacks_atoms = len(self.features.of_atom) < atoms
        lacks_features = len(self.features.table.rows) < self.feature_capacity
        if self.abstract and (lacks_atoms or lacks_features):
            self.features = make_features(self.task, True, atoms, self.feature_capacity)
        return no_marks(self.features, self.addable, atoms)

    def _enlarge(self, shortage: int) -> None:
        ready = len(self.scratch.ready)
        limit = self.actions.limits.ground_actions
        if shortage == OUT_OF_ROWS:
            most_new = len(self.scratch.step)
            if self.abstract and free_rows(self.features.table) < most_new * len(self.features.row):
                self.feature_capacity *= GROWTH
            else:
                self.joiner.enlarge()
        elif shortage == OUT_OF_ACTIONS:
            if ready >= limit:
                cause = f"more actions apply in one state than limits.ground_actions={limit}"
                raise TooManyActions(f"{self.task.problem.file}: {cause}")
            ready = min(GROWTH * ready, limit)
        else:
            self.buffer.enlarge(shortage)
        self.scratch = self._make_scratch(ready)

    def _make_scratch(self, ready: int) -> Scratch:
        patterns = self.actions.patterns
        nodes = self.buffer.capacity
        action_width = 1 + patterns.ranges.shape[1]
        most_effects = max(1, patterns.most_effects)
        return Scratch(
            needed=self.actions.needed,
            last_action=np.empty((nodes, action_width), np.int32),
            last_step=np.empty((nodes, most_effects), np.int32),
            last_step_size=np.zeros(nodes, np.int32),
            ready=np.empty((ready, action_width), np.int32),
            order=np.empty(ready, np.int64),
            spare=np.empty(ready, np.int64),
            siblings=np.empty(slots_for(ready), np.int64),
            step=np.empty(most_effects, np.int64),
            enablers=np.empty(2 * most_effects, np.int64),
            effort=np.zeros(2 * len(patterns.is_fluent), np.int64),
        )


@kernel
def _grow_tree(
    join: Join, marks: Marks, scratch: Scratch, root: Ints, width: int, nodes: TreeNodes
) -> int:
    """Run IW(width) from `root` to completion. Return the count of nodes, or a shortage."""
    join = borrow(join)
    marks = borrow(marks)
    scratch = borrow(scratch)
    nodes = borrow(nodes)
    load_state(join.known, root)
    for atom in root:
        if lacks_room(join, marks, len(scratch.step)):
            return OUT_OF_ROWS
        mark(join, marks, atom)
    root_bits = join.known.bits.copy()

    plant_root(nodes)
    start = nodes.start
    count = 1
    node = ROOT
    index_at = ROOT  # the node whose state the index holds between two turns of this loop
    while node < count and (width > 0 or node == ROOT):
        parent = nodes.parent[node]
        if parent > index_at:
            _step_out(join, nodes.changes[start[index_at] : start[index_at + 1]], root_bits)
            _step_in(join, nodes.changes[start[parent] : start[parent + 1]], root_bits)
            index_at = parent
        step = scratch.last_step[node, : scratch.last_step_size[node]]
        _step_in(join, step, root_bits)

        ready = _list_actions(join, marks, scratch, node, parent)
        if ready < 0:
            return ready
        new_count = _add_children(join, marks, scratch, nodes, node, count, ready, root_bits)
        if new_count < 0:  # a shortage
            return new_count

        # Below depth 1, a node's difference has waited until it is known whether it is a leaf.
        shortage = NO_SHORTAGE
        if parent > ROOT and new_count == count and is_far(nodes, parent):
            shortage = store_far_leaf(nodes, parent, node, step, root_bits)
        elif parent > ROOT:
            shortage = store_difference(nodes, parent, node, step, join.known.bits, root_bits)
        if shortage:
            return shortage

        _step_out(join, step, root_bits)
        count = new_count
        node += 1
    return count


@inline
def _step_in(join: Join, literals: Ints32, root: Ints) -> None:
    """Make the literals hold in the index. The root's atoms stay listed, even while false."""
    for literal in literals:
        flip(join.known.bits, literal >> 1)
        if literal & 1 and not holds(root, literal):
            push(join.known, join.known.first_fluent + (literal >> 1))


@inline
def _step_out(join: Join, literals: Ints32, root: Ints) -> None:
    for i in range(len(literals) - 1, -1, -1):
        literal = literals[i]
        flip(join.known.bits, literal >> 1)
        if literal & 1 and not holds(root, literal):
            pop(join.known, join.known.first_fluent + (literal >> 1))


@inline
def _list_actions(join: Join, marks: Marks, scratch: Scratch, node: int, parent: int) -> int:
    """Put into `ready` the node's actions that may lead somewhere new. Count them, if all fit."""
    if node == ROOT:
        scratch.enablers[0] = NONE
        enablers = 1
    else:
        enablers = _choose_enablers(join, scratch, node, parent)
    ready = 0
    for enabler in scratch.enablers[:enablers]:
        steps_before = join.cursor[0].steps
        ready = _append_actions(join, marks, scratch, enabler, ready)
        if ready < 0:
            return ready
        if enabler != NONE:
            scratch.effort[kind_of(join.known, enabler)] = join.cursor[0].steps - steps_before
    return OUT_OF_TIME if join.alarm[0] else ready


@inline
def _choose_enablers(join: Join, scratch: Scratch, node: int, parent: int) -> int:
    """List the literals gained since the parent or since the grandparent, and count them.

    Either will do, so take those that were less effort last time. A hand that is empty again
    enables many actions, but it was empty in the grandparent too.
    """
    own_step = scratch.last_step[node, : scratch.last_step_size[node]]
    parent_step = scratch.last_step[parent, : scratch.last_step_size[parent]]
    count = _append_net_gains(join, own_step, parent_step, scratch.enablers, 0)
    count = _append_net_gains(join, parent_step, own_step, scratch.enablers, count)
    since_grandparent = 0
    for literal in scratch.enablers[:count]:
        since_grandparent += scratch.effort[kind_of(join.known, literal)]
    since_parent = 0
    for literal in own_step:
        since_parent += scratch.effort[kind_of(join.known, literal)]
    if since_grandparent < since_parent:
        return count
    return _append_net_gains(join, own_step, own_step[:0], scratch.enablers, 0)


@inline
def _append_net_gains(join: Join, step: Ints32, other: Ints32, enablers: Ints, count: int) -> int:
    """Append the step's literals that a schema may need, and that the other does not reverse."""
    readers = join.patterns.triggers.start
    for literal in step:
        kind = kind_of(join.known, literal)
        is_enabler = readers[kind] < readers[kind + 1]
        for reverse in other:
            is_enabler &= reverse != literal ^ 1
        if is_enabler:
            enablers[count] = literal
            count += 1
    return count


@inline
def _append_actions(join: Join, marks: Marks, scratch: Scratch, enabler: int, ready: int) -> int:
    """Append the actions that need the literal `enabler` and add something unseen.

    With NONE, append all that apply. Return how many are `ready` now, or a shortage.
    """
    patterns = join.patterns
    if enabler == NONE:
        fact = NONE
        places = range(0, len(patterns.first_effect))  # of the schemas
    else:
        fact = join.known.first_fluent + (enabler >> 1)
        kind = kind_of(join.known, enabler)
        places = range(patterns.triggers.start[kind], patterns.triggers.start[kind + 1])
    for place in places:
        pattern = NONE if enabler == NONE else patterns.triggers.items[place]
        schema = place if enabler == NONE else patterns.schema[pattern]
        if enabler != NONE and not schema_may_add_unseen(join, marks, schema):
            continue
        begin(join, schema, pattern, fact)
        while advance(join):
            if lacks_room(join, marks, len(scratch.step)):
                return OUT_OF_ROWS
            may_be_kept = enabler == NONE or action_adds_unseen(join, marks)
            if may_be_kept and is_relevant(join, scratch.needed):
                if ready == len(scratch.ready):
                    return OUT_OF_ACTIONS
                store_action(join, scratch.ready, ready)
                ready += 1
    return ready


@inline
def _add_children(
    join: Join,
    marks: Marks,
    scratch: Scratch,
    nodes: TreeNodes,
    node: int,
    count: int,
    ready: int,
    root: Ints,
) -> int:
    """Try the `ready` actions in order, and keep the novel states. Return the count of nodes."""
    bits = join.known.bits
    siblings = scratch.siblings[: slots_for(ready) if node == ROOT else 0]
    fill(siblings, 0)
    sort_rows(scratch.ready, ready, scratch.order, scratch.spare)
    for i in range(ready):
        if lacks_room(join, marks, len(scratch.step)):
            return OUT_OF_ROWS
        load_action(join, scratch.ready, scratch.order[i])
        if node != ROOT and marks.features.are_abstract and not action_adds_unseen(join, marks):
            continue  # a sibling has shown its features
        step = scratch.step[: _apply(join, scratch.step)]
        is_kept = node == ROOT and len(step) > 0  # depth 1 is never pruned
        for literal in step:
            if literal & 1:
                is_kept |= mark(join, marks, literal >> 1)
        if is_kept:
            if count == len(nodes.cost):
                return OUT_OF_NODES
            # At depth 1 the difference is needed at once, to tell a repeat.
            if node == ROOT and store_difference(nodes, ROOT, count, step, bits, root):
                return OUT_OF_CHANGES
            if node != ROOT or not is_repeat(nodes, siblings, count, bits):
                _store_child(join, scratch, nodes, node, count, step)
                count += 1
        for literal in step:
            flip(bits, literal >> 1)
    return count


@inline
def _apply(join: Join, step: Ints) -> int:
    """Apply the join's action to the index's bits. List the literals gained, and count them."""
    gained = 0
    for i in range(list_effects(join, step)):
        if not holds(join.known.bits, step[i]):
            flip(join.known.bits, step[i] >> 1)
            step[gained] = step[i]
            gained += 1
    return gained


@inline
def _store_child(
    join: Join, scratch: Scratch, nodes: TreeNodes, parent: int, child: int, step: Ints
) -> None:
    link_child(nodes, parent, child, child, cost_of(join))
    store_action(join, scratch.last_action, child)
    scratch.last_step_size[child] = len(step)
    for i in range(len(step)):
        scratch.last_step[child, i] = step[i]
