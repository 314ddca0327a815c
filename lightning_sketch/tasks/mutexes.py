"""Mutexes by h² (Haslum and Geffner): pairs of literals that hold in no reachable state.

A pair is reachable if it holds at the start, or if an action whose preconditions are pairwise
reachable achieves one literal, and achieves or leaves the other. All other pairs are mutexes. The
plain twin is `reachable_pairs` in tests/tasks/test_mutexes.py.

A bundle of kernels holds only what has been imported. So import this module where it is first
needed, and other runs will not compile it.
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Ints,
    Lists,
    Matrix,
    among,
    array_of,
    copy_to,
    grouped,
    owners,
    record,
)
from lightning_sketch.kernels.bits import (
    count_ones,
    flip,
    has,
    insert,
    literal_mask,
    mark_pairs,
    packed,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.tasks.grounding import EMPTY, Grounding

# Work is counted in units of about a nanosecond.
OPERATOR_WORK = 20
ROW_WORK = 20  # beside one for each word of the row
PAIR_WORK = 4

SWEEP = record(
    operator=np.int64,  # the next
    has_changed=np.bool_,  # whether this sweep over the operators has reached a new pair
    work=np.int64,
)


class _Tables(NamedTuple):
    """Sets of literals are bits here, each at the place of its literal's number."""

    all_preconditions: Lists  # per operator
    preconditions: Lists  # the tracked ones of those
    effects: Lists
    action_of: Ints  # for the operators before the rules
    operators_of: Lists  # per action: itself and its conditional effects
    tracked: Ints
    basic: Ints  # the literals of atoms that no rule derives
    reached: Ints
    pairs: Matrix  # [literals, words]: those that each literal has been reached together with
    can_fire: Bools  # [actions + conditional effects + rules]
    before: Ints  # scratch: what may hold as an operator fires
    after: Ints  # scratch: what may hold afterwards
    sweep: Annotated[np.ndarray, array_of(SWEEP)]  # [1]


class Mutexes:
    """These are the mutexes of a grounding, from a start in which the `true` atoms hold.

    They are valid once `advance` has returned True. Until then they include pairs that will yet be
    reached. The table takes half a byte for each pair of atoms.

    A negative literal is tracked only if its atom is basic, and it is a precondition or
    `wanted`. Any other is taken to be possible together with anything.
    """

    def __init__(self, grounding: Grounding, true: Bools, wanted: np.ndarray = EMPTY) -> None:
        literals = 2 * len(true)
        is_basic = ~np.isin(np.arange(literals) >> 1, grounding.heads())
        is_tracked = np.arange(literals) & 1 == 1
        is_tracked[grounding.preconditions.items] = True
        is_tracked[wanted] = True
        is_tracked[::2] &= is_basic[::2]
        self._is_tracked = is_tracked

        at_start = np.flatnonzero(literal_mask(true) & is_tracked)
        reached = packed(at_start, literals)
        pairs = np.zeros((literals, len(reached)), np.int64)
        pairs[at_start] = reached

        needed = grounding.preconditions.items
        operators = owners(grounding.preconditions)[is_tracked[needed]]
        action_of = grounding.action_of()
        self._tables = _Tables(
            all_preconditions=grounding.preconditions,
            preconditions=grouped(operators, needed[is_tracked[needed]], grounding.operator_count),
            effects=grounding.effects,
            action_of=action_of,
            operators_of=grouped(action_of, np.arange(len(action_of)), len(grounding.actions)),
            tracked=packed(np.flatnonzero(is_tracked), literals),
            basic=packed(np.flatnonzero(is_basic), literals),
            reached=reached,
            pairs=pairs,
            can_fire=np.zeros(len(action_of) + len(grounding.rules()), bool),
            before=np.empty_like(reached),
            after=np.empty_like(reached),
            sweep=np.zeros(1, SWEEP),
        )

    @property
    def work(self) -> int:
        return self._tables.sweep["work"].item()

    def advance(self, work: int) -> bool:
        """Do about so much work, and tell whether every reachable pair has been found."""
        is_complete = _reach_pairs(self._tables, work, alarm())
        check_time()
        return is_complete

    def among(self, literals: np.ndarray) -> np.ndarray:
        """Return [literals, literals]: whether each pair is a mutex.

        A literal that can never hold is one even with itself.
        """
        rows = self._tables.pairs[literals].view(np.uint8)
        is_reached = np.unpackbits(rows, axis=1, bitorder="little").view(bool)[:, literals]
        is_tracked = self._is_tracked[literals]
        return ~is_reached & is_tracked & is_tracked[:, None]

    def any_among(self, literals: np.ndarray) -> bool:
        """Tell whether `among` has any mutex, in far less time. Once it has none, it never will."""
        tracked = literals[self._is_tracked[literals]]
        return bool((packed(tracked, len(self._is_tracked)) & ~self._tables.pairs[tracked]).any())

    def inapplicable_actions(self) -> np.ndarray:
        """Return the numbers of the actions that have a mutex among their preconditions."""
        actions = len(self._tables.operators_of.start) - 1
        return np.flatnonzero(~self._tables.can_fire[:actions])


