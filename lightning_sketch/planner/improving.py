"""Lowering a plan's cost by several methods, each with work by what it has gained lately.

Windows and elimination change the *current* plan. When that is stuck, the work moves on to the
*spare* plan: the cheapest that a restart has found, though it costs more. The best is always kept.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.incumbent import Incumbent
from lightning_sketch.improvement.makespans import (
    LoadBalancer,
    ScheduledPlan,
    scheduled_if_time_counts,
)
from lightning_sketch.improvement.metered import MeteredPlan, metered
from lightning_sketch.improvement.neighbours import Neighbours
from lightning_sketch.improvement.restarts import (
    BoundedSearches,
    Eliminations,
    Exhausted,
    PolicyRestarts,
    SearchRestarts,
    Tightenings,
    WholeTask,
)
from lightning_sketch.improvement.windows import WindowReplanner, shapes_for
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Action
from lightning_sketch.planner.scheduler import Scheduler
from lightning_sketch.planner.turns import SECOND, Turn, Worker
from lightning_sketch.runtime.errors import Unsolvable
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.tasks.plans import holds_exactly, plan_rows
from lightning_sketch.tasks.task import Task

# Each method has this share of the work, whatever it gains. As much as 1 more goes by the gains.
SHARES = {
    WindowReplanner: 0.4,
    LoadBalancer: 0.4,
    Tightenings: 0.3,
    SearchRestarts: 0.15,
    PolicyRestarts: 0.15,
    BoundedSearches: 0.08,
    Eliminations: 0.01,
}
MEMORY = 0.8  # how much of a worker's record still counts after its next plan
SLOW = 1e-3 / SECOND  # a share of the cost: gains below this rate earn little
PRIOR_WORK = SECOND // 100  # so that one lucky, quick try does not take all the work
STUCK = 0.3 * SECOND  # without a gain, at the least, before the spare plan is taken up


@dataclass
class _Record:
    """This is what a worker has done lately."""

    least_share: float
    prior_work: float
    work: float = 0.0
    gain: float = 0.0  # as a share of the cost

    @property
    def rate(self) -> float:
        return self.gain / (self.work + self.prior_work)


class Improving:
    """`incumbent.best` is the cheapest plan so far, and `is_optimal` says if that is proved."""

    def __init__(
        self,
        task: Task,
        plan: Sequence[Action],
        make_guide: Callable[[], Guide] | None,
        greedy_first: bool,
        seed: int,
        room: float = 1,
    ) -> None:
        """`room` is the part of the limits on memory that its searches may use."""
        compile_ahead(*bundles.IMPROVEMENT)
        first = _first_plan(task, plan)
        self.incumbent = Incumbent(first)
        self.is_optimal = first.is_free
        self._is_exhausted = False
        workers = _make_workers(self.incumbent, make_guide, greedy_first, seed, room)
        methods = [type(worker) for worker in workers]
        self._records = {
            worker: _Record(SHARES[method] / methods.count(method), PRIOR_WORK + worker.work)
            for worker, method in zip(workers, methods, strict=True)
        }
        self._scheduler = Scheduler(self._shares)
        # These are points on the clock of all the workers' work.
        self._now = 0
        self._current_since = 0
        self._last_gain = 0

    @property
    def has_ended(self) -> bool:
        """There is a proof, or what would be one if no values had been rounded."""
        return self.is_optimal or self._is_exhausted

    def turns(self) -> Iterator[None]:
        """Work on until it has ended, and yield after each turn. It raises `OutOfTime`."""
        while not self.has_ended:
            before = self._now
            for turn in self._scheduler.round():
                self._note(turn)
                yield
                if self.has_ended:
                    return
            self._forget(self._now - before)

    def take_over(self, plan: Sequence[Action]) -> None:
        """Go on from a cheaper plan that was found elsewhere."""
        best = self.incumbent.best
        self.incumbent.offer(best.replaced_by(plan_rows(best.task, plan)))
        self._last_gain = self._now

    def _shares(self) -> dict[Worker, float]:
        total_rate = SLOW + sum(record.rate for record in self._records.values())
        return {
            worker: record.least_share + record.rate / total_rate
            for worker, record in self._records.items()
        }

    def _note(self, turn: Turn) -> None:
        incumbent = self.incumbent
        record = self._records[turn.worker]
        self._now += turn.work
        if turn.gave_up:
            self.is_optimal = isinstance(turn.gave_up, Unsolvable)  # below the best cost
            self._is_exhausted = isinstance(turn.gave_up, Exhausted)
            del self._records[turn.worker]
        elif turn.found is not None:
            record.work *= MEMORY
            record.gain = MEMORY * record.gain + self._gain_by(turn)
            self.is_optimal = incumbent.best.is_free
        record.work += turn.work

        patience = max(STUCK, self._last_gain - self._current_since)
        if incumbent.spare is not None and self._now - self._last_gain > patience:
            incumbent.move_on()
            self._current_since = self._now
            self._last_gain = self._now

    def _gain_by(self, turn: Turn) -> float:
        """Take in the turn's plan, and return the share of the cost that it saved."""
        incumbent = self.incumbent
        old_current = incumbent.current.cost
        old_best = incumbent.best.cost
        incumbent.offer(turn.found)
        if incumbent.current.cost < old_current:
            self._last_gain = self._now
        if isinstance(turn.worker, WindowReplanner | Eliminations):
            return _share_saved(old_current, incumbent.current.cost)
        # A restart is measured against the best plan, as the current one may be a dearer spare.
        return _share_saved(old_best, incumbent.best.cost)

    def _forget(self, work: int) -> None:
        """Let the gains fade, over about the last quarter of all the work."""
        kept = math.exp(-work / max(SECOND / 2, self._now / 4))
        for record in self._records.values():
            record.gain *= kept


