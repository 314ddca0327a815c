"""A task's ground actions. They are grounded when first asked for, and kept for every later use.

Whether a task is small enough for some purpose is always asked here, by `within`. The answer
depends on the task alone, and never on what has been asked before.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.model import Schema
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.facts import Facts, State
from lightning_sketch.tasks.grounders import UNSTORED, Grounder, JoinGrounder, ListGrounder
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.join import UNLIMITED
from lightning_sketch.tasks.patterns import Patterns, compile_schemas
from lightning_sketch.tasks.restriction import with_actions


@dataclass(eq=False, repr=False)
class Actions(ABC):
    """These are the actions that are reachable from `start` and that achieve a needed literal."""

    facts: Facts
    schemas: Sequence[Schema]  # in the order in which actions are tried
    limits: Limits
    start: State
    needed: np.ndarray  # [literals]; if it is empty, as EVERY_ACTION is, no action is left out

    @abstractmethod
    def grounder(self) -> Grounder:
        """Make a grounder for one worker, with which it can ground a part of the task."""

    @abstractmethod
    def within(self, most: int) -> Grounding | None:
        """Return the grounding if it has at most so many actions, and is within the limits."""

    @abstractmethod
    def relevant_to(self, goals: np.ndarray) -> "Actions":
        """Leave out the actions that cannot help towards these literals."""

    @abstractmethod
    def reordered(self, schemas: Sequence[Schema]) -> "Actions":
        """Return the same actions, with the schemas in this order."""

    @property
    @abstractmethod
    def upper_bound(self) -> int:
        """There are no more actions than this. It takes no grounding to tell."""

    def serve(self, state: State) -> bool:
        """Tell whether their grounding is right from another state of the task too.

        It takes for granted that a literal never holds unless `start` has it, or one of these
        actions achieves it. But an action that was left out may have done so.
        """
        if not len(self.needed):
            return True
        unforeseen = self._new_literals(state)
        unforeseen = unforeseen[~self.needed[unforeseen]]  # a needed one has all its achievers
        if not len(unforeseen):
            return True
        grounding = self.if_groundable()
        if grounding is None:
            return False
        return bool(np.isin(unforeseen, grounding.effects.items, kind="table").all())

    def _new_literals(self, state: State) -> np.ndarray:
        true = self.facts.truth(state)
        flipped = np.flatnonzero(true != self.facts.truth(self.start))
        return 2 * flipped + true[flipped]

    def if_groundable(self) -> Grounding | None:
        return self.within(self.limits.ground_actions)

    def grounding(self) -> Grounding:
        """Return the grounding. Past the limit it raises `TooManyActions`, and names a schema."""
        limit = self.limits.ground_actions
        return self.within(limit) or self.grounder().ground(self.start, limit, None, self.needed)


@dataclass(eq=False, repr=False)
class SchemaActions(Actions):
    """The actions of a STRIPS task are found by joining its schemas."""

    patterns: Patterns
    reachable: np.ndarray | None  # the atoms, or None if there were too many actions to find out
    reachable_actions: int

    def __post_init__(self) -> None:
        self._grounding: Grounding | None = None
        self._largest_refused = -1  # of the bounds that `within` was asked about

    def grounder(self) -> JoinGrounder:
        return JoinGrounder(self.facts, self.schemas, self.limits, self.patterns)

    def within(self, most: int) -> Grounding | None:
        most = min(most, self.limits.ground_actions)
        is_pruned = len(self.needed) > 0
        if most <= self._largest_refused or (self.reachable_actions > most and not is_pruned):
            return None
        if self._grounding is None:
            try:
                # This ends, as loading has taken no fewer steps.
                self._grounding = self.grounder().ground(
                    self.start, most, needed=self.needed, max_steps=UNLIMITED
                )
            except TooManyActions:
                self._largest_refused = most
                return None
        return self._grounding if len(self._grounding.actions) <= most else None

    def relevant_to(self, goals: np.ndarray) -> Actions:
        if self.reachable is None:
            return self
        limit = max(self.limits.ground_actions, self.reachable_actions // UNSTORED)
        return replace(self, needed=self.grounder().needed_among(self.reachable, goals, limit))

    def reordered(self, schemas: Sequence[Schema]) -> Actions:
        return replace(self, schemas=schemas, patterns=compile_schemas(self.facts, schemas))

    @property
    def upper_bound(self) -> int:
        return self.reachable_actions

    def _new_literals(self, state: State) -> np.ndarray:
        """The join takes it that any atom may be false, so only the true ones count."""
        literals = super()._new_literals(state)
        return literals[literals & 1 == 1]


@dataclass(eq=False, repr=False)
class ListedActions(Actions):
    """The actions of an ADL task, or of a focused problem, are all listed as the task is made."""

    whole: Grounding

    def grounder(self) -> ListGrounder:
        return ListGrounder(self.facts, self.whole)

    def within(self, most: int) -> Grounding | None:
        return self._pruned if len(self._pruned.actions) <= most else None

    def relevant_to(self, goals: np.ndarray) -> Actions:
        return replace(self, needed=self.grounder().needed(self.start, goals, self.upper_bound))

    def reordered(self, schemas: Sequence[Schema]) -> Actions:
        new_place = {id(schema): place for place, schema in enumerate(schemas)}
        places = np.array([new_place[id(schema)] for schema in self.schemas], np.int32)
        order = places[self.whole.actions[:, 0]].argsort(kind="stable")
        whole = with_actions(self.whole, order, len(self.facts.atoms))
        whole.actions[:, 0] = places[whole.actions[:, 0]]
        return replace(self, schemas=schemas, whole=whole)

    @property
    def upper_bound(self) -> int:
        return len(self.whole.actions)

    @cached_property
    def _pruned(self) -> Grounding:
        if not len(self.needed):
            return self.whole
        return self.grounder().ground(self.start, self.upper_bound, None, self.needed)
