"""How a ground action is applied to a state of bits and undone, with ADL and with numbers.

flips = step(walker, action)
...  # walker.bits is the successor, and walker.flipped[:flips] are the literals gained
undo(walker, flips)
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Lists, grouped, owners
from lightning_sketch.kernels.bits import flip, has, holds, packed, trailing_zeros, unpacked
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline, subroutine
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import EMPTY, Grounding
from lightning_sketch.tasks.numbers import (
    BITS,
    Registers,
    are_valid,
    commit,
    forget,
    make_registers,
    margin,
    prepare,
    restore,
)


class Transitions(NamedTuple):
    """These are the tables for applying actions, which workers share."""

    grounding: Grounding
    rule_users: Lists  # per literal: the rules that have it as a condition
    definers: Lists  # per atom: the rules that derive it
    may_fail: Bools  # [actions]: whether its updates can be invalid. It is empty if none can.


class Walker(NamedTuple):
    """This is one worker's state at hand."""

    transitions: Transitions
    bits: Ints
    flipped: Ints  # the literals that the latest step made hold
    fired: Ints  # scratch for an action and those of its conditional effects that fire
    registers: Registers


def make_transitions(grounding: Grounding, atoms: int) -> Transitions:
    rules = grounding.rules()
    if not len(rules):
        no_lists = grouped(EMPTY, EMPTY, 0)
        return Transitions(grounding, no_lists, no_lists, _may_fail(grounding))
    preconditions = grounding.preconditions
    first = preconditions.start[rules[0]]
    users = grouped(preconditions.items[first:], owners(preconditions)[first:], 2 * atoms)
    return Transitions(grounding, users, grounding.definers(atoms), _may_fail(grounding))


def _may_fail(grounding: Grounding) -> Bools:
    """An action fails if an update gives no value, or if it assigns what it also changes else."""
    if not grounding.numbers.variables:
        return np.zeros(0, bool)
    updates = grounding.numbers.updates[grounding.updates.items]
    actions = grounding.action_of()[owners(grounding.updates)]
    targets = actions << 32 | updates["variable"]
    _, places, counts = np.unique(targets, return_inverse=True, return_counts=True)
    may_clash = ~updates["is_additive"] & (counts[places] > 1)
    failing = actions[may_clash | ~updates["is_safe"]]
    return np.isin(np.arange(len(grounding.actions) if len(failing) else 0), failing)


def make_walker(transitions: Transitions, bits: Ints, values: Ints | None = None) -> Walker:
    """The words of the values are the first of `bits`, unless they are given apart."""
    grounding = transitions.grounding
    if values is None:
        values = bits[: grounding.numbers.variables]
    most_flips = 2 * 64 * len(bits)  # an atom may be deleted and added again
    most_fired = 1 + grounding.operator_count - len(grounding.actions)
    return Walker(
        transitions=transitions,
        bits=bits,
        flipped=np.empty(most_flips, np.int64),
        fired=np.empty(most_fired, np.int64),
        registers=make_registers(grounding.numbers, grounding.updates, values),
    )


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
    if not is_enabled(walker, operator):
        return False
    may_fail = walker.transitions.may_fail
    return operator >= len(may_fail) or not may_fail[operator] or _can_update(walker, operator)


@inline
def is_enabled(walker: Walker, operator: int) -> bool:
    """Tell whether its preconditions hold, which is all that `applies` asks without numbers."""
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
def repeated_step(walker: Walker, action: int, times: int) -> int:
    """Apply an action so many times in a row, as one step; see `repetition.py`."""
    return derive(walker, _apply_conditionally(walker, action, times))


@inline
def undo(walker: Walker, flips: int) -> None:
    """Take back the latest step."""
    for i in range(flips):
        flip(walker.bits, walker.flipped[i] >> 1)
    if len(walker.registers.values):
        restore(walker.registers)


@inline
def list_value_flips(walker: Walker, flips: int) -> int:
    """List after the latest step's literals those of its values' bits, and count them all.

    `undo` still takes the number of the first kind.
    """
    changes = walker.registers.changes[: walker.registers.status[0].changes]
    for i in range(len(changes)):
        variable = changes[i].variable
        changed = walker.bits[variable] ^ np.float64(changes[i].old).view(np.int64)
        for earlier in range(i):
            if changes[earlier].variable == variable:
                changed = 0
        while changed:
            atom = BITS * variable + trailing_zeros(changed)
            walker.flipped[flips] = 2 * atom + int(has(walker.bits, atom))
            flips += 1
            changed &= changed - 1
    return flips


@inline
def apply_effects(walker: Walker, action: int) -> int:
    """Do the first half of `step`, which changes the basic atoms, values and comparisons."""
    grounding = walker.transitions.grounding
    if len(grounding.first_conditional):
        return _apply_conditionally(walker, action, 1)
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
def _apply_conditionally(walker: Walker, action: int, times: int) -> int:
    """All conditions and values are read before anything changes, and deletes come before adds."""
    effects = walker.transitions.grounding.effects
    fired = _list_fired(walker, action)
    flips = 0
    for sign in range(2):
        for operator in walker.fired[:fired]:
            for i in range(effects.start[operator], effects.start[operator + 1]):
                if effects.items[i] & 1 == sign:
                    flips = make_hold(walker, effects.items[i], flips)
    flips = _net_flips(walker, 0, flips)
    if len(walker.registers.values):
        _prepare_updates(walker, fired)
        commit(walker.transitions.grounding.numbers, walker.registers, times)
        flips = _compare_anew(walker, flips)
    return flips


@inline
def _list_fired(walker: Walker, action: int) -> int:
    walker.fired[0] = action
    fired = 1
    for conditional in conditionals_of(walker.transitions.grounding, action):
        if is_enabled(walker, conditional):
            walker.fired[fired] = conditional
            fired += 1
    return fired


@inline
def _prepare_updates(walker: Walker, fired: int) -> None:
    grounding = walker.transitions.grounding
    forget(walker.registers)
    for operator in walker.fired[:fired]:
        prepare(grounding.numbers, grounding.updates, walker.registers, operator)


@subroutine
def _can_update(walker: Walker, action: int) -> bool:
    """After this, the latest step can no longer be undone."""
    _prepare_updates(walker, _list_fired(walker, action))
    return are_valid(walker.registers)


@inline
def _compare_anew(walker: Walker, flips: int) -> int:
    """Bring up to date each comparison that the latest changes can have made true or false."""
    numbers = walker.transitions.grounding.numbers
    registers = walker.registers
    helped = numbers.helped
    for change in registers.changes[: registers.status[0].changes]:
        new = registers.values[change.variable]
        # To or from an undefined value, a change goes both ways.
        has_risen = not new <= change.old
        has_fallen = not new >= change.old
        for rises in range(2):
            may_gain = has_risen if rises else has_fallen
            may_lose = has_fallen if rises else has_risen
            direction = 2 * change.variable + rises
            for i in range(helped.start[direction], helped.start[direction + 1]):
                atom = numbers.comparisons[helped.items[i]].atom
                if may_lose if has(walker.bits, atom) else may_gain:
                    is_true = margin(numbers, registers, helped.items[i]) >= 0
                    flips = make_hold(walker, 2 * atom + int(is_true), flips)
    return flips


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
            if is_enabled(walker, definers.items[j]):
                flips = make_hold(walker, 2 * atom + 1, flips)
                break

    # Derive what follows from the gained literals.
    i = 0
    while i < flips:
        for j in range(users.start[flipped[i]], users.start[flipped[i] + 1]):
            rule = users.items[j]
            if first_rule <= rule < last_rule and is_enabled(walker, rule):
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
