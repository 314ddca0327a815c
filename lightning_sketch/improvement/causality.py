"""Causal windows: steps of a plan that can be made consecutive, and what the rest needs of them."""

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Ints, Lists, Matrix32, scramble
from lightning_sketch.kernels.compiling import inline, kernel

INSIDE, AFTER, BEFORE = 1, 2, 4  # the bits of a step's mark
FAILURES = 12  # steps that would make a window too large, after which it is left as it is


@inline
def _follow(
    reads: Lists, writes: Lists, marks: Ints, steps: range, side: int, touched: Ints, stamp: int
) -> None:
    """Mark with `side` each step that interferes with one before it that is inside or so marked.

    `touched` has a place for reading each literal and one for writing it, which get the `stamp`.
    """
    for step in steps:
        tied = marks[step] & INSIDE > 0
        for i in range(reads.start[step], reads.start[step + 1]):
            literal = reads.items[i]
            tied |= touched[2 * literal + 1] == stamp or touched[2 * (literal ^ 1) + 1] == stamp
        for i in range(writes.start[step], writes.start[step + 1]):
            literal = writes.items[i]
            tied |= touched[2 * (literal ^ 1)] == stamp or touched[2 * (literal ^ 1) + 1] == stamp
            tied |= touched[2 * literal] == stamp
        marks[step] = marks[step] | side if tied else marks[step] & ~side
        for i in range(reads.start[step], reads.start[step + tied]):
            touched[2 * reads.items[i]] = stamp
        for i in range(writes.start[step], writes.start[step + tied]):
            touched[2 * writes.items[i] + 1] = stamp


@inline
def _neighbour(rows: Matrix32, marks: Ints, step: int, random: int) -> int:
    """The nearest outside step on one side, mostly with one of this step's objects; or -1."""
    direction, column = 1 if random & 1 else -1, (random >> 1 & 0xFFFF) % rows.shape[1]
    item = rows[step, column] if column else -1
    while 0 <= step + direction < len(rows):
        step += direction
        shares = item < 0
        for j in range(1, rows.shape[1]):
            shares |= rows[step, j] == item
        if shares and not marks[step] & INSIDE:
            return step
    return -1


@kernel
def grow_window(
    rows: Matrix32, reads: Lists, writes: Lists, atoms: int, size: int, seed: int
) -> Ints:
    """Each step's mark. No step outside the window is both AFTER and BEFORE it."""
    marks, touched = np.zeros(len(rows), np.int64), np.zeros(4 * atoms, np.int64)
    members, count, failures, stamp = np.empty(size, np.int64), 1, 0, 0
    members[0] = first = last = (scramble(seed) >> 1 & 0xFFFFFFFF) % len(rows)
    marks[first] = INSIDE
    while True:
        stamp, done = stamp + 2, count == size or failures == FAILURES
        random = scramble(seed + stamp) >> 1 & (1 << 60) - 1
        step = first if done else _neighbour(rows, marks, members[(random >> 20) % count], random)
        if step < 0:
            failures += 1
            continue
        low, high = min(first, step), max(last, step)
        marks[step] |= INSIDE
        _follow(reads, writes, marks, range(low, high + 1), AFTER, touched, stamp)
        _follow(reads, writes, marks, range(high, low - 1, -1), BEFORE, touched, stamp + 1)
        if done:
            return marks
        between = 0
        for i in range(low, high + 1):
            between += marks[i] >= AFTER | BEFORE
        if between > size:
            marks[step], failures = 0, failures + 1
            continue
        first, last, count = low, high, 0
        for i in range(low, high + 1):
            if marks[i] >= AFTER | BEFORE:
                marks[i], members[count] = INSIDE, i
                count += 1


@kernel
def regress(reads: Lists, writes: Lists, steps: Ints, needed: Bools) -> None:
    """Turn the literals that are `needed` after the steps into those needed before them."""
    for place in range(len(steps) - 1, -1, -1):
        step = steps[place]
        for i in range(writes.start[step], writes.start[step + 1]):
            needed[writes.items[i]] = False
        for i in range(reads.start[step], reads.start[step + 1]):
            needed[reads.items[i]] = True
