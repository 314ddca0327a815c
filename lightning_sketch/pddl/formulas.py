"""Parsed conditions and effects become those of the model."""

from collections.abc import Iterator
from dataclasses import replace

from lightning_sketch.pddl.arithmetic import is_comparison, is_update, read_comparison, read_update
from lightning_sketch.pddl.expressions import COMPARATORS, Update
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.model import Atom, Effect, Formula, connect, quantify
from lightning_sketch.pddl.names import Names, Scope

_UNCONDITIONAL = Effect({}, Formula(), (), ())


def read_condition(names: Names, form: Form, scope: Scope) -> Formula:
    """Read a formula as a conjunction that binds no variables."""
    return connect(True, [_formula(names, form, scope)])


def read_effects(
    names: Names, form: Form, scope: Scope, context: Effect = _UNCONDITIONAL
) -> list[Effect]:
    """Return `context` with the form's literals and updates, and then the effects that it nests."""
    add: list[Atom] = []
    delete: list[Atom] = []
    updates: list[Update] = []
    nested: list[Effect] = []
    for part in conjuncts(form):
        match part:
            case ["forall", Form() as listed, Form() as body]:
                variables, inner = names.bind(listed, scope)
                wider = replace(context, variables=context.variables | variables)
                nested += read_effects(names, body, inner, wider)
            case ["when", Form() as condition, Form() as body]:
                both = connect(True, [context.condition, read_condition(names, condition, scope)])
                nested += read_effects(names, body, scope, replace(context, condition=both))
            case ["not", Form() as atom]:
                delete.append(_changed_atom(names, atom, scope))
            case _ if is_update(names, part):
                updates.append(read_update(names, part, scope))
            case _:
                add.append(_changed_atom(names, part, scope))
    return [replace(context, add=tuple(add), delete=tuple(delete), updates=tuple(updates)), *nested]


def conjuncts(form: Form) -> Iterator[Form]:
    if form and form[0] == "and":
        for part in form[1:]:
            yield from conjuncts(part)
    elif form:
        yield form


def time_of(form: Form) -> str | None:
    """Return "at start", "at end" or "over all" for a form that begins so, or else None."""
    match form:
        case ["at" | "over" as word, str() as time, Form()]:
            return f"{word} {time}"
    return None


def _formula(names: Names, form: Form, scope: Scope) -> Formula:
    match form:
        case []:
            return Formula()
        case ["and" | "or" as word, *parts] if all(isinstance(part, Form) for part in parts):
            return connect(word == "and", [_formula(names, part, scope) for part in parts])
        case ["not", Form() as part]:
            return _formula(names, part, scope).negated
        case ["imply", Form() as premise, Form() as conclusion]:
            no_premise = _formula(names, premise, scope).negated
            return connect(False, [no_premise, _formula(names, conclusion, scope)])
        case ["forall" | "exists" as word, Form() as listed, Form() as body]:
            variables, inner = names.bind(listed, scope)
            return quantify(word == "forall", variables, _formula(names, body, inner))
    _refuse_time(names, form)
    if is_comparison(names, form, scope):
        return Formula(comparisons=(read_comparison(names, form, scope),))
    return Formula(positive=(names.atom(form, scope),))


def _changed_atom(names: Names, form: Form, scope: Scope) -> Atom:
    """Read an atom that an effect adds or deletes."""
    _refuse_time(names, form)
    name = form[0]
    if name in COMPARATORS:
        cause = f"'{name}' cannot be used so in an effect"
        if is_comparison(names, form, scope):
            cause += "; a value is set by (assign (f ...) 1)"
        raise names.source.error(form.offset, cause)
    if name in names.domain.strata:
        cause = f"'{name}' is a derived predicate, which no effect may change"
        raise names.source.error(form.offset, cause)
    return names.atom(form, scope)


def _refuse_time(names: Names, form: Form) -> None:
    if time := time_of(form):
        cause = f"'{time}' may stand only in a :durative-action, and not inside another time"
        raise names.source.error(form.offset, cause)
