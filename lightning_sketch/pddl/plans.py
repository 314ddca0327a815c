"""A plan is checked by replaying it against the lifted model.

This shares nothing with grounding or the kernels, so that it can catch their faults. Like any other
work, a replay raises `OutOfTime` when the budget around it is over.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from lightning_sketch.pddl.expressions import bind_expression, to_float, value_of
from lightning_sketch.pddl.faults import Event, false_conditions, why_misfit
from lightning_sketch.pddl.model import Action, Domain, Problem, Schema, bad_cost, is_cost, show
from lightning_sketch.pddl.rewriting import bind_formula
from lightning_sketch.pddl.simulation import Inapplicable, Simulation, Step
from lightning_sketch.pddl.truth import Change, Snapshot
from lightning_sketch.pddl.verdicts import InvalidPlan, Verdict
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError

__all__ = ["InvalidPlan", "check_plan", "format_plan", "is_better", "replay"]

# No order of the readings brings the best under a numeric metric first. So many more states are
# expanded in search of it, once one reading is valid.
FURTHER_EXPANSIONS = 2_000


def check_plan(domain: Domain, problem: Problem, plan: Sequence[Action]) -> float:
    """Replay a plan, and return the value of its metric, or its length if there is none.

    It raises `InvalidPlan`. A metric that is undefined in the last state gives NaN.
    """
    return _Replay(domain, problem, plan).best_reading().value


def replay(domain: Domain, problem: Problem, plan: Sequence[Action]) -> list[Schema]:
    """Return the schema of each step, or raise `InvalidPlan`.

    Where several schemas share a name, a plan can be read in several ways. It is valid if one of
    these readings is, and the best valid one is returned.
    """
    return _Replay(domain, problem, plan).best_reading().reading.schemas()


def is_better(problem: Problem, value: float, other: float) -> bool:
    """Compare the values of two plans. Any value is better than an undefined one."""
    if math.isnan(other):
        return not math.isnan(value)
    return value > other if problem.metric and not problem.metric.minimize else value < other


def format_plan(plan: Sequence[Action]) -> str:
    return "".join(f"{show(action)}\n" for action in plan)


@dataclass(eq=False, slots=True)
class _Reading:
    """A reading gives a schema to each of a plan's first steps. It is a linked list."""

    length: int = 0
    surcharge: float = 0.0  # what it costs beyond the cheapest schema of each step's name
    last: Schema | None = None
    cost: float = 0.0  # of the last step, in a classical task with action costs
    before: "_Reading | None" = field(default=None, repr=False)

    def backwards(self) -> Iterator["_Reading"]:
        reading = self
        while reading.before is not None:
            yield reading
            reading = reading.before

    def schemas(self) -> list[Schema]:
        return [reading.last for reading in self.backwards() if reading.last][::-1]


class _Valid(NamedTuple):
    reading: _Reading
    value: float


class _Entry(NamedTuple):
    """Entries leave the queue by their surcharge, and among equals the longest reading first."""

    surcharge: float
    steps_left: int
    number: int
    reading: _Reading
    state: Snapshot  # after the reading


