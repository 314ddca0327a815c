"""Jobs are put on a timeline: each starts as early as those before it allow.

Where two instants interfere, they keep their order, with a gap between them. So every instant reads
what it read in the sequence. Times are counted in whole ticks.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from lightning_sketch.pddl.model import Action, Atom
from lightning_sketch.pddl.timed.interference import Access, Use
from lightning_sketch.pddl.timed.plans import GAP, TICKS
from lightning_sketch.runtime.clock import check_time

GAP_TICKS = int(GAP * TICKS)


class Job(NamedTuple):
    """A job is a step with what it uses. Its times are ticks from its own start."""

    action: Action
    duration: Fraction | None  # if it is durative
    ticks: int  # the duration, rounded up
    waits_for: list[tuple[int, int]]  # by number, each access in conflict with its own, and when
    holds: list[tuple[int, int]]  # each of its own accesses, and when that is over
    # A lock is an atom that it needs, changes, and gives back as it was. Here it is read.
    net_accesses: list[Access]
    has_lock: bool


class Slot(NamedTuple):
    start: int
    job: Job

    @property
    def end(self) -> int:
        return self.start + self.job.ticks


def shortest_schedule(jobs: Sequence[Job]) -> list[Slot]:
    """Schedule the jobs in their order, and with locks handed to the first comer, if that helps."""
    timeline = _Timeline()
    in_order = [timeline.append(job) for job in jobs]
    if not any(job.has_lock for job in jobs):
        return in_order
    return min(in_order, _earliest_first(jobs), key=makespan)


def makespan(slots: Sequence[Slot]) -> int:
    return max((slot.end for slot in slots), default=0)


class _Timeline:
    """A timeline takes jobs one by one, and knows from when each access lets others go."""

    def __init__(self) -> None:
        self._free_from: dict[int, int] = {}

    def earliest(self, job: Job) -> int:
        free_from = self._free_from
        start = 0
        for access, offset in job.waits_for:
            if access in free_from and free_from[access] - offset > start:
                start = free_from[access] - offset
        return start + -start % GAP_TICKS  # A start needs no more decimals than a gap has.

    def append(self, job: Job) -> Slot:
        start = self.earliest(job)
        free_from = self._free_from
        for access, offset in job.holds:
            if start + offset + GAP_TICKS > free_from.get(access, 0):
                free_from[access] = start + offset + GAP_TICKS
        return Slot(start, job)


def _earliest_first(jobs: Sequence[Job]) -> list[Slot]:
    """This is list scheduling: of the jobs that may come next, the earliest to start does."""
    waiting_for = _predecessors(jobs)
    followers = defaultdict(list)
    for place, predecessors in enumerate(waiting_for):
        for predecessor in predecessors:
            followers[predecessor].append(place)

    timeline = _Timeline()
    ready = [(0, place) for place, predecessors in enumerate(waiting_for) if not predecessors]
    slots = []
    while ready:
        check_time()
        supposed, place = heapq.heappop(ready)
        start = timeline.earliest(jobs[place])
        if start > supposed:
            heapq.heappush(ready, (start, place))
            continue
        slots.append(timeline.append(jobs[place]))
        for follower in followers[place]:
            waiting_for[follower].remove(place)
            if not waiting_for[follower]:
                heapq.heappush(ready, (start, follower))
    return slots


def _predecessors(jobs: Sequence[Job]) -> list[set[int]]:
    """Return, for each job, earlier ones that it must follow even if it is taken as a whole.

    The users of an atom come in groups whose uses commute. Each follows all of the group before.
    """
    latest: dict[Atom, tuple[Use, list[int]]] = {}
    before_latest: dict[Atom, list[int]] = {}
    found = []
    for place, job in enumerate(jobs):
        predecessors: set[int] = set()
        for atom, use in job.net_accesses:
            latest_use, group = latest.get(atom, (None, []))
            if use == latest_use and use != Use.ASSIGN:
                group.append(place)
            else:
                before_latest[atom] = group
                latest[atom] = use, [place]
            predecessors.update(before_latest[atom])
        found.append(predecessors - {place})
    return found
