"""How a ground action is applied to a state of bits and undone, with all that ADL adds to that.

flips = step(walker, action)
...  # walker.bits is the successor, and walker.flipped[:flips] are the literals gained
undo(walker, flips)
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Ints, Lists, grouped, owners
from lightning_sketch.kernels.bits import flip, holds, packed, unpacked
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline, subroutine
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import EMPTY, Grounding


class Transitions(NamedTuple):
    """These are the tables for applying actions, which workers share."""

    grounding: Grounding
    rule_users: Lists  # per literal: the rules that have it as a condition
    definers: Lists  # per atom: the rules that derive it


class Walker(NamedTuple):
    """This is one worker's state at hand."""

    transitions: Transitions
    bits: Ints
    flipped: Ints  # the literals that the latest step made hold
    fired: Ints  # scratch for an action and those of its conditional effects that fire


def make_transitions(grounding: Grounding, atoms: int) -> Transitions:
    rules = grounding.rules()
    if not len(rules):
        no_lists = grouped(EMPTY, EMPTY, 0)
        return Transitions(grounding, no_lists, no_lists)
    preconditions = grounding.preconditions
    first = preconditions.start[rules[0]]
    users = grouped(preconditions.items[first:], owners(preconditions)[first:], 2 * atoms)
    return Transitions(grounding, users, grounding.definers(atoms))


def make_walker(transitions: Transitions, bits: Ints) -> Walker:
    grounding = transitions.grounding
    most_flips = 2 * 64 * len(bits)  # an atom may be deleted and added again
    most_fired = 1 + grounding.operator_count - len(grounding.actions)
    return Walker(transitions, bits, np.empty(most_flips, np.int64), np.empty(most_fired, np.int64))


def state_after(transitions: Transitions, atoms: int, start: State, actions: np.ndarray) -> State:
    """Take in turn those of the actions that apply."""
    walker = make_walker(transitions, packed(start, atoms))
    _walk(walker, np.array(actions, np.int64))
    return unpacked(walker.bits)


def watchers_of(grounding: Grounding, atoms: int) -> Lists:
    """List, for each atom, the actions that need it and no rarer one.

    Only the watchers of a state's atoms can apply in it, and those in one further list, which need
    no true atom at all.
    """
    preconditions = grounding.preconditions
    literals = np.arange(2 * atoms)
    uses = np.bincount(preconditions.items, minlength=2 * atoms)
    no_atom = 1 << 62 | atoms
    rarity = np.where(literals & 1, uses << 32 | literals >> 1, no_atom)
    rarest = np.full(grounding.operator_count, no_atom)
    np.minimum.at(rarest, owners(preconditions), rarity[preconditions.items])
    actions = np.arange(len(grounding.actions))
    return grouped(rarest[actions] & 0xFFFFFFFF, actions, atoms + 1)


@inline
def first_unmet(grounding: Grounding, operator: int, bits: Ints) -> int:
    """Return a precondition of the operator that does not hold, or NONE."""
    preconditions = grounding.preconditions
    for i in range(preconditions.start[operator], preconditions.start[operator + 1]):
        if not holds(bits, preconditions.items[i]):
            return preconditions.items[i]
    return NONE


@inline
def applies(walker: Walker, operator: int) -> bool:
    return first_unmet(walker.transitions.grounding, operator, walker.bits) == NONE


@inline
def conditionals_of(grounding: Grounding, action: int) -> range:
    if len(grounding.first_conditional) == 0:
        return range(0, 0)
    return range(grounding.first_conditional[action], grounding.first_conditional[action + 1])


@inline
def step(walker: Walker, action: int) -> int:
    """Apply an action. Return how many literals it made hold."""
    return derive(walker, apply_effects(walker, action))


@inline
def undo(walker: Walker, flips: int) -> None:
    """Take back the latest step. It reads only the walker's `bits` and `flipped`."""
    for i in range(flips):
        flip(walker.bits, walker.flipped[i] >> 1)


