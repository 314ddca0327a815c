"""A trained policy, and solving with it: greedily first, and then by backtracking."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lightning_sketch.clock import is_limited, within
from lightning_sketch.errors import GaveUp, OutOfTime
from lightning_sketch.policy.backtracking import Backtracking
from lightning_sketch.policy.forward import Forward, can_compile
from lightning_sketch.policy.greedy import Greedy
from lightning_sketch.policy.layout import Layout
from lightning_sketch.policy.ranking import Observer, Score
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.search.iw import IW
from lightning_sketch.search.serialization import Result, Subgoal, finish, follow
from lightning_sketch.search.task import State, Task
from lightning_sketch.settings import Config, Solver

PATIENCE = 100  # the greedy run has stalled after this many subgoals without progress, and more


class Policy:
    def __init__(
        self, config: Config, vocabulary: Vocabulary, weights: Mapping[str, np.ndarray]
    ) -> None:
        self.config, self.vocabulary, self.weights = config, vocabulary, weights
        self.layout = Layout(vocabulary, config)
        self.score: Score
        if can_compile(self.layout):
            self.score = Forward(self.layout, weights)
        else:
            from lightning_sketch.policy.network import Network

            self.score = Network.with_weights(self.layout, config, weights).logits

    def solve(
        self,
        task: Task,
        solver: Solver | None = None,
        time_limit: float | None = None,
        progress: bool = False,
        seed: int = 0,
    ) -> Result:
        """Run SIW^π(k), with the policy's own solver settings unless others are given."""
        solver = solver or self.config.solver
        self.vocabulary.check(task.domain)
        with within(time_limit):
            try:
                observer = observer_for(task, self.layout, self.config, solver.symmetry)
            except GaveUp as cause:
                return Result(None, reason=f"gave up: {cause}")
            seconds = math.inf if is_limited() else solver.backtracking_seconds
            result = self.run(observer, solver, progress, seed, seconds)
        if not result.solved and (unseen := self.vocabulary.unseen_goals(task.problem)):
            note = f"the policy cannot see goals on {', '.join(unseen)}, as training had none"
            return replace(result, reason=f"{result.reason}; {note}")
        return result

    def run(
        self,
        observer: Observer,
        solver: Solver,
        progress: bool = False,
        seed: int = 0,
        seconds: float = math.inf,
    ) -> Result:
        """Solve the observer's task, with at most `seconds` of backtracking."""
        task, run = observer.task, list[tuple[Subgoal, State]]()
        greedy = Greedy(observer, self.score, solver, seed)
        stall = _Stall(observer) if solver.backtracking else None
        try:
            for subgoal, state in follow(task, greedy, solver, progress):
                run.append((subgoal, state))
                if stall:
                    stall.check(state)
            return finish(task, [subgoal for subgoal, _ in run], solver)
        except GaveUp as cause:
            failed = Result(None, [subgoal for subgoal, _ in run], reason=f"gave up: {cause}")
            if isinstance(cause, OutOfTime) or not solver.backtracking:
                return failed
        if stall and stall.idle > PATIENCE // 2:
            del run[PATIENCE // 2 - stall.idle :]  # where it only wandered
        try:
            subgoals = Backtracking(observer, self.score, seconds).search(run, progress)
        except GaveUp as cause:
            reason = f"{failed.reason}, and in backtracking {cause}"
            return replace(failed, reason=reason, backtracked=True)
        return replace(finish(task, subgoals, solver), backtracked=True)


def observer_for(task: Task, layout: Layout, config: Config, symmetry: bool) -> Observer:
    iw = IW(
        task,
        config.width,
        abstract=config.abstract,
        symmetry=symmetry,
        relevance=config.relevance,
        order=layout.vocabulary.actions,
    )
    return Observer(layout, iw)


class _Stall:
    """Progress is a relaxed plan shorter than any before, or fewer open goals."""

    def __init__(self, observer: Observer) -> None:
        self.observer, self.idle, self.best = observer, 0, [math.inf, math.inf]
        # Open goals alone are a coarse measure: every block may have to move before one is placed.
        self.relaxed = observer.reads_relaxed_plan and observer.relaxation is not None
        task = observer.task
        self.patience = PATIENCE + len(task.goals) + (0 if self.relaxed else 2 * len(task.objects))

    def check(self, state: State) -> None:
        goals = self.observer.task.open_goals(state)
        now = [goals, self.observer.distance(state) if self.relaxed else goals]
        best = list(map(min, self.best, now))
        self.idle, self.best = (self.idle + 1 if best == self.best else 0), best
        if self.idle > self.patience:
            raise GaveUp(f"the policy made no progress in {self.patience} subgoals")
