"""The kernel of the search: take an entry, enter its state, rate it, and queue its children."""

from typing import NamedTuple

from lightning_sketch.kernels.arrays import Ints, Ints32, flip, has, holds, scramble
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.search.lookahead import Agenda, next_step, open_agenda
from lightning_sketch.search.model import Model, is_preferred, list_ready, take_action
from lightning_sketch.search.nodes import (
    END,
    GOALS,
    PARENT,
    QUEUES,
    REST,
    TRIED,
    WAITING,
    Nodes,
    Queues,
    dequeue,
    enqueue,
    next_queue,
)
from lightning_sketch.search.novelty import OLD, Novelty, mark_state, mark_step, table_of
from lightning_sketch.tasks.effects import NOTHING, lacking
from lightning_sketch.tasks.relaxation import NEEDS, ROWS, WORK, relax
from lightning_sketch.tasks.rows import look_up, room
from lightning_sketch.width.tree import undo

PAUSED, EXHAUSTED, FULL = -1, -2, -3  # what the kernel returns in place of a goal's node
BOOST = 1000  # turns that the preferred children gain by progress, as in LAMA
BEST, LEAST_DISTANCE, LEAST_GOALS, SCRIPT, AHEAD = range(5)  # places in `Search.status`


class Style(NamedTuple):
    """Which queue takes each kind of entry, or -1. Without the first, few states are relaxed."""

    by_distance: int  # all children, by the length of their parent's relaxed plan
    preferred_by_distance: int  # those by an action of that plan
    by_goals: int  # all children, by their parent's open goals and then the atoms it waits for
    preferred_by_goals: int
    novel: int  # the novel children, by novelty and then as `by_goals`
    looks_ahead: bool


class Search(NamedTuple):
    model: Model
    style: Style
    seed: int  # 0 keeps the actions in their order
    nodes: Nodes
    queues: Queues
    novelty: Novelty
    agenda: Agenda
    # The best node; the least distance and open goals so far; the length of `script`; and the node
    # to look ahead from, or -1
    status: Ints
    script: Ints32  # actions from the start to a state that is to be entered next
    bits: Ints  # the state at hand
    waiting: Ints  # and the atoms that it waits for
    ready: Ints32
    flipped: Ints
    fired: Ints


@inline
def _spend(search: Search, work: int) -> None:
    search.model.relaxed.counts[WORK] += work


@inline
def _load(search: Search, node: int) -> None:
    for word in range(len(search.waiting)):
        search.bits[word] = search.nodes.states.rows[node, word]
        search.waiting[word] = search.nodes.waiting[node, word]


@inline
def _take(search: Search, action: int) -> int:
    return take_action(search.model, action, search.bits, search.flipped, search.fired)


@inline
def _list_ready(search: Search, node: int) -> int:
    """Put the actions that apply into `ready`, in an order fixed by the seed, and count them."""
    count = list_ready(search.model, search.bits, search.ready)
    for i in range(1, count if search.seed else 0):
        other = (scramble((search.seed << 40) + (node << 12) + i) & 0xFFFFFFFF) * (i + 1) >> 32
        search.ready[i], search.ready[other] = search.ready[other], search.ready[i]
    return count


@inline
def _next_child(search: Search, node: int) -> int:
    """The first untried action of the node at hand that leads to a new state, or NOTHING."""
    facts, state = search.nodes.facts, search.bits[: len(search.waiting)]
    for i in range(facts[node, TRIED], _list_ready(search, node)):
        facts[node, TRIED], flips = i + 1, _take(search, search.ready[i])
        known = look_up(search.nodes.states, state, False) >= 0
        _spend(search, 60 + 2 * len(state))
        undo(search.flipped, flips, search.bits)
        if not known:
            return search.ready[i]
    return NOTHING