@inline
def apply_effects(walker: Walker, action: int) -> int:
    """Do the first half of `step`, which changes the basic atoms."""
    grounding = walker.transitions.grounding
    if len(grounding.first_conditional):
        return _apply_conditionally(walker, action)
    flips = 0
    for i in range(grounding.effects.start[action], grounding.effects.start[action + 1]):
        flips = make_hold(walker, grounding.effects.items[i], flips)
    return flips


@inline
def derive(walker: Walker, flips: int) -> int:
    """Do the second half of `step`, which brings the derived atoms up to date."""
    for stratum in range(len(walker.transitions.grounding.first_rule) - 1):
        flips = _derive_stratum(walker, stratum, flips)
    return flips


@inline
def make_hold(walker: Walker, literal: int, flips: int) -> int:
    """Make one literal hold, as a part of a step. Return the new number of flips."""
    if holds(walker.bits, literal):
        return flips
    flip(walker.bits, literal >> 1)
    walker.flipped[flips] = literal
    return flips + 1


@subroutine
def _apply_conditionally(walker: Walker, action: int) -> int:
    """All conditions are read before anything changes, and deletes come before adds."""
    grounding = walker.transitions.grounding
    effects = grounding.effects
    walker.fired[0] = action
    fired = 1
    for conditional in conditionals_of(grounding, action):
        if applies(walker, conditional):
            walker.fired[fired] = conditional
            fired += 1
    flips = 0
    for sign in range(2):
        for operator in walker.fired[:fired]:
            for i in range(effects.start[operator], effects.start[operator + 1]):
                if effects.items[i] & 1 == sign:
                    flips = make_hold(walker, effects.items[i], flips)
    return _net_flips(walker, 0, flips)


@subroutine
def _derive_stratum(walker: Walker, stratum: int, flips: int) -> int:
    """This is Gupta, Mumick and Subrahmanian's DRed: delete, derive again, and insert."""
    grounding = walker.transitions.grounding
    users = walker.transitions.rule_users
    definers = walker.transitions.definers
    flipped = walker.flipped
    first_rule = grounding.first_rule[stratum]
    last_rule = grounding.first_rule[stratum + 1]
    first_flip = flips

    # Delete all that may rest on a lost literal. Both loops over `flipped` extend it as they go.
    i = 0
    while i < flips:
        lost = flipped[i] ^ 1
        for j in range(users.start[lost], users.start[lost + 1]):
            if first_rule <= users.items[j] < last_rule:
                flips = make_hold(walker, _head(grounding, users.items[j]) ^ 1, flips)
        i += 1

    # Derive again each deleted atom that some rule still supports.
    for i in range(first_flip, flips):
        atom = flipped[i] >> 1
        for j in range(definers.start[atom], definers.start[atom + 1]):
            if applies(walker, definers.items[j]):
                flips = make_hold(walker, 2 * atom + 1, flips)
                break

    # Derive what follows from the gained literals.
    i = 0
    while i < flips:
        for j in range(users.start[flipped[i]], users.start[flipped[i] + 1]):
            rule = users.items[j]
            if first_rule <= rule < last_rule and applies(walker, rule):
                flips = make_hold(walker, _head(grounding, rule), flips)
        i += 1
    return _net_flips(walker, first_flip, flips)


@inline
def _head(grounding: Grounding, rule: int) -> int:
    return grounding.effects.items[grounding.effects.start[rule]]


@inline
def _net_flips(walker: Walker, first: int, flips: int) -> int:
    """From `first` on, strike out each atom that was deleted and then added again."""
    kept = first
    for i in range(first, flips):
        literal = walker.flipped[i]
        if holds(walker.bits, literal):
            walker.flipped[kept] = literal
            kept += 1
        else:
            flip(walker.bits, literal >> 1)  # so that its second entry fails too, and flips it back
    return kept


@in_place
def _walk(walker: Walker, actions: Ints) -> None:
    walker = borrow(walker)
    for action in actions:
        if applies(walker, action):
            step(walker, action)
