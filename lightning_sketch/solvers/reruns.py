"""Mending a greedy run that has failed: go back 1, 2, 4, ... jumps, and run on by another way.

A mistake mostly shows soon after it is made, and this then costs little, however long the run.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.greedy import Greedy, digest
from lightning_sketch.solvers.result import Subgoal
from lightning_sketch.solvers.serialization import follow
from lightning_sketch.tasks.task import State

PATIENCE = 30  # jumps without progress that end a rerun
KEPT = 10  # of such jumps at the end of a run; in the rest it only wandered

Run = list[tuple[Subgoal, State]]


class Reruns:
    """`run` is the one that has come nearest to the goal."""

    def __init__(self, greedy: Greedy, subgoals: Sequence[Subgoal]) -> None:
        self.greedy, self.task = greedy, greedy.task
        self.run, self.least = _useful(greedy, subgoals), greedy.stall.best

    def jumps(self) -> Iterator[list[Subgoal] | None]:
        """After each, all subgoals if it reached the goal. It ends once it has failed from the
        start without coming nearer."""
        back = 1
        while back < 2 * len(self.run):
            kept, subgoals = self.run[:-back], []
            start = kept[-1][1] if kept else self.task.init
            rerun = self._rerun(start, len(kept))
            with suppress(GaveUp):
                for subgoal, open_goals in follow(self.task, rerun, rerun.solver, start):
                    subgoals.append(subgoal)
                    yield None if open_goals else [jump for jump, _ in kept] + subgoals
                    if rerun.stall.idle > PATIENCE:
                        break
            check_time()
            back *= 2
            if rerun.stall.best < self.least:
                self.run, self.least, back = kept + _useful(rerun, subgoals), rerun.stall.best, 1

    def _rerun(self, start: State, depth: int) -> Greedy:
        """It avoids the states of all earlier runs, and of jumps that are about as good it takes
        the shortest, which rules out the least."""
        first = self.greedy
        calls = first.solver.max_calls and first.solver.max_calls - depth
        solver = replace(first.solver, select="nearest", cycle_prevention=True, max_calls=calls)
        rerun = Greedy(first.guide, solver)
        rerun.visited = first.visited
        rerun.visited.discard(digest(start))
        return rerun


def _useful(greedy: Greedy, subgoals: Sequence[Subgoal]) -> Run:
    run = list(zip(subgoals, greedy.states[1:], strict=False))
    return run[: len(run) - max(0, greedy.stall.idle - KEPT)]
