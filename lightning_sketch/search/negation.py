"""What it takes, in the search's relaxation, to make a derived atom false.

A grounding lets a relaxation make any derived atom false for free, which leaves the search blind to
a goal such as (not (blocked)). Here each of the atom's rules must be blocked first. For the rules
d <- p, q and d <- r, that free operator is replaced by these, with a new atom for each rule:

    not p -> blocked-1      not q -> blocked-1      not r -> blocked-2
    blocked-1, blocked-2 -> not d

A recursive rule counts as blocked for free, since atoms that only keep each other true are false.
"""

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Lists, grouped, joined, owners, taken
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relevance import needed_literals


def with_negations(
    grounding: Grounding, goals: np.ndarray, predicates: np.ndarray
) -> tuple[Lists, Lists, int]:
    """Return the preconditions and the effects of all the operators, and the number of atoms.

    `predicates` has the predicate of each of the grounding's atoms.
    """
    preconditions = grounding.preconditions
    atoms = len(predicates)
    rules = grounding.rules()
    if not len(rules):
        return preconditions, grounding.effects, atoms

    heads = grounding.heads()
    can_block = ~_is_recursive(grounding, predicates)
    # For the negation of each derived atom: the rules that must be blocked
    rules_against = grouped(2 * heads[can_block], rules[can_block], 2 * atoms)

    def blockers_of(literals: np.ndarray) -> np.ndarray:
        return np.unique(taken(preconditions, taken(rules_against, literals).items).items ^ 1)

    # Only the negations get operators that something asks for, or that block a rule in turn.
    is_needed = needed_literals(np.union1d(preconditions.items, goals), blockers_of, atoms)
    negations = 2 * np.unique(heads[is_needed[2 * heads]])
    to_block = taken(rules_against, negations)
    is_blocked = 2 * (atoms + np.arange(len(to_block.items))) + 1  # a new literal for each rule
    conditions = taken(preconditions, to_block.items)

    kept = np.arange(rules[-1] + 1)  # all but the free operator
    all_preconditions = joined(
        taken(preconditions, kept),
        _each_alone(conditions.items ^ 1),
        Lists(to_block.start, is_blocked),
    )
    all_effects = joined(
        taken(grounding.effects, kept),
        _each_alone(is_blocked[owners(conditions)]),
        _each_alone(negations),
    )
    return all_preconditions, all_effects, atoms + len(is_blocked)


def _is_recursive(grounding: Grounding, predicates: np.ndarray) -> Bools:
    """Return whether each rule is recursive: some condition's predicate depends on its head's."""
    conditions = taken(grounding.preconditions, grounding.rules())
    rule_of = owners(conditions)
    # Number the predicates in the rules from 0, to keep the matrix small.
    ends = np.stack([predicates[grounding.heads()][rule_of], predicates[conditions.items >> 1]])
    involved, places = np.unique(ends, return_inverse=True)
    head, condition = places.reshape(2, -1)

    depends_on = np.zeros((len(involved), len(involved)), bool)
    depends_on[head, condition] = True
    for middle in np.intersect1d(head, condition):  # Warshall's transitive closure
        depends_on[depends_on[:, middle]] |= depends_on[middle]
    is_recursive = np.zeros(len(conditions.start) - 1, bool)
    is_recursive[rule_of[depends_on[condition, head]]] = True
    return is_recursive


def _each_alone(items: np.ndarray) -> Lists:
    return Lists(np.arange(len(items) + 1), items)
