"""The ground conditions that can be missing, and what in the domain could bring them about."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    TOTAL_COST,
    Comparison,
    Term,
    Update,
    terms_of,
)
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    Effect,
    Formula,
    Problem,
    Schema,
    Variables,
    show,
    substitute,
)
from lightning_sketch.pddl.rewriting import show_comparison


@dataclass(frozen=True)
class Literal:
    atom: Atom
    truth: bool


@dataclass(frozen=True)
class HasValue:
    term: Term


@dataclass(frozen=True)
class HasObject:
    """There is an object of one of these types."""

    types: frozenset[str]


Condition = Literal | HasValue | HasObject | Comparison


class Achiever(NamedTuple):
    """An achiever is an action, one of its effects or a rule, with some of its variables bound."""

    schema: Schema | None  # or None for a rule
    variables: Variables
    binding: Binding
    formulas: tuple[Formula, ...]  # which must all hold


def show_condition(condition: Condition) -> str:
    match condition:
        case Literal(atom, truth):
            return show(atom) if truth else f"(not {show(atom)})"
        case HasValue(term):
            return f"a value for {show(term)}"
        case HasObject(types):
            return f"an object of type {' or '.join(sorted(types))}"
    return show_comparison(condition)


def effects_of(schema: Schema) -> list[Effect]:
    """List the schema's effects. The first holds those outside any `when` or `forall`."""
    return [Effect({}, Formula(), schema.add, schema.delete, schema.updates), *schema.effects]


class Achievers:
    """This finds achievers on the schemas, as grounding has dropped those that can never apply."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.domain = domain
        self.problem = problem

    def of(self, condition: Condition) -> list[Achiever]:
        match condition:
            case Literal(atom, truth) if atom[0] in self.domain.strata:
                return list(self._rules(atom, truth))
            case Literal(atom, truth):
                return list(self._effects(atom, truth))
            case HasValue(term):
                return [by for update, by in self.updates(term) if update.operator == "assign"]
            case Comparison():
                return [by for term in condition.terms for _, by in self.updates(term)]
        return []

    def action(self, schema: Schema) -> Achiever:
        """An action needs its precondition, and a value for each term that its updates read."""
        counted = [x for x in schema.updates if self.problem.has_costs or not x.is_cost]
        terms = [term for x in counted for term in terms_of(x.result) if term != TOTAL_COST]
        have_values = Formula(comparisons=tuple(Comparison("=", term, term) for term in terms))
        return Achiever(schema, schema.parameters, {}, (schema.precondition, have_values))

    def updates(self, term: Term) -> Iterator[tuple[Update, Achiever]]:
        """Yield each update that may be of this term."""
        for schema in self.domain.schemas.values():
            for effect in effects_of(schema):
                for update in effect.updates:
                    for achiever in self._matching(schema, effect, update.term, term):
                        yield update, achiever

    def _effects(self, atom: Atom, truth: bool) -> Iterator[Achiever]:
        for schema in self.domain.schemas.values():
            for effect in effects_of(schema):
                for pattern in effect.add if truth else effect.delete:
                    yield from self._matching(schema, effect, pattern, atom)

    def _matching(
        self, schema: Schema, effect: Effect, pattern: Atom, atom: Atom
    ) -> Iterator[Achiever]:
        if pattern[0] != atom[0]:
            return
        variables = schema.parameters | effect.variables
        binding = match(pattern, atom, {}, variables, self.problem)
        if binding is not None:
            formulas = (*self.action(schema).formulas, effect.condition)
            yield Achiever(schema, variables, binding, formulas)

    def _rules(self, atom: Atom, truth: bool) -> Iterator[Achiever]:
        """To make a derived atom false, each of its rules must fail. Each is listed on its own."""
        for rule in self.domain.rules:
            binding = match(rule.head, atom, {}, rule.parameters, self.problem)
            if binding is None:
                continue
            body = rule.body if truth else rule.body.negated
            for variables, case in _cases(body):
                yield Achiever(None, rule.parameters | variables, binding, (case,))


def match(
    pattern: Atom, atom: Atom, binding: Binding, variables: Variables, problem: Problem
) -> Binding | None:
    """Extend the binding so that the pattern becomes the atom, if the variables' types allow it."""
    if pattern[0] != atom[0]:
        return None
    extended = dict(binding)
    for term, name in zip(substitute(pattern, binding), atom, strict=True):
        if term in variables and term not in extended and variables[term] & problem.objects[name]:
            extended[term] = name
        elif extended.get(term, term) != name:
            return None
    return extended


def _cases(formula: Formula) -> Iterator[tuple[Variables, Formula]]:
    """Split a disjunction or an existential into the ways in which it can hold."""
    is_wrapper = len(formula.members) == len(formula.parts) == 1 and not formula.variables
    if formula.universal and not is_wrapper:
        yield {}, formula
        return
    for member in formula.members:
        for variables, case in _cases(member):
            yield formula.variables | variables, case
