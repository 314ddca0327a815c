"""Finding a first plan: the policy goes first, and the searches join in where it fails or crawls.

The policy has one worker at a time: the greedy run, then the reruns, and then backtracking. Beside
them a prover looks for goals that cannot hold together, and a pruner for a smaller task to search.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from lightning_sketch.config.settings import Solver
from lightning_sketch.planner.lanes import Lanes
from lightning_sketch.planner.no_plan import explained, plainly_unsolvable
from lightning_sketch.planner.scheduler import Scheduler
from lightning_sketch.planner.shares import Shares
from lightning_sketch.planner.turns import SECOND, Turn, Worker
from lightning_sketch.runtime.clock import Budget, check_time, time_left
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, TooManyActions, Unsolvable
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.greedy import GreedyRun
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.prover import PROVER_SHARE, Prover
from lightning_sketch.solvers.pruner import Pruner
from lightning_sketch.solvers.reruns import Reruns
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.solvers.schemas import SchemaWorker
from lightning_sketch.solvers.searches import (
    SearchWorker,
    make_searches,
    memory_of_searches,
    searchable_task,
)
from lightning_sketch.solvers.serialization import goal_bar
from lightning_sketch.tasks.plans import survives_rounding
from lightning_sketch.tasks.task import Task

HEAD_START = 2 * SECOND  # for which the greedy run is never disturbed
NEARLY_DONE = 4 * SECOND  # nor is it with no more than this ahead of it

PolicyWorker = GreedyRun | Reruns | Backtracking


class _Progress(NamedTuple):
    open_goals: int  # the fewest so far
    distance: float  # from the goal, in a unit of the worker's own
    states: int


class FirstPlan:
    """`make_guide` is None where nothing has been learned."""

    def __init__(
        self,
        task: Task,
        make_guide: Callable[[], Guide] | None,
        solver: Solver,
        seed: int,
        progress: bool,
        threads: int = 1,
    ) -> None:
        self.task = task
        self.make_guide = make_guide
        self.solver = solver
        self.seed = seed
        # Only workers that run in kernels go to other threads. A policy may be a caller's own code.
        self.lanes = Lanes(threads, lambda x: isinstance(x, SearchWorker | Pruner), _progress_of)
        self.scheduler = Scheduler(self._shares, self.lanes)
        self.sharing = Shares()
        self.latest = WeakKeyDictionary[Worker, _Progress]()  # after each one's latest turn
        self.bar = goal_bar(task, progress)

        self.policy_worker: PolicyWorker | None = None
        self.may_search = not make_guide or (solver.backtracking and solver.best_first)
        self.searches: list[SearchWorker | SchemaWorker] = []  # made once they are needed
        self.pruner: Pruner | None = None
        self.prover = Prover(task) if self.may_search else None
        self.never_reached = task.is_open_goal(task.init)  # by the workers that have ended
        self.greedy_subgoals: list[Subgoal] = []
        self.causes: list[GaveUp] = []  # why each part gave up

    def find(self, explain: bool = True) -> Result:
        """A caller that wants only the verdict saves time by not asking to `explain` it."""
        with self.bar:
            result = (explain and plainly_unsolvable(self.task)) or self._run()
        if explain and not result.solved and not result.explanation:
            self._note_goals(self.policy_worker, *self.searches)
            result = explained(self.task, result, self.never_reached)
        return replace(result, had_policy=self.make_guide is not None)

    def _run(self) -> Result:
        try:
            with self.lanes:
                result = self._run_greedily() or self._fall_back()
        except Unsolvable as proof:
            return Result.gave_up(proof, self.greedy_subgoals)
        except OutOfTime as cause:
            self.causes.append(cause)
            return self._failure()
        return result or self._failure()

    def _run_greedily(self) -> Result | None:
        if not self.make_guide:
            return None
        try:
            greedy = GreedyRun(self.make_guide(), self.solver, self.seed)
            self.policy_worker = greedy
            self.greedy_subgoals = greedy.run.subgoals
            return self._run_while(lambda: self.policy_worker is greedy)
        except OutOfRoom as cause:
            self.causes.append(cause)
        except TooManyActions as cause:
            self._drop_policy(cause)
        self._note_goals(self.policy_worker)
        self.policy_worker = None
        return None

    def _fall_back(self) -> Result | None:
        solver = self.solver
        is_out_of_calls = 0 < solver.max_calls <= len(self.greedy_subgoals)
        if self.make_guide and (not solver.backtracking or is_out_of_calls):
            return None
        seconds = solver.backtracking_seconds if time_left() == math.inf else None
        try:
            with Budget(seconds):
                return self._run_while(lambda: self.policy_worker is not None or self.may_search)
        except OutOfTime:
            check_time()  # the caller's own limit is not this setting
            self.causes.append(GaveUp(f"solver.backtracking_seconds={seconds:g} passed"))
            return None

    def _run_while(self, goes_on: Callable[[], bool]) -> Result | None:
        while goes_on():
            try:
                result = self._run_a_round()
            except TooManyActions as cause:  # that apply in one state
                if self.policy_worker is None:
                    raise
                self._drop_policy(cause)
                continue
            if result:
                return result
            self._show_progress()
        return None

    def _run_a_round(self) -> Result | None:
        for turn in self.scheduler.round():
            distance = turn.observed.distance if turn.observed else math.inf
            self.sharing.pace_of(turn.worker).note(turn.work, distance)
            if turn.observed:
                self.latest[turn.worker] = turn.observed
            if turn.found is None and not turn.gave_up:
                continue
            if turn.gave_up:
                self._retire(turn)
            elif turn.worker is self.prover:
                return replace(turn.found, subgoals=self.greedy_subgoals)
            elif turn.worker is self.pruner:
                self.lanes.release(self.searches)
                self._note_goals(*self.searches)
                self.searches = list(make_searches(self.task, turn.found, self.seed))
                self.pruner = None
            elif survives_rounding(self.task, turn.found.plan):
                return turn.found
            elif turn.worker is self.policy_worker:
                self.causes.append(GaveUp("the policy's plan holds only with rounded values"))
                self.policy_worker = None
            break  # After any of these, the workers may be others.
        return None

    def _note_goals(self, *workers: PolicyWorker | SearchWorker | SchemaWorker | None) -> None:
        """Note the goals that these workers have reached, as they are about to end."""
        for worker in filter(None, workers):
            self.never_reached &= worker.never_reached

    def _drop_policy(self, cause: TooManyActions) -> None:
        if not self.may_search:
            raise cause
        self.causes.append(OutOfRoom(f"the policy cannot run: {cause}"))
        self._note_goals(self.policy_worker)
        self.policy_worker = None

    def _shares(self) -> dict[Worker, float]:
        if self.may_search and not self.searches and not self._is_undisturbed():
            self._start_searches()
        shares = self.sharing.of(self.policy_worker, self.searches, self.pruner)
        if self.prover:
            shares = {self.prover: PROVER_SHARE} | shares
        return shares

    def _is_undisturbed(self) -> bool:
        """Tell whether the greedy run is to go on alone. No other thread is at work yet."""
        policy = self.policy_worker
        if not isinstance(policy, GreedyRun):
            return False
        if not self.solver.adaptive or policy.work <= HEAD_START:
            return True
        done = max(policy.greedy.share_done, 0.01)
        return policy.work * (1 - done) / done <= NEARLY_DONE

    def _start_searches(self) -> None:
        """This grounds the task, which may take seconds."""
        try:
            tables = searchable_task(self.task)
        except OutOfRoom as cause:
            self._drop_searches(cause)
            return
        if tables is None:
            self.searches = [SchemaWorker(self.task)]
            return
        self.searches = list(make_searches(self.task, tables, self.seed))
        if Pruner.fits(tables, memory_of_searches(self.task.limits)):
            self.pruner = Pruner(tables)

    def _drop_searches(self, cause: GaveUp) -> None:
        self.lanes.release(self.searches)
        self._note_overflow()
        self.causes.append(cause)
        self.may_search = False
        self._note_goals(*self.searches)
        self.searches = []
        self.pruner = None

    def _retire(self, turn: Turn) -> None:
        """Put the next worker in the place of one that has given up. A proof ends all."""
        worker = turn.worker
        cause = turn.gave_up
        assert cause is not None
        if isinstance(cause, Unsolvable):
            raise cause
        if worker is self.prover:
            self.prover = None
        elif worker is self.pruner:
            self.pruner = None
        elif worker is self.policy_worker:
            self._replace_policy_worker(cause)
        else:
            self._drop_searches(cause)  # they have equal memory, so the others would fare no better

    def _replace_policy_worker(self, cause: GaveUp) -> None:
        worker = self.policy_worker
        self._note_goals(worker)
        if isinstance(worker, GreedyRun):
            self.causes.append(cause)
            self.policy_worker = Reruns(worker)
        elif isinstance(worker, Reruns):
            max_depth = self.solver.max_calls or math.inf
            self.policy_worker = Backtracking(worker.first.guide, worker.best, max_depth)
        else:
            self.causes.append(type(cause)(f"in backtracking {cause}"))
            self.policy_worker = None

    def _note_overflow(self) -> None:
        for worker in self.searches:
            if isinstance(worker, SearchWorker) and worker.search and worker.search.has_overflowed:
                largest = worker.tables.grounding.numbers.precision.largest
                self.causes.insert(
                    0, GaveUp(f"a value overflowed: past {largest:.1e} it is rounded")
                )

    def _failure(self) -> Result:
        self._note_overflow()
        reasons = dict.fromkeys(map(str, self.causes))
        result = Result.gave_up(self.causes[-1], self.greedy_subgoals)
        return replace(result, reason=f"gave up: {'; then '.join(reasons)}")

    def _show_progress(self) -> None:
        goals = len(self.task.goal_literals)
        reached = goals - min((x.open_goals for x in self.latest.values()), default=goals)
        states = sum(x.states for x in self.latest.values())
        if states:
            self.bar.set_postfix_str(f"{states:,} states", refresh=False)
        self.bar.update(max(0, reached - self.bar.n))


def _progress_of(worker: Any) -> _Progress | None:
    if isinstance(worker, Prover | Pruner):
        return None
    return _Progress(worker.open_goals, worker.distance, getattr(worker, "states", 0))
