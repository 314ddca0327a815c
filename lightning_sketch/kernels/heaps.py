"""A binary heap of integers. An entry packs a key and an item, and the least key comes first."""

import numpy as np

from lightning_sketch.kernels.arrays import Ints
from lightning_sketch.kernels.compiling import inline


@inline
def heap_entry(key: int, item: int) -> int:
    """Both must be below 2**31. Of two equal keys, the lower item comes first."""
    return np.int64(key) << 32 | item  # type: ignore[return-value]


@inline
def key_of(entry: int) -> int:
    return entry >> 32


@inline
def item_of(entry: int) -> int:
    return entry & 0xFFFFFFFF


@inline
def heap_push(heap: Ints, size: int, entry: int) -> None:
    """Add to a heap of `size` entries. The caller keeps the count."""
    place = size
    while place > 0 and heap[(place - 1) >> 1] > entry:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = entry


@inline
def heap_pop(heap: Ints, size: int) -> int:
    """Take the least entry from a heap of `size`. The caller keeps the count."""
    least = heap[0]
    left = size - 1
    last = heap[left]
    place = 0
    while 2 * place + 1 < left:
        child = 2 * place + 1
        # The entry at `left` is still `last`, so the sibling can be read. This needs no branch.
        child += int(heap[child + 1] < heap[child])
        if last <= heap[child]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = last
    return least
