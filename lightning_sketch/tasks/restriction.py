"""Parts of a grounding.

The join ignores negative and universal conditions, so in ADL it gives operators that can never
fire, and conditions that always hold. Left in, they would slow every search, and show in relaxed
plans. A focused problem needs the same pruning, from another state and with fewer actions.
"""

from itertools import pairwise

import numpy as np

from lightning_sketch.kernels.arrays import NO_LISTS, Bools, Lists, grouped, joined, owners, taken
from lightning_sketch.kernels.bits import literal_mask
from lightning_sketch.tasks.grounding import EMPTY, Grounding


def assemble(
    whole: Grounding, actions: np.ndarray, conditionals: Lists, rules: Lists, literals: Bools
) -> Grounding:
    """Make a grounding of some operators of `whole`, in the order that `Grounding` describes.

    `conditionals` lists the conditional effects of each action, and `rules` the rules of each
    stratum. Only the marked `literals` stay.
    """
    operators = np.concatenate([actions, conditionals.items, rules.items])
    preconditions = _only(taken(whole.preconditions, operators), literals)
    effects = _only(taken(whole.effects, operators), literals)
    is_numeric = whole.numbers.variables > 0
    updates = (
        taken(whole.updates, np.append(actions, conditionals.items)) if is_numeric else NO_LISTS
    )
    is_strips = len(operators) == len(actions) and not is_numeric
    first_conditional = EMPTY if is_strips else len(actions) + conditionals.start
    first_rule = EMPTY
    if len(rules.items):
        first_rule = len(operators) - len(rules.items) + rules.start
        # The last operator lets a relaxation make any derived atom false.
        heads = np.unique(effects.items[effects.start[first_rule[0]] :])
        preconditions = joined(preconditions, _one_list(EMPTY))
        effects = joined(effects, _one_list(heads ^ 1))
    return Grounding(
        actions=whole.actions[actions],
        costs=whole.costs[actions],
        preconditions=preconditions,
        effects=effects,
        first_conditional=first_conditional,
        first_rule=first_rule,
        updates=updates,
        numbers=whole.numbers,
    )


def selected(whole: Grounding, actions: np.ndarray, operators: Bools, literals: Bools) -> Grounding:
    """Keep the `actions`, in their given order, with the marked conditional effects and rules."""
    action_of = whole.action_of()
    new_place = np.full(len(whole.actions), -1)
    new_place[actions] = np.arange(len(actions))
    conditionals = np.arange(len(whole.actions), len(action_of))
    places = new_place[action_of[conditionals]]
    is_kept = operators[conditionals] & (places >= 0)
    by_action = grouped(places[is_kept], conditionals[is_kept], len(actions))

    rules = whole.rules()
    rules = rules[operators[rules]]
    strata = whole.first_rule.searchsorted(rules, "right") - 1
    by_stratum = grouped(strata, rules, len(whole.first_rule[1:]))
    return assemble(whole, actions, by_action, by_stratum, literals)


def with_actions(whole: Grounding, actions: np.ndarray, atoms: int) -> Grounding:
    """Keep the `actions`, in their given order, with all their effects, and with all the rules."""
    return selected(whole, actions, np.ones(whole.operator_count, bool), np.ones(2 * atoms, bool))


def with_derived(grounding: Grounding, true: Bools) -> Bools:
    """Add to the true basic atoms all that the rules derive from them."""
    operators = np.arange(grounding.operator_count)
    # A rule negates only atoms of lower strata, which are final by then.
    for first, last in pairwise(grounding.first_rule):
        holding = literal_mask(true)
        in_stratum = (first <= operators) & (operators < last)
        _close(grounding, grounding.users(len(true)), in_stratum, holding)
        true = holding[1::2]
    return true


def restricted(whole: Grounding, true: Bools, actions: np.ndarray) -> Grounding:
    """Keep what can follow from a state by these actions, without the literals that never change.

    A literal is possible if the relaxation reaches it, which it does for any that a plan reaches.
    So one whose opposite is not possible is certain, and so is what rules derive from such. A
    comparison counts as possible either way.
    """
    action_of = whole.action_of()
    rules = whole.rules()
    users = whole.users(len(true))

    possible = literal_mask(true)
    compared = whole.numbers.atoms()
    possible[2 * compared] = True
    possible[2 * compared + 1] = True
    is_allowed = np.ones(whole.operator_count, bool)
    is_allowed[: len(action_of)] = np.isin(action_of, actions)
    can_fire = _close(whole, users, is_allowed, possible)

    opposite = np.arange(len(possible)) ^ 1
    certain = ~possible[opposite]
    is_rule = np.zeros(whole.operator_count, bool)
    is_rule[rules] = True
    _close(whole, users, is_rule, certain)

    # An operator cannot fire against a certain literal, and a certain atom needs no rule.
    is_contradicted = certain[whole.preconditions.items ^ 1]
    can_fire[owners(whole.preconditions)[is_contradicted]] = False
    can_fire[rules] &= ~certain[2 * whole.heads() + 1]
    return selected(whole, actions[can_fire[actions]], can_fire, ~certain)


def _close(grounding: Grounding, users: Lists, is_allowed: Bools, holding: Bools) -> Bools:
    """Add to `holding` all that the allowed operators can achieve, and tell which of them fire."""
    preconditions = grounding.preconditions
    waiting = owners(preconditions)[~holding[preconditions.items]]
    unmet = np.bincount(waiting, minlength=len(is_allowed))
    unmet[~is_allowed] += 1  # a precondition that never comes
    touched = np.arange(len(is_allowed))
    while len(touched):
        achieved = taken(grounding.effects, touched[unmet[touched] == 0]).items
        new = np.unique(achieved[~holding[achieved]])
        holding[new] = True
        touched = taken(users, new).items
        np.subtract.at(unmet, touched, 1)
    return unmet == 0


def _only(lists: Lists, literals: Bools) -> Lists:
    is_kept = literals[lists.items]
    return grouped(owners(lists)[is_kept], lists.items[is_kept], len(lists.start) - 1)


def _one_list(items: np.ndarray) -> Lists:
    return Lists(np.array([0, len(items)]), items)
