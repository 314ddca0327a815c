"""A sequence of steps is scheduled: each starts as early as those before it allow.

Where two instants interfere, they keep the order of the sequence, with a gap between them. So every
instant reads what it read in the sequence. Times are counted in whole ticks.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    DURATION,
    Expression,
    Number,
    bind_expression,
    to_float,
    value_of,
)
from lightning_sketch.pddl.model import Action, Domain, Problem, Schema
from lightning_sketch.pddl.plans import replay
from lightning_sketch.pddl.simulation import Simulation, bind
from lightning_sketch.pddl.timed.compiling import as_timed
from lightning_sketch.pddl.timed.happenings import check_timed_plan
from lightning_sketch.pddl.timed.interference import CONFLICTS, Access, Footprints
from lightning_sketch.pddl.timed.plans import GAP, MOST_DECIMALS, TimedAction
from lightning_sketch.runtime.clock import check_time

TICKS = 10**MOST_DECIMALS  # in a unit of time
GAP_TICKS = int(GAP * TICKS)
# At `-t 0.0001`, VAL takes this for a duration of 0, and yet keeps the start and the end apart.
LEAST_TICKS = 50


class Job(NamedTuple):
    """A job is a step with what it uses. Its times are ticks from its own start.

    An access is known by a number.
    """

    action: Action
    ticks: int | None  # its duration, if it is durative
    waits_for: list[tuple[int, int]]  # each access that conflicts with its own, and when that is
    holds: list[tuple[int, int]]  # each of its own accesses, and when that is over


class Timeline:
    """A timeline takes jobs one by one, and knows from when each access lets others go."""

    def __init__(self) -> None:
        self.free_from: dict[int, int] = {}
        self.makespan = 0

    def earliest(self, job: Job) -> int:
        free_from = self.free_from
        start = 0
        for access, offset in job.waits_for:
            if access in free_from and free_from[access] - offset > start:
                start = free_from[access] - offset
        return start + -start % GAP_TICKS  # A start needs no more decimals than a gap has.

    def append(self, job: Job) -> int:
        """Schedule the job, and return its start."""
        start = self.earliest(job)
        free_from = self.free_from
        for access, offset in job.holds:
            if start + offset + GAP_TICKS > free_from.get(access, 0):
                free_from[access] = start + offset + GAP_TICKS
        self.makespan = max(self.makespan, start + (job.ticks or 0))
        return start


class Scheduler:
    """A scheduler serves a model that `as_steps` has compiled."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        assert domain.timed is not None
        self._compiled = domain, problem
        self._timed = as_timed(domain, problem)
        durations = domain.timed.durations
        self._durations = {id(domain.schemas[key]): durations[key] for key in durations}
        self._world = Simulation(*self._timed)
        self._start = self._world.snapshot()
        self._footprints = Footprints(self._world)
        self._numbers: dict[Access, int] = defaultdict(lambda: len(self._numbers))

    def timed_plan(self, plan: Sequence[Action]) -> tuple[list[TimedAction], float]:
        """Schedule a sequence, check that on its happenings, and return it with its metric."""
        timeline = Timeline()
        timed = []
        for job in self.jobs(plan, replay(*self._compiled, plan)):
            duration = None if job.ticks is None else Fraction(job.ticks, TICKS)
            timed.append(TimedAction(Fraction(timeline.append(job), TICKS), job.action, duration))
        timed.sort(key=lambda step: step.start)
        return timed, check_timed_plan(*self._timed, timed)

    def jobs(self, plan: Sequence[Action], schemas: Sequence[Schema]) -> list[Job]:
        """Take the steps of a valid plan, as read by these schemas, and return their jobs."""
        self._world.restore(self._start)
        return [self._take(action, schema) for action, schema in zip(plan, schemas, strict=True)]

    def metric(self, makespan: int) -> float:
        """Return the metric's value after the latest `jobs`, if they take so many ticks."""
        return to_float(self._world.metric(Fraction(makespan, TICKS)))

    def _take(self, action: Action, compiled: Schema) -> Job:
        check_time()
        world = self._world
        durative = world.domain.durative.get(action[0])
        if durative is None:
            key = next(key for key, x in self._compiled[0].schemas.items() if x is compiled)
            accesses = self._happen(world.domain.schemas[key], action)
            return self._job(action, None, [(accesses, 0, 0)])

        binding = bind(compiled, action)
        duration = self._duration(bind_expression(self._durations[id(compiled)], binding))
        world.change((), (), {DURATION: duration})
        ticks = max(LEAST_TICKS, math.ceil(duration * TICKS))
        limits = [bound.right for bound in durative.duration]
        at_start = self._footprints.of_expressions(limits, binding)
        at_start |= self._happen(durative.start, action)
        throughout = self._footprints.of_formula(durative.invariant, binding)
        at_end = self._happen(durative.end, action)
        uses = [(at_start, 0, 0), (throughout, 0, ticks), (at_end, ticks, ticks)]
        return self._job(action, ticks, uses)

    def _duration(self, expression: Expression) -> Number:
        duration = value_of(expression, self._world.value)
        assert duration is not None, "the compiled step applies only where it has a duration"
        return duration

    def _happen(self, instant: Schema, action: Action) -> set[Access]:
        """Apply the effects of an instant, and return its accesses."""
        world = self._world
        step = world.step(instant, action)
        effects = world.effects(step)
        world.change(effects.add, effects.delete, world.new_values(effects.updates))
        return self._footprints.of_step(step, effects)

    def _job(
        self, action: Action, ticks: int | None, uses: list[tuple[set[Access], int, int]]
    ) -> Job:
        """Make a job from sets of accesses, each with its beginning and its end, in that order."""
        waits_for: dict[int, int] = {}
        holds: dict[int, int] = {}
        for accesses, begins, ends in uses:
            for atom, use in accesses:
                holds[self._numbers[atom, use]] = ends
                for other in CONFLICTS[use]:
                    waits_for.setdefault(self._numbers[atom, other], begins)
        return Job(action, ticks, list(waits_for.items()), list(holds.items()))
