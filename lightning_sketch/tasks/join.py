"""Matching a schema's conditions with the true atoms, one binding at a time.

Grounding, relevance and lifted IW(1) all run on this. It is a depth-first join that, at each
level, goes through the shortest list of atoms that some open condition could match:

    begin(join, schema, pattern, fact)
    while advance(join):
        ...  # join.cursor.values holds the binding
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Doubles,
    Ints,
    Ints32,
    Matrix32,
    flip,
    has,
)
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.pddl.model import Schema
from lightning_sketch.runtime.clock import alarm
from lightning_sketch.tasks.patterns import (
    ADD,
    EQUALITY,
    MAX_PARAMETERS,
    MULTIPLY,
    NUMBER,
    TERM,
    Patterns,
    compile_schemas,
)
from lightning_sketch.tasks.rows import Table, look_up
from lightning_sketch.tasks.task import Task

NONE = -1
MAX_CELLS = 1 << 24
ONCE, RANGE = -1, -2  # what a level goes through, if it is not a column of `links`


class Index(NamedTuple):
    """The true facts, in a linked list per predicate, and one per argument and object."""

    facts: Table
    first_fluent: int
    values: Doubles  # of the static facts that are cost terms
    bits: Ints  # the true fluent atoms; a listed atom that is not among them is passed over
    first_key: Ints  # [predicates]: its own list, followed by those of its arguments
    first_fluent_key: int
    objects: int
    heads: Ints  # [keys]
    sizes: Ints  # [keys]
    links: Matrix32  # [facts, 1 + arity]: the next fact in each of its lists
    first_cell: Ints  # [predicates]: where its atoms start in `cells`, or NONE if they are too many
    cells: Ints32  # for each possible atom, 1 + its fact; NONE if it is never true; 0 if unknown


class Cursor(NamedTuple):
    schema: Ints  # [1], like the next four
    seed: Ints  # the pattern that was matched first
    excluded: Ints  # a fact that no pattern before the seed may match, so that none comes twice
    level: Ints
    work: Ints  # the steps taken so far
    values: Ints  # the binding, indexed by term
    row: Ints  # room for one atom
    source: Ints  # [levels]: the pattern that a level matches, or the parameter of a RANGE
    column: Ints  # [levels]
    position: Ints  # [levels]: the next fact, or the next place among the range's members
    bound: Ints  # [levels + 1]: the parameters that have a value before the level


class Join(NamedTuple):
    patterns: Patterns
    known: Index
    cursor: Cursor
    usable: Bools  # [objects]: those that a parameter may take
    relaxed: bool  # whether to ignore negative conditions on fluent atoms
    max_work: int
    alarm: Ints


class Joiner:
    """Keeps the arrays of a `Join` as large as the task's table of facts."""

    def __init__(self, task: Task, schemas: Sequence[Schema]) -> None:
        self.task, self.schemas = task, schemas
        self.patterns = compile_schemas(task, schemas)
        self.everything = np.ones(len(task.objects), bool)
        self.known = self._index()
        values = np.concatenate([np.zeros(MAX_PARAMETERS, int), np.arange(len(task.objects))])
        levels = (np.zeros(MAX_PARAMETERS + 2, np.int64) for _ in range(4))
        counters, row = np.zeros((5, 1), np.int64), np.zeros(1 + task.max_arity, np.int64)
        self.cursor = Cursor(*counters, values, row, *levels)  # type: ignore[call-arg]

    def __call__(self, usable: np.ndarray | None, relaxed: bool, max_work: int = 2**62) -> Join:
        if self.known.facts is not self.task.facts.table:
            self.known = self._index()
        self.cursor.work[0] = 0
        usable = self.everything if usable is None else usable
        return Join(self.patterns, self.known, self.cursor, usable, relaxed, max_work, alarm())

    def enlarge(self) -> None:
        self.task.facts.reserve(3 * len(self.task.atoms) + 4096)

    def _index(self) -> Index:
        task, fluent = self.task, self.patterns.fluent
        keys = 1 + len(task.objects) * np.array(list(task.arities.values()))
        order = np.argsort(fluent, kind="stable")
        first_key = np.empty(len(keys), np.int64)
        first_key[order] = keys[order].cumsum() - keys[order]
        capacity, cells = len(task.facts.table.rows), 0
        first_cell = np.full(len(keys), NONE)
        for predicate, arity in sorted(enumerate(task.arities.values()), key=lambda pair: pair[1]):
            if cells + len(task.objects) ** arity <= MAX_CELLS:
                first_cell[predicate], cells = cells, cells + len(task.objects) ** arity
        index = Index(
            facts=task.facts.table,
            first_fluent=task.first_fluent,
            values=task.values,
            bits=np.zeros((capacity - task.first_fluent) // 64 + 1, np.int64),
            first_key=first_key,
            first_fluent_key=int(keys[~fluent].sum()),
            objects=len(task.objects),
            heads=np.full(keys.sum(), NONE, np.int64),
            sizes=np.zeros(keys.sum(), np.int64),
            links=np.empty((capacity, 1 + task.max_arity), np.int32),
            first_cell=first_cell,
            cells=np.zeros(cells, np.int32),
        )
        _list_statics(index)
        return index


@inline
def key_of(index: Index, predicate: int, column: int, value: int) -> int:
    """The list of the predicate's atoms that have `value` in `column`; column 0 is all of them."""
    return index.first_key[predicate] + (1 + (column - 1) * index.objects + value if column else 0)


@inline
def push(index: Index, fact: int) -> None:
    rows = index.facts.rows
    for column in range(rows.shape[1]):
        if rows[fact, column] >= 0:
            key = key_of(index, rows[fact, 0], column, rows[fact, column])
            index.links[fact, column], index.heads[key] = index.heads[key], fact
            index.sizes[key] += 1


@inline
def pop(index: Index, fact: int) -> None:
    """Undo the latest `push`."""
    rows = index.facts.rows
    for column in range(rows.shape[1]):
        if rows[fact, column] >= 0:
            key = key_of(index, rows[fact, 0], column, rows[fact, column])
            index.heads[key] = index.links[fact, column]
            index.sizes[key] -= 1


@inline
def load_state(index: Index, state: Ints) -> None:
    for key in range(index.first_fluent_key, len(index.heads)):
        index.heads[key], index.sizes[key] = NONE, 0
    for word in range(len(index.bits)):
        index.bits[word] = 0
    for i in range(len(state) - 1, -1, -1):  # backwards, so that the lists run forwards
        flip(index.bits, state[i])
        push(index, index.first_fluent + state[i])


@inline
def fact_of(join: Join, pattern: int, add: bool) -> int:
    """The number among the facts of the pattern's atom under the binding, or NONE."""
    rows, row, index = join.patterns.rows, join.cursor.row, join.known
    row[0], cell = rows[pattern, 0], 0
    for column in range(1, len(row)):
        term = rows[pattern, column]
        row[column] = join.cursor.values[term] if term >= 0 else -1
        cell = cell * index.objects + row[column] if row[column] >= 0 else cell
    first = index.first_cell[row[0]]
    if first != NONE and index.cells[first + cell]:
        return max(index.cells[first + cell], 0) - 1
    fact = look_up(index.facts, row, add)
    if first != NONE and (fact >= 0 or not join.patterns.fluent[row[0]]):
        index.cells[first + cell] = fact + 1 if fact >= 0 else NONE
    return fact


@inline
def is_true(index: Index, fact: int) -> bool:
    return fact >= 0 and (fact < index.first_fluent or has(index.bits, fact - index.first_fluent))


@inline
def begin(join: Join, schema: int, pattern: int, fact: int) -> None:
    """Start on the bindings in which `pattern` is `fact`, or with NONE on all of them."""
    cursor = join.cursor
    cursor.schema[0], cursor.seed[0], cursor.level[0] = schema, pattern, 0
    cursor.excluded[0] = fact if pattern != NONE and join.patterns.truth[pattern] else NONE
    cursor.source[0], cursor.column[0], cursor.position[0] = pattern, ONCE, max(fact, 0)
    cursor.bound[1] = 0 if pattern == NONE else join.patterns.variables[pattern]


@inline
def stopped(join: Join) -> bool:
    """Whether `advance` ends early, for lack of time or of work allowed."""
    return join.alarm[0] != 0 or join.cursor.work[0] > join.max_work


@inline
def advance(join: Join) -> bool:
    """Go on to the next binding, if there is one."""
    level = join.cursor.level[0]
    complete = (1 << join.patterns.parameters[join.cursor.schema[0]]) - 1
    while level >= 0:
        if join.cursor.position[level] == NONE:
            level -= 1
            continue
        join.cursor.work[0] += 1
        if stopped(join):
            break
        if _take_next(join, level) and _conditions_hold(join, level):
            if join.cursor.bound[level + 1] == complete:
                join.cursor.level[0] = level
                return True
            level += 1
            _open_level(join, level)
    return False


@inline
def _take_next(join: Join, level: int) -> bool:
    """Bind the level's parameters to its next item, and tell whether that fits."""
    patterns, cursor, schema = join.patterns, join.cursor, join.cursor.schema[0]
    source, column, item = cursor.source[level], cursor.column[level], cursor.position[level]
    if column == RANGE:
        end = patterns.members.start[patterns.ranges[schema, source] + 1]
        cursor.position[level] = item + 1 if item + 1 < end else NONE
        cursor.values[source] = patterns.members.items[item]
        return join.usable[cursor.values[source]]
    cursor.position[level] = NONE if column == ONCE else join.known.links[item, column]
    if source == NONE:
        return True
    if column != ONCE and not _may_match(join, source, item):
        return False
    bound, rows = cursor.bound[level], join.known.facts.rows
    for j in range(1, rows.shape[1]):
        term, value = patterns.rows[source, j], rows[item, j]
        if term < 0:
            break
        if term >= MAX_PARAMETERS or bound >> term & 1:
            if cursor.values[term] != value:
                return False
        elif join.usable[value] and patterns.allowed[patterns.ranges[schema, term], value]:
            cursor.values[term] = value
            bound |= 1 << term
        else:
            return False
    return True


@inline
def _may_match(join: Join, pattern: int, fact: int) -> bool:
    repeat = fact == join.cursor.excluded[0] and pattern < join.cursor.seed[0]
    return is_true(join.known, fact) and not repeat


@inline
def _conditions_hold(join: Join, level: int) -> bool:
    """Test the conditions whose last parameters this level has bound."""
    patterns, cursor, schema = join.patterns, join.cursor, join.cursor.schema[0]
    before, after = cursor.bound[level], cursor.bound[level + 1]
    matched = NONE if cursor.column[level] == RANGE else cursor.source[level]
    for pattern in range(patterns.conditions[schema], patterns.tested[schema]):
        variables, predicate = patterns.variables[pattern], patterns.rows[pattern, 0]
        if variables & ~after or (level > 0 and not variables & ~before) or pattern == matched:
            continue
        if predicate == EQUALITY:
            left, right = patterns.rows[pattern, 1], patterns.rows[pattern, 2]
            if (cursor.values[left] == cursor.values[right]) != patterns.truth[pattern]:
                return False
        elif patterns.truth[pattern] or not (join.relaxed and patterns.fluent[predicate]):
            fact = fact_of(join, pattern, False)
            if patterns.truth[pattern]:
                if not _may_match(join, pattern, fact):
                    return False
            elif is_true(join.known, fact):
                return False
    return True


@inline
def _open_level(join: Join, level: int) -> None:
    """Choose the shortest list that binds more parameters, or failing that a parameter's range."""
    patterns, index, cursor, schema = join.patterns, join.known, join.cursor, join.cursor.schema[0]
    bound, shortest = cursor.bound[level], 1 << 62
    for pattern in range(patterns.conditions[schema], patterns.tested[schema]):
        predicate = patterns.rows[pattern, 0]
        binds = patterns.variables[pattern] & ~bound
        if not (binds and patterns.truth[pattern] and predicate >= 0):
            continue
        for column in range(index.links.shape[1]):
            term = patterns.rows[pattern, column]
            if column == 0 or term >= MAX_PARAMETERS or (term >= 0 and bound >> term & 1):
                key = key_of(index, predicate, column, cursor.values[term] if column else 0)
                if index.sizes[key] < shortest:
                    shortest = index.sizes[key]
                    cursor.source[level], cursor.column[level] = pattern, column
                    cursor.position[level] = index.heads[key]
                    cursor.bound[level + 1] = bound | patterns.variables[pattern]
    if shortest == 1 << 62:
        parameter = 0
        while bound >> parameter & 1:
            parameter += 1
        start, kind = patterns.members.start, patterns.ranges[schema, parameter]
        cursor.source[level], cursor.column[level] = parameter, RANGE
        cursor.position[level] = start[kind] if start[kind] < start[kind + 1] else NONE
        cursor.bound[level + 1] = bound | 1 << parameter


@inline
def store_action(join: Join, actions: Matrix32, number: int) -> None:
    """Write the binding as a row (schema, *objects), padded with -1."""
    schema = actions[number, 0] = join.cursor.schema[0]
    for i in range(actions.shape[1] - 1):
        used = i < join.patterns.parameters[schema]
        actions[number, 1 + i] = join.cursor.values[i] if used else -1


@inline
def load_action(join: Join, actions: Matrix32, number: int) -> None:
    join.cursor.schema[0] = actions[number, 0]
    for i in range(actions.shape[1] - 1):
        join.cursor.values[i] = actions[number, 1 + i]


@inline
def cost_of(join: Join) -> float:
    """What the action adds to total-cost. A term without a value counts 0."""
    costs, schema = join.patterns.costs, join.cursor.schema[0]
    operations, results = costs.operations, costs.results
    for i in range(costs.start[schema], costs.start[schema + 1]):
        kind = operations[i, 0]
        if kind == TERM:
            fact = fact_of(join, operations[i, 1], False)
            results[i] = join.known.values[fact] if fact != NONE else 0.0
        elif kind != NUMBER:
            left, right = results[operations[i, 1]], results[operations[i, 2]]
            if kind < MULTIPLY:
                results[i] = left + right if kind == ADD else left - right
            else:
                results[i] = left * right if kind == MULTIPLY else left / right
    return results[costs.start[schema + 1] - 1]


@inline
def is_relevant(join: Join, needed: Bools) -> bool:
    """Whether the action sets a needed literal. With `needed` empty, every action is relevant."""
    patterns, schema = join.patterns, join.cursor.schema[0]
    if len(needed) == 0:
        return True
    for pattern in range(patterns.effects[schema], patterns.conditions[schema + 1]):
        atom = fact_of(join, pattern, False) - join.known.first_fluent
        literal = 2 * atom + patterns.truth[pattern]
        if 0 <= literal < len(needed) and needed[literal] and not patterns.idle[pattern]:
            return True
    return False


@inline
def effects_of(join: Join, literals: Ints) -> int:
    """Write the action's effects, and count them. An atom both added and deleted stays true.

    The table of facts must have room for the added atoms.
    """
    patterns, schema, count = join.patterns, join.cursor.schema[0], 0
    for pattern in range(patterns.conditions[schema + 1] - 1, patterns.effects[schema] - 1, -1):
        truth = patterns.truth[pattern]
        atom = fact_of(join, pattern, truth) - join.known.first_fluent
        new = atom >= 0
        for i in range(count):
            new &= literals[i] >> 1 != atom
        if new:
            literals[count] = 2 * atom + truth
            count += 1
    return count


@kernel
def _list_statics(index: Index) -> None:
    for fact in range(index.first_fluent - 1, -1, -1):
        push(index, fact)
