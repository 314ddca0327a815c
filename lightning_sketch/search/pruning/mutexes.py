"""Mutexes by h² (Haslum and Geffner): pairs of literals that hold in no reachable state.

A pair is reachable if it holds at the start, or if an action whose preconditions are pairwise
reachable achieves one literal, and achieves or leaves the other. All other pairs are mutexes. The
plain twin is `reachable_pairs` in tests/search/test_mutexes.py.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Bools,
    Ints,
    Lists,
    Matrix,
    among,
    copy_to,
    grouped,
    span,
    translated,
)
from lightning_sketch.kernels.bits import insert, literal_mask, packed, remove, words_for
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.pruning.pairs import (
    OPERATOR_WORK,
    Reached,
    find_partners,
    has_all,
    next_operator,
    reach,
    reached_at_first,
)
from lightning_sketch.tasks.grounding import EMPTY, Grounding


class _Tables(NamedTuple):
    """Each tracked literal has a *place* in a row of bits, and the lists hold those places."""

    all_preconditions: Lists  # per operator, as literals, with those that are not tracked
    preconditions: Lists
    effects: Lists
    undone: Lists  # the opposites of its effects
    action_of: Ints  # for the operators before the rules
    operators_of: Lists  # per action: itself and its conditional effects
    basic: Ints  # the literals of atoms that no rule derives
    reached: Reached
    can_fire: Bools  # [actions + conditional effects + rules]
    before: Ints  # scratch: what may hold as an operator fires
    after: Ints  # scratch: what may hold afterwards


class Mutexes:
    """These are the mutexes of a grounding, from a start in which the `true` atoms hold.

    They are valid once `advance` has returned True. Until then they include pairs that will yet be
    reached. The table takes a bit for each pair of tracked literals.

    A negative literal is tracked only if its atom is basic, and it is a precondition or
    `wanted`. Any other is taken to be possible together with anything.
    """

    def __init__(self, grounding: Grounding, true: Bools, wanted: np.ndarray = EMPTY) -> None:
        self._atoms = len(true)
        self._place = _places(grounding, len(true), wanted)
        places = self._place.max(initial=0) + 1
        at_start = self._places_of(np.flatnonzero(literal_mask(true)))
        singles = packed(at_start, places)
        pairs = np.zeros((places, len(singles)), np.int64)
        pairs[at_start] = singles

        effects = grounding.effects
        action_of = grounding.action_of()
        self._tables = _Tables(
            all_preconditions=grounding.preconditions,
            preconditions=translated(grounding.preconditions, self._place),
            effects=translated(effects, self._place),
            undone=translated(Lists(effects.start, effects.items ^ 1), self._place),
            action_of=action_of,
            operators_of=grouped(action_of, np.arange(len(action_of)), len(grounding.actions)),
            basic=~packed(grounding.heads(), places),
            reached=reached_at_first(singles, pairs),
            can_fire=np.zeros(len(action_of) + len(grounding.rules()), bool),
            before=np.empty_like(singles),
            after=np.empty_like(singles),
        )

    @property
    def work(self) -> int:
        return self._tables.reached.work

    def advance(self, work: int) -> bool:
        """Do about so much work, and tell whether every reachable pair has been found."""
        is_complete = _reach_pairs(self._tables, work, alarm())
        check_time()
        return is_complete

    def among(self, literals: np.ndarray) -> np.ndarray:
        """Return [literals, literals]: whether each pair is a mutex.

        A literal that can never hold is one even with itself.
        """
        places = self._place[literals]
        rows = self._tables.reached.pairs[places].view(np.uint8)
        is_reached = np.unpackbits(rows, axis=1, bitorder="little").view(bool)[:, places]
        is_tracked = places != NONE
        return ~is_reached & is_tracked & is_tracked[:, None]

    def any_among(self, literals: np.ndarray) -> bool:
        """Tell whether `among` has any mutex, in far less time. Once it has none, it never will."""
        places = self._places_of(literals)
        pairs = self._tables.reached.pairs
        return bool((packed(places, len(pairs)) & ~pairs[places]).any())

    def atom_pairs(self) -> Matrix:
        """Return [atoms, words]: for each atom, those that may be true together with it."""
        pairs = self._tables.reached.pairs
        return np.ascontiguousarray(pairs[: self._atoms, : words_for(self._atoms)])

    def applicable_actions(self) -> np.ndarray:
        """Return the numbers of the actions that have no mutex among their preconditions."""
        actions = len(self._tables.operators_of.start) - 1
        return np.flatnonzero(self._tables.can_fire[:actions])

    def _places_of(self, literals: np.ndarray) -> np.ndarray:
        places = self._place[literals]
        return places[places != NONE]


def _places(grounding: Grounding, atoms: int, wanted: np.ndarray) -> np.ndarray:
    """Return each literal's place, or NONE. The atoms come first, in words of their own."""
    is_tracked = np.zeros(2 * atoms, bool)
    is_tracked[grounding.preconditions.items] = True
    is_tracked[wanted] = True
    is_tracked[2 * grounding.heads()] = False
    negative = 2 * np.flatnonzero(is_tracked[::2])
    place = np.full(2 * atoms, NONE)
    place[1::2] = np.arange(atoms)
    place[negative] = 64 * words_for(atoms) + np.arange(len(negative))
    return place


