"""The features by which IW(1) judges novelty: the atoms themselves, or their abstractions.

In Abstracted IW(1) (Aichmüller et al., arXiv 2605.18674), an atom has one feature per argument,
with the other arguments replaced by their types. A goal atom is a feature as a whole too.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Matrix, Matrix32
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.kernels.rows import RowSet, Table, look_up
from lightning_sketch.tasks.task import Task


class Features(NamedTuple):
    """Abstract features are numbered as they appear. In plain IW, the arrays are not used."""

    are_abstract: bool
    of_atom: Matrix32  # [atoms, arity + 1], or NONE until they are worked out
    table: Table
    kinds: Ints  # [objects]: equal for objects of the same types
    is_goal: Bools  # [atoms]
    row: Ints  # scratch for one feature


def make_features(task: Task, are_abstract: bool, atoms: int, capacity: int) -> Features:
    """Make room for so many atoms, and for so many abstract features."""
    width = 1 + task.symbols.max_arity
    if not are_abstract:
        atoms = capacity = 0
    is_goal = np.zeros(atoms, bool)
    if are_abstract:
        is_goal[task.goal_literals[task.goal_literals & 1 == 1] >> 1] = True
    return Features(
        are_abstract=are_abstract,
        of_atom=np.full((atoms, width), NONE, np.int32),
        table=RowSet(width, capacity).table,
        kinds=task.symbols.object_kinds(),
        is_goal=is_goal,
        row=np.zeros(width, np.int64),
    )


@inline
def compute_features(features: Features, atoms: Matrix, atom: int) -> None:
    """Fill in the atom's abstract features, if that is due. The table must have room for them."""
    if not features.are_abstract or features.of_atom[atom, 0] != NONE:
        return
    row = features.row
    for kept in range(1, len(row) + 1):  # the column of the argument that stays
        is_whole = kept == len(row)
        exists = features.is_goal[atom] if is_whole else kept == 1 or atoms[atom, kept] >= 0
        if not exists:
            features.of_atom[atom, kept - 1] = features.of_atom[atom, 0]  # a repeat does no harm
            continue
        row[0] = atoms[atom, 0]
        for column in range(1, len(row)):
            value = atoms[atom, column]
            stays = is_whole or column == kept or value < 0
            row[column] = value if stays else -2 - features.kinds[value]
        features.of_atom[atom, kept - 1] = look_up(features.table, row, True)


@kernel
def compute_all_features(features: Features, atoms: Matrix) -> None:
    for atom in range(len(atoms)):
        compute_features(features, atoms, atom)


@inline
def is_seen(features: Features, seen: Bools, atom: int) -> bool:
    """Tell whether every feature of the atom is among those `seen`."""
    if not features.are_abstract:
        return seen[atom]
    all_seen = True
    for j in range(features.of_atom.shape[1]):
        all_seen &= seen[features.of_atom[atom, j]]
    return all_seen


@inline
def see(features: Features, seen: Bools, atom: int) -> bool:
    """Add the atom's features to those `seen`, and tell whether any is new."""
    is_novel = not is_seen(features, seen, atom)
    if features.are_abstract:
        for j in range(features.of_atom.shape[1]):
            seen[features.of_atom[atom, j]] = True
    else:
        seen[atom] = True
    return is_novel
