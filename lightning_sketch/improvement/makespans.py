"""Lowering a metric that reads the makespan, which is no sum of the steps' costs.

A plan is valued by its schedule. The searches still add up costs, so some of them are told that
time on a busy object costs more, which moves work to the idle ones.
"""

import math
from functools import cached_property

import numpy as np

from lightning_sketch.improvement.annotated import AnnotatedPlan, ValuedPlan
from lightning_sketch.improvement.metered import UNDEFINED
from lightning_sketch.improvement.windows import WindowReplanner
from lightning_sketch.pddl.expressions import TOTAL_TIME, terms_of
from lightning_sketch.pddl.timed.scheduling import Scheduler
from lightning_sketch.pddl.timed.timeline import makespan
from lightning_sketch.tasks.grounders import Grounder
from lightning_sketch.tasks.task import Task

# Most changes leave the makespan as it is. Of two such plans, the one whose steps end earlier
# counts as cheaper, by at most this share.
TIE_BREAK = 1e-6
IDLE_PRICE = 0.1  # of time on objects that do nothing; each that is always busy adds 1
POWERS = 1, 2, 4  # of an object's load, one of which is its price in a search
SCHEDULING_WORK = 15_000  # for a step, in units of about a nanosecond


def scheduled_if_time_counts(plan: AnnotatedPlan) -> AnnotatedPlan:
    """Return the plan as one that is valued by its schedule, if the makespan is to be low."""
    task = plan.task
    assert task.domain.timed is not None
    metric = task.domain.timed.metric
    if metric and not (metric.minimize and TOTAL_TIME in terms_of(metric.expression)):
        return plan
    return ScheduledPlan(task, plan.rows, plan.grounder, Scheduler(task.domain, task.problem))


class ScheduledPlan(ValuedPlan):
    """Its `cost` is the metric of its timed plan, and a little more to break ties."""

    def __init__(
        self, task: Task, rows: np.ndarray, grounder: Grounder, scheduler: Scheduler
    ) -> None:
        super().__init__(task, rows, grounder)
        self._scheduler = scheduler
        if self.cost == math.inf:
            return
        schemas = [task.schemas[number] for number in rows[:, 0]]
        slots, metric = scheduler.schedule(self.names(), schemas)
        ends = np.array([slot.end for slot in slots], float) / max(1, makespan(slots))
        lateness = np.square(ends).sum()
        if math.isnan(metric):
            metric = -UNDEFINED
        self.cost = metric + abs(metric) * TIE_BREAK * lateness / (1 + lateness)

    @property
    def is_free(self) -> bool:
        return len(self) == 0 and self.task.has_exact_costs

    @cached_property
    def loads(self) -> np.ndarray:
        """This is [objects + 1]: the cost of each one's steps, as a share of the highest; and 0."""
        objects = self.rows[:, 1:]
        costs = np.broadcast_to(self.costs[:, None], objects.shape)
        is_object = objects >= 0
        loads = np.bincount(objects[is_object], costs[is_object], len(self.task.objects) + 1)
        return loads / (loads.max() or 1)

    def replaced_by(self, rows: np.ndarray) -> "ScheduledPlan":
        return ScheduledPlan(self.task, rows, self.grounder, self._scheduler)


class LoadBalancer(WindowReplanner):
    """This worker replans windows with costs that rise with the loads of an action's objects."""

    def advance(self, work: int) -> AnnotatedPlan:
        plan = self.incumbent.current
        assert isinstance(plan, ScheduledPlan)
        self._prices = plan.loads ** self.rng.choice(POWERS)
        self.work += SCHEDULING_WORK * len(plan)
        return super().advance(work)

    def _weighed(self, rows: np.ndarray, costs: np.ndarray) -> np.ndarray:
        return costs * (IDLE_PRICE + self._prices[rows[:, 1:]].sum(axis=1))  # -1 pads
