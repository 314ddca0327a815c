"""Finding a first plan: the policy goes first, and the searches join in where it fails or crawls.

The policy has one worker at a time: the greedy run, then the reruns, and then backtracking. With
the searches comes a prover, which looks for goals that cannot hold together.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from lightning_sketch.config.settings import Solver
from lightning_sketch.planner.no_plan import explained, plainly_unsolvable
from lightning_sketch.planner.scheduler import ROUND, SECOND, Scheduler, Turn, Worker
from lightning_sketch.runtime.clock import Budget, check_time, time_left
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, TooManyActions, Unsolvable
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.greedy import GreedyRun
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.prover import PROVER_SHARE, Prover
from lightning_sketch.solvers.reruns import Reruns
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.solvers.searches import SchemaWorker, SearchWorker, make_searches
from lightning_sketch.solvers.serialization import goal_bar
from lightning_sketch.tasks.plans import survives_rounding
from lightning_sketch.tasks.task import Task

HEAD_START = 2 * SECOND  # for which the greedy run is never disturbed
NEARLY_DONE = 4 * SECOND  # nor is it with no more than this ahead of it
EVEN = 30 * SECOND  # with this much ahead of it, the searches get as much work as it does
# The work of all the searches, for each unit of the policy's
RERUNS_SHARE = 1
MOST_SHARE = 2

PolicyWorker = GreedyRun | Reruns | Backtracking


class FirstPlan:
    """`make_guide` is None where nothing has been learned."""

    def __init__(
        self,
        task: Task,
        make_guide: Callable[[], Guide] | None,
        solver: Solver,
        seed: int,
        progress: bool,
    ) -> None:
        self.task = task
        self.make_guide = make_guide
        self.solver = solver
        self.seed = seed
        self.scheduler = Scheduler(self._shares)
        self.bar = goal_bar(task, progress)
        self.policy_worker: PolicyWorker | None = None
        self.may_search = not make_guide or (solver.backtracking and solver.best_first)
        self.searches: list[SearchWorker | SchemaWorker] = []  # made once their share is above 0
        self.prover = Prover(task) if self.may_search else None
        # It has rounds of its own, so that it changes neither the others' turns nor their plan.
        self.prover_scheduler = Scheduler(self._prover_shares, PROVER_SHARE * ROUND)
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
            return self._run_greedily() or self._fall_back() or self._failure()
        except Unsolvable as proof:
            return Result.gave_up(proof, self.greedy_subgoals)
        except OutOfTime as cause:
            self.causes.append(cause)
            return self._failure()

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
        for turn in self.prover_scheduler.round():
            if turn.found:
                return replace(turn.found, subgoals=self.greedy_subgoals)
            if turn.gave_up:
                self.prover = None
        for turn in self.scheduler.round():
            if turn.found and survives_rounding(self.task, turn.found.plan or []):
                return turn.found
            if turn.found and turn.worker is self.policy_worker:
                self.causes.append(GaveUp("the policy's plan holds only with rounded values"))
                self.policy_worker = None
                break
            if turn.gave_up:
                self._retire(turn)
                break
        return None

    def _note_goals(self, *workers: PolicyWorker | SearchWorker | None) -> None:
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
        shares: dict[Worker, float] = {self.policy_worker: 1} if self.policy_worker else {}
        search_share = self._search_share()
        if search_share and self.may_search and not self.searches:
            self._start_searches()
        for search in self.searches:
            shares[search] = search_share / len(self.searches)
        return shares

    def _prover_shares(self) -> dict[Worker, float]:
        return {self.prover: 1} if self.prover else {}

    def _search_share(self) -> float:
        policy = self.policy_worker
        if isinstance(policy, Reruns):
            return RERUNS_SHARE
        if not isinstance(policy, GreedyRun):
            return MOST_SHARE
        if not self.solver.adaptive or policy.work <= HEAD_START:
            return 0
        done = max(policy.greedy.share_done, 0.01)
        work_ahead = policy.work * (1 - done) / done
        return 0 if work_ahead <= NEARLY_DONE else min(MOST_SHARE, work_ahead / EVEN)

    def _start_searches(self) -> None:
        try:
            self.searches = make_searches(self.task, self.solver, self.seed)
        except OutOfRoom as cause:
            self._drop_searches(cause)

    def _drop_searches(self, cause: GaveUp) -> None:
        self._note_overflow()
        self.causes.append(cause)
        self.may_search = False
        self._note_goals(*self.searches)
        self.searches = []

    def _retire(self, turn: Turn) -> None:
        """Put the next worker in the place of one that has given up. A proof ends all."""
        worker = turn.worker
        cause = turn.gave_up
        assert cause is not None
        if isinstance(cause, Unsolvable):
            raise cause
        self._note_goals(self.policy_worker)
        if worker is not self.policy_worker:
            self._drop_searches(cause)  # they have equal memory, so the others would fare no better
        elif isinstance(worker, GreedyRun):
            self.causes.append(cause)
            self.policy_worker = Reruns(worker)
        elif isinstance(worker, Reruns):
            max_depth = self.solver.max_calls or math.inf
            self.policy_worker = Backtracking(worker.first.guide, worker.best, max_depth)
        else:
            self.causes.append(type(cause)(f"in backtracking {cause}"))
            self.policy_worker = None

    def _note_overflow(self) -> None:
        searches = [worker.search for worker in self.searches if isinstance(worker, SearchWorker)]
        for search in searches:
            if search.has_overflowed:
                largest = search.task.grounding.numbers.precision.largest
                self.causes.insert(
                    0, GaveUp(f"a value overflowed: past {largest:.1e} it is rounded")
                )

    def _failure(self) -> Result:
        self._note_overflow()
        reasons = dict.fromkeys(map(str, self.causes))
        result = Result.gave_up(self.causes[-1], self.greedy_subgoals)
        return replace(result, reason=f"gave up: {'; then '.join(reasons)}")

    def _show_progress(self) -> None:
        workers = [worker for worker in (self.policy_worker, *self.searches) if worker]
        goals = len(self.task.goal_literals)
        reached = goals - min((worker.open_goals for worker in workers), default=goals)
        if self.searches:
            states = sum(search.states for search in self.searches)
            self.bar.set_postfix_str(f"{states:,} states", refresh=False)
        self.bar.update(max(0, reached - self.bar.n))
