"""Grounders, which give the actions that are reachable from a state and use only some objects.

`JoinGrounder` finds them from STRIPS schemas. `ListGrounder` picks them from a grounding that is
there already, as that of an ADL task is. Each worker has its own grounder.
"""

from collections.abc import Sequence
from functools import partial
from typing import NoReturn

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import grouped, owners, sorted_set, taken
from lightning_sketch.kernels.bits import unpacked
from lightning_sketch.kernels.rows import RowSet
from lightning_sketch.pddl.model import Schema, bad_cost
from lightning_sketch.runtime.clock import SILENT, check_time
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.exploration import TOO_MANY, explore, instantiate, load_atoms, step_back
from lightning_sketch.tasks.facts import Facts, State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.join import Joiner
from lightning_sketch.tasks.patterns import Patterns, compile_schemas
from lightning_sketch.tasks.relevance import EVERY_ACTION, needed_literals, with_directions
from lightning_sketch.tasks.restriction import restricted

# A join can run long and find nothing, so a limit on actions is one on its steps too.
STEPS_PER_ACTION = 40
FREE_STEPS = 400_000
UNSTORED = 10  # so many times more actions can be counted than can be stored, in about equal time
# Work is counted in units of about a nanosecond.
STEP_WORK = 30  # of the join
ACTION_WORK = 300  # to sort an action and list its literals
LITERAL_WORK = 60  # to restrict a grounding, for each literal in it


