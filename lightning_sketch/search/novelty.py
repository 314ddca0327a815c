"""A state's novelty among those of its partition, as in BFWS (Lipovetzky and Geffner, AAAI 2017).

It is 1 if one of its atoms is new there, 2 if a pair is, and else 3. When there are more partitions
than tables, the oldest table is used again, which only changes the order of the search.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Cube, Ints, Matrix, flip, has, scramble, trailing_zeros
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.width.abstraction import mark_pairs

OLD = 3
PARTITIONS = 1 << 16  # that are told apart
# Pairs are kept if so many tables fit, and if marking a state takes no more words than this.
MIN_TABLES, MAX_MARKING = 64, 4000


class Novelty(NamedTuple):
    keys: Ints  # [PARTITIONS]: a hash table without probing
    numbers: Ints  # [PARTITIONS + 1]: of each key's tables; and last, how many have been given out
    singles: Matrix  # [tables, words]
    pairs: Cube  # [tables, atoms, words], with no atoms where that would be too large
    everything: Ints  # a bit for each atom


def make_novelty(atoms: int, true: int, memory: int) -> Novelty:
    """For states with about so many `true` atoms, in about so many bytes."""
    words = atoms // 64 + 1
    singles = min(PARTITIONS, max(1, memory // (32 * words)))
    tables = min(PARTITIONS, memory // (8 * words * max(1, atoms)))
    wide = tables >= MIN_TABLES and true * words <= MAX_MARKING
    return Novelty(
        keys=np.full(PARTITIONS, -1),
        numbers=np.zeros(PARTITIONS + 1, np.int64),
        singles=np.empty((singles, words), np.int64),
        pairs=np.empty((tables, atoms, words) if wide else (1, 0, words), np.int64),
        everything=np.full(words, -1),
    )


@inline
def table_of(novelty: Novelty, partition: int) -> int:
    slot = scramble(partition) & (PARTITIONS - 1)
    if novelty.keys[slot] != partition:
        number = novelty.numbers[slot] = novelty.numbers[PARTITIONS]
        novelty.keys[slot], novelty.numbers[PARTITIONS] = partition, number + 1
        singles = novelty.singles[number % len(novelty.singles)]
        pairs = novelty.pairs[number % len(novelty.pairs)]
        for word in range(len(singles)):
            singles[word] = 0
        for atom in range(len(pairs)):
            for word in range(len(singles)):
                pairs[atom, word] = 0
    return novelty.numbers[slot]


@inline
def mark_state(novelty: Novelty, table: int, bits: Ints) -> int:
    """Record the whole state, and return its novelty."""
    singles = novelty.singles[table % len(novelty.singles)]
    pairs = novelty.pairs[table % len(novelty.pairs)]
    found = OLD
    for word in range(len(bits)):
        found = 1 if bits[word] & ~singles[word] else found
        singles[word] |= bits[word]
    for word in range(len(bits) if len(pairs) else 0):
        rest = bits[word]
        while rest:
            row, new = pairs[64 * word + trailing_zeros(rest)], 0
            for other in range(len(bits)):
                new |= bits[other] & ~row[other]
                row[other] |= bits[other]
            found = min(found, 2) if new else found
            rest &= rest - 1
    return found


@inline
def mark_step(novelty: Novelty, table: int, bits: Ints, flipped: Ints, flips: int) -> int:
    """`mark_state` for a state whose parent has been recorded in the same table."""
    singles = novelty.singles[table % len(novelty.singles)]
    pairs = novelty.pairs[table % len(novelty.pairs)]
    found = OLD
    for i in range(flips):
        if flipped[i] & 1:
            if not has(singles, flipped[i] >> 1):
                flip(singles, flipped[i] >> 1)
                found = 1
            if len(pairs) and mark_pairs(pairs, flipped[i] >> 1, bits, novelty.everything):
                found = min(found, 2)
    return found
