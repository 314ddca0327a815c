"""The one scheduler, which shares out work among the workers that find or improve a plan.

Work counts what a worker has touched, in units of about a nanosecond, and never the clock. So the
clock decides only when the workers stop, and a seed gives the same plans on any machine.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, OutOfTime

SECOND = 10**9  # of work, roughly
ROUND = 15_000_000  # of work, for all the workers together


class Worker(Protocol):
    @property
    def work(self) -> int:
        """This is its work so far. A worker that starts above 0 waits until that is paid."""

    def advance(self, work: int) -> Any:
        """Do about so much work, or one step of any size, and return what was found, or None.

        It raises `GaveUp` when it has no more to give.
        """


class Turn(NamedTuple):
    worker: Worker
    work: int  # that the turn took
    found: Any = None
    gave_up: GaveUp | None = None


class Scheduler:
    """This is deficit round robin: a worker that overruns its share sits out later rounds.

    `shares` is the rule. At the start of each round it names the workers, in their order, each with
    its weight. It must leave out any that has given up.
    """

    def __init__(self, shares: Callable[[], Mapping[Worker, float]], work: float = ROUND) -> None:
        self.shares = shares
        self.work = work  # of a round
        self._allowed: dict[Worker, float] = defaultdict(float)  # each one's work, in all

    def round(self) -> Iterator[Turn]:
        """Yield the turns of one round, as they are taken. It raises `OutOfTime`."""
        check_time()
        shares = self.shares()
        total = sum(shares.values())
        for worker, share in shares.items():
            self._allowed[worker] += self.work * share / total
            while worker.work < self._allowed[worker]:
                turn = _take_turn(worker, int(self._allowed[worker] - worker.work) + 1)
                yield turn
                if turn.gave_up:
                    break


def _take_turn(worker: Worker, work: int) -> Turn:
    check_time()
    before = worker.work
    try:
        found = worker.advance(work)
    except OutOfTime:
        raise
    except GaveUp as cause:
        return Turn(worker, worker.work - before, gave_up=cause)
    return Turn(worker, worker.work - before, found)
