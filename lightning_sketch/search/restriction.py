"""Parts of an ADL grounding: what can happen from a state, and what bears on the goals."""

import numpy as np

from lightning_sketch.clock import check_time
from lightning_sketch.search.grounding import NO_ROWS, Grounding
from lightning_sketch.search.kernel import Bools, Lists, grouped, kernel, owners


def literals_of(true: np.ndarray) -> np.ndarray:
    """[literals]: whether each holds, from whether each atom is true."""
    return np.stack([~true, true], axis=1).ravel()


def taken(lists: Lists, rows: np.ndarray) -> Lists:
    sizes = np.diff(lists.start)[rows]
    start = np.append(0, sizes.cumsum())
    shifts = (lists.start[rows] - start[:-1]).repeat(sizes)
    return Lists(start, lists.items[np.arange(start[-1]) + shifts])


def assemble(
    whole: Grounding, actions: np.ndarray, effects: Lists, rules: Lists, open_: np.ndarray
) -> Grounding:
    """A grounding of the given rows of `whole`, with only the literals that are `open_`.

    `effects` has the rows of each action, and `rules` those of each stratum.
    """
    rows = np.concatenate([actions, effects.items, rules.items])
    needs, sets = taken(whole.needs, rows), taken(whole.sets, rows)
    needs, sets = (
        grouped(owners(x)[open_[x.items]], x.items[open_[x.items]], len(rows))
        for x in (needs, sets)
    )
    first = len(rows) - len(rules.items)
    if len(rules.items):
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
    for low, high in zip(grounding.strata, grounding.strata[1:], strict=False):
        holding, rows = literals_of(true), np.arange(len(grounding.needs.start) - 1)
        _close(grounding, grounding.users(len(true)), (low <= rows) & (rows < high), holding)
        true = holding[1::2]
    return true


def restricted(whole: Grounding, true: np.ndarray, actions: np.ndarray) -> Grounding:
    """What can follow from a state by these actions, without the literals that never change."""
    possible, owner, rules = literals_of(true), whole.row_actions(), whole.rules()
    users, allowed = whole.users(len(true)), np.ones(len(whole.needs.start) - 1, bool)
    allowed[: len(owner)] = np.isin(owner, actions)
    fires = _close(whole, users, allowed, possible)

    opposite, is_rule = np.arange(len(possible)) ^ 1, np.zeros(len(allowed), bool)
    certain, is_rule[rules] = ~possible[opposite], True
    _close(whole, users, is_rule, certain)
    fires[owners(whole.needs)[certain[whole.needs.items ^ 1]]] = False
    fires[rules] &= ~certain[2 * whole.heads() + 1]
    return selected(whole, actions[fires[actions]], fires, ~certain)


def needed_literals(grounding: Grounding, goals: np.ndarray, atoms: int) -> np.ndarray:
    """[literals]: the goals, the conditions of what sets one, and the negated conditions of each
    effect or rule that undoes one."""
    needs, sets, count = grounding.needs, grounding.sets, len(grounding.needs.start) - 1
    needer, setter, needed = owners(needs), owners(sets), np.zeros(2 * atoms, bool)
    needed[goals], before = True, 0
    while (now := needed.sum()) > before:
        check_time()
        for negation in 0, 1:
            rows = np.zeros(count, bool)
            rows[setter[needed[sets.items ^ negation]]] = True
            rows[: negation * len(grounding.actions)] = False
            needed[needs.items[rows[needer]] ^ negation] = True
        before = now
    return needed


def relevant_actions(grounding: Grounding, needed: np.ndarray) -> np.ndarray:
    owner, rows = grounding.row_actions(), owners(grounding.sets)[needed[grounding.sets.items]]
    return np.unique(owner[rows[rows < len(owner)]])


@kernel
def _close(grounding: Grounding, users: Lists, allowed: Bools, holding: Bools) -> Bools:
    """Add to `holding` all that the allowed rows can set, and tell which of them fire."""
    needs, sets = grounding.needs, grounding.sets
    missing, stack, size = np.zeros(len(allowed), np.int32), np.empty(len(allowed), np.int32), 0
    for row in range(len(allowed)):
        missing[row] = not allowed[row]
        for i in range(needs.start[row], needs.start[row + 1]):
            missing[row] += not holding[needs.items[i]]
        if missing[row] == 0:
            stack[size] = row
            size += 1
    fires = np.zeros(len(allowed), np.bool_)
    while size:
        size -= 1
        row = stack[size]
        fires[row] = True
        for literal in sets.items[sets.start[row] : sets.start[row + 1]]:
            if holding[literal]:
                continue
            for i in range(users.start[literal], users.start[literal + 1]):
                missing[users.items[i]] -= 1
                if missing[users.items[i]] == 0:
                    stack[size] = users.items[i]
                    size += 1
            holding[literal] = True
    return fires
