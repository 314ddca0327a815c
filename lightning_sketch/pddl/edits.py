"""Changes to a problem as a program gives them: as tuples of names, or as PDDL."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.expressions import Number
from lightning_sketch.pddl.grammar import BadNumber, fold, is_number, number
from lightning_sketch.pddl.mistakes import suggestion
from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, show
from lightning_sketch.pddl.reader import parse_problem
from lightning_sketch.pddl.timed.plans import TimedAction
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import warn

_FLAT_FORM = re.compile(r"\s*\(([^()]*)\)\s*")


def basic_atoms(domain: Domain, problem: Problem, given: Any, verb: str) -> list[Atom]:
    """Read one atom or several, which a program wants to add or to delete, as the `verb` says."""
    atoms = _atoms(given, f"{problem.file}: cannot {verb}")
    for atom in atoms:
        cause = _misnamed(atom, "predicate", domain.predicates, problem)
        if atom[0] in domain.strata:
            cause = f"'{atom[0]}' is a derived predicate, which only its rules make true"
        if cause:
            raise InputError(f"{problem.file}: cannot {verb} {show(atom)}: {cause}")
        _warn_if_ill_typed(domain, problem, atom)
    return atoms


def listed_actions(given: Any, refusal: str) -> list[Action]:
    """Read one action or several. Their names are left for the caller to check."""
    steps = [step.action if isinstance(step, TimedAction) else step for step in _as_several(given)]
    return _atoms(steps, refusal)


def with_values(domain: Domain, problem: Problem, given: Any) -> Problem:
    """Give function terms new values. None makes one undefined."""
    refusal = f"{problem.file}: cannot set"
    if not isinstance(given, Mapping):
        raise InputError(f"{refusal} {given!r}: values are a dict, such as {{'(fuel t1)': 5}}")
    values = dict(problem.values)
    for name, value in given.items():
        for term in _atoms(name, refusal):
            if cause := _misnamed(term, "function", domain.functions, problem):
                raise InputError(f"{refusal} {show(term)}: {cause}")
            if value is None:
                values.pop(term, None)
            else:
                values[term] = _exact(value, f"{refusal} {show(term)}")
    return replace(problem, values=values)


def with_goal(domain: Domain, problem: Problem, given: Any, limits: Limits) -> Problem:
    """Put another goal in place. It is PDDL, one conjunct, or a list like `task.goal`."""
    conjuncts = " ".join(map(_pddl, _as_several(given)))
    text = f"(define (problem p) (:domain {domain.name}) (:init) (:goal (and {conjuncts}\n)))"
    with_objects = replace(domain, constants=problem.objects, undeclared={})
    parsed = parse_problem(text, with_objects, "<goal>", limits)
    warn({subject: x for subject, x in parsed.warnings.items() if subject != "no metric"})
    return replace(
        problem,
        positive=parsed.positive,
        negative=parsed.negative,
        conditions=parsed.conditions,
        comparisons=parsed.comparisons,
    )


def _as_several(given: Any) -> list[Any]:
    """Tell one item, such as ("on", "a", "b") or "(on a b)", from a collection of them."""
    if isinstance(given, str | TimedAction) or not isinstance(given, Iterable):
        return [given]
    items = list(given)
    starts_with_a_name = bool(items) and isinstance(items[0], str) and "(" not in items[0]
    return [items] if starts_with_a_name and isinstance(given, tuple | list) else items


def _atoms(given: Any, refusal: str) -> list[Atom]:
    atoms: list[Atom] = []
    for item in _as_several(given):
        try:
            atoms += _in_text(item) if isinstance(item, str) else [_folded(item)]
        except (TypeError, ValueError):
            cause = "write it as ('on', 'a', 'b') or '(on a b)'"
            raise InputError(f"{refusal} {item!r}: {cause}") from None
    return atoms


def _in_text(text: str) -> list[Atom]:
    if _FLAT_FORM.sub("", text):
        raise ValueError(text)
    return [_folded([words]) for words in _FLAT_FORM.findall(text)]


def _folded(words: Iterable[str]) -> Atom:
    """This raises `TypeError` or `ValueError` unless there are words."""
    name, *arguments = fold(" ".join(words)).split()
    return name, *arguments


def _misnamed(atom: Atom, kind: str, arities: Mapping[str, int], problem: Problem) -> str | None:
    """Say what is wrong with the names of an atom or a term, if anything is."""
    name, *arguments = atom
    if name not in arities:
        return f"there is no {kind} '{name}'{suggestion(name, arities)}"
    if arities[name] != len(arguments):
        objects = "1 object" if arities[name] == 1 else f"{arities[name]} objects"
        return f"'{name}' takes {objects}, not {len(arguments)}"
    for argument in arguments:
        if argument not in problem.objects:
            return f"there is no object '{argument}'{suggestion(argument, problem.objects)}"
    return None


def _warn_if_ill_typed(domain: Domain, problem: Problem, atom: Atom) -> None:
    predicate, *arguments = atom
    for name, types in zip(arguments, domain.signatures[predicate], strict=True):
        if types.isdisjoint(problem.objects[name]):
            cause = f"{show(atom)} is ill-typed: '{name}' is not a {' or '.join(sorted(types))}"
            warn({f"ill-typed {predicate}": f"{problem.file}: {cause}"})


def _exact(value: Any, refusal: str) -> Number:
    """Take a number as it is written, so that 0.1 is one tenth."""
    written = str(value)
    if not is_number(written):
        raise InputError(f"{refusal}: its value must be a finite number, and not {value!r}")
    try:
        return number(written)
    except BadNumber as error:
        raise InputError(f"{refusal}: {error}") from None


def _pddl(nested: Any) -> str:
    """Write a formula that is nested as those of `task.goal` are."""
    match nested:
        case ["forall" | "exists" as quantifier, [*variables], body]:
            return f"({quantifier} ({' '.join(map(_typed_variable, variables))}) {_pddl(body)})"
        case [*items]:
            return f"({' '.join(map(_pddl, items))})"
        case _:
            return str(nested)


def _typed_variable(variable: Any) -> str:
    match variable:
        case [name, first_type, *other_types]:
            return f"{name} - (either {' '.join(map(str, [first_type, *other_types]))})"
        case [name] | name:
            return f"{name} - object"