@inline
def _choose(search: Search) -> tuple[int, int]:
    """Load the node of the next entry. Return it with its action, or -1 if there is no entry."""
    queues = search.queues
    queue = next_queue(queues)
    if queue < 0:
        return -1, NOTHING
    entry = queues.heaps[queue, 0] & 0xFFFFFFFF
    node, action = queues.entries[entry, 0], queues.entries[entry, 1]
    _load(search, node)
    queues.turns[queue] += 1
    is_rest = action == REST
    if is_rest:
        action = _next_child(search, node)
    if not is_rest or action == NOTHING:
        dequeue(queues, queue)
    return node, action


@inline
def _move(search: Search) -> tuple[int, int]:
    """Go to the next state: by the script, by looking ahead, or by an entry of a queue.

    Return the node that it was reached from, and where the actions end in `steps`.
    """
    status, nodes = search.status, search.nodes
    end = nodes.facts[nodes.states.size[0] - 1, END]
    scripted = status[SCRIPT]
    ahead = status[AHEAD]
    status[SCRIPT], status[AHEAD], first = 0, -1, end
    parent, action = 0 if scripted else ahead, NOTHING
    if parent >= 0:
        _load(search, parent)
    else:
        parent, action = _choose(search)
    while True:
        if scripted:
            action = search.script[end - first] if end - first < scripted else NOTHING
        elif ahead >= 0:
            action = next_step(search.model, search.agenda, search.bits)
        elif end > first:
            action = NOTHING
        if (
            action == NOTHING
            or lacking(search.model.grounding.needs, action, search.bits) != NOTHING
        ):
            return parent, end
        for literal in search.flipped[: _take(search, action)]:
            if literal & 1 and has(search.waiting, literal >> 1):
                flip(search.waiting, literal >> 1)
        nodes.steps[end] = action
        end += 1


@inline
def _wait_for_plan(search: Search) -> None:
    """From now on, progress is to meet the atoms that the relaxed plan at hand achieves."""
    relaxed = search.model.relaxed
    for word in range(len(search.waiting)):
        search.waiting[word] = 0
    for literal in relaxed.literals[: relaxed.counts[NEEDS]]:
        if literal & 1 and literal < 2 * search.model.atoms and not holds(search.bits, literal):
            flip(search.waiting, literal >> 1)


@inline
def _rate(search: Search, node: int, parent: int) -> int:
    """Fill in the node's facts. Return its distance: -1 at a dead end, and 0 if it has none."""
    model, nodes, goals, distance = search.model, search.nodes, 0, 0
    for goal in model.goals:
        goals += not holds(search.bits, goal)
    nodes.facts[node, GOALS] = goals
    gained = node == 0 or goals < nodes.facts[parent, GOALS]
    if goals and (gained or search.style.by_distance >= 0):
        if not relax(model.relaxed, search.bits, model.goals):
            return -1
        for row in model.relaxed.rows[: model.relaxed.counts[ROWS]]:
            distance += model.relaxed.initial[row, 1] * (row < len(model.row_actions))
        if gained:
            _wait_for_plan(search)
    waiting = 0
    for word in range(len(search.waiting)):
        rest = nodes.waiting[node, word] = search.waiting[word]
        while rest:
            waiting, rest = waiting + 1, rest & (rest - 1)
    nodes.facts[node, WAITING] = waiting
    _spend(search, 200 + 6 * len(search.waiting) + len(model.goals))
    return distance


@inline
def _key(novelty: int, goals: int, waiting: int) -> int:
    return novelty << 29 | min(goals, 0x7FFF) << 14 | min(waiting, 0x3FFF)


@inline
def _note_progress(search: Search, node: int, distance: int) -> None:
    status, style, goals = search.status, search.style, search.nodes.facts[node, GOALS]
    nearer = style.by_distance >= 0 and distance < status[LEAST_DISTANCE]
    if nearer or (style.by_distance < 0 and goals < status[LEAST_GOALS]):
        status[BEST], status[LEAST_DISTANCE] = node, distance
    if nearer or goals < status[LEAST_GOALS]:
        for queue in style.preferred_by_distance, style.preferred_by_goals:
            if queue >= 0:
                search.queues.turns[queue] -= BOOST
    status[LEAST_GOALS] = min(goals, status[LEAST_GOALS])


