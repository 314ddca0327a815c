"""The fault of a plan is traced: which conditions are false, and which step undid each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from lightning_sketch.pddl.expressions import DURATION, Term, show_expression, to_float
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import Action, Atom, Domain, Formula, Problem, Variables, show
from lightning_sketch.pddl.rewriting import bind_formula, show_formula
from lightning_sketch.pddl.truth import Change, World
from lightning_sketch.pddl.verdicts import FalseCondition
from lightning_sketch.runtime.clock import check_time

MOST_INSTANCES = 20  # that are named of one universal formula

_ANY_CHANGE: Atom = ()  # a wildcard among watched atoms, as a predicate alone is for its atoms


class Event(NamedTuple):
    """An event is a change that some step of the plan made."""

    step: int  # counted from 1
    action: Action
    change: Change


def false_conditions(
    world: World, conjunction: Formula, events: Sequence[Event]
) -> list[FalseCondition]:
    """Describe the false members of a ground conjunction. The events have led to the world."""
    found = list(_false_members(world, conjunction, ""))
    start = World(world.domain, world.problem)
    undoers = _last_undoers(start, [x for x, _ in found], events)
    return [
        _described(world, member, instance_of, undoer)
        for (member, instance_of), undoer in zip(found, undoers, strict=True)
    ]


def why_misfit(domain: Domain, problem: Problem, action: Action) -> str | None:
    """Say why the domain has no action of this name for these objects, if that is so."""
    name, *objects = action
    namesakes = [schema.parameters for schema in domain.instants if schema.name == name]
    if not namesakes:
        return f"no such action{suggestion(name, {schema.name for schema in domain.instants})}"
    same_arity = [parameters for parameters in namesakes if len(parameters) == len(objects)]
    if not same_arity:
        return f"'{name}' takes {len(namesakes[-1])} objects, not {len(objects)}"
    faults = [list(_ill_typed(problem, parameters, objects)) for parameters in same_arity]
    fewest = min(faults, key=len)
    return "; ".join(fewest) or None


def _ill_typed(problem: Problem, parameters: Variables, objects: list[str]) -> Iterator[str]:
    for types, name in zip(parameters.values(), objects, strict=True):
        if name not in problem.objects:
            yield f"'{name}' is not an object of the problem{suggestion(name, problem.objects)}"
        elif types.isdisjoint(problem.objects[name]):
            wanted = " or ".join(sorted(types))
            yield f"'{name}' is not a {wanted}"


def _false_members(
    world: World, conjunction: Formula, instance_of: str
) -> Iterator[tuple[Formula, str]]:
    """Yield the false members, with the false instances in the place of a universal."""
    for member in conjunction.members:
        if world.evaluator.holds(member, {}):
            continue
        if not (member.universal and member.variables):
            yield member, instance_of
            continue
        bindings = islice(world.evaluator.counterexamples(member, {}), MOST_INSTANCES)
        instances = {tuple(each[name] for name in member.variables) for each in bindings}
        for objects in sorted(instances):
            binding = dict(zip(member.variables, objects, strict=True))
            instance = bind_formula(replace(member, variables={}), binding)
            yield from _false_members(world, instance, instance_of or show_formula(member))


def _last_undoers(
    world: World, conditions: list[Formula], events: Sequence[Event]
) -> list[Event | None]:
    """Go through the events again, and return the last that made each condition false."""
    watchers: dict[Atom, list[int]] = defaultdict(list)
    for number, condition in enumerate(conditions):
        for key in _watched(world.domain, condition):
            watchers[key].append(number)

    held = [world.evaluator.holds(condition, {}) for condition in conditions]
    undoers: list[Event | None] = [None] * len(conditions)
    for event in events:
        check_time()
        world.change(*event.change)
        changed = [*event.change.add, *event.change.delete, *event.change.values]
        keys = [_ANY_CHANGE, *changed, *(atom[:1] for atom in changed)]
        for number in {number for key in keys for number in watchers.get(key, ())}:
            holds = world.evaluator.holds(conditions[number], {})
            if held[number] and not holds:
                undoers[number] = event
            held[number] = holds
    return undoers


def _watched(domain: Domain, condition: Formula) -> set[Atom]:
    """Return the atoms and terms that a condition reads. A name alone stands for all of its own."""
    atoms = [atom for atom, _ in condition.literals()]
    if any(atom[0] in domain.strata for atom in atoms):
        return {_ANY_CHANGE}
    return {atom if _is_ground(atom) else atom[:1] for atom in atoms + _terms(condition)}


def _described(
    world: World, condition: Formula, instance_of: str, undoer: Event | None
) -> FalseCondition:
    text = show_formula(condition)
    is_negative_literal = len(condition.members) == 1 and condition.negative
    if is_negative_literal and not condition.variables:
        message = f"{show(condition.negative[0])} must be false"
    else:
        message = f"{text} must be true"
    if instance_of:
        message += f", for {instance_of}"

    values = {
        show_expression(term): None if world.value(term) is None else to_float(world.value(term))
        for term in _terms(condition)
        if _is_ground(term)
    }
    readings = [
        f"{term} has no value" if value is None else f"{term} is {value:.15g}"
        for term, value in values.items()
    ]
    if readings:
        message += f", but {', '.join(readings)}"
    if undoer:
        message += f": step {undoer.step}, {show(undoer.action)}, undid that"
    else:
        message += ": that has never held"
    return FalseCondition(text, undoer.step if undoer else None, values, instance_of, message)


def _terms(condition: Formula) -> list[Term]:
    return [term for each in condition.all_comparisons() for term in each.terms if term != DURATION]


def _is_ground(atom: Atom) -> bool:
    return not any(name.startswith("?") for name in atom[1:])
