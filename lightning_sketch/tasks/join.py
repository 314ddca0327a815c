"""Matching a schema's preconditions with the true atoms, one binding at a time.

Grounding, relevance, and IW(1) and the search on the schemas all run on this. It is a depth-first
join that, at each level, goes through the shortest list of facts that a precondition may match:

    begin(join, schema, pattern, fact)
    while advance(join):
        ...  # join.binding holds the action's objects
"""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Doubles, Ints, Matrix32, array_of, record
from lightning_sketch.kernels.compiling import inline
from lightning_sketch.runtime.clock import alarm
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.index import Index, fact_number, is_true, list_of, make_index
from lightning_sketch.tasks.patterns import (
    ADD,
    EQUALITY,
    MAX_PARAMETERS,
    MULTIPLY,
    NUMBER,
    SUBTRACT,
    TERM,
    Patterns,
    effects_of,
)

UNLIMITED = 1 << 62
MAX_DEPTH = 512  # of joins within joins: two for each that `limits.nesting` can allow, and to spare
ONCE, RANGE = -1, -2  # what a level goes through, if it is not a column of the index's links

CURSOR = record(
    schema=np.int64,
    seed=np.int64,  # the pattern that was matched first
    excluded=np.int64,  # a fact that no pattern before the seed may match, lest actions come twice
    level=np.int64,
    first_level=np.int64,  # above 0 in a join that runs within another's match
    steps=np.int64,  # taken so far
)
LEVEL = record(
    source=np.int64,  # the pattern that it matches, or the parameter of a RANGE
    column=np.int64,
    position=np.int64,  # the next fact, or the next place among the range's members
    bound=np.int64,  # a bit for each parameter that has a value before this level
)


class Join(NamedTuple):
    patterns: Patterns
    known: Index
    cursor: Annotated[np.ndarray, array_of(CURSOR)]  # [1]
    levels: Annotated[np.ndarray, array_of(LEVEL)]
    binding: Ints  # the object of each term
    row: Ints  # scratch for one atom
    results: Doubles  # scratch for the operations of the costs
    usable: Bools  # [objects]: those that a parameter may take
    relaxed: bool  # whether to ignore negative preconditions on fluent atoms
    max_steps: int
    alarm: Ints


class Joiner:
    """This keeps one worker's arrays for a `Join`, and follows the facts if they grow."""

    def __init__(self, facts: Facts, patterns: Patterns) -> None:
        self.facts = facts
        self.patterns = patterns
        objects = len(facts.symbols.objects)
        self._join = Join(
            patterns=patterns,
            known=make_index(facts),
            cursor=np.zeros(1, CURSOR),
            levels=np.zeros(MAX_PARAMETERS + MAX_DEPTH + 2, LEVEL),
            binding=np.append(np.zeros(MAX_PARAMETERS, np.int64), np.arange(objects)),
            row=np.zeros(1 + facts.symbols.max_arity, np.int64),
            results=patterns.costs.numbers.copy(),
            usable=np.ones(objects, bool),
            relaxed=False,
            max_steps=UNLIMITED,
            alarm=alarm(),
        )

    @property
    def steps(self) -> int:
        """This is how many steps the latest join has taken."""
        return self._join.cursor["steps"].item()

    def start(self, usable: np.ndarray | None, relaxed: bool, max_steps: int = UNLIMITED) -> Join:
        """Return a join for one call of a kernel. The index keeps the atoms that it has."""
        if self._join.known.facts is not self.facts.table.table:
            self._join = self._join._replace(known=make_index(self.facts))
        self._join.cursor["steps"] = 0
        usable = self._join.usable if usable is None else usable
        return self._join._replace(
            usable=usable, relaxed=relaxed, max_steps=max_steps, alarm=alarm()
        )

    def enlarge(self) -> None:
        """Make room in open facts, after a kernel has run out of it."""
        self.facts.table.reserve(3 * len(self.facts.atoms) + 4096)


@inline
def begin(join: Join, schema: int, pattern: int, fact: int) -> None:
    """Start on the bindings in which `pattern` is `fact`, or with NONE for both on all of them."""
    is_seeded = pattern != NONE
    cursor = join.cursor[0]
    cursor.schema = schema
    cursor.seed = pattern
    cursor.level = 0
    cursor.first_level = 0
    cursor.excluded = fact if is_seeded and join.patterns.truth[pattern] else NONE
    first = join.levels[0]
    first.source = pattern
    first.column = ONCE
    first.position = fact if is_seeded else 0
    join.levels[1].bound = join.patterns.variables[pattern] if is_seeded else 0


