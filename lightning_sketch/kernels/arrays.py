"""The arrays that kernels take, with the annotations that give their types, and lists of lists."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numba import from_dtype, types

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
DoubleMatrix = Annotated[np.ndarray, types.float64[:, ::1]]

NONE = -1  # in place of the number of an atom, an action, a node or the like


def record(**columns: type) -> np.dtype:
    """Make the type of a row with named columns, which a kernel reads as `rows[i].column`."""
    return np.dtype(list(columns.items()), align=True)


def array_of(row: np.dtype) -> Any:
    """Make the annotation of an array of records. An array of one holds a kernel's variables."""
    return from_dtype(row)[::1]


class Lists(NamedTuple):
    """List i is items[start[i] : start[i + 1]]."""

    start: Ints
    items: Ints32

    def of(self, number: int) -> np.ndarray:
        return self.items[self.start[number] : self.start[number + 1]]

    def sizes(self) -> np.ndarray:
        return np.diff(self.start)


NO_LISTS = Lists(np.zeros(1, np.int64), np.zeros(0, np.int32))


def grouped(keys: np.ndarray, items: np.ndarray, count: int) -> Lists:
    """Make `count` lists, each of the items that have its number as their key, in their order."""
    return _grouped(keys.astype(np.int32, copy=False), items.astype(np.int32, copy=False), count)


def extended(lists: Lists, keys: np.ndarray, items: np.ndarray) -> Lists:
    """Append each item to the list that has its key as its number."""
    count = len(lists.start) - 1
    return grouped(np.append(owners(lists), keys), np.append(lists.items, items), count)


def owners(lists: Lists) -> np.ndarray:
    """Return, for each item, the number of its list."""
    return np.arange(len(lists.start) - 1, dtype=np.int32).repeat(lists.sizes())


def taken(lists: Lists, numbers: np.ndarray) -> Lists:
    """Return the lists with these numbers."""
    sizes = lists.start[numbers + 1] - lists.start[numbers]
    start = np.append(0, sizes.cumsum())
    shifts = (lists.start[numbers] - start[:-1]).repeat(sizes)
    return Lists(start, lists.items[np.arange(start[-1]) + shifts])


def translated(lists: Lists, new_item: np.ndarray) -> Lists:
    """Replace each item by its entry in `new_item`, and drop it where that is NONE."""
    items = new_item[lists.items]
    is_kept = items != NONE
    return Lists(np.append(0, is_kept.cumsum())[lists.start], items[is_kept].astype(np.int32))


def joined(*parts: Lists) -> Lists:
    """Return the lists of all the parts, one after another."""
    sizes = np.concatenate([[0], *(part.sizes() for part in parts)])
    items = np.concatenate([part.items for part in parts])
    return Lists(sizes.cumsum(), items.astype(np.int32))


def sorted_set(numbers: np.ndarray) -> np.ndarray:
    """Do `np.unique` for numbers from 0 on. That hashes, which is far slower for millions."""
    ordered = np.sort(numbers)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def distinct(lists: Lists, possible: int) -> Lists:
    """Sort each list, and drop its repeats. The items must be below `possible`."""
    keys = sorted_set(owners(lists) * np.int64(possible) + lists.items)
    return grouped(keys // possible, keys % possible, len(lists.start) - 1)


@helper
def as_lists(start: Ints, items: list[int]) -> Lists:
    array = np.empty(len(items), np.int32)
    for i in range(len(items)):
        array[i] = items[i]
    return Lists(start, array)


@kernel
def _grouped(keys: Ints32, items: Ints32, count: int) -> Lists:
    """This is a counting sort. Each list's start stands one place late until it is filled."""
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


@inline
def span(lists: Lists, number: int) -> range:
    """Return the places in `items` of one list."""
    return range(lists.start[number], lists.start[number + 1])


@inline
def among(item: int, items: Ints32, first: int, last: int) -> bool:
    """Tell whether items[first:last] has the item. Numba's own `in` would import SciPy."""
    found = False
    for i in range(first, last):
        found |= items[i] == item
    return found


@inline
def fill(array: np.ndarray, value: int) -> None:
    """Set every entry. This and `copy_to` compile far sooner than assigning to a slice does."""
    for i in range(len(array)):
        array[i] = value


@inline
def copy_to(target: np.ndarray, source: np.ndarray) -> None:
    """Overwrite the start of `target` with all of `source`."""
    for i in range(len(source)):
        target[i] = source[i]
