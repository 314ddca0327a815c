"""SIW^π(k): run IW(k), let the policy pick a subgoal, and repeat."""

import math

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.stall import Stall
from lightning_sketch.solvers.guide import NO_SHORTCUTS, Guide, Ranking, Shortcuts, select
from lightning_sketch.solvers.result import POLICY, Result
from lightning_sketch.solvers.runners_up import RunnersUp
from lightning_sketch.solvers.serialization import Jump, Run
from lightning_sketch.tasks.facts import State

PATIENCE = 100  # subgoals without progress, beside one for each goal, after which a run has stalled
SKIPPING = 12  # subgoals that reach no goal, after which a relaxed plan is worth any cost
ABSTRACTING = 24  # subgoals without progress, after which IW(1) is no longer abstracted
SLOW = 10**9  # the work of a step for each open goal, past which runners-up are taken too


def digest(state: State) -> int:
    """Return 64 bits in place of a state, so that many runs can share what they have visited."""
    return hash(state.tobytes())


class Greedy:
    """This is the `Step` of SIW^π. Unless it is `patient`, it gives up when it has stalled."""

    def __init__(
        self,
        guide: Guide,
        solver: Solver,
        seed: int = 0,
        patient: bool = True,
        temperature: float = 1.0,
    ) -> None:
        self.guide = guide
        self.task = guide.task
        self.solver = solver
        self.patient = patient
        self.temperature = temperature
        self.rng = np.random.default_rng(seed) if solver.select == "sample" else None
        self.visited: set[int] = set()
        self.rankings = 0
        self.shortcuts = NO_SHORTCUTS
        self.stall = Stall(math.inf, math.inf)  # by open goals and by the relaxed plan's length
        self.goal_stall = Stall(math.inf)  # by open goals alone
        self._first_goals = math.inf
        self._first_distance = math.inf
        self._first_work = guide.work
        self._runners_up: RunnersUp | None = None

    @property
    def patience(self) -> int:
        patience = PATIENCE + len(self.task.goal_literals)
        if not self.guide.reads_relaxed_plan(self.shortcuts):
            # Open goals are a coarse measure: every block may have to move before one is placed.
            patience += 2 * len(self.task.objects)
        return patience

    @property
    def share_done(self) -> float:
        """This is how much of the way it has come, by goals or by distance, whichever is more."""
        left = self.goal_stall.best[0] / self._first_goals
        least_distance = self.stall.best[1]
        if least_distance < math.inf:
            left = min(left, least_distance / self._first_distance)
        return 1 - left

    def __call__(self, state: State) -> Jump:
        if digest(state) in self.visited and self.solver.select != "sample":
            raise GaveUp("the policy runs in a cycle")
        self.visited.add(digest(state))
        jump = self._runners_up and self._runners_up.next(state)
        if jump and digest(jump.tree.state(jump.choice)) not in self.visited:
            return jump

        self._note_progress(state)
        ranking = self.guide.rank(state, self.shortcuts)
        self.rankings += 1
        if not len(ranking.tree):
            raise GaveUp("the policy reached a state that no action changes")
        choice = self._choose(ranking)
        self._runners_up = RunnersUp(ranking) if self._takes_runners_up() else None
        return Jump(ranking.tree, choice, ranking.probability(choice))

    def _takes_runners_up(self) -> bool:
        work_per_step = (self.guide.work - self._first_work) / self.rankings
        is_slow = work_per_step * self.goal_stall.best[0] > SLOW
        return is_slow and self.solver.adaptive and self.task.is_strips

    def _note_progress(self, state: State) -> None:
        open_goals = int(self.task.is_open_goal(state).sum())
        self.goal_stall.note(open_goals)
        if self.solver.adaptive:
            self.shortcuts = Shortcuts(
                skip_relaxed_plan=self.goal_stall.idle < SKIPPING,
                abstract_iw=self.stall.idle < ABSTRACTING,
            )
        distance = math.inf  # as not known
        if self.guide.reads_relaxed_plan(self.shortcuts):
            distance = self.guide.distance(state)
            if distance == math.inf:
                raise GaveUp("the policy reached a dead end")
            if self._first_distance == math.inf:
                self._first_distance = max(1, distance)
        if not self.rankings:
            self._first_goals = open_goals
        elif self.stall.note(open_goals, distance) > self.patience and not self.patient:
            raise GaveUp(f"the policy made no progress in {self.patience} subgoals")

    def _choose(self, ranking: Ranking) -> int:
        tree = ranking.tree
        logits = ranking.logits / self.temperature

        def was_visited(candidate: int) -> bool:
            return self.solver.cycle_prevention and digest(tree.state(candidate)) in self.visited

        while logits.max() > -np.inf:
            best = int(logits.argmax())
            choice = select(logits, tree.depth, self.solver, self.rng)
            # The best is tested first, as `nearest` measures its margin from the best unvisited.
            if was_visited(best):
                logits[best] = -np.inf
            elif choice != best and was_visited(choice):
                logits[choice] = -np.inf
            else:
                return choice
        raise GaveUp("every candidate has been a subgoal before")


class GreedyRun:
    """This worker follows the policy from the start, one subgoal at a time."""

    def __init__(self, guide: Guide, solver: Solver, seed: int) -> None:
        self.greedy = Greedy(guide, solver, seed, patient=not solver.backtracking)
        self.run = Run(guide.task, self.greedy, solver)

    @property
    def work(self) -> int:
        return self.greedy.guide.work

    @property
    def open_goals(self) -> int:
        return self.run.open_goals

    @property
    def distance(self) -> float:
        return 1 - self.greedy.share_done

    @property
    def never_reached(self) -> np.ndarray:
        return self.run.never_reached

    def advance(self, work: int) -> Result | None:
        self.run.advance()
        return None if self.run.open_goals else Result.through(self.run.subgoals, POLICY)
