"""The `pddl` package's `Domain` and `Problem` as text, for the reader.

Their own `str` changes what some models mean. It writes (?a ?b - t) for an untyped ?a, leaves out
`either`, and turns an empty precondition into (or), which is false. The package keeps actions,
objects and quantified variables in sets, so here they are sorted, to be the same in every run.
"""

from collections.abc import Callable, Iterable
from typing import Any

from pddl.core import Domain, Problem
from pddl.logic.base import BinaryOp, Or, QuantifiedCondition, UnaryOp
from pddl.logic.effects import Forall, When

from lightning_sketch.runtime.errors import InputError


def text_of(model: object, kind: str) -> str:
    """Write what should be a "domain" or a "problem"."""
    if kind == "domain" and isinstance(model, Domain):
        return _domain(model)
    if kind == "problem" and isinstance(model, Problem):
        return _problem(model)
    wanted = f"a file or a pddl.core.{kind.capitalize()}"
    raise InputError(f"<{kind}>: it must be {wanted}, and not a {type(model).__name__}")


def _domain(domain: Domain) -> str:
    types = (f"{name} - {parent or 'object'}" for name, parent in domain.types.items())
    functions = (
        f"{_skeleton(function)} - {kind or 'number'}" for function, kind in domain.functions.items()
    )
    return _definition(
        f"(domain {domain.name})",
        _section(":types", types),
        _section(":constants", map(_typed, domain.constants)),
        _section(":predicates", map(_skeleton, domain.predicates)),
        _section(":functions", functions),
        *sorted(map(_rule, domain.derived_predicates)),
        *sorted(map(_action, domain.actions)),
    )


def _problem(problem: Problem) -> str:
    return _definition(
        f"(problem {problem.name})",
        f"(:domain {problem.domain_name})",
        _section(":objects", map(_typed, problem.objects)),
        _section(":init", map(str, problem.init)) or "(:init)",
        f"(:goal {_formula(problem.goal)})",
        f"(:metric {problem.metric})" if problem.metric else "",
    )


def _definition(*parts: str) -> str:
    return "\n".join(["(define", *filter(None, parts), ")"])


def _section(keyword: str, items: Iterable[str]) -> str:
    listed = sorted(items)
    return f"({keyword} {' '.join(listed)})" if listed else ""


def _rule(rule: Any) -> str:
    return f"(:derived {_skeleton(rule.predicate)} {_formula(rule.condition)})"


def _action(action: Any) -> str:
    words = [":action", action.name, ":parameters", f"({_each(_typed, action.parameters)})"]
    for keyword, part in (":precondition", action.precondition), (":effect", action.effect):
        if part is not None and part != Or():  # which is how the package's parser reads ()
            words += [keyword, _formula(part)]
    return f"({' '.join(words)})"


def _formula(formula: Any) -> str:
    """Write a condition or an effect."""
    match formula:
        case QuantifiedCondition():
            return _quantified(formula.SYMBOL, formula.variables, formula.condition)
        case Forall():
            return _quantified("forall", formula.variables, formula.effect)
        case When():
            return f"(when {_formula(formula.condition)} {_formula(formula.effect)})"
        case BinaryOp():
            return f"({formula.SYMBOL} {_each(_formula, formula.operands)})"
        case UnaryOp():
            return f"({formula.SYMBOL} {_formula(formula.argument)})"
        case _:
            return str(formula)


def _quantified(quantifier: str, variables: Iterable[Any], body: Any) -> str:
    return f"({quantifier} ({_each(_typed, sorted(variables, key=str))}) {_formula(body)})"


def _skeleton(head: Any) -> str:
    return f"({head.name} {_each(_typed, head.terms)})"


def _typed(term: Any) -> str:
    types = sorted(term.type_tags) or ["object"]
    return f"{term} - {types[0]}" if len(types) == 1 else f"{term} - (either {' '.join(types)})"


def _each(write: Callable[[Any], str], items: Iterable[Any]) -> str:
    return " ".join(map(write, items))
