"""The one scheduler, which shares out work among the workers that find or improve a plan.

The order of the turns depends on their work alone. The clock decides only when the workers stop,
so a seed gives the same plans on any machine, and with any number of threads.
"""

from collections.abc import Callable, Iterator, Mapping

from lightning_sketch.planner.lanes import Lanes
from lightning_sketch.planner.turns import Turn, Worker
from lightning_sketch.runtime.clock import check_time

ROUND = 15_000_000  # of work, for all the workers together
# Threads may run ahead by so many rounds, and by this share of the rounds so far.
ROUNDS_AHEAD = 4
SHARE_AHEAD = 0.5


class Scheduler:
    """This is deficit round robin: a worker that overruns its share sits out later rounds.

    `shares` is the rule. At the start of each round it names the workers, in their order, each with
    its weight. It must leave out any that has given up. With `lanes` of several threads, a worker
    may be ahead of the turns that were yielded. So the rule must go by those turns alone.
    """

    def __init__(
        self, shares: Callable[[], Mapping[Worker, float]], lanes: Lanes | None = None
    ) -> None:
        self.shares = shares
        self.lanes = lanes or Lanes()
        self._rounds = 0
        self._allowed: dict[Worker, float] = {}  # each one's work, in all
        self._spent: dict[Worker, int] = {}  # in the turns that were yielded

    def round(self) -> Iterator[Turn]:
        """Yield the turns of one round. It raises `OutOfTime`."""
        check_time()
        self._rounds += 1
        shares = self.shares()
        total = sum(shares.values())
        per_round = {worker: ROUND * share / total for worker, share in shares.items()}
        self._allowed = {x: self._allowed.get(x, 0) + per_round[x] for x in shares}
        self._spent = {x: self._spent.get(x, x.work) for x in shares}
        self.lanes.expect(self._allowed, per_round, ROUNDS_AHEAD + SHARE_AHEAD * self._rounds)

        for worker in shares:
            while self._spent[worker] < self._allowed[worker]:
                turn = self.lanes.next_turn(worker)
                self._spent[worker] += turn.work
                yield turn
                if turn.gave_up:
                    break
