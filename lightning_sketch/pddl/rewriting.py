"""Formulas are rewritten with other terms or with what is known, and written as PDDL."""

from collections.abc import Callable
from dataclasses import replace

from lightning_sketch.pddl.expressions import Comparison, Update, bind_expression, show_expression
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Formula,
    Variables,
    connect,
    quantify,
    show,
    substitute,
)

TRUE = Formula(universal=True)
FALSE = Formula(universal=False)


def all_of(*members: Formula) -> Formula:
    return FALSE if FALSE in members else connect(True, list(members))


def any_of(*members: Formula) -> Formula:
    return TRUE if TRUE in members else connect(False, list(members))


def rewrite(
    formula: Formula,
    for_atom: Callable[[Atom], Formula],
    for_comparison: Callable[[Comparison], Formula],
) -> Formula:
    """Put a formula in the place of each atom and comparison, and drop what that settles."""
    members = [for_atom(atom) for atom in formula.positive]
    members += [for_atom(atom).negated for atom in formula.negative]
    members += [for_comparison(comparison) for comparison in formula.comparisons]
    members += [rewrite(part, for_atom, for_comparison) for part in formula.parts]
    body = all_of(*members) if formula.universal else any_of(*members)
    if not formula.variables or body == (TRUE if formula.universal else FALSE):
        return body
    return quantify(formula.universal, formula.variables, body)


def bind_comparison(comparison: Comparison, binding: Binding) -> Comparison:
    left = bind_expression(comparison.left, binding)
    right = bind_expression(comparison.right, binding)
    return Comparison(comparison.operator, left, right)


def bind_update(update: Update, binding: Binding) -> Update:
    term = substitute(update.term, binding)
    return Update(update.operator, term, bind_expression(update.value, binding))


def bind_formula(formula: Formula, binding: Binding) -> Formula:
    """Put the binding's terms in the place of its variables, in the quantifiers too."""
    return Formula(
        universal=formula.universal,
        variables={binding.get(name, name): types for name, types in formula.variables.items()},
        positive=tuple(substitute(atom, binding) for atom in formula.positive),
        negative=tuple(substitute(atom, binding) for atom in formula.negative),
        parts=tuple(bind_formula(part, binding) for part in formula.parts),
        comparisons=tuple(bind_comparison(each, binding) for each in formula.comparisons),
    )


def show_comparison(comparison: Comparison) -> str:
    if comparison.operator == "!=":
        return f"(not {show_comparison(comparison.negated)})"
    left = show_expression(comparison.left)
    right = show_expression(comparison.right)
    return f"({comparison.operator} {left} {right})"


def show_formula(formula: Formula) -> str:
    """Write a formula as PDDL, in which an implication has become a disjunction."""
    if formula.variables:
        quantifier = "forall" if formula.universal else "exists"
        body = show_formula(replace(formula, variables={}))
        return f"({quantifier} ({_show_variables(formula.variables)}) {body})"
    members = [f"(not {show(atom)})" for atom in formula.negative]
    members += [show(atom) for atom in formula.positive]
    members += [show_comparison(comparison) for comparison in formula.comparisons]
    members += [show_formula(part) for part in formula.parts]
    if len(members) == 1:
        return members[0]
    return show(("and" if formula.universal else "or", *members))


def _show_variables(variables: Variables) -> str:
    def show_type(types: frozenset[str]) -> str:
        return min(types) if len(types) == 1 else show(("either", *sorted(types)))

    return " ".join(f"{name} - {show_type(types)}" for name, types in variables.items())
