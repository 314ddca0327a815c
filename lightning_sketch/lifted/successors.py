"""The successors of a state, from the schemas: join a precondition's atoms, and test the rest."""

from typing import Annotated, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Ints,
    Lists,
    Matrix,
    array_of,
    as_lists,
    record,
    span,
)
from lightning_sketch.kernels.bits import flip, has
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import helper, inline, kernel, subroutine
from lightning_sketch.kernels.rows import free_rows
from lightning_sketch.lifted.queries import Forest, Queries
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import OutOfRoom
from lightning_sketch.tasks.facts import Facts, State
from lightning_sketch.tasks.index import load_state, push
from lightning_sketch.tasks.join import (
    MAX_DEPTH,
    Join,
    Joiner,
    advance,
    begin,
    begin_within,
    fact_of,
)
from lightning_sketch.tasks.patterns import compile_schemas, effects_of

COMPLETE, CUT_SHORT, OUT_OF_FACTS = range(3)
# These bound the memory, on average over the most actions that an expansion may list.
CHANGES_PER_ACTION = 16
ATOMS_PER_ACTION = 4
# Work is counted in units of about a nanosecond.
STEP_WORK = 30
CHANGE_WORK = 40
ATOM_WORK = 10

# The place of a join that waits while a query within it is matched
FRAME = record(
    schema=np.int64,
    level=np.int64,
    first_level=np.int64,
    next_veto=np.int64,  # its place in the forest's items
)


class Expansion(NamedTuple):
    """These are the actions that change a state, in an order that the state alone decides."""

    derived: np.ndarray  # the atoms that the rules derive in the state
    actions: Lists  # each is a schema, and then its objects
    changes: Lists  # the basic literals that each makes hold, and that did not before
    is_complete: bool  # or else there were more actions than are listed


class _Matcher(NamedTuple):
    join: Join
    forest: Forest
    frames: Annotated[np.ndarray, array_of(FRAME)]
    depth: Ints  # [1]: how many joins are waiting
    is_changed: Ints  # scratch: a bit for each atom, all clear between actions


class Expander:
    """The facts must be open, as it numbers each atom that it meets."""

    def __init__(self, facts: Facts, most_actions: int) -> None:
        self.facts = facts
        self.most_actions = most_actions
        self.work = 0
        self._queries = Queries(facts.symbols.domain)
        self._joiner = Joiner(facts, compile_schemas(facts, self._queries.schemas))
        self._frames = np.zeros(MAX_DEPTH, FRAME)
        self._every_schema = np.full((self._queries.forest.actions, 3), NONE)
        self._every_schema[:, 0] = np.arange(len(self._every_schema))

    def expand(self, basic: State) -> Expansion:
        """Expand the state in which just these basic atoms are true.

        If more actions apply than can be listed, those that plainly add a goal come first.
        """
        expansion = self._expand_from(self._every_schema, basic)
        if expansion.is_complete:
            return expansion
        return self._expand_from(np.concatenate([self._goal_seeds(), self._every_schema]), basic)

    def action_name(self, action: np.ndarray) -> Action:
        return self.facts.symbols.action(self._queries.schemas, action)

    def _goal_seeds(self) -> Matrix:
        patterns = self._joiner.patterns
        goals = self.facts.goal_literals()
        seeds = [
            (patterns.schema[effect], effect, self.facts.first_fluent + atom)
            for atom in goals[goals & 1 == 1] >> 1
            for effect in patterns.adders(self.facts.atoms[atom, 0])
            if patterns.schema[effect] < self._queries.forest.actions
        ]
        return np.array(seeds, np.int64).reshape(-1, 3)

    def _expand_from(self, seeds: Matrix, basic: State) -> Expansion:
        """Each seed is the arguments of one `begin`: a schema, a pattern and a fact."""
        while True:
            join = self._joiner.start(None, relaxed=False)
            depth = np.zeros(1, np.int64)
            is_changed = np.zeros_like(join.known.bits)
            matcher = _Matcher(join, self._queries.forest, self._frames, depth, is_changed)
            has_room, expansion = _expand(matcher, seeds, basic, self.most_actions)
            check_time()
            self.work += STEP_WORK * self._joiner.steps + CHANGE_WORK * len(expansion.changes.items)
            self.work += ATOM_WORK * len(basic) + len(is_changed) + len(join.known.heads)
            if has_room:
                return expansion
            room_for_atoms = len(self.facts.table.table.rows) - self.facts.first_fluent
            if room_for_atoms > ATOMS_PER_ACTION * self.most_actions:
                raise OutOfRoom("the search on the schemas has met too many atoms")
            self._joiner.enlarge()


