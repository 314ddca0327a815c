"""A numeric domain and problem as ADL, with an atom of a hidden predicate for each comparison.

Each such predicate stands for "expression >= 0" or "expression > 0". So an equation becomes a
conjunction of two atoms, and its negation a disjunction of two. No such atom is ever negated.
"""

from dataclasses import replace
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    Arithmetic,
    Comparison,
    Expression,
    bind_expression,
    terms_of,
)
from lightning_sketch.pddl.model import Atom, Domain, Formula, Problem, Schema, connect


class Inequality(NamedTuple):
    expression: Expression  # whose variables are ?0, ?1 and so on: the arguments of its atom
    is_strict: bool


class Lowered:
    """The updates stay as they are."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self._predicates: dict[Inequality, str] = {}
        self.arities: dict[str, int] = {}
        schemas = {key: self._schema(schema) for key, schema in domain.schemas.items()}
        rules = [replace(rule, body=self._conjunction(rule.body)) for rule in domain.rules]
        self.domain = replace(domain, schemas=schemas, rules=rules)
        # The plain literals of the goal are grounded apart from its formulas.
        formulas = Formula(parts=problem.conditions, comparisons=problem.comparisons)
        conditions = tuple(connect(True, [self._formula(formulas)]).members)
        self.problem = replace(problem, conditions=conditions, comparisons=())
        self.inequalities = {name: inequality for inequality, name in self._predicates.items()}

    def _schema(self, schema: Schema) -> Schema:
        precondition = self._conjunction(schema.precondition)
        effects = [replace(x, condition=self._conjunction(x.condition)) for x in schema.effects]
        return replace(schema.with_precondition(precondition), effects=tuple(effects))

    def _conjunction(self, formula: Formula) -> Formula:
        return connect(True, [self._formula(formula)])

    def _formula(self, formula: Formula) -> Formula:
        literals = Formula(formula.universal, {}, formula.positive, formula.negative)
        members = [*map(self._comparison, formula.comparisons), *map(self._formula, formula.parts)]
        body = connect(formula.universal, [literals, *members])
        return replace(body, variables=formula.variables)

    def _comparison(self, comparison: Comparison) -> Formula:
        operator = comparison.operator
        is_strict = operator in ("<", ">", "!=")
        atoms = []
        if operator not in ("<", "<="):
            atoms.append(self._atom(Arithmetic("-", comparison.left, comparison.right), is_strict))
        if operator not in (">", ">="):
            atoms.append(self._atom(Arithmetic("-", comparison.right, comparison.left), is_strict))
        return Formula(universal=operator != "!=", positive=tuple(atoms))

    def _atom(self, expression: Expression, is_strict: bool) -> Atom:
        variables = free_variables(expression)
        numbered = {name: f"?{place}" for place, name in enumerate(variables)}
        inequality = Inequality(bind_expression(expression, numbered), is_strict)
        name = self._predicates.setdefault(inequality, f"<comparison {len(self._predicates)}>")
        self.arities[name] = len(variables)
        return (name, *variables)


def free_variables(*expressions: Expression) -> list[str]:
    terms = [term for expression in expressions for term in terms_of(expression)]
    return list(dict.fromkeys(name for term in terms for name in term[1:] if name[0] == "?"))
