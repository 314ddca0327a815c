"""How each candidate of an IW tree differs from the root."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, FloatMatrix, Ints, Ints32, Lists, Matrix, among
from lightning_sketch.kernels.compiling import in_place, inline, kernel
from lightning_sketch.kernels.vectors import add, copy


class Differences(NamedTuple):
    """A change is a literal that holds in a candidate and not in the root. Use the methods.

    Candidate i has the changes of candidate base[i], unless that is NONE, and then its own items.
    An item is a further change c, or ~c, which takes the base's change c back.
    """

    start: Ints
    items: Ints32
    base: Ints

    def of(self, candidate: int) -> np.ndarray:
        if self.base[candidate] == NONE:
            return self.items[self.start[candidate] : self.start[candidate + 1]]
        return self.lists(np.array([candidate])).items

    def lists(self, chosen: np.ndarray | None = None) -> Lists:
        """List the changes of the chosen candidates, or of all. That may take far more room."""
        if chosen is None and self.base.max(initial=NONE) == NONE:
            return Lists(self.start, self.items)
        return _lists(*self, np.arange(len(self.base)) if chosen is None else chosen)

    def numbered(self, atoms: np.ndarray, predicates: int) -> tuple[np.ndarray, "Differences"]:
        """Return the distinct changes on the first `predicates`, and the differences in those.

        The new differences have, in place of each literal, its place among the distinct ones.
        """
        literals, start, items = _numbered(self.start, self.items, atoms, predicates)
        return literals, Differences(start, items, self.base)

    def totals(self, values: np.ndarray) -> np.ndarray:
        """Return, for each candidate, the sum of values[change] over its changes."""
        return _totals(*self, values)

    def sums(
        self, table: np.ndarray, rows: np.ndarray, classes: np.ndarray, first: np.ndarray
    ) -> np.ndarray:
        """Return [classes, features]: the sum of table[rows[change]], for classes of equal sums.

        `classes` has each candidate's class, and `first` the first candidate of each, in order.
        """
        sums = np.zeros((len(first), table.shape[1]), np.float32)
        _add_rows(self, table, rows, classes, first, sums)
        return sums


@inline
def _change_of(item: int) -> int:
    return max(item, ~item)


@inline
def _items_of(start: Ints, candidate: int) -> range:
    return range(0, 0) if candidate == NONE else range(start[candidate], start[candidate + 1])


@kernel
def _lists(start: Ints, items: Ints32, base: Ints, chosen: Ints) -> Lists:
    most = 0
    for candidate in chosen:
        most += len(_items_of(start, candidate)) + len(_items_of(start, base[candidate]))
    ends = np.zeros(len(chosen) + 1, np.int64)
    changes = np.empty(most, np.int32)
    end = 0
    for place in range(len(chosen)):
        candidate = chosen[place]
        for i in _items_of(start, base[candidate]):
            if not among(~items[i], items, start[candidate], start[candidate + 1]):
                changes[end] = items[i]
                end += 1
        for i in _items_of(start, candidate):
            if items[i] >= 0:
                changes[end] = items[i]
                end += 1
        ends[place + 1] = end
    return Lists(ends, changes[:end])


@kernel
def _numbered(
    start: Ints, items: Ints32, atoms: Matrix, predicates: int
) -> tuple[Ints, Ints, Ints32]:
    # An atom leaves its root value in one direction only, so it can stand for its change.
    place_plus_one = np.zeros(len(atoms), np.int32)
    distinct = np.empty(min(len(atoms), len(items)), np.int64)
    count = 0
    ends = np.zeros(len(start), np.int64)
    new_items = np.empty(len(items), np.int32)
    end = 0
    for candidate in range(len(start) - 1):
        for i in range(start[candidate], start[candidate + 1]):
            atom = _change_of(items[i]) >> 1
            if place_plus_one[atom] == 0:
                if atoms[atom, 0] >= predicates:
                    continue
                distinct[count] = items[i]
                count += 1
                place_plus_one[atom] = count
            place = place_plus_one[atom] - 1
            new_items[end] = place if items[i] >= 0 else ~place
            end += 1
        ends[candidate + 1] = end
    return distinct[:count], ends, new_items[:end]


@kernel
def _totals(start: Ints, items: Ints32, base: Ints, values: Ints) -> Ints:
    totals = np.empty(len(base), np.int64)
    for candidate in range(len(base)):
        total = 0 if base[candidate] == NONE else totals[base[candidate]]
        for i in range(start[candidate], start[candidate + 1]):
            total += values[items[i]] if items[i] >= 0 else -values[~items[i]]
        totals[candidate] = total
    return totals


@in_place
def _add_rows(
    differences: Differences,
    table: FloatMatrix,
    rows: Ints,
    classes: Ints,
    first: Ints,
    sums: FloatMatrix,
) -> None:
    start, items, base = differences
    for number in range(len(first)):
        candidate = first[number]
        if base[candidate] != NONE:
            copy(sums[classes[base[candidate]]], sums[number])
        for i in range(start[candidate], start[candidate + 1]):
            add(table[rows[_change_of(items[i])]], sums[number], 1 if items[i] >= 0 else -1)
