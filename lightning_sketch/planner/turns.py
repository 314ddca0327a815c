"""A worker, and one turn of it."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, OutOfTime

# Work counts what a worker has touched, in units of about a nanosecond, and never the clock.
SECOND = 10**9
TURN = 5_000_000


class Worker(Protocol):
    @property
    def work(self) -> int:
        """This is its work so far. A worker that starts above 0 waits until that is paid."""

    def advance(self, work: int) -> Any:
        """Do about so much work, or one step of any size, and return what was found, or None.

        It raises `GaveUp` when it has no more to give.
        """


Observer = Callable[[Any], Any]  # reads what a caller wants to know of a worker after each turn


class Turn(NamedTuple):
    worker: Worker
    work: int  # that the turn took
    found: Any = None
    gave_up: GaveUp | None = None
    observed: Any = None


def take_turn(worker: Worker, observe: Observer | None) -> Turn:
    check_time()
    before = worker.work
    try:
        found = worker.advance(TURN)
    except OutOfTime:
        raise
    except GaveUp as cause:
        return Turn(worker, worker.work - before, gave_up=cause)
    return Turn(worker, worker.work - before, found, observed=observe and observe(worker))
