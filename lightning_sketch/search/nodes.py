"""The states that a search has entered, and the queues of what it may enter next.

A queue's entry is a node and an action, so a state is stored only when it is expanded. One entry
stands for all the children of a node that have no entry of their own, which makes it complete.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Ints32, Matrix, Matrix32, heap_pop, heap_push
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.tasks.rows import RowSet, Table

REST = -1  # in place of an entry's action
PARENT, END, TRIED, GOALS, WAITING = range(5)  # the columns of `Nodes.facts`
QUEUES = 5


class Nodes(NamedTuple):
    states: Table
    waiting: Matrix  # [nodes, words]: the atoms of the latest relaxed plan that are yet to be met
    # [nodes, 5]: the parent; where its actions from there end in `steps`; how many of its children
    # the REST entries have tried; and how many goals and atoms it waits for
    facts: Matrix32
    steps: Ints32


class Queues(NamedTuple):
    heaps: Matrix  # [QUEUES, entries] of key << 32 | entry, so that ties go to the oldest
    sizes: Ints  # [QUEUES + 1]: of each heap, and last of `entries`
    turns: Ints  # [QUEUES]: the one that has had fewest is next
    entries: Matrix32  # [entries, 2]


def make_nodes(count: int, words: int, steps: int, old: Nodes | None = None) -> Nodes:
    (states := RowSet(words)).reserve(count)
    nodes = Nodes(
        states.table,
        np.empty((count, words), np.int64),
        np.empty((count, 5), np.int32),
        np.empty(steps, np.int32),
    )
    if old:
        used = old.states.size[0]
        states.add(old.states.rows[:used])
        nodes.waiting[:used], nodes.facts[:used] = old.waiting[:used], old.facts[:used]
        nodes.steps[: len(old.steps)] = old.steps
    return nodes


def make_queues(count: int, old: Queues | None = None) -> Queues:
    sizes, turns = (
        (old.sizes, old.turns)
        if old
        else (np.zeros(QUEUES + 1, np.int64), np.zeros(QUEUES, np.int64))
    )
    queues = Queues(
        np.empty((QUEUES, count), np.int64), sizes, turns, np.empty((count, 2), np.int32)
    )
    if old:
        queues.entries[: sizes[-1]] = old.entries[: sizes[-1]]
        for queue, size in enumerate(sizes[:-1]):
            queues.heaps[queue, :size] = old.heaps[queue, :size]
    return queues


def path_to(nodes: Nodes, node: int) -> list[int]:
    """The actions from the start."""
    parts = []
    while node > 0:
        parts.append(nodes.steps[nodes.facts[node - 1, END] : nodes.facts[node, END]].tolist())
        node = nodes.facts[node, PARENT]
    return [action for part in reversed(parts) for action in part]


@inline
def enqueue(queues: Queues, queue: int, key: int, node: int, action: int) -> None:
    """Nothing happens for the queue -1, or past the room. So a REST entry must come first."""
    entry = queues.sizes[QUEUES]
    if queue >= 0 and entry < len(queues.entries):
        queues.entries[entry, 0], queues.entries[entry, 1] = node, action
        heap_push(queues.heaps[queue], queues.sizes[queue], key << 32 | entry)
        queues.sizes[queue] += 1
        queues.sizes[QUEUES] += 1


@inline
def next_queue(queues: Queues) -> int:
    """The one whose turn it is, or -1 if all are empty."""
    chosen = -1
    for queue in range(QUEUES):
        if queues.sizes[queue] and (chosen < 0 or queues.turns[queue] < queues.turns[chosen]):
            chosen = queue
    return chosen


@inline
def dequeue(queues: Queues, queue: int) -> None:
    queues.sizes[queue] -= 1
    heap_pop(queues.heaps[queue], queues.sizes[queue])
