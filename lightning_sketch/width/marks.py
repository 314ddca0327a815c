"""What IW(1) on the schemas has seen, and so which schemas and actions it can pass over."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Floats
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.tasks.join import Join, Joiner, fact_of, key_of
from lightning_sketch.tasks.patterns import term_range
from lightning_sketch.tasks.rows import room
from lightning_sketch.width.abstraction import Abstraction, abstract, is_seen, see


class Addable(NamedTuple):
    """A bound on the atoms that actions can add. Once all of them are seen, a schema is done."""

    keys: Bools  # per list of the index: whether an effect can have that object at that place
    counts: Floats  # [predicates]: the atoms that fit `keys`
    alike: Bools  # [predicates]: whether a key names a feature, as each place has one kind


class Marks(NamedTuple):
    """What a search has seen."""

    abstraction: Abstraction
    features: Bools
    atoms: Bools
    keys: Bools  # those that name a seen feature
    addable: Addable
    unseen: Floats  # [predicates]: the addable atoms that are yet to be seen


def no_marks(abstraction: Abstraction, bound: Addable, atoms: int) -> Marks:
    features = np.zeros(len(abstraction.features.rows) if len(abstraction.of_atom) else atoms, bool)
    keys = np.zeros_like(bound.keys)
    return Marks(abstraction, features, np.zeros(atoms, bool), keys, bound, bound.counts.copy())


def addable(join: Joiner, abstracted: bool) -> Addable:
    patterns, index, kinds = join.patterns, join.known, join.task.object_kinds()
    keys, counts = np.zeros(len(index.heads), bool), np.zeros(len(index.first_key), np.float32)
    alike = np.zeros(len(counts), bool)
    for predicate, arity in enumerate(join.task.arities.values()):
        adds = patterns.achievers.items[slice(*patterns.achievers.start[2 * predicate + 1 :][:2])]
        places = keys[index.first_key[predicate] + 1 :][: arity * index.objects]
        places = places.reshape(arity, index.objects)
        for pattern in adds:
            for position in range(arity):
                places[position] |= term_range(patterns, pattern, position)
        count = places.sum(1).prod(dtype=float) * (len(adds) > 0)
        counts[predicate] = count if count < 2**23 else np.inf  # past exact counting
        alike[predicate] = abstracted and all(len(set(kinds[place])) == 1 for place in places)
    return Addable(keys, counts, alike)


@inline
def mark(join: Join, marks: Marks, atom: int) -> bool:
    """Record that `atom` is true, and tell whether that is novel."""
    if marks.atoms[atom]:
        return False
    atoms = join.known.facts.rows[join.known.first_fluent :]
    predicate, fits = atoms[atom, 0], True
    for column in range(1, atoms.shape[1]):
        if atoms[atom, column] >= 0:
            fits &= marks.addable.keys[key_of(join.known, predicate, column, atoms[atom, column])]
    for column in range(atoms.shape[1] if fits and marks.addable.alike[predicate] else 0):
        if atoms[atom, column] >= 0:
            marks.keys[key_of(join.known, predicate, column, atoms[atom, column])] = True
    marks.atoms[atom] = True
    marks.unseen[predicate] -= fits
    abstract(marks.abstraction, atoms, atom)
    novel = not is_seen(marks.abstraction, marks.features, atom)
    see(marks.abstraction, marks.features, atom)
    return novel


@inline
def is_done(join: Join, marks: Marks, schema: int) -> bool:
    patterns = join.patterns
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        if patterns.truth[pattern] and marks.unseen[patterns.rows[pattern, 0]] > 0:
            return False
    return True


@inline
def _may_be_novel(join: Join, marks: Marks, pattern: int) -> bool:
    """Keys stand in for features where they can, as they are few enough to stay in the cache."""
    index, row, is_goal = join.known, join.cursor.row, marks.abstraction.is_goal
    atom = fact_of(join, pattern, True) - index.first_fluent
    if not marks.addable.alike[row[0]]:
        abstract(marks.abstraction, index.facts.rows[index.first_fluent :], atom)
        return not is_seen(marks.abstraction, marks.features, atom)
    for column in range(len(row)):
        if row[column] >= 0 and not marks.keys[key_of(index, row[0], column, row[column])]:
            return True
    return atom < len(is_goal) and is_goal[atom] and not marks.atoms[atom]


@inline
def adds_unseen(join: Join, marks: Marks) -> bool:
    patterns, schema = join.patterns, join.cursor.schema[0]
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        unseen = patterns.truth[pattern] and marks.unseen[patterns.rows[pattern, 0]] > 0
        if unseen and _may_be_novel(join, marks, pattern):
            return True
    return False


@inline
def is_short(join: Join, marks: Marks, effects: int) -> bool:
    """Whether one more action might find no room for its atoms or their features."""
    of_atom, features = marks.abstraction.of_atom, marks.abstraction.features
    return room(join.known.facts) < effects or room(features) < effects * of_atom.shape[1]