@in_place
def _reach_pairs(tables: _Tables, work: int, alarm: Ints) -> bool:
    """Sweep over the operators until one sweep changes nothing, and tell whether that has come."""
    tables = borrow(tables)
    sweep = tables.sweep[0]
    limit = sweep.work + work
    while sweep.work < limit and not alarm[0]:
        if sweep.operator == len(tables.can_fire):
            if not sweep.has_changed:
                return True
            sweep.operator = 0
            sweep.has_changed = False
        sweep.work += OPERATOR_WORK
        if _may_fire(tables, sweep.operator):  # which leaves in `before` what may hold with it
            tables.can_fire[sweep.operator] = True
            _fire(tables, sweep.operator)
        sweep.operator += 1
    return False


@inline
def _may_fire(tables: _Tables, operator: int) -> bool:
    """If the operator may fire, this leaves in `before` what may hold as it does."""
    if not _has_preconditions(tables, tables.reached, operator):
        return False
    before = tables.before
    copy_to(before, tables.reached)
    for place in _places(tables.preconditions, operator):
        partners = tables.pairs[tables.preconditions.items[place]]
        for word in range(len(before)):
            before[word] &= partners[word]
        tables.sweep[0].work += ROW_WORK + len(before)
    return _has_preconditions(tables, before, operator)


@inline
def _fire(tables: _Tables, operator: int) -> None:
    """Pair each of the operator's effects with all that may hold after it."""
    sweep = tables.sweep[0]
    after = tables.after
    copy_to(after, tables.before)
    if operator < len(tables.action_of):
        _apply_action(tables, operator)
    else:
        _insert_effects(tables, operator)  # a rule undoes nothing
    for place in _places(tables.effects, operator):
        literal = tables.effects.items[place]
        if has(tables.tracked, literal):
            insert(tables.reached, literal)
            new_pairs = 0
            for word in range(len(after)):
                new = after[word] & tables.tracked[word] & ~tables.pairs[literal, word]
                new_pairs += count_ones(new)
            sweep.work += ROW_WORK + 2 * len(after) + PAIR_WORK * new_pairs
            if new_pairs:
                mark_pairs(tables.pairs, literal, after, tables.tracked)
                sweep.has_changed = True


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
        tables.sweep[0].work += OPERATOR_WORK
        if _fires_with(tables, sibling, operator):
            for place in _places(tables.effects, sibling):
                undone = tables.effects.items[place] ^ 1
                if has(after, undone):
                    flip(after, undone)
    for sibling in siblings.items[siblings.start[action] : siblings.start[action + 1]]:
        if _has_preconditions(tables, tables.before, sibling):
            _insert_effects(tables, sibling)


@inline
def _insert_effects(tables: _Tables, operator: int) -> None:
    for place in _places(tables.effects, operator):
        insert(tables.after, tables.effects.items[place])


@inline
def _fires_with(tables: _Tables, sibling: int, operator: int) -> bool:
    """Tell whether the sibling fires whenever the operator does. Untracked literals count here."""
    start = tables.all_preconditions.start
    literals = tables.all_preconditions.items
    is_implied = True
    for literal in literals[start[sibling] : start[sibling + 1]]:
        is_implied &= among(literal, literals, start[operator], start[operator + 1])
    return is_implied


@inline
def _has_preconditions(tables: _Tables, bits: Ints, operator: int) -> bool:
    has_all = True
    for place in _places(tables.preconditions, operator):
        has_all &= has(bits, tables.preconditions.items[place])
    return has_all


@inline
def _places(lists: Lists, number: int) -> range:
    return range(lists.start[number], lists.start[number + 1])