class _Replay:
    """A replay is a uniform-cost search, which branches only where schemas share a name.

    Ordering by the surcharge makes it go straight through a plan whose cheapest reading is valid.
    """

    def __init__(self, domain: Domain, problem: Problem, plan: Sequence[Action]) -> None:
        self._world = Simulation(domain, problem)
        self._problem = problem
        self._plan = plan
        self._has_fixed_costs = problem.has_costs and not self._world.is_numeric
        self._queue: list[_Entry] = []
        self._entry_numbers = count()
        self._longest_failure: _Reading | None = None

    def best_reading(self) -> _Valid:
        metric = self._problem.metric
        found = self._valid_readings()
        best = next(filter(None, found), None)
        if best is None:
            assert self._longest_failure is not None
            schemas = self._longest_failure.schemas()
            raise InvalidPlan(_verdict(self._world.domain, self._problem, self._plan, schemas))
        if metric and self._world.is_numeric:
            others = [valid for _, valid in zip(range(FURTHER_EXPANSIONS), found, strict=False)]
            choose = min if metric.minimize else max
            return choose([best, *filter(None, others)], key=lambda valid: valid.value)
        return best

    def _valid_readings(self) -> Iterator[_Valid | None]:
        """Yield each valid reading that ends in a state of its own, and None for each expansion."""
        expanded = set()
        self._advance(_Reading())
        while self._queue:
            entry = heapq.heappop(self._queue)
            if (entry.steps_left, entry.state) in expanded:
                continue
            expanded.add((entry.steps_left, entry.state))
            self._world.restore(entry.state)
            if entry.steps_left == 0:
                yield _Valid(entry.reading, self._value(entry.reading))
            else:
                self._advance(entry.reading)
                yield None

    def _advance(self, reading: _Reading) -> None:
        """Take the steps that leave no choice, and then queue each choice or the whole reading."""
        while reading.length < len(self._plan):
            check_time()
            outcomes = list(self._world.outcomes(self._plan[reading.length]))
            if len(outcomes) != 1:
                self._branch(reading, outcomes)
                return
            reading = self._take(reading, *outcomes[0])
        self._enqueue(reading)

    def _branch(self, reading: _Reading, outcomes: list[tuple[Step, Change]]) -> None:
        if not outcomes:
            self._note_failure(reading)
        state = self._world.snapshot()
        for step, change in outcomes:
            self._world.restore(state)
            self._enqueue(self._take(reading, step, change))

    def _enqueue(self, reading: _Reading) -> None:
        """Queue a reading that leads to the world's state, unless it ends short of the goal."""
        steps_left = len(self._plan) - reading.length
        if steps_left == 0 and not self._world.is_goal:
            self._note_failure(reading)
            return
        number = next(self._entry_numbers)
        entry = _Entry(reading.surcharge, steps_left, number, reading, self._world.snapshot())
        heapq.heappush(self._queue, entry)

    def _note_failure(self, reading: _Reading) -> None:
        if self._longest_failure is None or reading.length > self._longest_failure.length:
            self._longest_failure = reading

    def _take(self, reading: _Reading, step: Step, change: Change) -> _Reading:
        self._world.change(*change)
        if not self._has_fixed_costs:
            return _Reading(reading.length + 1, 0.0, step.schema, 0.0, reading)
        cost = self._cost(step)
        if not is_cost(cost):
            raise bad_cost(self._problem, step.action, cost)
        namesakes = self._world.steps_for(step.action)
        others = [self._cost(other) for other in namesakes if other.schema is not step.schema]
        surcharge = reading.surcharge + (cost - min([cost, *filter(is_cost, others)]))
        return _Reading(reading.length + 1, surcharge, step.schema, cost, reading)

    def _cost(self, step: Step) -> float:
        """Return what a step adds to total-cost, which is NaN if :init lacks a value for that."""
        costs = [bind_expression(cost, step.binding) for cost in step.schema.costs]
        return sum(to_float(value_of(cost, self._world.value)) for cost in costs)

    def _value(self, reading: _Reading) -> float:
        """Return the value of a valid reading, which leads to the world's state."""
        if not self._has_fixed_costs:
            return to_float(self._world.metric(total_time=reading.length))
        try:
            return math.fsum(each.cost for each in reading.backwards())
        except OverflowError:
            cause = "the costs of the plan add up to more than 1.8e308, the largest number"
            raise InputError(f"{self._problem.file}: {cause}; scale the costs down") from None


def _verdict(
    domain: Domain, problem: Problem, plan: Sequence[Action], schemas: list[Schema]
) -> Verdict:
    """Say why a plan fails after its first steps, which are read by these schemas."""
    world = Simulation(domain, problem)
    events = []
    for number, (action, schema) in enumerate(zip(plan, schemas, strict=False), 1):
        check_time()
        step = next(step for step in world.steps_for(action) if step.schema is schema)
        events.append(Event(number, action, world.change_by(step)))
        world.change(*events[-1].change)
    if len(schemas) == len(plan):
        unmet = false_conditions(world, problem.goal, events)
        return Verdict(False, conditions=unmet, reason=f"after its {len(plan)} steps, the goal")

    number = len(schemas) + 1
    action = plan[len(schemas)]
    place = f"step {number}, {show(action)}"
    if cause := why_misfit(domain, problem, action):
        return Verdict(False, step=number, reason=f"{place}: {cause}")
    verdicts = []
    for step in world.steps_for(action):
        precondition = bind_formula(step.schema.precondition, step.binding)
        conditions = false_conditions(world, precondition, events)
        reason = place if conditions else f"{place}: {_why_no_change(world, step)}"
        verdicts.append(Verdict(False, step=number, conditions=conditions, reason=reason))
    return min(verdicts, key=lambda verdict: len(verdict.conditions))


def _why_no_change(world: Simulation, step: Step) -> str:
    try:
        world.change_by(step)
    except Inapplicable as cause:
        return str(cause)
    raise AssertionError(f"{show(step.action)} applies")
