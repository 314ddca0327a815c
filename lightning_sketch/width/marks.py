"""The novelty table of IW(1) on the schemas, and which schemas it lets the search skip.

A join is costly, and is pointless for a schema that can add nothing new. So the table also counts,
for each predicate, the atoms that an action might add and that are yet to be seen. "Might add" goes
by the parameters' ranges alone: (at ?t ?l) might add each truck at each location.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import BoolMatrix, Bools, Doubles
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.kernels.rows import free_rows
from lightning_sketch.tasks.join import Join, fact_of
from lightning_sketch.tasks.patterns import Patterns, effects_of
from lightning_sketch.tasks.symbols import Symbols
from lightning_sketch.width.abstraction import Features, compute_features, is_seen, see


class Addable(NamedTuple):
    """An atom counts as addable if some add effect can have each of its objects in that place."""

    fits: BoolMatrix  # [predicates * max arity, objects]: a row for each argument of each predicate
    counts: Doubles  # [predicates]: of such atoms


class Marks(NamedTuple):
    """This is what one search has seen."""

    features: Features
    addable: Addable
    seen_features: Bools
    seen_atoms: Bools
    unseen: Doubles  # [predicates]: how many addable atoms are yet to be seen


def find_addable(symbols: Symbols, patterns: Patterns) -> Addable:
    fits = np.zeros((len(symbols.predicates), symbols.max_arity, len(symbols.objects)), bool)
    counts = np.zeros(len(symbols.predicates))
    for predicate, arity in enumerate(symbols.arities.values()):
        for effect in patterns.adders(predicate):
            for position in range(arity):
                fits[predicate, position] |= patterns.term_range(effect, position)
        if len(patterns.adders(predicate)):
            counts[predicate] = fits[predicate, :arity].sum(axis=1).prod(dtype=float)
    return Addable(fits.reshape(len(fits) * symbols.max_arity, -1), counts)


def no_marks(features: Features, addable: Addable, atoms: int) -> Marks:
    return Marks(
        features=features,
        addable=addable,
        seen_features=np.zeros(len(features.table.rows) if features.are_abstract else atoms, bool),
        seen_atoms=np.zeros(atoms, bool),
        unseen=addable.counts.copy(),
    )


@inline
def mark(join: Join, marks: Marks, atom: int) -> bool:
    """Record that the atom is true, and tell whether that is novel."""
    if marks.seen_atoms[atom]:
        return False
    marks.seen_atoms[atom] = True
    atoms = join.known.facts.rows[join.known.first_fluent :]
    predicate = atoms[atom, 0]
    max_arity = atoms.shape[1] - 1
    is_addable = True
    for position in range(max_arity):
        argument = atoms[atom, 1 + position]
        if argument >= 0:
            is_addable &= marks.addable.fits[predicate * max_arity + position, argument]
    if is_addable:
        marks.unseen[predicate] -= 1
    compute_features(marks.features, atoms, atom)
    return see(marks.features, marks.seen_features, atom)


@inline
def _has_unseen_atoms(join: Join, marks: Marks, effect: int) -> bool:
    return join.patterns.truth[effect] and marks.unseen[join.patterns.rows[effect, 0]] > 0


@inline
def schema_may_add_unseen(join: Join, marks: Marks, schema: int) -> bool:
    for effect in effects_of(join.patterns, schema):  # noqa: SIM110, as Numba has no generators
        if _has_unseen_atoms(join, marks, effect):
            return True
    return False


@inline
def action_adds_unseen(join: Join, marks: Marks) -> bool:
    """Tell whether the join's action adds an atom with a feature that is not yet seen."""
    index = join.known
    for effect in effects_of(join.patterns, join.cursor[0].schema):
        if _has_unseen_atoms(join, marks, effect):
            atom = fact_of(join, effect, True) - index.first_fluent
            compute_features(marks.features, index.facts.rows[index.first_fluent :], atom)
            if not is_seen(marks.features, marks.seen_features, atom):
                return True
    return False


@inline
def lacks_room(join: Join, marks: Marks, new_atoms: int) -> bool:
    """Tell whether so many more atoms, or their features, might not fit in their tables."""
    features = marks.features
    if join.known.is_open and free_rows(join.known.facts) < new_atoms:
        return True
    return features.are_abstract and free_rows(features.table) < new_atoms * len(features.row)
