"""A plan is checked by replaying it against the lifted model.

This shares nothing with grounding or the kernels, so that it can catch their faults. Like any other
work, a replay raises `OutOfTime` when the budget around it is over.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from lightning_sketch.pddl.expressions import Number, terms_of, to_float, value_of
from lightning_sketch.pddl.model import (
    Action,
    Atom,
    Binding,
    Domain,
    Formula,
    Problem,
    Schema,
    bad_cost,
    is_cost,
    show,
    substitute,
)
from lightning_sketch.pddl.truth import World
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError


class InvalidPlan(Exception):
    """A plan does not solve its problem. The message says where it goes wrong."""


def check_plan(domain: Domain, problem: Problem, plan: Sequence[Action]) -> float:
    """Replay a plan and return its cost, which is its length in a problem without action costs."""
    schemas = replay(domain, problem, plan)
    if not problem.has_costs:
        return len(plan)
    costs = [_cost(problem, schema, action) for schema, action in zip(schemas, plan, strict=True)]
    try:
        return math.fsum(costs)
    except OverflowError:
        cause = "the costs of the plan add up to more than 1.8e308, the largest number"
        raise InputError(f"{problem.file}: {cause}; scale the costs down") from None


def replay(domain: Domain, problem: Problem, plan: Sequence[Action]) -> list[Schema]:
    """Return the schema of each step, or raise `InvalidPlan`.

    Where several schemas share a name, a plan can be read in several ways. It is valid if one of
    these readings is, and the cheapest valid one is returned.
    """
    return _Replay(World(domain, problem), plan).cheapest_reading().schemas()


def format_plan(plan: Sequence[Action]) -> str:
    return "".join(f"{show(action)}\n" for action in plan)


def bind(schema: Schema, action: Action) -> Binding:
    return dict(zip(schema.parameters, action[1:], strict=True))


@dataclass(eq=False, slots=True)
class _Reading:
    """A reading gives a schema to each of a plan's first steps. It is a linked list."""

    length: int = 0
    surcharge: float = 0.0  # what it costs beyond the cheapest schema of each step's name
    last: Schema | None = None
    before: "_Reading | None" = field(default=None, repr=False)

    def schemas(self) -> list[Schema]:
        backwards = []
        reading = self
        while reading.last is not None and reading.before is not None:
            backwards.append(reading.last)
            reading = reading.before
        return backwards[::-1]


class _Entry(NamedTuple):
    """Entries leave the queue by their surcharge, and among equals the longest reading first."""

    surcharge: float
    steps_left: int
    number: int
    reading: _Reading
    state: frozenset[Atom]  # the world's snapshot after the reading


class _Replay:
    """A replay is a uniform-cost search, which branches only where schemas share a name.

    Ordering by the surcharge makes it go straight through a plan whose cheapest reading is valid.
    """

    def __init__(self, world: World, plan: Sequence[Action]) -> None:
        self._world = world
        self._plan = plan
        self._queue: list[_Entry] = []
        self._entry_numbers = count()
        self._failures: dict[int, str] = {}  # by the number of steps that were taken before

    def cheapest_reading(self) -> _Reading:
        expanded = set()
        self._advance(_Reading())
        while self._queue:
            entry = heapq.heappop(self._queue)
            if entry.steps_left == 0:
                return entry.reading
            if (entry.steps_left, entry.state) not in expanded:
                expanded.add((entry.steps_left, entry.state))
                self._world.restore(entry.state)
                self._advance(entry.reading)
        raise InvalidPlan(self._failures[max(self._failures)])

    def _advance(self, reading: _Reading) -> None:
        """Take the steps that leave no choice, and then queue each choice or the whole reading."""
        while reading.length < len(self._plan):
            check_time()
            schemas = self._applicable_schemas(reading.length)
            if len(schemas) != 1:
                self._branch(reading, schemas)
                return
            reading = self._take(reading, schemas[0])
        self._enqueue(reading)

    def _branch(self, reading: _Reading, schemas: list[Schema]) -> None:
        state = self._world.snapshot()
        for schema in schemas:
            self._world.restore(state)
            self._enqueue(self._take(reading, schema))

    def _enqueue(self, reading: _Reading) -> None:
        """Queue a reading that leads to the world's state, unless it ends short of the goal."""
        steps_left = len(self._plan) - reading.length
        if steps_left == 0:
            cause = _why_false(self._world, self._world.problem.goal, {})
            if cause:
                message = f"after its {reading.length} steps, the goal: {cause}"
                self._failures.setdefault(reading.length, message)
                return
        number = next(self._entry_numbers)
        entry = _Entry(reading.surcharge, steps_left, number, reading, self._world.snapshot())
        heapq.heappush(self._queue, entry)

    def _applicable_schemas(self, step: int) -> list[Schema]:
        action = self._plan[step]
        schemas = _schemas_for(self._world.domain, action)
        causes = [_why_inapplicable(self._world, schema, action) for schema in schemas]
        applicable = [schema for schema, cause in zip(schemas, causes, strict=True) if not cause]
        if not applicable:
            cause = causes[-1] if causes else _why_no_schema(self._world.domain, action)
            self._failures.setdefault(step, f"step {step + 1}, {show(action)}: {cause}")
        return applicable

    def _take(self, reading: _Reading, schema: Schema) -> _Reading:
        action = self._plan[reading.length]
        surcharge = reading.surcharge + self._surcharge(schema, action)
        self._world.change(*_effects(self._world, schema, action))
        return _Reading(reading.length + 1, surcharge, schema, reading)

    def _surcharge(self, schema: Schema, action: Action) -> float:
        problem = self._world.problem
        if not problem.has_costs:
            return 0.0
        cost = _cost(problem, schema, action)
        if not is_cost(cost):
            raise bad_cost(problem, action, cost)
        namesakes = _schemas_for(self._world.domain, action)
        others = [_cost(problem, other, action) for other in namesakes if other is not schema]
        return cost - min([cost, *filter(is_cost, others)])