@inline
def begin_within(join: Join, schema: int) -> None:
    """Start on a schema whose first parameters the match at hand has bound.

    It takes the levels after that match's. So the outer join goes on once its cursor is put back.
    """
    cursor = join.cursor[0]
    cursor.schema = schema
    cursor.level += 1
    cursor.first_level = cursor.level
    first = join.levels[cursor.level]
    first.source = NONE
    first.column = ONCE
    first.position = 0
    join.levels[cursor.level + 1].bound = first.bound


@inline
def is_stopped(join: Join) -> bool:
    """Tell whether `advance` ends early, for lack of time or of steps allowed."""
    return join.alarm[0] != 0 or join.cursor[0].steps > join.max_steps


@inline
def advance(join: Join) -> bool:
    """Go on to the next binding, and tell whether there is one."""
    cursor = join.cursor[0]
    level = cursor.level
    all_parameters = (1 << join.patterns.parameter_count[cursor.schema]) - 1
    while level >= cursor.first_level:
        if join.levels[level].position == NONE:
            level -= 1
            continue
        cursor.steps += 1
        if is_stopped(join):
            break
        if _bind_next(join, level) and _preconditions_hold(join, level):
            if join.levels[level + 1].bound == all_parameters:
                cursor.level = level
                return True
            level += 1
            _open_level(join, level)
    return False


@inline
def _bind_next(join: Join, number: int) -> bool:
    """Bind a level's parameters to its next item, and tell whether that fits."""
    level = join.levels[number]
    item = level.position
    if level.column == RANGE:
        members = join.patterns.members
        own_range = join.patterns.ranges[join.cursor[0].schema, level.source]
        level.position = item + 1 if item + 1 < members.start[own_range + 1] else NONE
        join.binding[level.source] = members.items[item]
        return join.usable[members.items[item]]
    if level.column == ONCE:
        level.position = NONE
        if level.source == NONE:
            return True
    else:
        level.position = join.known.links[item, level.column]
        if not _may_match(join, level.source, item):
            return False
    return _unify(join, level.source, item, level.bound)


@inline
def _unify(join: Join, pattern: int, fact: int, bound: int) -> bool:
    """Bind the pattern's parameters that are not yet `bound`, so that it is the fact."""
    patterns = join.patterns
    rows = join.known.facts.rows
    schema = join.cursor[0].schema
    for column in range(1, rows.shape[1]):
        term = patterns.rows[pattern, column]
        value = rows[fact, column]
        if term < 0:
            break
        if term >= MAX_PARAMETERS or bound >> term & 1:
            if join.binding[term] != value:
                return False
        elif join.usable[value] and patterns.allowed[patterns.ranges[schema, term], value]:
            join.binding[term] = value
            bound |= 1 << term
        else:
            return False
    return True


@inline
def _may_match(join: Join, pattern: int, fact: int) -> bool:
    cursor = join.cursor[0]
    is_repeat = fact == cursor.excluded and pattern < cursor.seed
    return is_true(join.known, fact) and not is_repeat


@inline
def _preconditions_hold(join: Join, number: int) -> bool:
    """Test the preconditions whose last parameters this level has bound."""
    patterns = join.patterns
    schema = join.cursor[0].schema
    level = join.levels[number]
    bound_before = level.bound
    bound_now = join.levels[number + 1].bound
    is_first = number == join.cursor[0].first_level
    matched = NONE if level.column == RANGE else level.source
    for pattern in range(patterns.first_precondition[schema], patterns.end_of_tested[schema]):
        variables = patterns.variables[pattern]
        is_open = variables & ~bound_now != 0
        was_tested = not is_first and variables & ~bound_before == 0
        if not (is_open or was_tested or pattern == matched or _pattern_holds(join, pattern)):
            return False
    return True


@inline
def _pattern_holds(join: Join, pattern: int) -> bool:
    patterns = join.patterns
    predicate = patterns.rows[pattern, 0]
    truth = patterns.truth[pattern]
    if predicate == EQUALITY:
        left = join.binding[patterns.rows[pattern, 1]]
        right = join.binding[patterns.rows[pattern, 2]]
        return (left == right) == truth
    if not truth and join.relaxed and patterns.is_fluent[predicate]:
        return True
    fact = fact_of(join, pattern, False)
    return _may_match(join, pattern, fact) if truth else not is_true(join.known, fact)


