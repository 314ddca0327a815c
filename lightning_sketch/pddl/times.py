"""The parsed condition and effect of a durative action are split by their times."""

from collections.abc import Iterator

from lightning_sketch.pddl.expressions import UPDATES
from lightning_sketch.pddl.formulas import conjuncts, time_of
from lightning_sketch.pddl.grammar import Form
from lightning_sketch.pddl.source import Source
from lightning_sketch.runtime.errors import InputError

START = "at start"
THROUGHOUT = "over all"
END = "at end"
_NOTHING = ["and"]


def condition_at(source: Source, form: Form, time: str) -> Form:
    """Return the conjunction of what a :condition asks at one time."""
    kept = []
    for part in conjuncts(form):
        match part:
            case ["forall", Form() as listed, Form() as body]:
                inner = condition_at(source, body, time)
                if inner != _NOTHING:
                    kept.append(Form(["forall", listed, inner], part.offset))
            case _ if time_of(part) == time:
                kept.append(part[2])
            case _ if time_of(part) is None:
                raise _no_time(source, part, "a condition", f"'{START}', '{THROUGHOUT}' or '{END}'")
    return Form(["and", *kept], form.offset)


def effect_at(source: Source, form: Form, time: str, changing: set[str]) -> Form:
    """Return the conjunction of what an :effect does at one time.

    A `when` may test at another time only what none of the `changing` names is part of.
    """
    kept = []
    for part in conjuncts(form):
        match part:
            case ["forall", Form() as listed, Form() as body]:
                inner = effect_at(source, body, time, changing)
                if inner != _NOTHING:
                    kept.append(Form(["forall", listed, inner], part.offset))
            case ["when", Form() as condition, Form() as body]:
                inner = effect_at(source, body, time, changing)
                if inner != _NOTHING:
                    tested = _tested_at(source, condition, time, changing)
                    kept.append(Form(["when", tested, inner], part.offset))
            case _ if time_of(part) == time:
                kept.append(part[2])
            case _ if time_of(part) not in (START, END):
                raise _no_time(source, part, "an effect", f"'{START}' or '{END}'")
    return Form(["and", *kept], form.offset)


def changed_names(effect: Form) -> Iterator[str]:
    """Yield the predicates and the functions that a parsed effect changes."""
    for part in conjuncts(effect):
        match part:
            case ["forall" | "when" | "at" | "over" | "not", *_, Form() as inner]:
                yield from changed_names(inner)
            case [word, *arguments] if word in UPDATES and arguments:
                yield word  # A predicate may have this name.
                yield arguments[0][0] if isinstance(arguments[0], Form) else arguments[0]
            case _:
                yield part[0]


def _tested_at(source: Source, condition: Form, time: str, changing: set[str]) -> Form:
    """Return the condition of a `when` without its times, for an effect that happens at `time`."""
    if time_of(condition) == time:
        return condition[2]
    if time_of(condition) is None and any(map(time_of, _forms(condition))):
        items = [
            _tested_at(source, item, time, changing) if isinstance(item, Form) else item
            for item in condition
        ]
        return Form(items, condition.offset)
    if changing.isdisjoint(_words(condition)):
        return condition[2] if time_of(condition) else condition
    if time_of(condition) is None:
        raise _no_time(source, condition, "the condition of a 'when'", f"'{time}'")
    cause = f"a 'when' that tests '{time_of(condition)}' and acts '{time}' is not supported"
    raise source.error(condition.offset, f"{cause}; keep what it tests in a predicate of its own")


def _no_time(source: Source, form: Form, what: str, times: str) -> InputError:
    if "#t" in _words(form):
        return source.error(form.offset, "continuous effects ('#t') are not supported")
    cause = f"{what} in a durative action needs {times}"
    if time := time_of(form):
        return source.error(form.offset, f"{cause}, and cannot be '{time}'")
    written = " ".join(map(str, form[:2]))
    if written in (START, THROUGHOUT, END):
        return source.error(form.offset, f"'{written}' takes one formula in parentheses")
    for time in filter(None, map(time_of, _forms(form))):
        cause = f"'{time}' goes outside '{form[0]}': write ({time} ({form[0]} ...))"
        return source.error(form.offset, cause)
    return source.error(form.offset, f"{cause} around it, and ({form[0]} ...) has none")


def _forms(form: Form) -> Iterator[Form]:
    """Yield a form, and those within it at any depth."""
    yield form
    for item in form:
        if isinstance(item, Form):
            yield from _forms(item)


def _words(form: Form) -> set[str]:
    """Return the words of a form at any depth, but for those that name a time."""
    untimed = [inner for inner in _forms(form) if time_of(inner) is None]
    return {item for inner in untimed for item in inner if isinstance(item, str)}
