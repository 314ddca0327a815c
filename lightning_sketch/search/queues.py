"""The open lists of a search, which take turns, as in Fast Downward's alternation.

An entry is a node and an action, so a state is stored only when it is expanded. An entry with
ALL_CHILDREN for its action stays queued until each child of its node has been tried.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints, Matrix, array_of, record
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.kernels.heaps import heap_entry, heap_pop, heap_push, item_of
from lightning_sketch.search.evaluators import Evaluators
from lightning_sketch.search.styles import PREFERRED, Style

ALL_CHILDREN = -1
VALUE_BITS = 29  # of a key, which its values share. The novelty stands above them.
BOOST = 1000  # turns that a queue of preferred children gains by progress, as in LAMA
ENTRY_BYTES = 20  # an entry is in one heap, and the pages of the others are never touched

QUEUE = record(
    takes=np.int64,
    length=np.int64,  # of its order
    first_bits=np.int64,  # of a key, for the first value
    later_bits=np.int64,  # and for each of the others
    filled=np.int64,  # entries in its heap
    turns=np.int64,  # the queue that has had the fewest is next
)
ENTRY = record(node=np.int32, action=np.int32, times=np.int32)


class Queues(NamedTuple):
    table: Annotated[np.ndarray, array_of(QUEUE)]
    order: Matrix  # [queues, longest order]: the evaluators
    heaps: Matrix  # [queues, capacity]: of keys and entries' numbers, so ties go to the oldest
    entries: Annotated[np.ndarray, array_of(ENTRY)]  # [capacity]
    used: Ints  # [1]: of `entries`

    def with_capacity(self, capacity: int) -> "Queues":
        heaps = np.empty((len(self.table), capacity), np.int64)
        for queue, filled in enumerate(self.table["filled"]):
            heaps[queue, :filled] = self.heaps[queue, :filled]
        entries = np.empty(capacity, ENTRY)
        entries[: self.used[0]] = self.entries[: self.used[0]]
        return self._replace(heaps=heaps, entries=entries)


def make_queues(style: Style, capacity: int) -> Queues:
    table = np.zeros(len(style.queues), QUEUE)
    table["takes"] = [queue.takes for queue in style.queues]
    table["length"] = [len(queue.order) for queue in style.queues]
    table["later_bits"] = VALUE_BITS // table["length"]
    table["first_bits"] = VALUE_BITS - table["later_bits"] * (table["length"] - 1)
    order = np.zeros((len(table), table["length"].max()), np.int64)
    for row, queue in zip(order, style.queues, strict=True):
        row[: len(queue.order)] = [Evaluators._fields.index(name) for name in queue.order]
    heaps = np.empty((len(table), capacity), np.int64)
    return Queues(table, order, heaps, np.empty(capacity, ENTRY), np.zeros(1, np.int64))


@inline
def key_for(queues: Queues, queue: int, values: np.ndarray) -> int:
    """Pack the values that the queue is ordered by. `values` has one for each evaluator."""
    own = queues.table[queue]
    key = min(values[queues.order[queue, 0]], (1 << own.first_bits) - 1)
    for i in range(1, own.length):
        value = min(values[queues.order[queue, i]], (1 << own.later_bits) - 1)
        key = key << own.later_bits | value
    return key


@inline
def enqueue(
    queues: Queues, queue: int, novelty: int, key: int, node: int, action: int, times: int
) -> None:
    """Nothing happens if the entries are full. So a node's ALL_CHILDREN entries must come first."""
    number = queues.used[0]
    if number < len(queues.entries):
        queues.entries[number].node = node
        queues.entries[number].action = action
        queues.entries[number].times = times
        queues.used[0] += 1
        entry = heap_entry(novelty << VALUE_BITS | key, number)
        heap_push(queues.heaps[queue], queues.table[queue].filled, entry)
        queues.table[queue].filled += 1


@inline
def take_turn(queues: Queues) -> int:
    """Return the queue whose turn it is, or NONE if all are empty."""
    table = queues.table
    chosen = NONE
    for queue in range(len(table)):
        if table[queue].filled and (chosen == NONE or table[queue].turns < table[chosen].turns):
            chosen = queue
    if chosen != NONE:
        table[chosen].turns += 1
    return chosen


@inline
def first_entry(queues: Queues, queue: int) -> int:
    return item_of(queues.heaps[queue, 0])


@inline
def dequeue(queues: Queues, queue: int) -> None:
    heap_pop(queues.heaps[queue], queues.table[queue].filled)
    queues.table[queue].filled -= 1


@inline
def boost_preferred(queues: Queues) -> None:
    for queue in range(len(queues.table)):
        if queues.table[queue].takes & PREFERRED:
            queues.table[queue].turns -= BOOST


@inline
def is_nearly_full(queues: Queues) -> bool:
    """An eighth is kept free, so that hardly any node loses children's entries."""
    return 8 * (len(queues.entries) - queues.used[0]) < len(queues.entries)
