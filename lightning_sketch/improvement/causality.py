"""Causal windows: steps of a plan that can be made consecutive, and what the rest needs of them.

Two steps *interfere* if one writes an atom that the other reads, or if they write opposite
literals. Steps that do not can change places. So any set of steps can be brought together, if it
takes in every step that is chained by interference both after one of them and before another.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Lists, Matrix32
from lightning_sketch.kernels.compiling import inline, kernel, subroutine
from lightning_sketch.kernels.rows import scramble

MAX_FAILURES = 12  # tries at a further step, after which a window is left as it is


class Window(NamedTuple):
    """Each has an entry for each step. The last two are known only within the window's span."""

    is_inside: Bools
    must_follow: Bools  # some step inside
    must_precede: Bools


class _Chain(NamedTuple):
    """This records what the steps of a chain have touched. A new stamp clears it."""

    reads: Lists  # per step
    writes: Lists
    read_stamp: Ints  # [atoms]
    write_stamp: Ints  # [literals]
    stamp: Ints  # [1]


@kernel
def grow_window(
    rows: Matrix32, reads: Lists, writes: Lists, atoms: int, size: int, seed: int
) -> Window:
    """Grow a window of at most `size` steps from a random one, along shared objects."""
    steps = len(rows)
    window = Window(np.zeros(steps, np.bool_), np.zeros(steps, np.bool_), np.zeros(steps, np.bool_))
    stamps = np.zeros(atoms, np.int64), np.zeros(2 * atoms, np.int64), np.zeros(1, np.int64)
    chain = _Chain(reads, writes, *stamps)
    members = np.empty(size, np.int64)  # in the plan's order
    members[0] = _random_below(steps, seed)
    window.is_inside[members[0]] = True
    count = 1
    failures = 0
    while count < size and failures < MAX_FAILURES:
        seed += 3  # for the three random numbers of a turn
        member = members[_random_below(count, seed)]
        added = _neighbour(rows, window.is_inside, member, seed)
        if added == NONE:
            failures += 1
            continue
        first = min(members[0], added)
        last = max(members[count - 1], added)
        window.is_inside[added] = True
        if _mark_chains(chain, window, first, last) > size:
            window.is_inside[added] = False
            failures += 1
            continue
        count = 0
        for step in range(first, last + 1):
            if window.must_follow[step] and window.must_precede[step]:
                window.is_inside[step] = True
                members[count] = step
                count += 1
    _mark_chains(chain, window, members[0], members[count - 1])
    return window


@inline
def _random_below(bound: int, seed: int) -> int:
    return (scramble(seed) >> 1 & 0xFFFFFFFF) % bound


@inline
def _neighbour(rows: Matrix32, is_inside: Bools, step: int, seed: int) -> int:
    """Return the nearest outside step on a random side that shares a random object; or NONE.

    Where the random column holds no object, any step will do.
    """
    direction = 1 if _random_below(2, seed + 1) else -1
    column = _random_below(rows.shape[1], seed + 2)
    wanted = rows[step, column] if column else NONE
    while 0 <= step + direction < len(rows):
        step += direction
        fits = wanted == NONE
        for j in range(1, rows.shape[1]):
            fits |= rows[step, j] == wanted
        if fits and not is_inside[step]:
            return step
    return NONE


@subroutine
def _mark_chains(chain: _Chain, window: Window, first: int, last: int) -> int:
    """Mark what must follow and precede the window, and count the steps that must do both."""
    _follow(chain, window.is_inside, range(first, last + 1, 1), window.must_follow)
    _follow(chain, window.is_inside, range(last, first - 1, -1), window.must_precede)
    enclosed = 0
    for step in range(first, last + 1):
        if window.must_follow[step] and window.must_precede[step]:
            enclosed += 1
    return enclosed


@subroutine
def _follow(chain: _Chain, is_inside: Bools, steps: range, is_chained: Bools) -> None:
    """Mark each step that is inside, or that interferes with one that has been marked before it."""
    reads = chain.reads
    writes = chain.writes
    chain.stamp[0] += 1
    for step in steps:
        is_chained[step] = is_inside[step] or _interferes(chain, step)
        if is_chained[step]:
            for i in range(reads.start[step], reads.start[step + 1]):
                chain.read_stamp[reads.items[i] >> 1] = chain.stamp[0]
            for i in range(writes.start[step], writes.start[step + 1]):
                chain.write_stamp[writes.items[i]] = chain.stamp[0]


@inline
def _interferes(chain: _Chain, step: int) -> bool:
    stamp = chain.stamp[0]
    for i in range(chain.reads.start[step], chain.reads.start[step + 1]):
        literal = chain.reads.items[i]
        if chain.write_stamp[literal] == stamp or chain.write_stamp[literal ^ 1] == stamp:
            return True
    for i in range(chain.writes.start[step], chain.writes.start[step + 1]):
        literal = chain.writes.items[i]
        if chain.read_stamp[literal >> 1] == stamp or chain.write_stamp[literal ^ 1] == stamp:
            return True
    return False


@kernel
def regress(reads: Lists, writes: Lists, steps: Ints, is_needed: Bools) -> None:
    """Turn the literals that are needed after the steps into those that are needed before them."""
    for place in range(len(steps) - 1, -1, -1):
        step = steps[place]
        for i in range(writes.start[step], writes.start[step + 1]):
            is_needed[writes.items[i]] = False
        for i in range(reads.start[step], reads.start[step + 1]):
            is_needed[reads.items[i]] = True