class JoinGrounder:
    def __init__(
        self,
        facts: Facts,
        schemas: Sequence[Schema],
        limits: Limits,
        patterns: Patterns | None = None,
    ) -> None:
        self.facts = facts
        self.schemas = schemas
        self.limits = limits
        self.joiner = Joiner(facts, patterns or compile_schemas(facts, schemas))
        self.work = 0

    def ground(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None = None,
        needed: np.ndarray = EVERY_ACTION,
        keep_idle: bool = False,
        max_steps: int | None = None,
    ) -> Grounding:
        """Ground the actions over `usable` objects that are reachable and achieve a needed literal.

        Past `limit` of them it raises `TooManyActions`. An idle effect is one that the action has
        as a precondition too. It matters only where a conditional effect may undo it.
        """
        actions, _ = self._explore(state, limit, usable, needed, max_steps, store=True)
        join = self.joiner.start(usable, relaxed=True)
        grounding = instantiate(join, actions, keep_idle)
        check_time()
        self.work += ACTION_WORK * len(actions)
        if self.facts.symbols.problem.has_costs:
            self._check_costs(grounding)
        return grounding

    def containing(self, actions: np.ndarray) -> Grounding:
        """Ground just the given actions, which are rows that may repeat. This never times out."""
        distinct = RowSet(actions.shape[1])
        distinct.add(actions)
        actions = distinct.rows.astype(np.int32)
        if self.facts.is_open:
            self.facts.table.reserve(self.joiner.patterns.most_effects * len(actions))
        join = self.joiner.start(None, relaxed=True)._replace(alarm=SILENT)
        join.known.bits.fill(-1)  # so that no literal is left out as never true
        if self.facts.is_open:
            instantiate(join, actions, False)  # which numbers the new atoms
        self.work += ACTION_WORK * len(actions)
        return instantiate(join, actions, False)

    def reachable(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None = None,
        max_steps: int | None = None,
    ) -> tuple[np.ndarray, int]:
        """Return the reachable atoms, and the number of reachable actions, which are not stored."""
        _, count = self._explore(state, limit, usable, EVERY_ACTION, max_steps, store=False)
        return unpacked(self.joiner.start(usable, relaxed=True).known.bits), count

    def needed(
        self, state: State, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        """Return whether each literal is needed. There may be more actions than `limit`."""
        atoms, _ = self.reachable(state, UNSTORED * limit, usable)
        return self.needed_among(atoms, goals, limit, usable)

    def needed_among(
        self, atoms: np.ndarray, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        """Do the same from the reachable atoms. If that takes too long, every action is kept."""
        max_steps = STEPS_PER_ACTION * UNSTORED * limit
        join = self.joiner.start(usable, relaxed=True, max_steps=max_steps)
        load_atoms(join, atoms)
        needed = needed_literals(goals, partial(step_back, join), len(self.facts.atoms))
        return needed if self.joiner.steps <= max_steps else EVERY_ACTION

    def _explore(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None,
        needed: np.ndarray,
        max_steps: int | None,
        store: bool,
    ) -> tuple[np.ndarray, int]:
        max_steps = max_steps or FREE_STEPS + STEPS_PER_ACTION * limit
        while True:
            join = self.joiner.start(usable, relaxed=True, max_steps=max_steps)
            actions, count = explore(join, state, needed, limit, store)
            check_time()
            self.work += STEP_WORK * self.joiner.steps
            if count >= 0:
                return actions, count
            if count == TOO_MANY or len(self.facts.atoms) > self.limits.ground_actions:
                self._refuse(self.schemas[join.cursor["schema"].item()])
            self.joiner.enlarge()

    def _refuse(self, schema: Schema) -> NoReturn:
        limit = f"limits.ground_actions={self.limits.ground_actions}"
        file = self.facts.symbols.problem.file
        raise TooManyActions(f"{file}: grounding '{schema.name}' passes {limit}")

    def _check_costs(self, grounding: Grounding) -> None:
        faulty = np.flatnonzero(~np.isfinite(grounding.costs) | (grounding.costs < 0))
        if len(faulty):
            symbols = self.facts.symbols
            action = symbols.action(self.schemas, grounding.actions[faulty[0]])
            raise bad_cost(symbols.problem, action, grounding.costs[faulty[0]])


class ListGrounder:
    """Here `usable` limits only the parameters of actions, and not quantified variables."""

    def __init__(self, facts: Facts, whole: Grounding) -> None:
        self.facts = facts
        self.whole = whole
        self.work = 0

    def ground(
        self,
        state: State,
        limit: int,
        usable: np.ndarray | None = None,
        needed: np.ndarray = EVERY_ACTION,
    ) -> Grounding:
        whole = self.whole
        actions = np.arange(len(whole.actions))
        if len(needed):
            action_of = whole.action_of()
            _, effects = with_directions(whole)
            achievers = owners(effects)[needed[effects.items]]
            actions = sorted_set(action_of[achievers[achievers < len(action_of)]])
        if usable is not None:
            or_padding = np.append(usable, True)
            actions = actions[or_padding[whole.actions[actions, 1:]].all(axis=1)]
        part = restricted(whole, self.facts.truth(state), actions)
        self.work += LITERAL_WORK * (len(whole.preconditions.items) + len(whole.effects.items))
        if len(part.actions) > limit:
            file = self.facts.symbols.problem.file
            raise TooManyActions(f"{file}: has more than {limit} ground actions")
        return part

    def containing(self, actions: np.ndarray) -> Grounding:
        self.work += LITERAL_WORK * len(self.whole.actions)  # to find the actions in it
        return self.whole

    def needed(
        self, state: State, goals: np.ndarray, limit: int, usable: np.ndarray | None = None
    ) -> np.ndarray:
        atoms = len(self.facts.atoms)
        part = self.ground(state, len(self.whole.actions), usable)
        if part.updates.sizes()[len(part.actions) :].any():
            # Any action may be needed to keep such an update from being invalid.
            return EVERY_ACTION
        preconditions, effects = with_directions(part)
        achievers = grouped(effects.items, owners(effects), 2 * atoms)

        def listed_step_back(literals: np.ndarray) -> np.ndarray:
            achieving = sorted_set(taken(achievers, literals).items)
            undoing = sorted_set(taken(achievers, literals ^ 1).items)
            # A conditional effect or a rule that would undo one is held off by a false condition.
            held_off = undoing[undoing >= len(part.actions)]
            opposites = taken(preconditions, held_off).items ^ 1
            return sorted_set(np.append(taken(preconditions, achieving).items, opposites))

        return needed_literals(goals, listed_step_back, atoms)


Grounder = JoinGrounder | ListGrounder
