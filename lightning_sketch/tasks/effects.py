"""Applying a ground action to a state of bits, with its conditional effects and the rules.

Each function lists in `flipped` the literals that it made hold, and returns their number.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Ints, Lists, flip, grouped, holds, owners
from lightning_sketch.kernels.compiling import helper, inline
from lightning_sketch.tasks.grounding import Grounding

NOTHING = -1


class Rules(NamedTuple):
    """A grounding's rules, as rows of it."""

    users: Lists  # per literal: the rules that need it
    definers: Lists  # per atom: the rules that derive it


def index_rules(grounding: Grounding, atoms: int) -> Rules:
    needs, rules = grounding.needs, grounding.rules()
    if not len(rules):
        return Rules(*[grouped(rules, rules, 0)] * 2)
    first = needs.start[rules[0]]
    users = grouped(needs.items[first:], owners(needs)[first:], 2 * atoms)
    return Rules(users, grounding.definers(atoms))


def watchers_of(grounding: Grounding, atoms: int) -> Lists:
    """Per atom: the actions whose rarest need it is; and last, those that need no true atom."""
    needs = grounding.needs
    uses = np.bincount(needs.items, minlength=2 * atoms)
    keys = uses << 32 | np.arange(2 * atoms) >> 1
    keys[::2] = none = 1 << 62 | atoms
    rarest = np.full(len(needs.start), none)
    np.minimum.at(rarest, owners(needs), keys[needs.items])
    actions = np.arange(len(grounding.actions))
    return grouped(rarest[actions] & 0xFFFFFFFF, actions, atoms + 1)


@helper
def room(grounding: Grounding, bits: Ints) -> tuple[Ints, Ints]:
    """`flipped` and `fired`, for states of this size. An atom flips at most twice in an action."""
    rows = len(grounding.needs.start) - len(grounding.actions)
    return np.empty(2 * 64 * len(bits), np.int64), np.empty(rows, np.int64)


@inline
def lacking(needs: Lists, row: int, bits: Ints) -> int:
    """A literal that the row needs and that does not hold, or NOTHING."""
    for i in range(needs.start[row], needs.start[row + 1]):
        if not holds(bits, needs.items[i]):
            return needs.items[i]
    return NOTHING


@inline
def _set(literal: int, bits: Ints, flipped: Ints, flips: int) -> int:
    if holds(bits, literal):
        return flips
    flip(bits, literal >> 1)
    flipped[flips] = literal
    return flips + 1


@inline
def _net(bits: Ints, flipped: Ints, first: int, flips: int) -> int:
    """From `first` on, strike out each atom that was deleted and then added again."""
    for i in range(first, flips):
        if holds(bits, flipped[i]):
            flipped[first] = flipped[i]
            first += 1
        else:
            flip(bits, flipped[i] >> 1)  # so that its second entry fails too, and flips it back
    return first


@inline
def apply(grounding: Grounding, action: int, bits: Ints, flipped: Ints, fired: Ints) -> int:
    """Change the basic atoms. `fired` is room for the action's rows."""
    sets, flips = grounding.sets, 0
    if len(grounding.effects) == 0:
        for i in range(sets.start[action], sets.start[action + 1]):
            flips = _set(sets.items[i], bits, flipped, flips)
        return flips
    fired[0], count = action, 1
    for row in range(grounding.effects[action], grounding.effects[action + 1]):
        fired[count] = row
        count += lacking(grounding.needs, row, bits) == NOTHING
    for truth in range(2):  # deletes first
        for j in range(count):
            for i in range(sets.start[fired[j]], sets.start[fired[j] + 1]):
                if sets.items[i] & 1 == truth:
                    flips = _set(sets.items[i], bits, flipped, flips)
    return _net(bits, flipped, 0, flips)


@inline
def derive(grounding: Grounding, rules: Rules, bits: Ints, flipped: Ints, flips: int) -> int:
    """Bring the derived atoms up to date with the first `flips` of `flipped`.

    In each stratum, all that may rest on a lost literal is deleted, and then derived again if it
    can be (Gupta, Mumick and Subrahmanian's DRed).
    """
    needs, sets, users, definers = grounding.needs, grounding.sets, rules.users, rules.definers
    for stratum in range(len(grounding.strata) - 1):
        low, high, first, i = grounding.strata[stratum], grounding.strata[stratum + 1], flips, 0
        while i < flips:
            for j in range(users.start[flipped[i] ^ 1], users.start[(flipped[i] ^ 1) + 1]):
                if low <= users.items[j] < high:
                    flips = _set(sets.items[sets.start[users.items[j]]] ^ 1, bits, flipped, flips)
            i += 1
        for i in range(first, flips):
            for j in range(definers.start[flipped[i] >> 1], definers.start[(flipped[i] >> 1) + 1]):
                if lacking(needs, definers.items[j], bits) == NOTHING:
                    flips = _set(flipped[i] ^ 1, bits, flipped, flips)
                    break
        i = 0
        while i < flips:
            for j in range(users.start[flipped[i]], users.start[flipped[i] + 1]):
                rule = users.items[j]
                if low <= rule < high and lacking(needs, rule, bits) == NOTHING:
                    flips = _set(sets.items[sets.start[rule]], bits, flipped, flips)
            i += 1
        flips = _net(bits, flipped, first, flips)
    return flips


@inline
def take(
    grounding: Grounding, rules: Rules, action: int, bits: Ints, flipped: Ints, fired: Ints
) -> int:
    """`apply`, and then `derive`."""
    return derive(grounding, rules, bits, flipped, apply(grounding, action, bits, flipped, fired))
