"""A task as the search on the schemas reads it. It numbers only the atoms that are met."""

from functools import lru_cache

import numpy as np

from lightning_sketch.lifted.goals import with_literal_goals
from lightning_sketch.lifted.relaxation import finest_relaxation
from lightning_sketch.lifted.successors import Expander, Expansion
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.tasks.facts import Facts, Packed, State, pack, unpack
from lightning_sketch.tasks.symbols import Symbols

KEPT_EXPANSIONS = 8  # Any other is made again when it is needed, as they may be huge.


class LiftedTask:
    """Searches may share it, but only in one thread, as its facts grow."""

    def __init__(self, domain: Domain, problem: Problem, most_actions: int) -> None:
        """An expansion lists at most so many actions."""
        self.facts = Facts.of_problem(Symbols(*with_literal_goals(domain, problem)))
        self.start = pack(np.unique(self.facts.initial_state()))
        self.goals = self.facts.goal_literals()  # in STRIPS, in the order of a task's own
        self.expander = Expander(self.facts, most_actions)
        self.expand = lru_cache(KEPT_EXPANSIONS)(self._expand)
        self.relaxation = finest_relaxation(self.facts)

        # Per literal: 1 for a goal, and -1 for its opposite. The last is for all later atoms.
        self._goals_gained = np.zeros(2 * len(self.facts.atoms) + 1, np.int64)
        self._goals_gained[self.goals] += 1
        self._goals_gained[self.goals ^ 1] -= 1

    @property
    def work(self) -> int:
        return self.expander.work + (self.relaxation.work if self.relaxation else 0)

    def is_open_goal(self, state: State) -> np.ndarray:
        return self.facts.truth(state)[self.goals >> 1] != self.goals & 1

    def goals_gained(self, literals: np.ndarray) -> np.ndarray:
        """Return how many more goals hold once each literal has been made to hold."""
        return self._goals_gained[literals.clip(max=len(self._goals_gained) - 1)]

    def _expand(self, state: Packed) -> Expansion:
        return self.expander.expand(unpack(state))
