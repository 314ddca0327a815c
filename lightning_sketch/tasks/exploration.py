"""The kernels of grounding: what is reachable when deletes are ignored, and what is relevant."""

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Ints, Lists, Matrix32, among
from lightning_sketch.kernels.bits import flip, has
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, in_place, kernel
from lightning_sketch.kernels.rows import free_rows, sort_rows
from lightning_sketch.tasks.grounding import EMPTY, Grounding
from lightning_sketch.tasks.index import is_true, kind_of, load_state, push
from lightning_sketch.tasks.join import (
    Join,
    advance,
    begin,
    cost_of,
    fact_of,
    is_relevant,
    is_stopped,
    list_effects,
    load_action,
    store_action,
)
from lightning_sketch.tasks.patterns import effects_of, is_on_fluent, preconditions_of

OUT_OF_FACTS, TOO_MANY = -1, -2  # in place of a count of actions


@kernel
def explore(
    join: Join, state: Ints, needed: Bools, limit: int, store: bool
) -> tuple[Matrix32, int]:
    """Find the reachable actions that are relevant, and leave the reachable atoms in the index.

    Return the actions if they are to be stored, and their number or what went wrong. Each new atom
    is joined with those before it, as in semi-naive Datalog, so each action is found once.
    """
    join = borrow(join)
    patterns = join.patterns
    index = join.known
    load_state(index, state)
    is_queued = index.bits.copy()
    queue = np.empty(len(index.links) - index.first_fluent, np.int32)
    queued = 0
    dequeued = 0
    actions = np.empty((256, 1 + patterns.ranges.shape[1]), np.int32)
    count = 0

    fact = NONE  # at first there is no new atom, and each schema is joined with the whole state
    seeds = range(0, len(patterns.first_effect))
    while True:
        for i in seeds:
            seed = NONE if fact == NONE else patterns.triggers.items[i]
            schema = i if fact == NONE else patterns.schema[seed]
            begin(join, schema, seed, fact)
            while advance(join):
                if not is_relevant(join, needed):
                    continue
                if count == limit:
                    return actions, TOO_MANY
                if store:
                    if count == len(actions):
                        actions = _doubled(actions)
                    store_action(join, actions, count)
                count += 1
                for effect in effects_of(patterns, schema):
                    if not patterns.truth[effect]:
                        continue
                    if index.is_open and free_rows(index.facts) == 0:
                        return actions, OUT_OF_FACTS
                    atom = fact_of(join, effect, True) - index.first_fluent
                    if not has(is_queued, atom):
                        flip(is_queued, atom)
                        queue[queued] = atom
                        queued += 1
            if is_stopped(join):
                return actions, TOO_MANY
        if dequeued == queued:
            return actions[: count if store else 0], count
        atom = queue[dequeued]
        dequeued += 1
        fact = index.first_fluent + atom
        flip(index.bits, atom)
        push(index, fact)
        kind = kind_of(index, 2 * atom + 1)
        seeds = range(patterns.triggers.start[kind], patterns.triggers.start[kind + 1])


@helper
def _doubled(rows: Matrix32) -> Matrix32:
    larger = np.empty((2 * len(rows), rows.shape[1]), np.int32)
    for i in range(len(rows)):
        for j in range(rows.shape[1]):
            larger[i, j] = rows[i, j]
    return larger


@in_place
def load_atoms(join: Join, atoms: Ints) -> None:
    """Put the atoms into the index, as `explore` would have left them."""
    load_state(borrow(join).known, atoms)


@kernel
def step_back(join: Join, literals: Ints) -> Ints:
    """Return the preconditions of the actions that achieve one of the literals.

    The index must hold the reachable atoms.
    """
    join = borrow(join)
    patterns = join.patterns
    index = join.known
    is_listed = np.zeros(2 * (index.facts.size[0] - index.first_fluent), np.bool_)
    preconditions = np.empty(len(is_listed), np.int64)
    count = 0
    for wanted in literals:
        kind = kind_of(index, wanted)
        for i in range(patterns.achievers.start[kind], patterns.achievers.start[kind + 1]):
            effect = patterns.achievers.items[i]
            schema = patterns.schema[effect]
            begin(join, schema, effect, index.first_fluent + (wanted >> 1))
            while advance(join):
                for pattern in preconditions_of(patterns, schema):
                    if not is_on_fluent(patterns, pattern):
                        continue
                    fact = fact_of(join, pattern, False)
                    literal = 2 * (fact - index.first_fluent) + int(patterns.truth[pattern])
                    if is_true(index, fact) and not is_listed[literal]:
                        is_listed[literal] = True
                        preconditions[count] = literal
                        count += 1
    return preconditions[:count]


def instantiate(join: Join, found: Matrix32, keep_idle: bool) -> Grounding:
    """Sort the actions and list their literals, but for those on atoms that the index lacks.

    An idle effect is one that the action has as a precondition too.
    """
    actions, costs, preconditions, effects = _instantiate(join, found, keep_idle)
    return Grounding(actions, costs, preconditions, effects, EMPTY, EMPTY)


@kernel
def _instantiate(join: Join, found: Matrix32, keep_idle: bool) -> tuple:
    join = borrow(join)
    patterns = join.patterns
    index = join.known
    count = len(found)
    order = np.empty(count, np.int64)
    sort_rows(found, count, order, np.empty(count, np.int64))

    most_preconditions = 0
    most_effects = 0
    for schema in found[:, 0]:
        most_preconditions += len(preconditions_of(patterns, schema))
        most_effects += len(effects_of(patterns, schema))
    actions = np.empty_like(found)
    costs = np.empty(count)
    preconditions = np.empty(most_preconditions, np.int32)
    precondition_start = np.zeros(count + 1, np.int64)
    effects = np.empty(most_effects, np.int32)
    effect_start = np.zeros(count + 1, np.int64)
    own_effects = np.empty(len(patterns.rows), np.int64)

    for action in range(count):
        if join.alarm[0]:
            break
        load_action(join, found, order[action])
        store_action(join, actions, action)
        costs[action] = cost_of(join)

        first = precondition_start[action]
        last = first
        for pattern in preconditions_of(patterns, actions[action, 0]):
            if is_on_fluent(patterns, pattern):
                fact = fact_of(join, pattern, False)
                literal = 2 * (fact - index.first_fluent) + int(patterns.truth[pattern])
                if is_true(index, fact) and not among(literal, preconditions, first, last):
                    preconditions[last] = literal
                    last += 1
        precondition_start[action + 1] = last

        end = effect_start[action]
        for literal in own_effects[: list_effects(join, own_effects)]:
            is_idle = among(literal, preconditions, first, last)
            if has(index.bits, literal >> 1) and (keep_idle or not is_idle):
                effects[end] = literal
                end += 1
        effect_start[action + 1] = end

    return (
        actions,
        costs,
        Lists(precondition_start, preconditions[: precondition_start[count]]),
        Lists(effect_start, effects[: effect_start[count]]),
    )
