"""The kernel of the search: move to a state, evaluate it, and queue its children."""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Bools,
    Ints,
    Ints32,
    array_of,
    copy_to,
    fill,
    record,
)
from lightning_sketch.kernels.bits import insert
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline, subroutine
from lightning_sketch.kernels.rows import free_rows, look_up, scramble
from lightning_sketch.search.evaluators import Evaluators, evaluate, preview
from lightning_sketch.search.lookahead import Agenda, next_step, open_agenda
from lightning_sketch.search.nodes import START, Nodes, actions_used
from lightning_sketch.search.novelty import (
    NOT_NOVEL,
    Novelty,
    mark_state,
    mark_step,
    state_work,
    step_work,
    table_of,
)
from lightning_sketch.search.queues import (
    ALL_CHILDREN,
    VALUE_BITS,
    Queues,
    boost_preferred,
    dequeue,
    enqueue,
    first_entry,
    is_nearly_full,
    key_for,
    take_turn,
)
from lightning_sketch.search.styles import ALL, NOVEL, PREFERRED, PREVIEWED
from lightning_sketch.search.successors import (
    is_preferred,
    is_viable,
    list_applicable,
    plan_weight,
    possible_times,
    spend,
    take,
    take_often,
    work_of,
)
from lightning_sketch.search.visit import DEAD_END, GOAL_COUNT, Visit
from lightning_sketch.tasks.relaxation import is_in_plan, times_in_plan
from lightning_sketch.tasks.repetition import MOST_TIMES
from lightning_sketch.tasks.successors import undo

PAUSED, EXHAUSTED, FULL = -1, -2, -3  # what the kernel returns in place of a goal's node
UNBOUNDED = 1 << 60
# Work is counted in units of about a nanosecond. A state's words count too.
MOVE_WORK = 100
NODE_WORK = 200
LOOKUP_WORK = 60

PROGRESS = record(
    best=np.int64,  # the node with the least value that the first queue is ordered by
    script_length=np.int64,
    lookahead_from=np.int64,  # a node, or NONE
    lookahead_bound=np.int64,  # its h_FF. The search looks ahead again only from a lower one.
    actions_end=np.int64,  # in `nodes.actions`, with those of the move under way
)


class Search(NamedTuple):
    visit: Visit  # with the successor generator
    evaluators: Evaluators
    is_used: Bools  # [evaluators]
    queues: Queues
    novelty: Novelty
    nodes: Nodes
    looks_ahead: bool
    agenda: Agenda
    seed: int  # which shuffles the actions; 0 keeps their order
    script: Ints32  # actions from the start to a state that is to be entered next
    progress: Annotated[np.ndarray, array_of(PROGRESS)]  # [1]
    least: Ints  # [evaluators]: the least values so far, of those that lead a queue's order
    previewed: Ints32  # [evaluators]: scratch for a child's values


@in_place
def advance(search: Search, work: int, alarm: Ints) -> int:
    """Search on for so much work. Return a goal's node, or why there is none yet."""
    search = borrow(search)
    generator = search.visit.generator
    states = search.nodes.states
    progress = search.progress[0]
    limit = work_of(generator) + work
    # Looking ahead goes on only while it gains, so it is never worth a pause.
    while not alarm[0] and (work_of(generator) < limit or progress.lookahead_from != NONE):
        if _is_full(search):
            return FULL
        parent = NONE
        if states.size[0]:  # or else the start is entered
            parent = _move(search)
            if parent == NONE:
                return EXHAUSTED
        spend(generator, MOVE_WORK + 4 * len(generator.stored))
        node = states.size[0]
        if look_up(states, generator.stored, True) != node:
            continue  # it has been entered before

        _link(search, node, parent)
        if not _evaluate(search, node):
            continue  # a dead end
        if search.visit.h[node, GOAL_COUNT] == 0:
            return node
        _note_progress(search, node)
        _expand(search, node)
        if search.looks_ahead:
            _prepare_lookahead(search, node)
    return PAUSED


@inline
def _is_full(search: Search) -> bool:
    nodes = search.nodes
    longest_move = max(search.progress[0].script_length, search.agenda.longest_move)
    has_no_room = actions_used(nodes) + longest_move >= len(nodes.actions)
    return has_no_room or free_rows(nodes.states) == 0 or is_nearly_full(search.queues)


# Moving


