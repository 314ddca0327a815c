"""A hash set of integer rows. It numbers atoms, join keys and states, at any arity or size."""

import numpy as np
from numba import boolean, int64

from lightning_sketch.search.kernel import kernel, scramble


class RowSet:
    """Rows are numbered from 0 in the order in which they are first added."""

    def __init__(self, width: int) -> None:
        self._rows = np.empty((0, width), np.int64)
        self._slots = np.full(1, -1, np.int64)
        self._size = 0

    def __len__(self) -> int:
        return self._size

    @property
    def rows(self) -> np.ndarray:
        return self._rows[: self._size]

    def add(self, rows: np.ndarray) -> np.ndarray:
        """The number of each row, with new rows added."""
        if self._size + len(rows) > len(self._rows):
            old, capacity = self.rows, 1 << (self._size + len(rows)).bit_length()
            self._rows = np.empty((capacity, old.shape[1]), np.int64)
            self._slots = np.full(2 * capacity, -1, np.int64)
            _look_up(self._rows, self._slots, 0, old, True)
        rows = np.ascontiguousarray(rows, np.int64)
        numbers, self._size = _look_up(self._rows, self._slots, self._size, rows, True)
        return numbers

    def find(self, rows: np.ndarray) -> np.ndarray:
        """The number of each row, or -1 where it is absent."""
        rows = np.ascontiguousarray(rows, np.int64)
        return _look_up(self._rows, self._slots, self._size, rows, False)[0]


@kernel(int64[:, ::1], int64[::1], int64, int64[:, ::1], boolean)
def _look_up(
    stored: np.ndarray, slots: np.ndarray, size: int, rows: np.ndarray, add: bool
) -> tuple[np.ndarray, int]:
    numbers = np.empty(len(rows), np.int64)
    width, mask = rows.shape[1], len(slots) - 1
    for i in range(len(rows)):
        slot = 1
        for j in range(width):
            slot = scramble(slot + rows[i, j])
        slot &= mask
        while slots[slot] >= 0:
            j = 0
            while j < width and stored[slots[slot], j] == rows[i, j]:
                j += 1
            if j == width:
                break
            slot = (slot + 1) & mask
        if add and slots[slot] < 0:
            for j in range(width):
                stored[size, j] = rows[i, j]
            slots[slot] = size
            size += 1
        numbers[i] = slots[slot]
    return numbers, size
