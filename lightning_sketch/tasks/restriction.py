"""Parts of an ADL grounding.

The join ignores negative and universal conditions, so it gives rows that can never fire, and
conditions that always hold. Left in, they would slow every search, and show in relaxed plans. A
focused problem needs the same pruning, from another state and with fewer actions.
"""

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Lists, grouped, owners, taken
from lightning_sketch.tasks.grounding import NO_ROWS, Grounding


def literals_of(true: np.ndarray) -> np.ndarray:
    """[literals]: whether each holds, from whether each atom is true."""
    return np.stack([~true, true], axis=1).ravel()


def assemble(
    whole: Grounding, actions: np.ndarray, effects: Lists, rules: Lists, open_: np.ndarray
) -> Grounding:
    """A grounding of the given rows of `whole`, in the order that `Grounding` describes.

    Only the literals that are `open_` stay. `effects` has the rows of each action, and `rules`
    those of each stratum.
    """
    rows = np.concatenate([actions, effects.items, rules.items])
    needs, sets = taken(whole.needs, rows), taken(whole.sets, rows)
    needs, sets = (
        grouped(owners(x)[open_[x.items]], x.items[open_[x.items]], len(rows))
        for x in (needs, sets)
    )
    first = len(rows) - len(rules.items)
    if len(rules.items):  # the last row, by which a relaxation makes derived atoms false
        resets = np.unique(sets.items[sets.start[first] :]) ^ 1
        needs = needs._replace(start=np.append(needs.start, len(needs.items)))
        items = np.append(sets.items, resets)
        sets = Lists(np.append(sets.start, len(items)), items)
    of_effects = len(actions) + effects.start if len(rows) > len(actions) else NO_ROWS
    of_rules = first + rules.start if len(rules.items) else NO_ROWS
    return Grounding(
        whole.actions[actions], whole.costs[actions], needs, sets, of_effects, of_rules
    )


def selected(
    whole: Grounding, actions: np.ndarray, rows: np.ndarray, open_: np.ndarray
) -> Grounding:
    """The `actions` in the given order, with those effects and rules that `rows` marks."""
    count, owner, rules = len(whole.actions), whole.row_actions(), whole.rules()
    place = np.full(count, -1)
    place[actions] = np.arange(len(actions))
    effects = count + np.flatnonzero((rows[: len(owner)] & (place[owner] >= 0))[count:])
    rules = rules[rows[rules]]
    strata = whole.strata.searchsorted(rules, "right") - 1
    by_stratum = grouped(strata, rules, len(whole.strata[1:]))
    by_action = grouped(place[owner[effects]], effects, len(actions))
    return assemble(whole, actions, by_action, by_stratum, open_)


def with_derived(grounding: Grounding, true: np.ndarray) -> np.ndarray:
    """[atoms]: the true basic atoms, and all that the rules derive from them."""
    # A rule negates only atoms of lower strata, which are final by then.
    for low, high in zip(grounding.strata, grounding.strata[1:], strict=False):
        holding, rows = literals_of(true), np.arange(len(grounding.needs.start) - 1)
        _close(grounding, grounding.users(len(true)), (low <= rows) & (rows < high), holding)
        true = holding[1::2]
    return true


def restricted(whole: Grounding, true: np.ndarray, actions: np.ndarray) -> Grounding:
    """What can follow from a state by these actions, without the literals that never change.

    A literal is possible if the relaxation reaches it, which it does for any that a plan reaches.
    So one whose opposite is not possible holds for ever, and so does what rules derive from such.
    """
    possible, owner, rules = literals_of(true), whole.row_actions(), whole.rules()
    users, allowed = whole.users(len(true)), np.ones(len(whole.needs.start) - 1, bool)
    allowed[: len(owner)] = np.isin(owner, actions)
    fires = _close(whole, users, allowed, possible)

    opposite, is_rule = np.arange(len(possible)) ^ 1, np.zeros(len(allowed), bool)
    certain, is_rule[rules] = ~possible[opposite], True
    _close(whole, users, is_rule, certain)
    # A row cannot fire against a certain literal, and a certain atom needs no rule.
    fires[owners(whole.needs)[certain[whole.needs.items ^ 1]]] = False
    fires[rules] &= ~certain[2 * whole.heads() + 1]
    return selected(whole, actions[fires[actions]], fires, ~certain)


def _close(grounding: Grounding, users: Lists, allowed: Bools, holding: Bools) -> Bools:
    """Add to `holding` all that the allowed rows can set, and tell which of them fire."""
    needs = grounding.needs
    missing = np.bincount(owners(needs)[~holding[needs.items]], minlength=len(allowed)) + ~allowed
    rows = np.arange(len(allowed))
    while len(literals := taken(grounding.sets, rows[missing[rows] == 0]).items):
        holding[new := np.unique(literals[~holding[literals]])] = True
        np.subtract.at(missing, rows := taken(users, new).items, 1)
    return missing == 0