@inline
def _move(search: Search) -> int:
    """Take the generator to the next state. Return the node that it came from, or NONE."""
    progress = search.progress[0]
    progress.actions_end = actions_used(search.nodes)
    fill(search.visit.added, 0)
    if progress.lookahead_from != NONE:
        return _look_ahead(search)
    progress.lookahead_bound = UNBOUNDED
    if progress.script_length:
        return _replay_script(search)
    return _pop_and_apply(search)


@subroutine
def _look_ahead(search: Search) -> int:
    """The generator is still at the node, and holds its relaxed plan."""
    generator = search.visit.generator
    node = search.progress[0].lookahead_from
    search.progress[0].lookahead_from = NONE
    open_agenda(generator, search.agenda)
    last_place = search.progress[0].actions_end + search.agenda.longest_move - 2
    while search.progress[0].actions_end <= last_place:
        action, times = next_step(generator, search.agenda)
        if action == NONE or not _try_action(search, action, times):
            break
    return node


@inline
def _replay_script(search: Search) -> int:
    length = search.progress[0].script_length
    search.progress[0].script_length = 0
    _load(search, START)
    for action in search.script[:length]:
        if not _try_action(search, action, 1):
            break
    return START


@inline
def _pop_and_apply(search: Search) -> int:
    queues = search.queues
    queue = take_turn(queues)
    if queue == NONE:
        return NONE
    entry = queues.entries[first_entry(queues, queue)]
    _load(search, entry.node)
    action = _next_untried(search, entry.node) if entry.action == ALL_CHILDREN else entry.action
    stays_queued = entry.action == ALL_CHILDREN and action != NONE
    if not stays_queued:
        dequeue(queues, queue)
    if action != NONE:
        _try_action(search, action, entry.times)
    return entry.node


@inline
def _load(search: Search, node: int) -> None:
    copy_to(search.visit.generator.stored, search.nodes.states.rows[node])


@subroutine
def _try_action(search: Search, action: int, times: int) -> bool:
    """Take the action so many times as a part of the move, if it is viable."""
    generator = search.visit.generator
    if not is_viable(generator, action):
        return False
    for literal in generator.walker.flipped[: take_often(generator, action, times)]:
        if literal & 1:
            insert(search.visit.added, literal >> 1)
    _record(search, action)
    if times > 1:
        _record(search, -times)
    return True


@inline
def _record(search: Search, entry: int) -> None:
    search.nodes.actions[search.progress[0].actions_end] = entry
    search.progress[0].actions_end += 1


@subroutine
def _next_untried(search: Search, node: int) -> int:
    """Return the node's first untried action that leads to a new state, or NONE."""
    generator = search.visit.generator
    link = search.nodes.links[node]
    for i in range(link.tried, _list_shuffled(search, node)):
        link.tried = i + 1
        flips = take(generator, generator.applicable[i])
        is_new = _is_new(search)
        undo(generator.walker, flips)
        if is_new:
            return generator.applicable[i]
    return NONE


@inline
def _is_new(search: Search) -> bool:
    """Tell whether the generator is at a state that has not been entered."""
    generator = search.visit.generator
    spend(generator, LOOKUP_WORK + 2 * len(generator.stored))
    return look_up(search.nodes.states, generator.stored, False) == NONE


@subroutine
def _list_shuffled(search: Search, node: int) -> int:
    """List the applicable actions in an order that the seed and the node fix, and count them."""
    actions = search.visit.generator.applicable
    count = list_applicable(search.visit.generator)
    if search.seed:
        for i in range(1, count):  # Fisher and Yates
            random = scramble((search.seed << 40) + (node << 12) + i) & 0xFFFFFFFF
            other = random * (i + 1) >> 32
            actions[i], actions[other] = actions[other], actions[i]
    return count


# Evaluating


@inline
def _link(search: Search, node: int, parent: int) -> None:
    link = search.nodes.links[node]
    link.parent = parent
    link.actions_end = search.progress[0].actions_end
    link.tried = 0
    search.visit.place[0].node = node
    search.visit.place[0].parent = parent


@subroutine
def _evaluate(search: Search, node: int) -> bool:
    """Fill in the node's values, and tell whether it may lead to a goal."""
    visit = search.visit
    spend(visit.generator, NODE_WORK)
    for evaluator in range(len(search.is_used)):
        if search.is_used[evaluator]:
            visit.h[node, evaluator] = evaluate(search.evaluators, evaluator, visit, node)
            if visit.h[node, evaluator] == DEAD_END:
                return False
            if visit.h[node, GOAL_COUNT] == 0:
                break
    return True


