"""The features by which novelty is judged: atoms, their abstractions, or pairs of atoms."""

from typing import NamedTuple

from lightning_sketch.kernels.arrays import Bools, Ints, Matrix, Matrix32, trailing_zeros
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.tasks.rows import Table, look_up


class Abstraction(NamedTuple):
    """The features of Abstracted IW(1), numbered as they appear. In plain IW, `of_atom` is empty.

    An atom has one feature per argument, with the other arguments replaced by their types. A goal
    atom is a feature too.
    """

    of_atom: Matrix32  # [atoms, arity + 1], where -1 is not yet worked out
    features: Table
    kinds: Ints  # [objects]: equal for objects of the same types
    is_goal: Bools  # [the first atoms]
    row: Ints  # room for one feature


@inline
def abstract(abstraction: Abstraction, atoms: Matrix, atom: int) -> None:
    """Work out the atom's features, if that is due. The table must have room for them."""
    of_atom, is_goal, row = abstraction.of_atom, abstraction.is_goal, abstraction.row
    if len(of_atom) == 0 or of_atom[atom, 0] >= 0:
        return
    for kept in range(1, len(row) + 1):
        whole = kept == len(row)
        exists = atom < len(is_goal) and is_goal[atom] if whole else atoms[atom, kept] >= 0
        if kept > 1 and not exists:
            of_atom[atom, kept - 1] = of_atom[atom, 0]
            continue
        for j in range(len(row)):
            value = atoms[atom, j]
            stays = whole or j in (0, kept) or value < 0
            row[j] = value if stays else -2 - abstraction.kinds[value]
        of_atom[atom, kept - 1] = look_up(abstraction.features, row, True)


@inline
def is_seen(abstraction: Abstraction, seen: Bools, atom: int) -> bool:
    if len(abstraction.of_atom) == 0:
        return seen[atom]
    result = True
    for j in range(abstraction.of_atom.shape[1]):
        result &= seen[abstraction.of_atom[atom, j]]
    return result


@inline
def see(abstraction: Abstraction, seen: Bools, atom: int) -> None:
    if len(abstraction.of_atom) == 0:
        seen[atom] = True
        return
    for j in range(abstraction.of_atom.shape[1]):
        seen[abstraction.of_atom[atom, j]] = True


@inline
def mark_pairs(pairs: Matrix, atom: int, bits: Ints, basic: Ints) -> bool:
    """Record `atom` beside every true basic atom, and tell whether any of these pairs is new."""
    novel = False
    for word in range(len(bits)):
        new = bits[word] & basic[word] & ~pairs[atom, word]
        pairs[atom, word] |= new
        while new:
            novel = True
            pairs[64 * word + trailing_zeros(new), atom >> 6] |= 1 << (atom & 63)
            new &= new - 1
    return novel


@kernel
def abstract_all(abstraction: Abstraction, atoms: Matrix) -> None:
    for atom in range(len(atoms)):
        abstract(abstraction, atoms, atom)
