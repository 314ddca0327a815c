"""Replaying a plan against the lifted model.

This shares nothing with grounding or the kernels, so that it can catch their faults.
"""

import math
from collections.abc import Iterator, Sequence

from lightning_sketch.pddl.model import (
    Action,
    Atom,
    Domain,
    Formula,
    Problem,
    Schema,
    bad_cost,
    show,
    terms_of,
    value_of,
)
from lightning_sketch.pddl.truth import Binding, World, substitute


class InvalidPlan(Exception):
    """A plan does not solve its problem. The message says where it goes wrong."""


def check_plan(domain: Domain, problem: Problem, plan: Sequence[Action]) -> float:
    """Replay `plan` and return its cost, which is its length in a problem without action costs."""
    schemas = replay(domain, problem, plan)
    if not problem.has_costs:
        return len(plan)
    return math.fsum(_cost(problem, *step) for step in zip(schemas, plan, strict=True))


def _cost(problem: Problem, schema: Schema, action: Action) -> float:
    binding = bind(schema, action)
    cost = sum(
        value_of(x, lambda term: problem.values[substitute(term, binding)]) for x in schema.costs
    )
    if not 0 <= cost < math.inf:
        raise bad_cost(problem, action, cost)
    return cost


def replay(domain: Domain, problem: Problem, plan: Sequence[Action]) -> list[Schema]:
    """The schema of each step. Where several have its name, any may do that leads to the goal."""
    world, taken, tried = World(domain, problem), list[Schema](), set()
    others: list[tuple[int, Schema, list[Atom], list[Atom], set[Atom]]] = []  # to come back to
    while True:
        try:
            if len(taken) == len(plan):
                _require(world, problem.goal, {}, f"after its {len(plan)} steps, the goal")
                return taken
            first, *rest = _readings(world, problem, plan[len(taken)], len(taken) + 1)
            if rest and (key := (len(taken), frozenset(world.basic))) not in tried:
                tried.add(key)
                others += [(len(taken), *reading, set(world.basic)) for reading in rest]
            schema, add, delete = first
        except InvalidPlan:
            if not others:
                raise
            step, schema, add, delete, state = others.pop()
            world.change([*(state - world.basic)], [*(world.basic - state)])
            del taken[step:]
        world.change(add, delete)
        taken.append(schema)


def format_plan(plan: Sequence[Action]) -> str:
    return "".join(f"{show(action)}\n" for action in plan)


def bind(schema: Schema, action: Action) -> Binding:
    return dict(zip(schema.parameters, action[1:], strict=True))


def _readings(
    world: World, problem: Problem, action: Action, step: int
) -> Iterator[tuple[Schema, list[Atom], list[Atom]]]:
    """Each schema by which the action applies, with what it adds and deletes. There is one."""
    cause, applies = "no such action", False
    for schema in world.domain.namesakes.get(action[0], ()):
        if len(schema.parameters) != len(action) - 1:
            cause = f"'{action[0]}' takes {len(schema.parameters)} objects, not {len(action) - 1}"
            continue
        binding = bind(schema, action)
        try:
            _require_applicable(world, problem, schema, binding)
        except InvalidPlan as error:
            cause = str(error)
            continue
        add = [substitute(atom, binding) for atom in schema.add]
        delete = [substitute(atom, binding) for atom in schema.delete]
        for effect in schema.effects:
            for inner in world.bindings(effect.condition, effect.variables, binding):
                add += (substitute(atom, inner) for atom in effect.add)
                delete += (substitute(atom, inner) for atom in effect.delete)
        applies = True
        yield schema, add, delete
    if not applies:
        raise InvalidPlan(f"step {step}, {show(action)}: {cause}")


def _require_applicable(world: World, problem: Problem, schema: Schema, binding: Binding) -> None:
    for name, types in schema.parameters.items():
        if types.isdisjoint(problem.objects.get(binding[name], ())):
            raise InvalidPlan(f"'{binding[name]}' is not an object of the right type")
    _require(world, schema.precondition, binding, "")
    for pattern in (x for cost in schema.costs if problem.has_costs for x in terms_of(cost)):
        if (term := substitute(pattern, binding)) not in problem.values:
            raise InvalidPlan(f":init gives no value for the cost {show(term)}")


def _require(world: World, condition: Formula, binding: Binding, where: str) -> None:
    prefix = f"{where}: " if where else ""
    for atoms, truth in (condition.positive, True), (condition.negative, False):
        for pattern in atoms:
            if world.is_true(atom := substitute(pattern, binding)) != truth:
                raise InvalidPlan(f"{prefix}{show(atom)} must be {str(truth).lower()}")
    for part in condition.parts:
        if not world.holds(part, binding):
            names = ", ".join(dict.fromkeys(atom[0] for atom, _ in part.literals()))
            raise InvalidPlan(f"{prefix}the condition on {names or 'nothing'} does not hold")
