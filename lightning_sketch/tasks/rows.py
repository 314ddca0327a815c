"""A hash set of integer rows. It numbers atoms and states, at any arity or size."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Matrix, Matrix32, scramble
from lightning_sketch.kernels.compiling import inline, kernel


class Table(NamedTuple):
    """A `RowSet` as kernels see it."""

    rows: Matrix  # [capacity, width]
    slots: Ints  # [2 * capacity]: row numbers, or -1
    size: Ints  # [1]: the rows in use


class RowSet:
    """Rows are numbered from 0 in the order in which they are first added."""

    def __init__(self, width: int) -> None:
        self.table = _empty(1, width)

    def __len__(self) -> int:
        return self.table.size.item()

    @property
    def rows(self) -> np.ndarray:
        table = self.table
        return table.rows[: table.size[0]]

    def reserve(self, more: int) -> None:
        """Make room for `more` rows. This may replace `table`."""
        if len(self) + more > len(self.table.rows):
            larger = _empty(1 << int(len(self) + more - 1).bit_length(), self.rows.shape[1])
            _look_up(larger, self.rows, True)
            self.table = larger  # only now, as another thread may be reading

    def add(self, rows: np.ndarray) -> np.ndarray:
        """The number of each row, with new rows added."""
        self.reserve(len(rows))
        return _look_up(self.table, np.ascontiguousarray(rows, np.int64), True)

    def find(self, rows: np.ndarray) -> np.ndarray:
        """The number of each row, or -1 where it is absent."""
        return _look_up(self.table, np.ascontiguousarray(rows, np.int64), False)


def _empty(capacity: int, width: int) -> Table:
    rows, slots = np.empty((capacity, width), np.int64), np.full(2 * capacity, -1, np.int64)
    return Table(rows, slots, np.zeros(1, np.int64))


@inline
def room(table: Table) -> int:
    return len(table.rows) - table.size[0]


@inline
def look_up(table: Table, row: Ints, add: bool) -> int:
    """The row's number, or -1. With `add`, for which there must be room, a new row gets one."""
    rows, slots, size = table.rows, table.slots, table.size
    mixed = 0
    for j in range(len(row)):
        mixed = (mixed + row[j]) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 40
    slot = scramble(mixed) & (len(slots) - 1)
    while slots[slot] >= 0:
        j = 0
        while j < len(row) and rows[slots[slot], j] == row[j]:
            j += 1
        if j == len(row):
            return slots[slot]
        slot = (slot + 1) & (len(slots) - 1)
    if add:
        for j in range(len(row)):
            rows[size[0], j] = row[j]
        slots[slot] = size[0]
        size[0] += 1
    return slots[slot]


@inline
def _precedes(rows: Matrix32, first: int, second: int) -> bool:
    for j in range(rows.shape[1]):
        if rows[first, j] != rows[second, j]:
            return rows[first, j] < rows[second, j]
    return True


@inline
def sort_rows(rows: Matrix32, count: int, order: Ints, spare: Ints) -> None:
    """Put the numbers of the first `count` rows into `order`, sorted, by merging runs."""
    for i in range(count):
        order[i] = i
    run = 1
    while run < count:
        for low in range(0, count - run, 2 * run):
            right, high = low + run, min(low + 2 * run, count)
            if _precedes(rows, order[right - 1], order[right]):
                continue
            for i in range(run):
                spare[i] = order[low + i]
            left, place = 0, low
            while left < run:
                if right == high or _precedes(rows, spare[left], order[right]):
                    order[place] = spare[left]
                    left += 1
                else:
                    order[place] = order[right]
                    right += 1
                place += 1
        run *= 2


@kernel
def _look_up(table: Table, rows: Matrix, add: bool) -> Ints:
    numbers = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        numbers[i] = look_up(table, rows[i], add)
    return numbers