def _schemas_for(domain: Domain, action: Action) -> list[Schema]:
    namesakes = domain.namesakes.get(action[0], [])
    return [schema for schema in namesakes if len(schema.parameters) == len(action) - 1]


def _cost(problem: Problem, schema: Schema, action: Action) -> float:
    """Return what an action adds to total-cost, which is NaN if :init lacks a value for that."""
    binding = bind(schema, action)

    def value(term: Atom) -> Number | None:
        return problem.values.get(substitute(term, binding))

    return sum(to_float(value_of(cost, value)) for cost in schema.costs)


def _effects(world: World, schema: Schema, action: Action) -> tuple[list[Atom], list[Atom]]:
    """Return the atoms that an action adds, and those that it deletes, in the world's state."""
    binding = bind(schema, action)
    add = [substitute(atom, binding) for atom in schema.add]
    delete = [substitute(atom, binding) for atom in schema.delete]
    for effect in schema.effects:
        for inner in world.evaluator.bindings(effect.condition, effect.variables, binding):
            add += [substitute(atom, inner) for atom in effect.add]
            delete += [substitute(atom, inner) for atom in effect.delete]
    return add, delete


def _why_no_schema(domain: Domain, action: Action) -> str:
    name, *objects = action
    if name not in domain.namesakes:
        return "no such action"
    arity = len(domain.namesakes[name][-1].parameters)
    return f"'{name}' takes {arity} objects, not {len(objects)}"


def _why_inapplicable(world: World, schema: Schema, action: Action) -> str | None:
    problem = world.problem
    binding = bind(schema, action)
    for name, types in schema.parameters.items():
        if types.isdisjoint(problem.objects.get(binding[name], ())):
            return f"'{binding[name]}' is not an object of the right type"
    if cause := _why_false(world, schema.precondition, binding):
        return cause
    if problem.has_costs:
        terms = [substitute(term, binding) for cost in schema.costs for term in terms_of(cost)]
        for term in terms:
            if term not in problem.values:
                return f":init gives no value for the cost {show(term)}"
    return None


def _why_false(world: World, conjunction: Formula, binding: Binding) -> str | None:
    """Name the first member of a precondition or a goal that does not hold, if there is one."""
    for pattern in conjunction.positive:
        atom = substitute(pattern, binding)
        if atom not in world:
            return f"{show(atom)} must be true"
    for pattern in conjunction.negative:
        atom = substitute(pattern, binding)
        if atom in world:
            return f"{show(atom)} must be false"
    for part in conjunction.parts:
        if not world.evaluator.holds(part, binding):
            names = ", ".join(dict.fromkeys(atom[0] for atom, _ in part.literals()))
            return f"the condition on {names or 'nothing'} does not hold"
    return None
