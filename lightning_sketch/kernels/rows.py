"""Hashing and sorting rows of integers. A `RowSet` numbers atoms and states, of any length."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints, Matrix, Matrix32
from lightning_sketch.kernels.compiling import inline, kernel


class Table(NamedTuple):
    """This is a `RowSet` as kernels see it: a hash table with linear probing."""

    rows: Matrix  # [capacity, width]
    slots: Ints  # [2 * capacity]: row numbers, or NONE
    size: Ints  # [1]: the rows in use


class RowSet:
    """Rows are numbered from 0, in the order in which they are first added."""

    def __init__(self, width: int, capacity: int = 1) -> None:
        self.table = _empty_table(capacity, width)

    def __len__(self) -> int:
        return self.table.size.item()

    @property
    def rows(self) -> np.ndarray:
        table = self.table
        return table.rows[: table.size[0]]

    def reserve(self, more: int) -> None:
        """Make room for so many more rows. This may replace `table`."""
        if len(self) + more > len(self.table.rows):
            larger = _empty_table(len(self) + more, self.rows.shape[1])
            _look_up_all(larger, self.rows, True)
            self.table = larger  # only now, as another thread may be reading

    def add(self, rows: np.ndarray) -> np.ndarray:
        """Return the number of each row, and give one to each that is new."""
        self.reserve(len(rows))
        return _look_up_all(self.table, np.ascontiguousarray(rows, np.int64), True)

    def find(self, rows: np.ndarray) -> np.ndarray:
        """Return the number of each row, or NONE where it is absent."""
        return _look_up_all(self.table, np.ascontiguousarray(rows, np.int64), False)


def _empty_table(rows: int, width: int) -> Table:
    capacity = 1 << int(max(0, rows - 1)).bit_length()
    return Table(
        rows=np.empty((capacity, width), np.int64),
        slots=np.full(2 * capacity, NONE, np.int64),
        size=np.zeros(1, np.int64),
    )


@inline
def scramble(value: int) -> int:
    """Return a 64-bit hash whose low bits depend on all bits of `value`."""
    value = (value + 1) * 0x2545F4914F6CDD1D
    value = (value ^ (value >> 29 & 0x7FFFFFFFF)) * 0x1B03738712FAD5C9
    return value ^ (value >> 32 & 0xFFFFFFFF)


@inline
def slots_for(entries: int) -> int:
    """Return the size of a hash table for so many entries."""
    slots = 2
    while slots <= 2 * entries:
        slots *= 2
    return slots


@inline
def free_rows(table: Table) -> int:
    return len(table.rows) - table.size[0]


@inline
def look_up(table: Table, row: Ints, add: bool) -> int:
    """Return the row's number, or NONE. With `add` a new row gets one, and there must be room."""
    rows = table.rows
    slots = table.slots
    mixed = 0
    for j in range(len(row)):
        mixed = (mixed + row[j]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 40
    slot = scramble(mixed) & (len(slots) - 1)
    while slots[slot] != NONE:
        equal = 0
        while equal < len(row) and rows[slots[slot], equal] == row[equal]:
            equal += 1
        if equal == len(row):
            return slots[slot]
        slot = (slot + 1) & (len(slots) - 1)
    if add:
        number = table.size[0]
        for j in range(len(row)):
            rows[number, j] = row[j]
        slots[slot] = number
        table.size[0] += 1
    return slots[slot]


@kernel
def _look_up_all(table: Table, rows: Matrix, add: bool) -> Ints:
    numbers = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        numbers[i] = look_up(table, rows[i], add)
    return numbers


@inline
def _precedes(rows: Matrix32, first: int, second: int) -> bool:
    for j in range(rows.shape[1]):
        if rows[first, j] != rows[second, j]:
            return rows[first, j] < rows[second, j]
    return True


@inline
def sort_rows(rows: Matrix32, count: int, order: Ints, spare: Ints) -> None:
    """Put the numbers of the first `count` rows into `order`, sorted by a bottom-up merge sort."""
    for i in range(count):
        order[i] = i
    run = 1
    while run < count:
        for low in range(0, count - run, 2 * run):
            right = low + run
            high = min(right + run, count)
            if _precedes(rows, order[right - 1], order[right]):
                continue
            for i in range(run):
                spare[i] = order[low + i]
            left = 0
            place = low
            while left < run:
                if right == high or _precedes(rows, spare[left], order[right]):
                    order[place] = spare[left]
                    left += 1
                else:
                    order[place] = order[right]
                    right += 1
                place += 1
        run *= 2
