"""The kernels that tell where an old plan can be taken up again.

Place k is just before step k, and place len(steps) is the end.
"""

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Lists, copy_to
from lightning_sketch.kernels.bits import count_unmet
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, kernel, subroutine
from lightning_sketch.tasks.successors import Walker, applies, step


@in_place
def walk(walker: Walker, steps: Ints, first: int) -> int:
    """Take the steps from a place on while they apply, and return the place where that ends."""
    return _walk(borrow(walker), steps, first)


@kernel
def last_valid_start(walker: Walker, steps: Ints, goals: Ints, alarm: Ints) -> int:
    """Return the last place from which the steps are a plan for the walker's state.

    NONE says that there is none, or that the time is up.
    """
    walker = borrow(walker)
    start = walker.bits.copy()
    for first in range(len(steps), -1, -1):
        if alarm[0]:
            break
        stop = _walk(walker, steps, first)
        if stop == len(steps) and count_unmet(walker.bits, goals) == 0:
            return first
        if stop > first:
            copy_to(walker.bits, start)
    return NONE


@subroutine
def _walk(walker: Walker, steps: Ints, first: int) -> int:
    """A step that is NONE never applies."""
    for place in range(first, len(steps)):
        if steps[place] == NONE or not applies(walker, steps[place]):
            return place
        step(walker, steps[place])
    return len(steps)


@kernel
def regress_goals(
    reads: Lists, writes: Lists, goals: Ints, distances: Ints, first: int
) -> tuple[Bools, Ints]:
    """Regress the goals through the steps, back to the place `first`.

    Return which literals are needed there, and for each place from there on the sum of the
    `distances` of its needed literals. A step that achieves nothing needed adds no needs. A literal
    that a useful step destroys is not needed before it, as it has to be achieved again anyway.
    """
    last = len(reads.start) - 1
    is_needed = np.zeros(len(distances), np.bool_)
    sums = np.zeros(last + 1, np.int64)
    total = 0
    for goal in goals:
        if not is_needed[goal]:
            is_needed[goal] = True
            total += distances[goal]
    sums[last] = total

    for place in range(last - 1, first - 1, -1):
        is_useful = False
        for literal in writes.items[writes.start[place] : writes.start[place + 1]]:
            is_useful |= bool(is_needed[literal])
        if is_useful:
            for written in writes.items[writes.start[place] : writes.start[place + 1]]:
                atom = written >> 1
                for literal in range(2 * atom, 2 * atom + 2):
                    if is_needed[literal]:
                        is_needed[literal] = False
                        total -= distances[literal]
            for literal in reads.items[reads.start[place] : reads.start[place + 1]]:
                if not is_needed[literal]:
                    is_needed[literal] = True
                    total += distances[literal]
        sums[place] = total
    return is_needed, sums[first:]
