"""A sketch as the text of its file, with each feature said in words."""

import textwrap
from collections.abc import Sequence
from typing import Any

from lightning_sketch.pddl.model import Domain
from lightning_sketch.sketches.features import CLOSURES, is_boolean, words_in
from lightning_sketch.sketches.ordering import ALWAYS, NEVER


def sketch_text(
    features: Sequence[Any], guards: Sequence[int], width: int, domain: Domain, note: str = ""
) -> str:
    """For features in their order, each with the guard of its level."""
    names = [f"{'H' if is_boolean(x) else 'N'}{i}" for i, x in enumerate(features, 1)]
    lines = [*_comment(note, ""), f"width: {width}", "features:"]
    for name, feature in zip(names, features, strict=True):
        lines += [*_comment(in_words(feature, domain), "  "), f"  {name}: {_text(feature)}"]
    lines.append("rules:")
    for level, (name, guard) in enumerate(zip(names, guards, strict=True)):
        if guard != NEVER:
            zero = [] if guard == ALWAYS else [names[guard]]
            conditions = [f"not {x}" if x[0] == "H" else f"{x} = 0" for x in zero]
            conditions.append(name if name[0] == "H" else f"{name} > 0")
            effects = [f"not {name}" if name[0] == "H" else f"{name} down"]
            effects += [f"{x} any" for x in names[level + 1 :]]
            lines.append(f"  - {{if: [{', '.join(conditions)}], then: [{', '.join(effects)}]}}")
    return "".join(f"{line}\n" for line in lines)


def in_words(feature: Any, domain: Domain) -> str:
    if is_boolean(feature):
        return f"Whether {_clause(feature[1:], set(), domain)}."
    (variable,), literals = feature[1], feature[2:]
    return f"The number of objects {variable} for which {_clause(literals, {variable}, domain)}."


def _clause(literals: list[Any], known: set[str], domain: Domain, amount: str = "some") -> str:
    plain = [literal for literal in literals if literal[0] != "not"]
    new = [x for x in dict.fromkeys(words_in(plain)) if x[0] == "?" and x not in known]
    phrases = " and ".join(_phrase(literal, known | {*new}, domain) for literal in literals)
    if new:
        return f"there is {amount} {', '.join(new)} such that {phrases}"
    return phrases if amount == "some" else f"it is not so that {phrases}"


def _phrase(literal: list[Any], known: set[str], domain: Domain, negated: bool = False) -> str:
    verb = "is not" if negated else "is"
    match literal:
        case ["not", [*_] as inner] if all(x in known for x in words_in(inner) if x[0] == "?"):
            return _phrase(inner, known, domain, not negated)
        case ["not", *inner] if isinstance(inner[0], list):
            return f"[{_clause(inner, known, domain, 'some' if negated else 'no')}]"
        case ["goal" | "open-goal" as kind, [*atom]]:
            return f"{_text(atom)} {verb} {'a goal' if kind == 'goal' else 'an open goal'}"
        case [kind, [*inner]] if kind in CLOSURES:
            *goal, name, start, end = words_in(inner)
            steps = f"{'zero' if kind == 'closure*' else 'one'} or more '{name}'"
            leads = "do not lead" if negated else "lead"
            return f"{steps} {'goals' if goal else 'atoms'} {leads} from {start} to {end}"
        case [name, term] if name not in domain.predicates:
            return f"{term} {verb} {'an' if name[0] in 'aeiou' else 'a'} {name}"
    return f"{_text(literal)} {verb} true"


def _text(expression: Any) -> str:
    return expression if isinstance(expression, str) else f"({' '.join(map(_text, expression))})"


def _comment(text: str, indent: str) -> list[str]:
    return textwrap.wrap(text, 100, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")
