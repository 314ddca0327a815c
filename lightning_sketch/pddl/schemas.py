"""Parsed actions, plain and durative, become the schemas of the model."""

from collections.abc import Iterator
from itertools import combinations

from lightning_sketch.pddl.arithmetic import read_comparison
from lightning_sketch.pddl.expressions import (
    DURATION,
    Comparison,
    Update,
    show_expression,
    terms_of,
    value_of,
)
from lightning_sketch.pddl.formulas import conjuncts, read_condition, read_effects, time_of
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.model import DurativeSchema, Schema, Variables, show
from lightning_sketch.pddl.names import Names, Scope
from lightning_sketch.pddl.numeric_mistakes import DURATION_USAGE
from lightning_sketch.pddl.source import Source
from lightning_sketch.pddl.times import END, START, THROUGHOUT, condition_at, effect_at

_MIRRORED = {"<": ">", "<=": ">=", "=": "=", ">=": "<=", ">": "<"}


def read_schema(names: Names, form: Form) -> Schema:
    name = form[1]
    names.begin(f"'{name}'")
    parameters, scope = names.bind(part_of(names.source, form, ":parameters"), {})
    precondition = part_of(names.source, form, ":precondition")
    effect = part_of(names.source, form, ":effect")
    return _schema(names, name, parameters, scope, precondition, effect)


def read_durative_schema(names: Names, form: Form, changing: set[str]) -> DurativeSchema:
    """Read a durative action of a domain that changes no names but those in `changing`."""
    source = names.source
    name = form[1]
    if ":duration" not in form:
        cause = f"the durative action '{name}' needs a duration, as in :duration (= ?duration 1)"
        raise source.error(form.offset, cause)
    names.begin(f"'{name}'", DURATION)
    parameters, scope = names.bind(part_of(source, form, ":parameters"), {})
    condition = part_of(source, form, ":condition")
    effect = part_of(source, form, ":effect")

    def instant(time: str) -> Schema:
        asked = condition_at(source, condition, time)
        done = effect_at(source, effect, time, changing)
        return _schema(names, name, parameters, scope, asked, done)

    action = DurativeSchema(
        name=name,
        parameters=parameters,
        duration=tuple(_duration(names, part_of(source, form, ":duration"), scope)),
        start=instant(START),
        invariant=read_condition(names, condition_at(source, condition, THROUGHOUT), scope),
        end=instant(END),
    )
    _warn_of_broken_invariant(names, condition, action)
    return action


def part_of(source: Source, action: Form, keyword: str) -> Form:
    """Return the form that follows a keyword in an action, or an empty one."""
    if action.count(keyword) > 1:
        raise source.error(action.offset, f"action '{action[1]}' has its {keyword} twice")
    return action[action.index(keyword) + 1] if keyword in action else Form([], action.offset)


def _schema(
    names: Names, name: str, parameters: Variables, scope: Scope, condition: Form, effect: Form
) -> Schema:
    precondition = read_condition(names, condition, scope)
    plain, *nested = read_effects(names, effect, scope)
    _warn_of_clashes(names, effect, name, plain.updates)
    return Schema(
        name=name,
        parameters=parameters,
        positive=precondition.positive,
        negative=precondition.negative,
        add=plain.add,
        delete=plain.delete,
        updates=plain.updates,
        conditions=precondition.parts,
        effects=tuple(inner for inner in nested if inner.add or inner.delete or inner.updates),
        comparisons=precondition.comparisons,
    )


def _warn_of_clashes(names: Names, form: Form, name: str, updates: tuple[Update, ...]) -> None:
    for first, second in combinations(updates, 2):
        operators = {first.operator, second.operator}
        if first.term == second.term and "assign" in operators and len(operators) == 2:
            both = f"'{first.operator}' and '{second.operator}'"
            cause = f"'{name}' can never apply: {both} change {show(first.term)} at once"
            names.warnings[f"clash in {name}"] = names.source.at(form.offset, cause)


def _warn_of_broken_invariant(names: Names, form: Form, action: DurativeSchema) -> None:
    start = action.start
    added = {atom[0] for effect in start.effects for atom in effect.add}
    added |= {atom[0] for atom in start.add}
    for atom in action.invariant.positive:
        if atom in start.delete and atom[0] not in added:
            slip = f"it deletes {show(atom)} {START}, and needs it {THROUGHOUT}"
            message = names.source.at(form.offset, f"'{action.name}' can never apply: {slip}")
            names.warnings[f"invariant of {action.name}"] = message


def _duration(names: Names, form: Form, scope: Scope) -> Iterator[Comparison]:
    for part in conjuncts(form):
        if time_of(part) == START:
            yield from _duration(names, part[2], scope)
        elif time := time_of(part):
            cause = f"constraints on a duration that hold '{time}' are not supported"
            raise names.source.error(part.offset, cause)
        else:
            yield _bound_on_duration(names, part, scope)


def _bound_on_duration(names: Names, form: Form, scope: Scope) -> Comparison:
    if form[0] not in _MIRRORED:
        raise names.source.error(form.offset, DURATION_USAGE)
    bound = read_comparison(names, form, scope)
    if bound.right == DURATION:
        bound = Comparison(_MIRRORED[bound.operator], bound.right, bound.left)
    if bound.left != DURATION or DURATION in terms_of(bound.right):
        raise names.source.error(form.offset, DURATION_USAGE)
    constant = value_of(bound.right, lambda term: None)
    if constant is not None and constant < 0 and bound.operator in ("<", "<=", "="):
        cause = f"a duration cannot be negative, and this one is {show_expression(constant)}"
        raise names.source.error(form.offset, cause)
    return bound
