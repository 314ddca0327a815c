"""A state's novelty among those of its partition, as in BFWS (Lipovetzky and Geffner, AAAI 2017).

It is 1 if one of its atoms is new there, 2 if a pair is, and else 3. When there are more partitions
than tables, the oldest table is used again, which only changes the order of the search.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Cube, Ints, Matrix, fill
from lightning_sketch.kernels.bits import flip, has, mark_pairs, trailing_zeros, words_for
from lightning_sketch.kernels.compiling import inline, subroutine
from lightning_sketch.kernels.rows import scramble

NEW_ATOM, NEW_PAIR, NOT_NOVEL = 1, 2, 3
PARTITIONS = 1 << 16  # that are told apart
# Pairs are kept only if so many tables fit, and if marking a state takes no more words than this.
MIN_TABLES = 64
MAX_MARKING = 4000


class Novelty(NamedTuple):
    keys: Ints  # [PARTITIONS]: a hash table without probing
    numbers: Ints  # [PARTITIONS]: of each key's tables
    given_out: Ints  # [1]: how many numbers have been
    singles: Matrix  # [tables, words]
    pairs: Cube  # [tables, atoms, words], with no atoms where that would be too large
    everything: Ints  # a bit for each atom


def make_novelty(atoms: int, true: int, memory: int) -> Novelty:
    """Make tables for states with about so many `true` atoms, in about so many bytes."""
    words = words_for(atoms)
    single_tables = min(PARTITIONS, max(1, memory // (32 * words)))
    pair_tables = min(PARTITIONS, memory // (8 * words * max(1, atoms)))
    has_pairs = pair_tables >= MIN_TABLES and true * words <= MAX_MARKING
    return Novelty(
        keys=np.full(PARTITIONS, NONE),
        numbers=np.zeros(PARTITIONS, np.int64),
        given_out=np.zeros(1, np.int64),
        singles=np.empty((single_tables, words), np.int64),
        pairs=np.empty((pair_tables, atoms, words) if has_pairs else (1, 0, words), np.int64),
        everything=np.full(words, -1),
    )


@subroutine
def table_of(novelty: Novelty, partition: int) -> int:
    """Return the number of the partition's tables, which are cleared if it is new."""
    slot = scramble(partition) & (PARTITIONS - 1)
    if novelty.keys[slot] != partition:
        number = novelty.given_out[0]
        novelty.given_out[0] += 1
        novelty.keys[slot] = partition
        novelty.numbers[slot] = number
        fill(novelty.singles[number % len(novelty.singles)], 0)
        pairs = novelty.pairs[number % len(novelty.pairs)]
        for atom in range(len(pairs)):
            fill(pairs[atom], 0)
    return novelty.numbers[slot]


@subroutine
def mark_state(novelty: Novelty, table: int, bits: Ints) -> int:
    """Record the whole state, and return its novelty."""
    singles = novelty.singles[table % len(novelty.singles)]
    pairs = novelty.pairs[table % len(novelty.pairs)]
    new_atoms = 0
    for word in range(len(bits)):
        new_atoms |= bits[word] & ~singles[word]
        singles[word] |= bits[word]
    new_partners = 0
    for word in range(len(bits) if len(pairs) else 0):
        rest = bits[word]
        while rest:
            partners = pairs[64 * word + trailing_zeros(rest)]
            for other in range(len(bits)):
                new_partners |= bits[other] & ~partners[other]
                partners[other] |= bits[other]
            rest &= rest - 1
    if new_atoms:
        return NEW_ATOM
    return NEW_PAIR if new_partners else NOT_NOVEL


@inline
def mark_step(novelty: Novelty, table: int, bits: Ints, step: Ints) -> int:
    """Do the same sooner, for a state whose parent has been recorded in the same table."""
    singles = novelty.singles[table % len(novelty.singles)]
    pairs = novelty.pairs[table % len(novelty.pairs)]
    found = NOT_NOVEL
    for literal in step:
        if literal & 1:
            atom = literal >> 1
            if not has(singles, atom):
                flip(singles, atom)
                found = NEW_ATOM
            if len(pairs) and mark_pairs(pairs, atom, bits, novelty.everything):
                found = min(found, NEW_PAIR)
    return found


@inline
def state_work(novelty: Novelty) -> int:
    """Return the work of `mark_state`, in units of about a nanosecond."""
    return len(novelty.everything) * (2 + novelty.pairs.shape[1] // 8)


@inline
def step_work(novelty: Novelty, flips: int) -> int:
    words = len(novelty.everything) if novelty.pairs.shape[1] else 0
    return flips * (4 + words)
