"""What it takes, in the relaxation, to make a derived atom false.

Each of its rules must be blocked, by the opposite of one of its conditions. A recursive rule counts
as blocked for free, since atoms that only keep each other true are false.
"""

import numpy as np

from lightning_sketch.kernels.arrays import Lists, grouped, owners, taken
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relevance import needed_literals


def with_negations(
    grounding: Grounding, goals: np.ndarray, predicates: np.ndarray
) -> tuple[Lists, Lists, int]:
    """The needs and sets of its rows and of such further ones, and how many atoms they have.

    `predicates` has each atom's. A further atom says that a rule is blocked.
    """
    needs, sets, atoms, rules = grounding.needs, grounding.sets, len(predicates), grounding.rules()
    if not len(rules):
        return needs, sets, atoms
    heads, plain = grounding.heads(), ~_is_recursive(grounding, predicates)
    to_block = grouped(2 * heads[plain], rules[plain], 2 * atoms)  # per literal

    def step_back(literals: np.ndarray) -> np.ndarray:
        return np.unique(taken(needs, taken(to_block, literals).items).items ^ 1)

    needed = needed_literals(np.union1d(needs.items, goals), step_back, atoms)
    falsified = 2 * np.unique(heads[needed[2 * heads]])
    blocked = taken(to_block, falsified)
    markers = 2 * (atoms + np.arange(len(blocked.items))) + 1
    conditions = taken(needs, blocked.items)
    old = np.arange(rules[-1] + 1)  # without the row that makes them all false for free
    return (
        _joined(taken(needs, old), _singly(conditions.items ^ 1), Lists(blocked.start, markers)),
        _joined(taken(sets, old), _singly(markers[owners(conditions)]), _singly(falsified)),
        atoms + len(markers),
    )


def _is_recursive(grounding: Grounding, predicates: np.ndarray) -> np.ndarray:
    """[rules]: whether its head's predicate and a condition's are left when all acyclic ones go."""
    conditions, count = taken(grounding.needs, grounding.rules()), predicates.max() + 1
    pairs = (
        predicates[grounding.heads()][owners(conditions)] * count
        + predicates[conditions.items >> 1]
    )
    edges, before = np.unique(pairs), -1
    while before != (before := len(edges)):
        edges = edges[
            np.isin(edges // count, edges % count) & np.isin(edges % count, edges // count)
        ]
    return np.isin(np.arange(len(conditions.start) - 1), owners(conditions)[np.isin(pairs, edges)])


def _singly(items: np.ndarray) -> Lists:
    return Lists(np.arange(len(items) + 1), items)


def _joined(*parts: Lists) -> Lists:
    sizes = np.concatenate([[0], *(np.diff(part.start) for part in parts)])
    return Lists(sizes.cumsum(), np.concatenate([part.items for part in parts]).astype(np.int32))
