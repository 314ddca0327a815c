"""SIW^π(k): run IW(k), let the policy pick a subgoal, and repeat."""

import math

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.guide import Guide, Ranking, Stall, select
from lightning_sketch.solvers.runners_up import RunnersUp
from lightning_sketch.tasks.adl import AdlTask
from lightning_sketch.tasks.task import State
from lightning_sketch.width.tree import Tree

PATIENCE = 100  # the greedy run has stalled after this many subgoals without progress, and more
HURRY = 12  # subgoals that reach no goal, after which a relaxed plan is worth any cost
SLOW = 10**9  # the work of a step for each open goal, past which runners-up are taken too


def digest(state: State) -> int:
    """64 bits in place of a state, so that many runs can share what they have visited."""
    return hash(state.tobytes())


class Greedy:
    """A `Step` of the serialization. Unless it is `patient`, it gives up when it has stalled."""

    def __init__(
        self,
        guide: Guide,
        solver: Solver,
        seed: int = 0,
        patient: bool = True,
        temperature: float = 1.0,
    ) -> None:
        self.guide, self.task, self.solver, self.patient = guide, guide.iw.task, solver, patient
        self.visited: set[int] = set()
        self.states: list[State] = []
        self.stall, self.goals = Stall(math.inf, math.inf), Stall(math.inf)
        self.first_distance, self.temperature = math.inf, temperature
        self.runners_up: RunnersUp | None = None
        self.first_work, self.rankings = guide.work, 0
        self.rng = np.random.default_rng(seed) if solver.select == "sample" else None

    @property
    def patience(self) -> int:
        # Open goals alone are a coarse measure: every block may have to move before one is placed.
        coarse = not self.guide.knows_distances
        return PATIENCE + len(self.task.goals) + 2 * len(self.task.objects) * coarse

    @property
    def done(self) -> float:
        """The share of the way that it has come, by goals or by distance."""
        first_goals = self.task.open_goals(self.states[0])
        distance = self.stall.best[1] / self.first_distance if self.stall.best[1] < math.inf else 1
        return 1 - min(self.goals.best[0] / first_goals, distance)

    def __call__(self, state: State) -> tuple[Tree, int, float]:
        self.states.append(state)
        if digest(state) in self.visited and self.solver.select != "sample":
            raise GaveUp("the policy runs in a cycle")
        self.visited.add(digest(state))
        jump = self.runners_up and self.runners_up.next(state)
        if jump and digest(jump[0].state(jump[1])) not in self.visited:
            return jump
        self._note_progress(state)
        ranking, self.rankings = self.guide.rank(state), self.rankings + 1
        if not len(ranking.tree):
            raise GaveUp("the policy reached a state that no action changes")
        choice = self._choose(ranking)
        self.runners_up = RunnersUp(ranking) if self._is_slow() else None
        return ranking.tree, choice, ranking.probability(choice)

    def _is_slow(self) -> bool:
        step = (self.guide.work - self.first_work) / self.rankings
        is_slow = step * self.goals.best[0] > SLOW
        return is_slow and self.solver.adaptive and not isinstance(self.task, AdlTask)

    def _note_progress(self, state: State) -> None:
        goals, distance = self.task.open_goals(state), math.inf
        idle = self.goals.note(goals)
        if self.solver.adaptive:
            self.guide.hurry(blind=idle < HURRY, coarse=self.stall.idle < 2 * HURRY)
        if self.guide.knows_distances:
            if (distance := self.guide.distance(state)) == math.inf:
                raise GaveUp("the policy reached a dead end")
            if self.first_distance == math.inf:
                self.first_distance = max(1, distance)
        if (
            self.states[1:2]
            and self.stall.note(goals, distance) > self.patience
            and not self.patient
        ):
            raise GaveUp(f"the policy made no progress in {self.patience} subgoals")

    def _choose(self, ranking: Ranking) -> int:
        tree, allowed = ranking.tree, ranking.logits / self.temperature

        def strike_if_visited(choice: int) -> bool:
            if self.solver.cycle_prevention and digest(tree.state(choice)) in self.visited:
                allowed[choice] = -np.inf
            return allowed[choice] == -np.inf

        while allowed.max() > -np.inf:
            best, choice = int(allowed.argmax()), select(allowed, tree.depth, self.solver, self.rng)
            # The best goes first, as `nearest` measures its margin from the best unvisited.
            if not strike_if_visited(best) and (choice == best or not strike_if_visited(choice)):
                return choice
        raise GaveUp("every candidate has been a subgoal before")
