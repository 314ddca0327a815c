"""The worker that tries to prove that two goals cannot hold together."""

from lightning_sketch.explanations.conflicts import prove_conflict
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.searches import GROUNDING_WORK
from lightning_sketch.tasks.task import Task

PROVER_SHARE = 0.04  # of the work of all the others, which is all that a solvable task can lose
FIRST_WORK = 1_000_000  # so that it does not start for a task that is solved at once
MOST_ADVANCED = 1_000_000  # actions


class Prover:
    """Its `work` includes that of its next step, so it waits until its share has paid for that.

    It has its share of the work of grounding in advance, and so may spare a large task that work.
    """

    def __init__(self, task: Task) -> None:
        actions = min(task.actions.upper_bound, MOST_ADVANCED)
        self.work = FIRST_WORK - int(PROVER_SHARE * GROUNDING_WORK * actions)
        self._proof = prove_conflict(task)

    def advance(self, work: int) -> Result | None:
        try:
            self.work += next(self._proof)
        except StopIteration as end:
            if end.value is None:
                raise GaveUp("no two goals were shown to conflict") from None
            return Result.unsolvable(end.value)
        return None
