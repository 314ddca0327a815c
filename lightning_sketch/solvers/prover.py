"""The worker that tries to prove that two goals cannot hold together."""

from lightning_sketch.explanations.conflicts import prove_conflict
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

FIRST_WORK = 100_000


class Prover:
    """Its `work` includes that of its next step, so it waits until its share has paid for that."""

    def __init__(self, task: Task) -> None:
        self.work = FIRST_WORK
        self._proof = prove_conflict(task)

    def advance(self, work: int) -> Result | None:
        try:
            self.work += next(self._proof)
        except StopIteration as end:
            if end.value is None:
                raise GaveUp("no two goals were shown to conflict") from None
            return Result.unsolvable(end.value)
        return None