@inline
def _note_progress(search: Search, node: int) -> None:
    """Progress is a new least value of the goal count, or of what leads some queue's order."""
    queues = search.queues
    values = search.visit.h[node]
    has_progressed = False
    for queue in range(len(queues.table) + 1):
        evaluator = queues.order[queue, 0] if queue < len(queues.table) else GOAL_COUNT
        if values[evaluator] < search.least[evaluator]:
            search.least[evaluator] = values[evaluator]
            has_progressed = True
            if queue == 0:
                search.progress[0].best = node
    if has_progressed:
        boost_preferred(queues)


@inline
def _prepare_lookahead(search: Search, node: int) -> None:
    """Look ahead from a node that has a relaxed plan, unless looking ahead led to no better one."""
    progress = search.progress[0]
    if search.visit.place[0].relaxed_node == node:
        weight = plan_weight(search.visit.generator)
        if 1 < weight < progress.lookahead_bound:
            progress.lookahead_from = node
            progress.lookahead_bound = weight


# Expanding


@subroutine
def _expand(search: Search, node: int) -> None:
    queues = search.queues
    generator = search.visit.generator
    values = search.visit.h[node]
    for queue in range(len(queues.table)):
        if queues.table[queue].takes & ALL:
            key = key_for(queues, queue, values)
            enqueue(queues, queue, NOT_NOVEL, key, node, ALL_CHILDREN, 1)

    actions = generator.applicable[: _list_shuffled(search, node)]
    has_relaxed_plan = search.visit.place[0].relaxed_node == node
    for queue in range(len(queues.table)):
        if queues.table[queue].takes & PREFERRED and has_relaxed_plan:
            _queue_preferred_children(search, queue, node, actions)
        if queues.table[queue].takes & (NOVEL | PREVIEWED):
            _queue_previewed_children(search, queue, node, actions)


@inline
def _queue_preferred_children(search: Search, queue: int, node: int, actions: Ints32) -> None:
    generator = search.visit.generator
    relaxer = generator.relaxer
    key = key_for(search.queues, queue, search.visit.h[node])
    for action in actions:
        if is_preferred(generator, action):
            if is_in_plan(relaxer, action) and times_in_plan(relaxer, action) > 1:
                times = min(times_in_plan(relaxer, action), possible_times(generator, action))
                if times > 1:
                    enqueue(search.queues, queue, NOT_NOVEL, key, node, action, times)
            enqueue(search.queues, queue, NOT_NOVEL, key, node, action, 1)


@subroutine
def _queue_previewed_children(search: Search, queue: int, node: int, actions: Ints32) -> None:
    """A child's partition for novelty is its key in this queue, by the evaluators' previews."""
    generator = search.visit.generator
    takes = search.queues.table[queue].takes
    own_key = key_for(search.queues, queue, search.visit.h[node])
    own_table = NONE
    if takes & NOVEL:
        own_table = table_of(search.novelty, queue << VALUE_BITS | own_key)
        mark_state(search.novelty, own_table, generator.state)
        spend(generator, state_work(search.novelty))
    for action in actions:
        times = possible_times(generator, action)
        if times == MOST_TIMES:  # nothing stops it
            times = 1
        while times:  # as often as it will go, and then once
            flips = take_often(generator, action, times)
            search.visit.place[0].flips = flips
            key = _previewed_key(search, queue, node)
            found = NOT_NOVEL
            if takes & NOVEL:
                table = own_table if key == own_key else NONE
                found = _mark_child(search, queue << VALUE_BITS | key, table, flips)
            if found != NOT_NOVEL or (takes & PREVIEWED and _is_new(search)):
                enqueue(search.queues, queue, found, key, node, action, times)
            undo(generator.walker, flips)
            times = 1 if times > 1 else 0


@inline
def _mark_child(search: Search, partition: int, parents_table: int, flips: int) -> int:
    """Return the child's novelty. It is quicker to find where the parent has the same table."""
    generator = search.visit.generator
    novelty = search.novelty
    if parents_table == NONE:
        spend(generator, state_work(novelty))
        return mark_state(novelty, table_of(novelty, partition), generator.state)
    spend(generator, step_work(novelty, flips))
    return mark_step(novelty, parents_table, generator.state, generator.walker.flipped[:flips])


@inline
def _previewed_key(search: Search, queue: int, node: int) -> int:
    queues = search.queues
    for evaluator in queues.order[queue, : queues.table[queue].length]:
        value = search.visit.h[node, evaluator]
        search.previewed[evaluator] = preview(search.evaluators, evaluator, search.visit, value)
    return key_for(queues, queue, search.previewed)