def _first_plan(task: Task, plan: Sequence[Action]) -> AnnotatedPlan:
    """Return the plan as one of the kind that the task's metric calls for."""
    if task.has_exact_costs and not task.open_goals(task.init):
        plan = plan if task.is_numeric and not holds_exactly(task, []) else []
    first = AnnotatedPlan(task, plan_rows(task, plan), task.actions.grounder())
    if task.domain.timed:
        first = scheduled_if_time_counts(first)
    if task.has_exact_costs or isinstance(first, ScheduledPlan):
        return first
    task = metered(task)
    return MeteredPlan(task, plan_rows(task, plan), task.actions.grounder())


def _share_saved(old: float, new: float) -> float:
    """Under a metric of its own, a cost may be 0 or negative."""
    if not new < old:
        return 0
    return min(1, (old - new) / max(abs(old), abs(new))) if old < math.inf else 1


def _make_workers(
    incumbent: Incumbent,
    make_guide: Callable[[], Guide] | None,
    greedy_first: bool,
    seed: int,
    room: float,
) -> list[Worker]:
    rng = np.random.default_rng(seed)
    neighbours = Neighbours(incumbent.task)
    whole = WholeTask(incumbent.task, room)
    workers: list[Worker] = [Eliminations(incumbent)]
    is_metered = isinstance(incumbent.best, MeteredPlan)
    if make_guide and not is_metered:  # The policy's states are of another task.
        workers.append(PolicyRestarts(incumbent, make_guide, greedy_first, rng))
    is_scheduled = isinstance(incumbent.best, ScheduledPlan)
    if is_metered:
        workers.append(Tightenings(incumbent, whole, rng))
    elif not is_scheduled:  # A makespan is no bound on the sum of the durations.
        workers.append(BoundedSearches(incumbent, whole, rng))
    workers.append(SearchRestarts(incumbent, whole, rng))
    for shape in shapes_for(incumbent.best, neighbours):
        workers.append(WindowReplanner(incumbent, shape, neighbours, rng))
        if is_scheduled:
            workers.append(LoadBalancer(incumbent, shape, neighbours, rng))
    return workers
