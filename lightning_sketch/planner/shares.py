"""The shares of the workers that look for a first plan. They follow each one's progress.

The *leader* is the worker that would reach the goal first at its pace of late. One that has gained
nothing of late never leads.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from weakref import WeakKeyDictionary

from lightning_sketch.planner.turns import SECOND, Worker

RECENT_PART = 0.5  # of a worker's work: the latest, which counts as "of late"
# The work of all the searches together, for each unit of the policy's
BESIDE_A_LEADING_POLICY = 1 / 3
BESIDE_ANY_OTHER = 2
# Of the searches' work, the one that leads among them gets this part on top of an even share of the
# rest. With much more, a second thread would have little to do.
PRIZE = 0.3
# The pruner gets this part of the searches' work on top. It gets ever less once it has had its
# time, which grows with the work that the leading search has ahead, and has no end without one.
PRUNER_SHARE = 0.4
PRUNER_TIME = SECOND
PRUNER_PART_OF_WORK_AHEAD = 0.1


class Pace:
    """This is one worker's record of how far it was from the goal, in any unit of its own."""

    def __init__(self) -> None:
        self.work = 0
        self._works: list[int] = []  # at which it came nearer than ever
        self._distances: list[float] = []

    def note(self, work: int, distance: float) -> None:
        self.work += work
        if distance < (self._distances[-1] if self._distances else math.inf):
            self._works.append(self.work)
            self._distances.append(distance)

    @property
    def work_ahead(self) -> float:
        if not self._distances:
            return math.inf
        recent_work = RECENT_PART * self.work
        before = max(0, bisect_right(self._works, self.work - recent_work) - 1)
        gain = self._distances[before] - self._distances[-1]
        return self._distances[-1] / gain * recent_work if gain else math.inf


class Shares:
    """This keeps each worker's pace, and works out the shares from those."""

    def __init__(self) -> None:
        # The keys are weak, so that the memory of a search that has ended is freed.
        self._paces = WeakKeyDictionary[Worker, Pace]()

    def pace_of(self, worker: Worker) -> Pace:
        return self._paces.setdefault(worker, Pace())

    def of(
        self, policy: Worker | None, searches: Sequence[Worker], pruner: Worker | None = None
    ) -> dict[Worker, float]:
        """Return the shares, of which the policy's and the searches' sum to 1."""
        of_searches = 1.0 if searches else 0.0
        if policy and searches:
            policy_leads = self._leader([policy, *searches]) is policy
            ratio = BESIDE_A_LEADING_POLICY if policy_leads else BESIDE_ANY_OTHER
            of_searches = ratio / (1 + ratio)

        shares: dict[Worker, float] = {policy: 1 - of_searches} if policy else {}
        leader = self._leader(searches)
        prize = PRIZE * of_searches if leader else 0
        for search in searches:
            shares[search] = (of_searches - prize) / len(searches)
        if leader:
            shares[leader] += prize
        if pruner:
            work_ahead = self.pace_of(leader).work_ahead if leader else math.inf
            its_time = max(PRUNER_TIME, PRUNER_PART_OF_WORK_AHEAD * work_ahead)
            lateness = max(1, self.pace_of(pruner).work / its_time)
            shares[pruner] = PRUNER_SHARE * of_searches / lateness**2
        return shares

    def _leader(self, workers: Sequence[Worker]) -> Worker | None:
        moving = [worker for worker in workers if self.pace_of(worker).work_ahead < math.inf]
        return min(moving, key=lambda worker: self.pace_of(worker).work_ahead, default=None)
