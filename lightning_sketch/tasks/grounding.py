"""The ground actions that are reachable, with deletes ignored, and those that are relevant too.

Actions are ordered by schema, then by their objects' order of declaration. N_k(s) depends on it.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Doubles,
    Ints,
    Lists,
    Matrix32,
    among,
    flip,
    grouped,
    has,
    owners,
)
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, kernel
from lightning_sketch.pddl.model import Schema, bad_cost
from lightning_sketch.runtime.clock import SILENT, check_time
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.join import (
    NONE,
    Join,
    Joiner,
    advance,
    begin,
    cost_of,
    effects_of,
    fact_of,
    is_relevant,
    is_true,
    load_action,
    load_state,
    push,
    stopped,
    store_action,
)
from lightning_sketch.tasks.patterns import is_fluent
from lightning_sketch.tasks.relevance import needed_literals
from lightning_sketch.tasks.rows import RowSet, room, sort_rows
from lightning_sketch.tasks.task import State, Task, renumber

EVERY_ACTION = np.zeros(0, bool)  # in place of the needed literals
NO_ROWS = np.zeros(0, np.int64)
WORK_PER_ACTION = 40  # the steps of the join that a limit allows for each action
UNSTORED = 10  # relevance is worked out for up to this many times the actions that can be stored
OUT_OF_FACTS, TOO_MANY = -1, -2


class Grounding(NamedTuple):
    """The rows of `needs` and `sets` are the actions, and in STRIPS nothing else.

    In ADL, the conditional effects follow, which need all that their actions do; then the rules;
    and last one row that makes every derived atom false, which only a relaxation may use.
    """

    actions: Matrix32  # [actions, 1 + parameters]: the schema and the objects, padded with -1
    costs: (
        Doubles  # [actions]: what each adds to total-cost, whether the problem counts that or not
    )
    needs: Lists  # per row: the literals that must hold
    sets: Lists  # per row: the literals that it makes hold, each atom at most once
    effects: Ints  # [actions + 1]: the row at which each one's effects start; empty in STRIPS
    strata: Ints  # [strata + 1]: the row at which each one's rules start; empty in STRIPS

    def row_actions(self) -> np.ndarray:
        """The action of each row, up to the rules."""
        actions = np.arange(len(self.actions))
        return np.append(actions, actions[: len(self.effects)].repeat(np.diff(self.effects)))

    def rules(self) -> np.ndarray:
        return np.arange(self.strata[0], self.strata[-1]) if len(self.strata) else NO_ROWS

    def heads(self) -> np.ndarray:
        """The atom that each rule derives."""
        return self.sets.items[self.sets.start[self.rules()]] >> 1

    def definers(self, atoms: int) -> Lists:
        """Per atom: the rules that derive it."""
        return grouped(self.heads(), self.rules(), atoms)

    def users(self, atoms: int) -> Lists:
        """Per literal: the rows that need it."""
        return grouped(self.needs.items, owners(self.needs), 2 * atoms)

    def atoms(self) -> np.ndarray:
        return np.unique(np.append(self.needs.items, self.sets.items) >> 1)

    def renumbered(self, atoms: np.ndarray) -> "Grounding":
        needs, sets = (Lists(x.start, renumber(x.items, atoms)) for x in (self.needs, self.sets))
        return self._replace(needs=needs, sets=sets)


def ordered_schemas(task: Task, order: Sequence[str]) -> list[Schema]:
    """`order` names the schemas that come first; the others keep the domain's order."""
    schemas = task.domain.schemas
    return [schemas[name] for name in dict.fromkeys([*order, *schemas]) if name in schemas]