@inline
def _open_level(join: Join, number: int) -> None:
    """Choose the shortest list that binds more parameters, or failing that a parameter's range."""
    patterns = join.patterns
    index = join.known
    schema = join.cursor[0].schema
    level = join.levels[number]
    bound = level.bound
    shortest = UNLIMITED
    for pattern in range(patterns.first_precondition[schema], patterns.end_of_tested[schema]):
        predicate = patterns.rows[pattern, 0]
        binds_more = patterns.variables[pattern] & ~bound != 0
        if not (binds_more and patterns.truth[pattern] and predicate != EQUALITY):
            continue
        for column in range(index.links.shape[1]):
            term = patterns.rows[pattern, column]
            if column == 0 or term >= MAX_PARAMETERS or (term >= 0 and bound >> term & 1):
                facts = list_of(index, predicate, column, join.binding[term] if column else 0)
                if index.sizes[facts] < shortest:
                    shortest = index.sizes[facts]
                    level.source = pattern
                    level.column = column
                    level.position = index.heads[facts]
                    join.levels[number + 1].bound = bound | patterns.variables[pattern]
    if shortest == UNLIMITED:
        _open_range(join, number)


@inline
def _open_range(join: Join, number: int) -> None:
    """Let the level go through the objects of the first parameter that has no value."""
    level = join.levels[number]
    parameter = 0
    while level.bound >> parameter & 1:
        parameter += 1
    start = join.patterns.members.start
    own_range = join.patterns.ranges[join.cursor[0].schema, parameter]
    level.source = parameter
    level.column = RANGE
    level.position = start[own_range] if start[own_range] < start[own_range + 1] else NONE
    join.levels[number + 1].bound = level.bound | 1 << parameter


# The rest read the action at hand: the cursor's schema under the binding.


@inline
def fact_of(join: Join, pattern: int, add: bool) -> int:
    """Return the number of the pattern's fact, or NONE. With `add`, open facts must have room."""
    patterns = join.patterns.rows
    row = join.row
    row[0] = patterns[pattern, 0]
    for column in range(1, len(row)):
        term = patterns[pattern, column]
        row[column] = join.binding[term] if term >= 0 else -1
    return fact_number(join.known, row, add)


@inline
def store_action(join: Join, actions: Matrix32, number: int) -> None:
    """Write the action as a row (schema, *objects), padded with -1."""
    schema = join.cursor[0].schema
    actions[number, 0] = schema
    for i in range(actions.shape[1] - 1):
        is_used = i < join.patterns.parameter_count[schema]
        actions[number, 1 + i] = join.binding[i] if is_used else -1


@inline
def load_action(join: Join, actions: Matrix32, number: int) -> None:
    join.cursor[0].schema = actions[number, 0]
    for i in range(actions.shape[1] - 1):
        join.binding[i] = actions[number, 1 + i]


@inline
def cost_of(join: Join) -> float:
    """Return what the action adds to total-cost. A term without a value counts 0."""
    costs = join.patterns.costs
    schema = join.cursor[0].schema
    results = join.results
    for i in range(costs.start[schema], costs.start[schema + 1]):
        operation = costs.operations[i, 0]
        if operation == TERM:
            fact = fact_of(join, costs.operations[i, 1], False)
            results[i] = join.known.values[fact] if fact != NONE else 0.0
        elif operation != NUMBER:
            left = results[costs.operations[i, 1]]
            right = results[costs.operations[i, 2]]
            if operation == ADD:
                results[i] = left + right
            elif operation == SUBTRACT:
                results[i] = left - right
            elif operation == MULTIPLY:
                results[i] = left * right
            else:
                results[i] = left / right
    return results[costs.start[schema + 1] - 1]


@inline
def is_relevant(join: Join, needed: Bools) -> bool:
    """Tell whether the action achieves a needed literal. If `needed` is empty, every one does."""
    if len(needed) == 0:
        return True
    patterns = join.patterns
    for pattern in effects_of(patterns, join.cursor[0].schema):
        atom = fact_of(join, pattern, False) - join.known.first_fluent
        literal = 2 * atom + int(patterns.truth[pattern])
        if 0 <= literal < len(needed) and needed[literal] and not patterns.is_idle[pattern]:
            return True
    return False


@inline
def list_effects(join: Join, literals: Ints) -> int:
    """Write the action's effects, and count them. An atom both added and deleted stays true."""
    patterns = join.patterns
    own = effects_of(patterns, join.cursor[0].schema)
    count = 0
    for pattern in range(own.stop - 1, own.start - 1, -1):  # the adds first
        truth = patterns.truth[pattern]
        atom = fact_of(join, pattern, truth) - join.known.first_fluent
        is_new = atom >= 0
        for i in range(count):
            is_new &= literals[i] >> 1 != atom
        if is_new:
            literals[count] = 2 * atom + int(truth)
            count += 1
    return count
