"""The fixed point of h², in either direction: sweep over the operators until no pair is new.

A set is a row of bits. What its members stand for is up to the caller.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Ints,
    Lists,
    Matrix,
    array_of,
    copy_to,
    record,
    span,
)
from lightning_sketch.kernels.bits import count_ones, has, insert, mark_pairs
from lightning_sketch.kernels.compiling import inline

# Work is counted in units of about a nanosecond.
OPERATOR_WORK = 15
ROW_WORK = 10  # beside one for every few words of the row
WORDS_PER_WORK = 3
PAIR_WORK = 3

SWEEP = record(
    done=np.int64,  # operators, in this sweep
    is_downward=np.bool_,
    has_changed=np.bool_,  # whether this sweep has reached a new pair
    work=np.int64,
)


class Reached(NamedTuple):
    """These are the members and the pairs that have been reached so far."""

    singles: Ints
    pairs: Matrix  # [members, words]: those that each has been reached together with
    sweep: Annotated[np.ndarray, array_of(SWEEP)]  # [1]

    @property
    def work(self) -> int:
        return self.sweep["work"].item()


def reached_at_first(singles: Ints, pairs: Matrix) -> Reached:
    return Reached(singles, pairs, np.zeros(1, SWEEP))


@inline
def next_operator(reached: Reached, operators: int) -> int:
    """Return the next operator to try, or NONE after a sweep that has changed nothing.

    The sweeps go to and fro, so that a chain of operators is followed quickly in either direction.
    """
    sweep = reached.sweep[0]
    if sweep.done == operators:
        if not sweep.has_changed:
            return NONE
        sweep.done = 0
        sweep.has_changed = False
        sweep.is_downward = not sweep.is_downward
    sweep.done += 1
    sweep.work += OPERATOR_WORK
    return operators - sweep.done if sweep.is_downward else sweep.done - 1


@inline
def find_partners(reached: Reached, conditions: Lists, operator: int, partners: Ints) -> bool:
    """Write what may hold beside an operator's conditions, and tell whether they can all hold."""
    if not has_all(reached.singles, conditions, operator):
        return False
    copy_to(partners, reached.singles)
    for i in span(conditions, operator):
        narrow(reached, partners, reached.pairs[conditions.items[i]])
    return has_all(partners, conditions, operator)


@inline
def narrow(reached: Reached, partners: Ints, allowed: Ints) -> None:
    for word in range(len(partners)):
        partners[word] &= allowed[word]
    reached.sweep[0].work += ROW_WORK + len(partners) // WORDS_PER_WORK


@inline
def reach(reached: Reached, member: int, partners: Ints, allowed: Ints) -> None:
    """Record the member, and its pair with each of the partners that is allowed."""
    sweep = reached.sweep[0]
    row = reached.pairs[member]
    insert(reached.singles, member)
    any_new = 0
    for word in range(len(row)):
        any_new |= partners[word] & allowed[word] & ~row[word]
    sweep.work += ROW_WORK + len(row) // WORDS_PER_WORK
    if any_new:
        for word in range(len(row)):
            sweep.work += 1 + PAIR_WORK * count_ones(partners[word] & allowed[word] & ~row[word])
        mark_pairs(reached.pairs, member, partners, allowed)
        sweep.has_changed = True


@inline
def has_all(bits: Ints, lists: Lists, number: int) -> bool:
    """Tell whether the set has every item of one list."""
    found = True
    for i in span(lists, number):
        found &= has(bits, lists.items[i])
    return found
