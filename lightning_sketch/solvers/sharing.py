"""One solver of two: a guide's greedy run first, and the search where that fails or crawls.

They share by work, which counts what each has touched, in units of about a nanosecond. So the clock
decides only when they stop, and never which plan they find.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by, time_left
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, TooManyActions, Unsolvable
from lightning_sketch.solvers.backtracking import Backtracking
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.portfolio import TOGETHER, OnSchemas, Portfolio, unguided
from lightning_sketch.solvers.reruns import Reruns, Run
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.solvers.serialization import follow, goal_bar
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW

SECOND = 10**9  # of work, roughly
HEAD_START = 2 * SECOND  # for which the greedy run is never disturbed
EVEN = 30 * SECOND  # a greedy run with this much work ahead of it gives the search an equal share
SEARCH_SHARE = 2  # the most work that the search gets, per unit of the guide's
FIRST_EXCHANGE = SECOND // 4  # after which they swap their best states, and then ever more seldom


class Sharing:
    """`make_guide` is None where nothing has been learned."""

    def __init__(
        self,
        task: Task,
        make_guide: Callable[[], Guide] | None,
        solver: Solver,
        seed: int,
        progress: bool,
    ) -> None:
        self.task, self.make_guide, self.solver, self.seed = task, make_guide, solver, seed
        self.greedy: Greedy | None = None
        self.search: Portfolio | OnSchemas | None = None
        self.searching = not make_guide or (solver.backtracking and solver.best_first)
        self.credit = 0.0  # the work that the search may yet do
        self.run: list[Subgoal] = []  # the greedy one
        self.causes: list[GaveUp] = []  # why each part gave up
        self.fell_back, self.bar = False, goal_bar(task, progress)

    def solve(self) -> Result:
        try:
            with self.bar:
                if self.make_guide and (result := self._greedy(self.make_guide)):
                    return result
                if result := self._fall_back():
                    return replace(result, backtracked=self.fell_back)
        except Unsolvable as proof:
            return replace(Result.gave_up(proof, self.run), backtracked=bool(self.make_guide))
        except OutOfTime as cause:
            self.causes.append(cause)
        result = Result.gave_up(self.causes[-1], self.run)
        reason = f"gave up: {'; then '.join(dict.fromkeys(map(str, self.causes)))}"
        return replace(result, reason=reason, backtracked=self.fell_back)

    def _note(self, cause: GaveUp, where: str = "") -> None:
        """A part may give up alone, but the time limit and a proof end all."""
        if isinstance(cause, OutOfTime | Unsolvable):
            raise cause
        self.causes.append(type(cause)(f"{where}{cause}"))

    def _greedy(self, make_guide: Callable[[], Guide]) -> Result | None:
        try:
            guide, work = make_guide(), 0
            self.greedy = Greedy(guide, self.solver, self.seed, not self.solver.backtracking)
            for subgoal, open_goals in follow(self.task, self.greedy, self.solver):
                self.run.append(subgoal)
                self._show(open_goals)
                step, work = guide.work - work, guide.work
                if open_goals and self.solver.adaptive and work > HEAD_START:
                    ahead = work * (1 / max(self.greedy.done, 0.01) - 1)
                    share = min(SEARCH_SHARE, ahead / EVEN) if ahead > 2 * HEAD_START else 0
                    if result := self._search(share * step):
                        return replace(result, backtracked=True)
            return Result.through(self.run, "policy")
        except GaveUp as cause:
            self._note(cause)
        except TooManyActions as cause:
            if not self.searching:
                raise
            self.causes.append(OutOfRoom(f"the policy cannot run: {cause}"))
        return None

    def _fall_back(self) -> Result | None:
        solver = self.solver
        if self.make_guide and (not solver.backtracking or 0 < solver.max_calls <= len(self.run)):
            return None
        self.fell_back = bool(self.make_guide)
        with cut_short_by(Budget(solver.backtracking_seconds if time_left() == math.inf else None)):
            return (self.greedy and self._mend(self.greedy)) or self._search(math.inf)
        self.causes.append(
            GaveUp(f"solver.backtracking_seconds={solver.backtracking_seconds:g} passed")
        )
        return None

    def _mend(self, greedy: Greedy) -> Result | None:
        reruns, work = Reruns(greedy, self.run), greedy.guide.work
        for subgoals in reruns.jumps():
            if subgoals:
                return Result.through(subgoals, "backtracking")
            step, work = greedy.guide.work - work, greedy.guide.work
            if result := self._search(step):
                return result
        return self._backtrack(greedy.guide, reruns.run)

    def _backtrack(self, guide: Guide, run: Run) -> Result | None:
        guide.hurry(blind=False, coarse=False)
        first = work = guide.work
        exchange = 0
        try:
            backtracking = Backtracking(guide, run, self.solver.max_calls or math.inf)
            while (subgoals := backtracking.advance()) is None:
                step, work = backtracking.work - work, backtracking.work
                if result := self._search(SEARCH_SHARE * step):
                    return result
                if work - first >= exchange and isinstance(self.search, Portfolio):
                    exchange = max(FIRST_EXCHANGE, 2 * (work - first))
                    self._exchange(backtracking, self.search)
        except GaveUp as cause:
            self._note(cause, "in backtracking ")
            return None
        helped = any(subgoal.candidates == 0 for subgoal in subgoals)
        return Result.through(subgoals, TOGETHER if helped else "backtracking")

    def _exchange(self, backtracking: Backtracking, search: Portfolio) -> None:
        subgoals = backtracking.best()
        if len(subgoals) < (self.solver.max_calls or math.inf):
            search.offer(subgoals)
        backtracking.offer(*search.best())

    def _search(self, credit: float) -> Result | None:
        """Let the search do so much more work."""
        self.credit += credit
        try:
            while self.searching and self.credit > 0:
                check_time()
                before = self.search.work if self.search else 0
                self.search = self.search or unguided(self._iw(), self.seed)
                if result := self.search.advance():
                    return result
                self.credit -= self.search.work - before
                self.bar.set_postfix_str(f"{self.search.states:,} states", refresh=False)
                self._show(self.search.open_goals)
        except GaveUp as cause:
            self._note(cause)
            self.searching = False
        return None

    def _iw(self) -> IW:
        """The guide's own if that will do, as it may have grounded the task already."""
        if self.greedy and (iw := self.greedy.guide.iw).width == 1 and len(iw.needed):
            return iw
        return IW(self.task, 1, symmetry=self.solver.symmetry, relevance=True)

    def _show(self, open_goals: int) -> None:
        self.bar.update(max(0, len(self.task.goals) - open_goals - self.bar.n))