@in_place
def _reach_pairs(tables: _Tables, work: int, alarm: Ints) -> bool:
    """Go on for so much work, and tell whether the fixed point has come."""
    tables = borrow(tables)
    reached = tables.reached
    limit = reached.sweep[0].work + work
    while reached.sweep[0].work < limit and not alarm[0]:
        operator = next_operator(reached, len(tables.can_fire))
        if operator == NONE:
            return True
        if find_partners(reached, tables.preconditions, operator, tables.before):
            tables.can_fire[operator] = True
            _fire(tables, operator)
    return False


@inline
def _fire(tables: _Tables, operator: int) -> None:
    """Pair each of the operator's effects with all that may hold after it."""
    after = tables.after
    copy_to(after, tables.before)
    if operator < len(tables.action_of):
        _apply_action(tables, operator)
    else:
        _insert_effects(tables, operator)  # a rule undoes nothing
    for i in span(tables.effects, operator):
        reach(tables.reached, tables.effects.items[i], after, after)


@inline
def _apply_action(tables: _Tables, operator: int) -> None:
    """Change `after` by all of an action's effects, given that this one of its operators fires."""
    after = tables.after
    for word in range(len(after)):
        after[word] &= tables.basic[word]  # the rules will derive the others anew
    siblings = tables.operators_of
    action = tables.action_of[operator]
    # Taking away only what is certain, and adding all that is possible, loses no reachable pair.
    for sibling in siblings.items[siblings.start[action] : siblings.start[action + 1]]:
        tables.reached.sweep[0].work += OPERATOR_WORK
        if _fires_with(tables, sibling, operator):
            for i in span(tables.undone, sibling):
                remove(after, tables.undone.items[i])
    for sibling in siblings.items[siblings.start[action] : siblings.start[action + 1]]:
        if has_all(tables.before, tables.preconditions, sibling):
            _insert_effects(tables, sibling)


@inline
def _insert_effects(tables: _Tables, operator: int) -> None:
    for i in span(tables.effects, operator):
        insert(tables.after, tables.effects.items[i])


@inline
def _fires_with(tables: _Tables, sibling: int, operator: int) -> bool:
    """Tell whether the sibling fires whenever the operator does. Untracked literals count here."""
    start = tables.all_preconditions.start
    literals = tables.all_preconditions.items
    is_implied = True
    for literal in literals[start[sibling] : start[sibling + 1]]:
        is_implied &= among(literal, literals, start[operator], start[operator + 1])
    return is_implied
