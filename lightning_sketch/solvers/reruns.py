"""Mending a greedy run that has failed: go back 1, 2, 4, ... jumps, and run on by another way.

A mistake mostly shows soon after it is made, and this then costs little, however long the run.
"""

from dataclasses import replace

from lightning_sketch.runtime.errors import GaveUp, OutOfTime
from lightning_sketch.solvers.greedy import Greedy, GreedyRun, digest
from lightning_sketch.solvers.result import BACKTRACKING, Result, Subgoal
from lightning_sketch.solvers.serialization import Run
from lightning_sketch.tasks.facts import State

PATIENCE = 30  # jumps without progress that end a rerun
KEPT = 10  # of such jumps at the end of a run; in the rest it only wandered

Trail = list[tuple[Subgoal, State]]  # each subgoal with its state


class Reruns:
    """This worker gives up once a rerun from the very start has come no nearer to the goal."""

    def __init__(self, failed: GreedyRun) -> None:
        self.first = failed.greedy
        self.best = _useful_part(failed.run, failed.greedy)  # of the run that has come nearest
        self.open_goals = failed.open_goals
        self.never_reached = failed.never_reached.copy()
        self._least = failed.greedy.stall.best
        self._back = 1
        self._first_work = self.first.guide.work
        self._rerun: tuple[Run, Greedy] | None = None

    @property
    def work(self) -> int:
        return self.first.guide.work - self._first_work

    @property
    def distance(self) -> float:
        return self.open_goals

    def advance(self, work: int) -> Result | None:
        """Make one jump."""
        if self._back >= 2 * len(self.best):
            raise GaveUp("no rerun came nearer to the goal")
        kept = self.best[: -self._back]
        self._rerun = self._rerun or self._begin_after(kept)
        run, greedy = self._rerun
        try:
            run.advance()
            has_failed = greedy.stall.idle > PATIENCE
        except OutOfTime:
            raise
        except GaveUp:
            has_failed = True
        self.open_goals = run.open_goals
        self.never_reached &= run.never_reached
        if not run.open_goals:
            return Result.through([subgoal for subgoal, _ in kept] + run.subgoals, BACKTRACKING)
        if has_failed:
            self._rerun = None
            self._back *= 2
            if greedy.stall.best < self._least:
                self.best = kept + _useful_part(run, greedy)
                self._least = greedy.stall.best
                self._back = 1
        return None

    def _begin_after(self, kept: Trail) -> tuple[Run, Greedy]:
        """A rerun avoids the states of all earlier runs, and takes the shortest good jump.

        A short jump rules out the least.
        """
        task = self.first.task
        start = kept[-1][1] if kept else task.init
        solver = replace(self.first.solver, select="nearest", cycle_prevention=True)
        if solver.max_calls:
            solver = replace(solver, max_calls=solver.max_calls - len(kept))
        greedy = Greedy(self.first.guide, solver)
        greedy.visited = self.first.visited
        greedy.visited.discard(digest(start))
        return Run(task, greedy, solver, start), greedy


def _useful_part(run: Run, greedy: Greedy) -> Trail:
    trail = list(zip(run.subgoals, run.states[1:], strict=True))
    wandering = max(0, greedy.stall.idle - KEPT)
    return trail[: len(trail) - wandering]