class Grounder:
    def __init__(self, task: Task, schemas: Sequence[Schema] | None = None) -> None:
        self.task, self.schemas = task, schemas or ordered_schemas(task, ())
        self.join = Joiner(task, self.schemas)

    def ground(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None = None,
        needed: np.ndarray = EVERY_ACTION,
        keep_idle: bool = False,
    ) -> Grounding:
        """The actions over `usable` objects that are reachable and set a needed literal.

        An idle effect is one that the action needs already. Only a conditional one can undo it.
        """
        actions = self._explore(state, limit, usable, needed, store=True)
        grounding = _instantiate(self.join(usable, relaxed=True), actions, keep_idle)
        check_time()
        faulty = np.flatnonzero(~np.isfinite(grounding.costs) | (grounding.costs < 0))
        for number in faulty[: self.task.problem.has_costs]:
            action = self.task.action_name(self.schemas, grounding.actions[number])
            raise bad_cost(self.task.problem, action, grounding.costs[number])
        return grounding

    def of_actions(self, actions: np.ndarray) -> Grounding:
        """The given actions alone, whether they are reachable or not."""
        (distinct := RowSet(actions.shape[1])).add(actions)
        actions, patterns = distinct.rows.astype(np.int32), self.join.patterns
        self.task.facts.reserve(
            (patterns.conditions[1:] - patterns.effects)[actions[:, 0]].sum().item()
        )
        join = self.join(None, relaxed=True)._replace(alarm=SILENT)
        join.known.bits.fill(-1)
        _instantiate(join, actions, False)  # which numbers the added atoms that are new
        return _instantiate(join, actions, False)

    def needed(
        self, state: State, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        """The needed literals. No action is stored, so the task may be too large to ground."""
        self._explore(state, UNSTORED * limit, usable, EVERY_ACTION, store=False)
        join = self.join(usable, relaxed=True, max_work=WORK_PER_ACTION * UNSTORED * limit)
        needed = needed_literals(goals, partial(_step_back, join), len(self.task.atoms))
        return needed if join.cursor.work[0] <= join.max_work else EVERY_ACTION

    def _explore(
        self, state: State, limit: int, usable: np.ndarray | None, needed: np.ndarray, store: bool
    ) -> np.ndarray:
        while True:
            join = self.join(usable, relaxed=True, max_work=WORK_PER_ACTION * (limit + 10_000))
            actions, outcome = _explore(join, state, needed, limit, store)
            check_time()
            if outcome == OUT_OF_FACTS and len(self.task.atoms) <= self.task.limits.ground_actions:
                self.join.enlarge()
            elif outcome < 0:
                name, limits = self.schemas[join.cursor.schema[0]].name, self.task.limits
                cause = f"grounding '{name}' passes limits.ground_actions={limits.ground_actions}"
                raise TooManyActions(f"{self.task.problem.file}: {cause}")
            else:
                return actions


@helper
def _doubled(rows: Matrix32) -> Matrix32:
    larger = np.empty((2 * len(rows), rows.shape[1]), np.int32)
    for i in range(len(rows)):
        for j in range(rows.shape[1]):
            larger[i, j] = rows[i, j]
    return larger


@kernel
def _explore(
    join: Join, state: Ints, needed: Bools, limit: int, store: bool
) -> tuple[Matrix32, int]:
    """Leave the reachable atoms in the index. Return the actions, and their number or a fault.

    Each new atom is joined with those before it, so each action is found once.
    """
    join = borrow(join)
    patterns, index = join.patterns, join.known
    load_state(index, state)
    queued, queue = index.bits.copy(), np.empty(len(index.links) - index.first_fluent, np.int32)
    actions = np.empty((256, 1 + patterns.ranges.shape[1]), np.int32)
    count, head, tail = 0, 0, 0
    fact, first, last = NONE, 0, len(patterns.effects)  # at first, every schema with no seed
    while True:
        for i in range(first, last):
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
                for effect in range(patterns.effects[schema], patterns.conditions[schema + 1]):
                    if patterns.truth[effect]:
                        if room(index.facts) == 0:
                            return actions, OUT_OF_FACTS
                        atom = fact_of(join, effect, True) - index.first_fluent
                        if not has(queued, atom):
                            flip(queued, atom)
                            queue[tail] = atom
                            tail += 1
            if stopped(join):
                return actions, TOO_MANY
        if head == tail:
            return actions[: count * store], count
        flip(index.bits, queue[head])
        fact = index.first_fluent + queue[head]
        push(index, fact)
        head += 1
        kind = 2 * index.facts.rows[fact, 0] + 1
        first, last = patterns.triggers.start[kind], patterns.triggers.start[kind + 1]


@kernel
def _step_back(join: Join, literals: Ints) -> Ints:
    """The conditions of the actions that set one of the literals, over the atoms in the index."""
    join = borrow(join)
    patterns, index, count = join.patterns, join.known, 0
    listed = np.zeros(2 * (index.facts.size[0] - index.first_fluent), np.bool_)
    conditions = np.empty(len(listed), np.int64)
    for wanted in literals:
        fact = index.first_fluent + (wanted >> 1)
        kind = 2 * index.facts.rows[fact, 0] + (wanted & 1)
        for i in range(patterns.achievers.start[kind], patterns.achievers.start[kind + 1]):
            schema = patterns.schema[patterns.achievers.items[i]]
            begin(join, schema, patterns.achievers.items[i], fact)
            while advance(join):
                for pattern in range(patterns.conditions[schema], patterns.effects[schema]):
                    if not is_fluent(patterns, pattern):
                        continue
                    other = fact_of(join, pattern, False)
                    literal = 2 * (other - index.first_fluent) + patterns.truth[pattern]
                    if is_true(index, other) and not listed[literal]:
                        listed[literal], conditions[count] = True, literal
                        count += 1
    return conditions[:count]


@kernel
def _instantiate(join: Join, found: Matrix32, keep_idle: bool) -> Grounding:
    """Sort the actions and list their literals, without those on atoms that are never true."""
    join = borrow(join)
    patterns, index, count = join.patterns, join.known, len(found)
    order = np.empty(count, np.int64)
    sort_rows(found, count, order, np.empty(count, np.int64))
    most_needs = most_sets = 0
    for schema in found[:, 0]:
        most_needs += patterns.effects[schema] - patterns.conditions[schema]
        most_sets += patterns.conditions[schema + 1] - patterns.effects[schema]
    actions, costs = np.empty_like(found), np.empty(count)
    needs, needs_start = np.empty(most_needs, np.int32), np.zeros(count + 1, np.int64)
    sets, sets_start = np.empty(most_sets, np.int32), np.zeros(count + 1, np.int64)
    effects = np.empty(len(patterns.rows), np.int64)
    needs_end = sets_end = 0
    for action in range(0 if join.alarm[0] else count):
        load_action(join, found, order[action])
        store_action(join, actions, action)
        schema, costs[action] = actions[action, 0], cost_of(join)
        for pattern in range(patterns.conditions[schema], patterns.effects[schema]):
            if is_fluent(patterns, pattern):
                fact = fact_of(join, pattern, False)
                literal = 2 * (fact - index.first_fluent) + patterns.truth[pattern]
                listed = among(literal, needs, needs_start[action], needs_end)
                if is_true(index, fact) and not listed:
                    needs[needs_end] = literal
                    needs_end += 1
        for literal in effects[: effects_of(join, effects)]:
            idle = among(literal, needs, needs_start[action], needs_end)
            if has(index.bits, literal >> 1) and (keep_idle or not idle):
                sets[sets_end] = literal
                sets_end += 1
        needs_start[action + 1], sets_start[action + 1] = needs_end, sets_end
    all_needs, all_sets = Lists(needs_start, needs[:needs_end]), Lists(sets_start, sets[:sets_end])
    return Grounding(actions, costs, all_needs, all_sets, order[:0].copy(), order[:0].copy())
