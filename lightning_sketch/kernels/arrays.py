"""The arrays that kernels take, by the annotations that give their types; lists; and bits."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import types
from numba.cpython.unsafe import numbers

from lightning_sketch.kernels.compiling import helper, inline, kernel

Bools = Annotated[np.ndarray, types.boolean[::1]]
BoolMatrix = Annotated[np.ndarray, types.boolean[:, ::1]]
Ints = Annotated[np.ndarray, types.int64[::1]]
Matrix = Annotated[np.ndarray, types.int64[:, ::1]]
Cube = Annotated[np.ndarray, types.int64[:, :, ::1]]
Ints32 = Annotated[np.ndarray, types.int32[::1]]  # for what grows with the ground actions
Matrix32 = Annotated[np.ndarray, types.int32[:, ::1]]
Floats = Annotated[np.ndarray, types.float32[::1]]
Doubles = Annotated[np.ndarray, types.float64[::1]]  # for costs, which must add up exactly
FloatMatrix = Annotated[np.ndarray, types.float32[:, ::1]]

trailing_zeros: Any = numbers.trailing_zeros


class Lists(NamedTuple):
    """List i is items[start[i] : start[i + 1]]."""

    start: Ints
    items: Ints32


def grouped(keys: np.ndarray, items: np.ndarray, count: int) -> Lists:
    """`count` lists, each with the items that have its key, in their order."""
    return _grouped(keys.astype(np.int32, copy=False), items.astype(np.int32, copy=False), count)


def owners(lists: Lists) -> np.ndarray:
    """For each item, the number of its list."""
    return np.arange(len(lists.start) - 1, dtype=np.int32).repeat(np.diff(lists.start))


def taken(lists: Lists, rows: np.ndarray) -> Lists:
    sizes = lists.start[rows + 1] - lists.start[rows]
    start = np.append(0, sizes.cumsum())
    shifts = (lists.start[rows] - start[:-1]).repeat(sizes)
    return Lists(start, lists.items[np.arange(start[-1]) + shifts])


def distinct(lists: Lists, possible: int) -> Lists:
    """Each list in order, and without repeats. The items are below `possible`."""
    keys = np.sort(owners(lists) * np.int64(possible) + lists.items)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return grouped(keys // possible, keys % possible, len(lists.start) - 1)


@helper
def as_lists(start: Ints, items: list[int]) -> Lists:
    array = np.empty(len(items), np.int32)
    for i in range(len(items)):
        array[i] = items[i]
    return Lists(start, array)


@kernel
def _grouped(keys: Ints32, items: Ints32, count: int) -> Lists:
    start = np.zeros(count + 2, np.int64)
    for key in keys:
        start[key + 2] += 1
    for key in range(count):
        start[key + 2] += start[key + 1]
    ordered = np.empty(len(items), np.int32)
    for i in range(len(keys)):
        ordered[start[keys[i] + 1]] = items[i]
        start[keys[i] + 1] += 1
    return Lists(start[:-1], ordered)


def packed(indices: np.ndarray, count: int) -> Ints:
    """Words with room for `count` bits, of which these are set."""
    truth = np.zeros(64 * (count // 64 + 1), bool)
    truth[indices] = True
    return np.packbits(truth, bitorder="little").view(np.int64)


def unpacked(bits: Ints) -> np.ndarray:
    """The indices of the bits that are set."""
    return np.unpackbits(bits.view(np.uint8), bitorder="little").nonzero()[0]


@inline
def has(bits: Ints, index: int) -> bool:
    return (bits[index >> 6] >> (index & 63)) & 1 == 1


@inline
def flip(bits: Ints, index: int) -> None:
    bits[index >> 6] ^= 1 << (index & 63)


@inline
def holds(bits: Ints, literal: int) -> bool:
    """A literal is 2 * atom + 1 if it says that the atom is true, and 2 * atom if false."""
    return (bits[literal >> 7] >> ((literal >> 1) & 63)) & 1 == literal & 1


@inline
def scramble(value: int) -> int:
    """A 64-bit hash whose low bits depend on all bits of `value`."""
    value = (value + 1) * 0x2545F4914F6CDD1D
    value = (value ^ (value >> 29 & 0x7FFFFFFFF)) * 0x1B03738712FAD5C9
    return value ^ (value >> 32 & 0xFFFFFFFF)


@inline
def slots_for(count: int) -> int:
    """The size of a hash table for this many entries."""
    slots = 2
    while slots <= 2 * count:
        slots *= 2
    return slots


@inline
def among(item: int, items: Ints32, first: int, last: int) -> bool:
    """Numba's own `in` would import SciPy at each start."""
    found = False
    for i in range(first, last):
        found |= items[i] == item
    return found


@inline
def heap_push(heap: Ints, size: int, entry: int) -> None:
    while size > 0 and heap[(size - 1) >> 1] > entry:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = entry


@inline
def heap_pop(heap: Ints, size: int) -> int:
    """Take the least of the `size` + 1 entries."""
    least, last, place = heap[0], heap[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += int(child + 1 < size and heap[child + 1] < heap[child])
        if last <= heap[child]:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    return least