@inline
def _expand(search: Search, node: int, distance: int) -> None:
    model, style, queues, novelty = search.model, search.style, search.queues, search.novelty
    goals, waiting = search.nodes.facts[node, GOALS], search.nodes.facts[node, WAITING]
    state, own = search.bits[: len(search.waiting)], _key(OLD, goals, waiting)
    enqueue(queues, style.by_distance, distance, node, REST)
    enqueue(queues, style.by_goals, own, node, REST)
    table = table_of(novelty, own) if style.novel >= 0 else -1
    marking = len(state) * (2 + novelty.pairs.shape[1] // 8)
    if table >= 0:
        mark_state(novelty, table, state)
        _spend(search, marking)
    for action in search.ready[: _list_ready(search, node)]:
        if style.by_distance >= 0 and is_preferred(model, action, search.bits):
            enqueue(queues, style.preferred_by_distance, distance, node, action)
            enqueue(queues, style.preferred_by_goals, own, node, action)
        if table < 0:
            continue
        flips, open_goals, left = _take(search, action), goals, waiting
        for literal in search.flipped[:flips]:
            open_goals += 1 if model.is_goal[literal ^ 1] else -1 if model.is_goal[literal] else 0
            left -= literal & 1 and has(search.waiting, literal >> 1)
        if _key(OLD, open_goals, left) == own:
            width = mark_step(novelty, table, state, search.flipped, flips)
            _spend(search, flips * (4 + len(state) * (novelty.pairs.shape[1] > 0)))
        else:
            width = mark_state(novelty, table_of(novelty, _key(OLD, open_goals, left)), state)
            _spend(search, marking)
        if width < OLD:
            enqueue(queues, style.novel, _key(width, open_goals, left), node, action)
        undo(search.flipped, flips, search.bits)


@inline
def _is_full(search: Search) -> bool:
    nodes, queues = search.nodes, search.queues
    end = nodes.facts[nodes.states.size[0] - 1, END] if nodes.states.size[0] else 0
    most = max(search.status[SCRIPT], len(search.agenda.rows))
    entries = len(queues.entries) - queues.sizes[QUEUES]
    return (
        room(nodes.states) == 0
        or end + most >= len(nodes.steps)
        or 8 * entries < len(queues.entries)
    )


@in_place
def advance(search: Search, work: int, alarm: Ints) -> int:
    """Search on for so much work. Return a goal's node, or why there is none yet."""
    search = borrow(search)
    nodes, counts, status = search.nodes, search.model.relaxed.counts, search.status
    limit, before = counts[WORK] + work, 0
    # Searches share the relaxed plan, so a step ahead cannot wait for the next call.
    while (counts[WORK] < limit and not alarm[0]) or status[AHEAD] >= 0:
        if _is_full(search):
            status[AHEAD] = -1
            return FULL
        parent, end, known, was_ahead = 0, 0, nodes.states.size[0], status[AHEAD] >= 0
        if known:
            parent, end = _move(search)
        if parent < 0:
            return EXHAUSTED
        _spend(search, 100 + 4 * len(search.waiting))
        node = look_up(nodes.states, search.bits[: len(search.waiting)], True)
        if node < known:
            continue
        nodes.facts[node, PARENT], nodes.facts[node, END], nodes.facts[node, TRIED] = parent, end, 0
        distance = _rate(search, node, parent)
        if nodes.facts[node, GOALS] == 0:
            return node
        if distance < 0:
            continue
        _note_progress(search, node, distance)
        _expand(search, node, distance)
        if (
            search.style.looks_ahead
            and distance > 1
            and (distance < before or not was_ahead)
            and not alarm[0]
        ):
            open_agenda(search.model, search.agenda)
            status[AHEAD], before = node, distance
    return PAUSED
