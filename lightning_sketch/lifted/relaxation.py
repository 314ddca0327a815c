"""Relaxed plans for a task that is not grounded, from the split relaxation of splitting.py."""

from contextlib import suppress

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import NONE, grouped, owners, taken
from lightning_sketch.lifted.splitting import projections, split_model
from lightning_sketch.runtime.errors import TooManyActions
from lightning_sketch.tasks.facts import Facts, State
from lightning_sketch.tasks.grounders import JoinGrounder
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.tasks.symbols import Symbols

ARITIES = 2, 1  # The first whose relaxation is small enough is used.
MOST_RULES = 400_000  # relevant ground ones; a relaxed plan then takes a few milliseconds
MOST_REACHABLE_RULES = 2_000_000
LITERAL_WORK = 40  # to project one, in units of about a nanosecond


class SplitRelaxation:
    """It raises `TooManyActions` if even the relaxation is too large."""

    def __init__(self, facts: Facts, arity: int) -> None:
        symbols = facts.symbols
        self.facts = facts
        self._split_facts = Facts.of_problem(
            Symbols(*split_model(symbols.domain, symbols.problem, arity))
        )
        start = self._split_facts.initial_state()
        self._goals = self._split_facts.goal_literals()

        rules = list(self._split_facts.symbols.domain.schemas.values())
        grounder = JoinGrounder(
            self._split_facts, rules, Limits(ground_actions=MOST_REACHABLE_RULES)
        )
        reachable, _ = grounder.reachable(start, MOST_REACHABLE_RULES)
        # An atom that must end up false keeps its adders, or its deleters would be left out too.
        goals_and_atoms = np.union1d(self._goals, self._goals | 1)
        needed = grounder.needed_among(reachable, goals_and_atoms, MOST_RULES)
        grounding = grounder.ground(start, MOST_RULES, None, needed)
        self._relaxation = Relaxation(grounding, len(self._split_facts.atoms))
        self._other_work = grounder.work

        # Each projection is a row of the relaxation, with columns of the task's row as objects.
        predicates = []
        rows = []
        for predicate, arguments in symbols.domain.predicates.items():
            for name, kept in projections(predicate, arguments, arity).items():
                padding = [NONE] * (self._split_facts.symbols.max_arity - len(kept))
                predicates.append(symbols.predicate_number[predicate])
                rows.append([self._split_facts.symbols.predicate_number[name], *kept, *padding])
        self._projections = np.array(rows, np.int64).reshape(-1, self._split_facts.atoms.shape[1])
        self._projections_of = grouped(
            np.array(predicates), np.arange(len(rows)), len(symbols.predicates)
        )
        self._is_projection = np.isin(self._split_facts.atoms[:, 0], self._projections[:, 0])

    @property
    def work(self) -> int:
        return self._other_work + self._relaxation.work

    def wanted_in(self, state: State) -> np.ndarray | None:
        """Return the projected literals that the relaxed plan achieves, or None at a dead end."""
        true = self._truth(state)
        plan = self._relaxation.plan(np.flatnonzero(true), self._goals)
        if plan is None:
            return None
        literals = plan.literals[self._is_projection[plan.literals >> 1]]
        return literals[true[literals >> 1] != literals & 1]

    def unmet(self, wanted: np.ndarray, state: State) -> np.ndarray:
        """Return those of the projected literals that do not hold in the state."""
        return wanted[self._truth(state)[wanted >> 1] != wanted & 1]

    def achieved(self, literals: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """Count, for each literal of the task, its projections that are wanted."""
        sources, projected = self._projected(literals)
        is_wanted = np.zeros(2 * len(self._split_facts.atoms), bool)
        is_wanted[wanted] = True
        return np.bincount(sources[is_wanted[projected]], minlength=len(literals))

    def _truth(self, state: State) -> np.ndarray:
        _, projected = self._projected(2 * state + 1)
        return self._split_facts.truth(projected >> 1)

    def _projected(self, literals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the projections that the relaxation knows: their sources' places, and them."""
        atoms = self.facts.atoms[literals >> 1]
        chosen = taken(self._projections_of, atoms[:, 0])
        sources = owners(chosen)
        rows = self._projections[chosen.items]
        columns = rows[:, 1:]
        rows[:, 1:] = np.where(columns == NONE, NONE, atoms[sources[:, None], columns])
        projected = self._split_facts.table.find(rows) - self._split_facts.first_fluent
        self._other_work += LITERAL_WORK * len(rows)
        is_known = projected >= 0
        return sources[is_known], (2 * projected + (literals[sources] & 1))[is_known]


def finest_relaxation(facts: Facts) -> SplitRelaxation | None:
    for arity in ARITIES:
        with suppress(TooManyActions):
            return SplitRelaxation(facts, arity)
    return None
