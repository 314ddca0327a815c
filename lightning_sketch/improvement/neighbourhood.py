"""The cheapest path among the states around a plan (Nakhost and Müller, ICAPS 2010).

It needs no heuristic, and so helps where relaxed plans say little.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.clock import alarm
from lightning_sketch.kernels.arrays import (
    Bools,
    Ints,
    Ints32,
    Matrix32,
    heap_pop,
    heap_push,
    holds,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.search.model import Model, list_ready, take_action
from lightning_sketch.tasks.effects import NOTHING, lacking
from lightning_sketch.tasks.relaxation import WORK
from lightning_sketch.tasks.rows import RowSet, Table, look_up, room
from lightning_sketch.width.tree import undo

EDGES_PER_NODE = 4


def cheapest_nearby(model: Model, plan: np.ndarray, nodes: int, work: int) -> list[int] | None:
    """By the weights of the model's actions."""
    (states := RowSet(model.atoms // 64 + 1)).reserve(1 + len(plan) + nodes)
    graph = _explore(model, plan, states.table, work, alarm(), *model.scratch())
    node, parents, actions = _cheapest(graph, model.relaxed.initial)
    path = []
    while node > 0:
        path.append(actions.item(node))
        node = parents.item(node)
    return path[::-1] if node == 0 else None


class Graph(NamedTuple):
    start: Ints  # [states + 1]: where the edges of each begin
    edges: Matrix32  # [edges, 2]: the state and the action
    is_goal: Bools


@kernel
def _explore(
    model: Model,
    plan: Ints,
    states: Table,
    work: int,
    alarm: Ints,
    ready: Ints32,
    flipped: Ints,
    fired: Ints,
) -> Graph:
    """Breadth-first from all of the plan's states at once."""
    model, states = borrow(model), borrow(states)
    bits, words, counts = model.init.copy(), states.rows.shape[1], model.relaxed.counts
    look_up(states, bits[:words], True)
    for action in plan:
        if lacking(model.grounding.needs, action, bits) == NOTHING:
            take_action(model, action, bits, flipped, fired)
            look_up(states, bits[:words], True)
    start, is_goal = np.zeros(len(states.rows) + 1, np.int64), np.zeros(len(states.rows), np.bool_)
    edges, count = np.empty((EDGES_PER_NODE * len(states.rows), 2), np.int32), 0
    node, own, limit = 0, states.size[0], counts[WORK] + work
    while node < states.size[0]:
        for word in range(words):
            bits[word] = states.rows[node, word]
        is_goal[node] = True
        for goal in model.goals:
            if not holds(bits, goal):
                is_goal[node] = False
                break
        is_open = not alarm[0] and (node < own or counts[WORK] < limit)
        for action in ready[: list_ready(model, bits, ready) if is_open else 0]:
            flips = take_action(model, action, bits, flipped, fired)
            child = look_up(states, bits[:words], room(states) > 0)
            counts[WORK] += 40 + 2 * words
            undo(flipped, flips, bits)
            if child >= 0 and count < len(edges):
                edges[count, 0], edges[count, 1] = child, action
                count += 1
        node += 1
        start[node] = count
    return Graph(start[: node + 1], edges[:count], is_goal[:node])


@kernel
def _cheapest(graph: Graph, weights: Matrix32) -> tuple[int, Ints, Ints]:
    """Dijkstra's algorithm: the nearest goal or -1, and each state's parent and last action."""
    start, edges, is_goal = graph
    paid, heap, size = np.full(len(is_goal), 1 << 31), np.zeros(len(edges) + 1, np.int64), 1
    parents, actions, paid[0] = np.empty(len(paid), np.int64), np.empty(len(paid), np.int64), 0
    while size:
        size -= 1
        entry = heap_pop(heap, size)
        node = entry & 0xFFFFFFFF
        if is_goal[node]:
            return node, parents, actions
        for i in range(start[node], start[node + (entry >> 32 == paid[node])]):
            child, price = edges[i, 0], paid[node] + weights[edges[i, 1], 1]
            if price < paid[child]:
                paid[child], parents[child], actions[child] = price, node, edges[i, 1]
                heap_push(heap, size, price << 32 | child)
                size += 1
    return -1, parents, actions
