"""A timed plan is checked on its happenings, as PDDL 2.1 defines that.

A happening is all the starts and ends at one time. Their conditions are read in the state before
it, and no two of them may interfere. This shares nothing with the compilation to single steps.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    DURATION,
    Comparison,
    Number,
    show_expression,
    simplest,
    to_float,
    value_of,
)
from lightning_sketch.pddl.faults import Event, false_conditions, why_misfit
from lightning_sketch.pddl.model import Domain, DurativeSchema, Formula, Problem, show
from lightning_sketch.pddl.rewriting import bind_comparison, bind_formula, show_comparison
from lightning_sketch.pddl.simulation import Inapplicable, Simulation, Step, bind
from lightning_sketch.pddl.timed.interference import CONFLICTS, Access, Footprints
from lightning_sketch.pddl.timed.plans import TimedAction, show_time
from lightning_sketch.pddl.verdicts import InvalidPlan, Verdict
from lightning_sketch.runtime.clock import check_time

# A printed duration that is closer than this to a bound stands for the bound itself.
TOLERANCE = Fraction(1, 1000)


def check_timed_plan(domain: Domain, problem: Problem, plan: Sequence[TimedAction]) -> float:
    """Return the value of the plan's metric, or its makespan if there is none.

    It raises `InvalidPlan`. The steps are numbered in the order in which they are given.
    """
    return _Execution(domain, problem).run(plan)


@dataclass(eq=False)
class _Run:
    """A run is one step of the plan, from its start to its end."""

    number: int
    timed: TimedAction
    schema: DurativeSchema | None
    duration: Number | None = None  # the value of ?duration, which is known once it has started

    def __str__(self) -> str:
        return f"step {self.number}, {show(self.timed.action)}"


class _Instant(NamedTuple):
    time: Fraction
    run: _Run
    is_end: bool

    def __str__(self) -> str:
        part = "at its end" if self.is_end else "at its start"
        return f"{self.run}, {part if self.run.schema else 'at'} {self.clock}"

    @property
    def clock(self) -> str:
        return f"({show_time(self.time)})" if self.run.schema else show_time(self.time)


class _Execution:
    def __init__(self, domain: Domain, problem: Problem) -> None:
        self._world = Simulation(domain, problem)
        self._footprints = Footprints(self._world)
        self._invariants: dict[_Run, Formula] = {}  # of the steps that are under way
        self._events: list[Event] = []

    def run(self, plan: Sequence[TimedAction]) -> float:
        world = self._world
        instants = self._instants(plan)
        for time, happening in groupby(instants, key=lambda instant: instant.time):
            check_time()
            self._happen(list(happening))
            for run, invariant in self._invariants.items():
                self._require(run, invariant, f"{run}, while it runs ({show_time(time)})")
        if not world.is_goal:
            unmet = false_conditions(world, world.problem.goal, self._events)
            reason = f"after its {len(plan)} steps, the goal"
            raise InvalidPlan(Verdict(False, conditions=unmet, reason=reason))
        return to_float(world.metric(total_time=instants[-1].time if instants else 0))

    def _instants(self, plan: Sequence[TimedAction]) -> list[_Instant]:
        instants = []
        for number, timed in enumerate(plan, 1):
            run = _Run(number, timed, self._world.domain.durative.get(timed.action[0]))
            instants.append(_Instant(timed.start, run, is_end=False))
            if run.schema and timed.duration is not None and timed.duration >= 0:
                instants.append(_Instant(timed.start + timed.duration, run, is_end=True))
        return sorted(instants, key=lambda instant: instant.time)

    def _happen(self, happening: list[_Instant]) -> None:
        """Check all the instants in the state before them, and then apply their effects."""
        steps = {instant: self._checked_step(instant) for instant in happening}
        if len(happening) > 1:
            self._refuse_interference(steps)
        # As none reads what another changes, they can now take effect in any order.
        for instant, step in steps.items():
            run = instant.run
            self._set_duration(run)
            try:
                change = self._world.change_by(step)
            except Inapplicable as cause:
                raise _fault(run, f"{instant}: {cause}") from None
            self._world.change(*change)
            self._events.append(Event(run.number, step.action, change))
            if instant.is_end:
                del self._invariants[run]
            elif run.schema:
                self._invariants[run] = bind_formula(run.schema.invariant, step.binding)

    def _checked_step(self, instant: _Instant) -> Step:
        world = self._world
        run = instant.run
        action = run.timed.action
        if not instant.is_end and (cause := why_misfit(world.domain, world.problem, action)):
            raise _fault(run, f"{run}: {cause}")
        if run.schema is None:
            applicable = [step for step, _ in world.outcomes(action)]
            step = (applicable or world.steps_for(action))[0]
        elif instant.is_end:
            step = world.step(run.schema.end, action)
        else:
            run.duration = self._checked_duration(run, run.schema)
            step = world.step(run.schema.start, action)
        self._set_duration(run)
        if not world.meets_precondition(step):
            self._require(run, bind_formula(step.schema.precondition, step.binding), str(instant))
        return step

    def _checked_duration(self, run: _Run, schema: DurativeSchema) -> Number:
        """Return the duration that the printed one stands for."""
        printed = run.timed.duration
        if printed is None or printed < 0:
            raise _fault(
                run, f"{run}: a durative action needs a duration of 0 or more, as in [1.000]"
            )
        binding = bind(schema.start, run.timed.action)
        bounds = [bind_comparison(bound, binding) for bound in schema.duration]
        limits = [value_of(bound.right, self._world.value) for bound in bounds]
        near = [x for x in limits if x is not None and x >= 0 and abs(x - printed) < TOLERANCE]
        for duration in *near, simplest(printed):
            if all(self._meets(bound, duration) for bound in bounds):
                return duration
        missed = next(bound for bound in bounds if not self._meets(bound, printed))
        cause = f"its duration {show_time(printed)} does not meet {show_comparison(missed)}"
        if missed.right not in limits:  # It is no plain number.
            limit = value_of(missed.right, self._world.value)
            value = "has no value" if limit is None else f"is {show_expression(limit)}"
            cause += f", where {show_expression(missed.right)} {value}"
        raise _fault(run, f"{run}: {cause}")

    def _meets(self, bound: Comparison, duration: Number) -> bool:
        return Comparison(bound.operator, duration, bound.right).holds(self._world.value)

    def _set_duration(self, run: _Run) -> None:
        self._world.change((), (), {DURATION: run.duration})

    def _require(self, run: _Run, conjunction: Formula, place: str) -> None:
        self._set_duration(run)
        if not self._world.evaluator.holds(conjunction, {}):
            conditions = false_conditions(self._world, conjunction, self._events)
            raise InvalidPlan(Verdict(False, None, run.number, conditions, place))

    def _refuse_interference(self, steps: dict[_Instant, Step]) -> None:
        users: dict[Access, _Instant] = {}
        for instant, step in steps.items():
            accesses = self._accesses(instant, step)
            for atom, use in sorted(accesses):
                for other in filter(None, (users.get((atom, x)) for x in CONFLICTS[use])):
                    cause = f"it interferes on {show(atom)} with {other}; they need a gap"
                    raise _fault(instant.run, f"{instant}: {cause}")
            users.update(dict.fromkeys(accesses, instant))

    def _accesses(self, instant: _Instant, step: Step) -> set[Access]:
        run = instant.run
        self._set_duration(run)
        accesses = self._footprints.of_step(step, self._world.effects(step))
        if run.schema and not instant.is_end:
            limits = [bound.right for bound in run.schema.duration]
            accesses |= self._footprints.of_expressions(limits, step.binding)
        return accesses


def _fault(run: _Run, reason: str) -> InvalidPlan:
    return InvalidPlan(Verdict(False, step=run.number, reason=reason))