@kernel
def _expand(
    matcher: _Matcher, seeds: Matrix, basic: Ints, most_actions: int
) -> tuple[bool, Expansion]:
    """Return whether the facts had room, and the expansion, which counts only if they had."""
    matcher = borrow(matcher)
    # Numba learns a list's type from its first item.
    derived = [0][:0]
    actions = [0][:0]
    changes = [0][:0]
    action_starts = [0]
    change_starts = [0]
    effects = [0][:0]

    join = matcher.join
    load_state(join.known, basic)
    status = COMPLETE if _derive(matcher, derived) else OUT_OF_FACTS
    for seed in range(len(seeds)):
        schema = seeds[seed, 0]
        begin(join, schema, seeds[seed, 1], seeds[seed, 2])
        while status == COMPLETE and _next_match(matcher):
            if not _list_all_effects(matcher, effects):
                status = OUT_OF_FACTS
            elif max(len(action_starts), len(changes) // CHANGES_PER_ACTION) > most_actions:
                status = CUT_SHORT
            elif _append_changes(matcher, effects, changes):
                actions.append(schema)
                for parameter in range(join.patterns.parameter_count[schema]):
                    actions.append(join.binding[parameter])
                action_starts.append(len(actions))
                change_starts.append(len(changes))
    expansion = Expansion(
        as_lists(np.zeros(1, np.int64), derived).items,
        as_lists(np.array(action_starts), actions),
        as_lists(np.array(change_starts), changes),
        status == COMPLETE,
    )
    return status != OUT_OF_FACTS, expansion


@helper
def _derive(matcher: _Matcher, derived: list[int]) -> bool:
    """Add the derived atoms to the index and to the list. Tell whether the facts had room."""
    join = matcher.join
    index = join.known
    rules = matcher.forest.rules
    for stratum in range(len(rules.start) - 1):
        known_before = NONE
        while known_before < len(derived):
            known_before = len(derived)
            for i in span(rules, stratum):
                head = join.patterns.first_effect[rules.items[i]]
                begin(join, rules.items[i], NONE, NONE)
                while _next_match(matcher):
                    if free_rows(index.facts) == 0:
                        return False
                    atom = fact_of(join, head, True) - index.first_fluent
                    if not has(index.bits, atom):
                        flip(index.bits, atom)
                        push(index, index.first_fluent + atom)
                        derived.append(atom)
    return True


@helper
def _list_all_effects(matcher: _Matcher, literals: list[int]) -> bool:
    """List the effects of the action at hand, with repeats. Tell whether the facts had room."""
    literals.clear()
    has_room = _append_effects(matcher.join, literals)
    conditionals = matcher.forest.effects
    for i in span(conditionals, matcher.join.cursor[0].schema):
        _enter(matcher, conditionals.items[i])
        while has_room and _next_match(matcher):
            has_room = _append_effects(matcher.join, literals)
        _leave(matcher)
    return has_room


@helper
def _append_effects(join: Join, literals: list[int]) -> bool:
    for pattern in effects_of(join.patterns, join.cursor[0].schema):
        # Repeats must be bounded too, so they take room as new atoms do.
        if free_rows(join.known.facts) == 0 or len(literals) > 2 * len(join.known.facts.rows):
            return False
        truth = join.patterns.truth[pattern]
        fact = fact_of(join, pattern, truth)
        if fact != NONE:
            literals.append(2 * (fact - join.known.first_fluent) + int(truth))
    return True


@helper
def _append_changes(matcher: _Matcher, effects: list[int], changes: list[int]) -> bool:
    """Append the effects that change the state, and tell whether any does. Adds beat deletes."""
    count_before = len(changes)
    for truth in range(1, -1, -1):
        for literal in effects:
            atom = literal >> 1
            if literal & 1 == truth and not has(matcher.is_changed, atom):
                flip(matcher.is_changed, atom)
                if has(matcher.join.known.bits, atom) != truth:
                    changes.append(literal)
    for literal in effects:
        matcher.is_changed[literal >> 7] = 0
    return len(changes) > count_before


@subroutine
def _next_match(matcher: _Matcher) -> bool:
    """Go on to the next match of the query at hand that stands, and tell whether there is one.

    This is a recursion over the vetoes, with `frames` for its stack.
    """
    join = matcher.join
    vetoes = matcher.forest.vetoes
    own_depth = matcher.depth[0]
    while True:
        if advance(join):
            matcher.frames[matcher.depth[0]].next_veto = vetoes.start[join.cursor[0].schema]
        elif matcher.depth[0] == own_depth:
            return False
        else:
            _leave(matcher)  # This veto has no match that stands, so the outer match still may.

        frame = matcher.frames[matcher.depth[0]]
        if frame.next_veto < vetoes.start[join.cursor[0].schema + 1]:
            frame.next_veto += 1
            _enter(matcher, vetoes.items[frame.next_veto - 1])
        elif matcher.depth[0] == own_depth:
            return True
        else:
            _leave(matcher)  # This veto's match stands, so the outer join must go on to another.


@inline
def _enter(matcher: _Matcher, query: int) -> None:
    """Let the join at hand wait, and begin a query whose first parameters its match has bound."""
    cursor = matcher.join.cursor[0]
    frame = matcher.frames[matcher.depth[0]]
    frame.schema = cursor.schema
    frame.level = cursor.level
    frame.first_level = cursor.first_level
    matcher.depth[0] += 1
    begin_within(matcher.join, query)


@inline
def _leave(matcher: _Matcher) -> None:
    matcher.depth[0] -= 1
    cursor = matcher.join.cursor[0]
    frame = matcher.frames[matcher.depth[0]]
    cursor.schema = frame.schema
    cursor.level = frame.level
    cursor.first_level = frame.first_level
