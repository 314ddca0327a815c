"""Sets of atoms as bits in 64-bit words, and literals.

A literal is 2 * atom + 1 if it says that the atom is true, and 2 * atom if it says that it is
false. So `literal >> 1` is its atom, `literal & 1` its sign, and `literal ^ 1` its opposite.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from lightning_sketch.kernels.arrays import Ints
from lightning_sketch.kernels.compiling import inline

trailing_zeros: Any = numbers.trailing_zeros


@inline
def words_for(atoms: int) -> int:
    return atoms // 64 + 1


def packed(members: np.ndarray, atoms: int) -> Ints:
    """Return words with room for so many atoms, in which the members' bits are set."""
    truth = np.zeros(64 * words_for(atoms), bool)
    truth[members] = True
    return np.packbits(truth, bitorder="little").view(np.int64)


def unpacked(bits: Ints) -> np.ndarray:
    """Return the numbers of the bits that are set."""
    return np.unpackbits(bits.view(np.uint8), bitorder="little").nonzero()[0]


def literal_mask(true: np.ndarray) -> np.ndarray:
    """Return whether each literal holds, from whether each atom is true."""
    return np.stack([~true, true], axis=1).ravel()


@inline
def has(bits: Ints, atom: int) -> bool:
    return (bits[atom >> 6] >> (atom & 63)) & 1 == 1


@inline
def flip(bits: Ints, atom: int) -> None:
    bits[atom >> 6] ^= 1 << (atom & 63)


@inline
def insert(bits: Ints, atom: int) -> None:
    bits[atom >> 6] |= 1 << (atom & 63)


@inline
def remove(bits: Ints, atom: int) -> None:
    bits[atom >> 6] &= ~(1 << (atom & 63))


@inline
def holds(bits: Ints, literal: int) -> bool:
    return (bits[literal >> 7] >> ((literal >> 1) & 63)) & 1 == literal & 1


@inline
def count_unmet(bits: Ints, literals: Ints) -> int:
    unmet = 0
    for literal in literals:
        if not holds(bits, literal):
            unmet += 1
    return unmet


@inline
def count_ones(word: int) -> int:
    ones = 0
    while word:
        word &= word - 1
        ones += 1
    return ones


@inline
def mark_pairs(pairs: np.ndarray, atom: int, bits: Ints, counted: Ints) -> bool:
    """Record `atom` beside each `counted` atom of the state, and tell whether any pair is new.

    `pairs` is [atoms, words]: for each atom, those that have been true together with it.
    """
    is_new = False
    for word in range(len(bits)):
        new = bits[word] & counted[word] & ~pairs[atom, word]
        pairs[atom, word] |= new
        while new:
            is_new = True
            partner = 64 * word + trailing_zeros(new)
            pairs[partner, atom >> 6] |= 1 << (atom & 63)
            new &= new - 1
    return is_new
