"""Dead ends by h² backwards from the goal (Alcázar and Torralba, ICAPS 2015).

A pair of atoms is *alive* if it may hold in a goal state, or before an action that may lead to a
state whose pairs are all alive. A pair that is reachable from the start but not alive is *dead*:
no plan leads on from a state that has it. Derived atoms and negative literals are in no pair.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NO_LISTS,
    NONE,
    Bools,
    Ints,
    Lists,
    Matrix,
    grouped,
    owners,
    span,
)
from lightning_sketch.kernels.bits import has, insert, packed, remove, unpacked
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.pruning.pairs import (
    Reached,
    find_partners,
    narrow,
    next_operator,
    reach,
    reached_at_first,
)
from lightning_sketch.tasks.grounding import Grounding

MOST_PAIRS = 20_000_000  # that are listed, at four bytes each


class _Actions(NamedTuple):
    """Each lists basic atoms for each action."""

    true_before: Lists
    false_before: Lists
    true_after: Lists  # those that it adds, and those that it needs and cannot delete
    changed: Lists  # by any of its effects, conditional or not


class _Tables(NamedTuple):
    actions: _Actions
    reachable: Matrix  # [atoms, words]
    alive: Reached
    is_useful: Bools  # [actions]
    partners: Ints  # scratch


class DeadEnds:
    """Its answers are valid once `advance` has returned True."""

    def __init__(self, grounding: Grounding, reachable: Matrix, goals: np.ndarray) -> None:
        """`reachable` is what `Mutexes.atom_pairs` gives."""
        atoms = len(reachable)
        is_basic = np.ones(atoms, bool)
        is_basic[grounding.heads()] = False
        self._basic = packed(np.flatnonzero(is_basic), atoms)

        in_goal_states = self._basic & ~packed(goals[goals & 1 == 0] >> 1, atoms)
        in_goal_states &= np.bitwise_and.reduce(reachable[goals[goals & 1 == 1] >> 1])
        pairs = reachable & in_goal_states
        pairs[unpacked(self._basic & ~in_goal_states)] = 0
        pairs[~is_basic] = 0
        self._tables = _Tables(
            actions=_atoms_of_actions(grounding, is_basic),
            reachable=reachable,
            alive=reached_at_first(in_goal_states, pairs),
            is_useful=np.zeros(len(grounding.actions), bool),
            partners=np.empty_like(in_goal_states),
        )

    @property
    def work(self) -> int:
        return self._tables.alive.work

    def advance(self, work: int) -> bool:
        """Do about so much work, and tell whether every pair that is alive has been found."""
        is_complete = _regress_pairs(self._tables, work, alarm())
        check_time()
        return is_complete

    def useful_actions(self) -> np.ndarray:
        """Return the numbers of the actions that do not always lead to a dead end."""
        return np.flatnonzero(self._tables.is_useful)

    def dead_pairs(self) -> Lists:
        """List, for each atom, those that it is dead beside. If that is too many, list nothing.

        An atom that is dead alone has none, as the actions that surely add it are not useful.
        """
        alive = self._tables.alive
        dead = self._tables.reachable & self._basic & ~alive.pairs
        atoms = np.intersect1d(np.flatnonzero(dead.any(axis=1)), unpacked(alive.singles))
        partners = []
        count = 0
        for atom in atoms:
            partners.append(unpacked(dead[atom]).astype(np.int32))
            count += len(partners[-1])
            if count > MOST_PAIRS:
                return NO_LISTS
        if not partners:
            return NO_LISTS
        return grouped(atoms.repeat(list(map(len, partners))), np.concatenate(partners), len(dead))


def _atoms_of_actions(grounding: Grounding, is_basic: Bools) -> _Actions:
    """A *use* is an action and an atom as one number, so that sets of uses can be compared."""
    atoms = len(is_basic)
    actions = len(grounding.actions)
    action_of = grounding.action_of()

    def uses_in(lists: Lists, first_operators: int, truth: bool) -> np.ndarray:
        operator = owners(lists)
        atom = lists.items >> 1
        is_chosen = (operator < first_operators) & (lists.items & 1 == truth) & is_basic[atom]
        return action_of[operator[is_chosen]] * atoms + atom[is_chosen]

    def by_action(*parts: np.ndarray) -> Lists:
        action, atom = np.divmod(np.concatenate(parts), atoms)
        return grouped(action, atom, actions)

    needed = uses_in(grounding.preconditions, actions, True)
    added = uses_in(grounding.effects, actions, True)
    maybe_added = uses_in(grounding.effects, len(action_of), True)
    maybe_deleted = uses_in(grounding.effects, len(action_of), False)
    return _Actions(
        true_before=by_action(needed),
        false_before=by_action(uses_in(grounding.preconditions, actions, False)),
        true_after=by_action(added, needed[~np.isin(needed, maybe_deleted)]),
        changed=by_action(maybe_added, maybe_deleted),
    )


@in_place
def _regress_pairs(tables: _Tables, work: int, alarm: Ints) -> bool:
    """Go on for so much work, and tell whether the fixed point has come."""
    tables = borrow(tables)
    alive = tables.alive
    limit = alive.sweep[0].work + work
    while alive.sweep[0].work < limit and not alarm[0]:
        action = next_operator(alive, len(tables.is_useful))
        if action == NONE:
            return True
        if find_partners(alive, tables.actions.true_after, action, tables.partners):
            tables.is_useful[action] = True
            _regress(tables, action)
    return False


@inline
def _regress(tables: _Tables, action: int) -> None:
    """Turn `partners` from what may hold after the action into what may before it, and pair that.

    Only a pair with a changed atom can be new.
    """
    actions = tables.actions
    before = tables.partners
    for i in span(actions.changed, action):
        insert(before, actions.changed.items[i])
    for i in span(actions.false_before, action):
        remove(before, actions.false_before.items[i])
    for i in span(actions.true_before, action):
        narrow(tables.alive, before, tables.reachable[actions.true_before.items[i]])
    for i in span(actions.changed, action):
        atom = actions.changed.items[i]
        if has(before, atom):
            reach(tables.alive, atom, before, tables.reachable[atom])
