"""A ranking of features is written as a sketch file, with each feature said in words."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from lightning_sketch.pddl.model import Domain
from lightning_sketch.sketches.features import (
    CLOSURES,
    Feature,
    Literal,
    is_boolean,
    is_variable,
    words_in,
)
from lightning_sketch.sketches.ordering import ALWAYS, NEVER

LINE_LENGTH = 100


class _Wording(NamedTuple):
    """A wording is a feature's name, and what a rule may say of it."""

    name: str
    is_zero: str
    is_positive: str
    falls: str


def sketch_text(
    features: Sequence[Feature], guards: Sequence[int], width: int, domain: Domain, note: str = ""
) -> str:
    """Write the sketch for features in their order, each with the guard of its level."""
    wordings = [_wording(feature, number) for number, feature in enumerate(features, 1)]
    lines = [*_comment(note, ""), f"width: {width}", "features:"]
    for wording, feature in zip(wordings, features, strict=True):
        lines += _comment(in_words(feature, domain), "  ")
        lines.append(f"  {wording.name}: {_text(feature)}")
    lines.append("rules:")
    for level, guard in enumerate(guards):
        if guard == NEVER:
            continue
        conditions = [] if guard == ALWAYS else [wordings[guard].is_zero]
        conditions.append(wordings[level].is_positive)
        effects = [wordings[level].falls]
        effects += [f"{later.name} any" for later in wordings[level + 1 :]]
        lines.append(f"  - {{if: [{', '.join(conditions)}], then: [{', '.join(effects)}]}}")
    return "".join(f"{line}\n" for line in lines)


def in_words(feature: Feature, domain: Domain) -> str:
    """Say a test, or a count of one variable, as a sentence."""
    if is_boolean(feature):
        _, *literals = feature
        return f"Whether {_clause(literals, set(), domain)}."
    _, (variable,), *literals = feature
    return f"The number of objects {variable} for which {_clause(literals, {variable}, domain)}."


def _wording(feature: Feature, number: int) -> _Wording:
    if is_boolean(feature):
        name = f"H{number}"
        return _Wording(name, is_zero=f"not {name}", is_positive=name, falls=f"not {name}")
    name = f"N{number}"
    return _Wording(name, is_zero=f"{name} = 0", is_positive=f"{name} > 0", falls=f"{name} down")


def _clause(literals: list[Literal], known: set[str], domain: Domain, negated: bool = False) -> str:
    """Say a conjunction, and introduce the variables that are not `known` yet."""
    binding = [literal for literal in literals if literal[0] != "not"]
    new = [name for name in _variables_in(binding) if name not in known]
    phrases = " and ".join(_phrase(literal, known.union(new), domain) for literal in literals)
    if new:
        return f"there is {'no' if negated else 'some'} {', '.join(new)} such that {phrases}"
    return f"it is not so that {phrases}" if negated else phrases


def _phrase(literal: Literal, known: set[str], domain: Domain, negated: bool = False) -> str:
    verb = "is not" if negated else "is"
    match literal:
        case ["not", list() as inner] if known.issuperset(_variables_in(inner)):
            return _phrase(inner, known, domain, not negated)
        case ["not", list(), *_]:
            return f"[{_clause(literal[1:], known, domain, not negated)}]"
        case ["goal", list() as atom]:
            return f"{_text(atom)} {verb} a goal"
        case ["open-goal", list() as atom]:
            return f"{_text(atom)} {verb} an open goal"
        case [closure, list() as inner] if closure in CLOSURES:
            *wrappers, predicate, start, end = words_in(inner)
            fewest = "zero" if closure == "closure*" else "one"
            links = "goals" if wrappers else "atoms"
            lead = "do not lead" if negated else "lead"
            return f"{fewest} or more '{predicate}' {links} {lead} from {start} to {end}"
        case [type_name, term] if type_name not in domain.predicates:
            article = "an" if type_name[0] in "aeiou" else "a"
            return f"{term} {verb} {article} {type_name}"
    return f"{_text(literal)} {verb} true"


def _variables_in(expression: list) -> list[str]:
    return [word for word in dict.fromkeys(words_in(expression)) if is_variable(word)]


def _text(expression: str | list) -> str:
    return expression if isinstance(expression, str) else f"({' '.join(map(_text, expression))})"


def _comment(text: str, indent: str) -> list[str]:
    prefix = f"{indent}# "
    return textwrap.wrap(text, LINE_LENGTH, initial_indent=prefix, subsequent_indent=prefix)
