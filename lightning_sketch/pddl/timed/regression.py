"""Regression says what holds after some effects in terms of the state before them."""

from collections.abc import Iterable, Sequence
from itertools import count, product
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    UPDATES,
    Arithmetic,
    Comparison,
    Expression,
    Term,
    Update,
    bind_expression,
)
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    Effect,
    Formula,
    Problem,
    Variables,
    quantify,
)
from lightning_sketch.pddl.rewriting import FALSE, TRUE, all_of, any_of, bind_formula, rewrite
from lightning_sketch.pddl.simulation import ADDITIVE

MOST_CASES = 256  # of one value, by which of the updates that may change it do so


class NoRegression(Exception):
    """No formula says what holds after the effects. The message says why."""


class Site(NamedTuple):
    """A site is one add, delete or update, with the variables and the condition around it."""

    variables: Variables
    condition: Formula
    target: Atom
    update: Update | None = None

    @property
    def is_additive(self) -> bool:
        return self.update is not None and self.update.operator in ADDITIVE


class Case(NamedTuple):
    """Where the condition holds, some value is that of the expression."""

    condition: Formula
    value: Expression


class Sites:
    """These are some simultaneous effects, taken apart."""

    def __init__(self, effects: Sequence[Effect]) -> None:
        self.adds: list[Site] = []
        self.deletes: list[Site] = []
        self.updates: list[Site] = []
        for effect in effects:
            around = effect.variables, effect.condition
            self.adds += [Site(*around, atom) for atom in effect.add]
            self.deletes += [Site(*around, atom) for atom in effect.delete]
            self.updates += [Site(*around, update.term, update) for update in effect.updates]


class Regression:
    """This regresses through the `first` effects of an action. `types` has all its variables."""

    def __init__(self, domain: Domain, problem: Problem, types: Variables, first: Sites) -> None:
        self._domain = domain
        self._objects = problem.objects
        self._kinds = {*domain.types.values(), *problem.objects.values()}  # each a set of types
        self._types = dict(types)
        self._first = first
        self._numbers = count(1)
        self._unfolding: list[str] = []  # the derived predicates whose rules are being regressed
        self._disturbed = _users(domain, first.adds + first.deletes + first.updates)

    def formula(self, formula: Formula) -> Formula:
        return rewrite(formula, self._atom, self._comparison)

    def expression(self, expression: Expression) -> list[Case]:
        if isinstance(expression, tuple):
            return self.updated(expression, expression, self._first.updates)
        if not isinstance(expression, Arithmetic):
            return [Case(TRUE, expression)]
        pairs = product(self.expression(expression.left), self.expression(expression.right))
        return _possible(
            Case(
                all_of(left.condition, right.condition),
                Arithmetic(expression.operator, left.value, right.value),
            )
            for left, right in pairs
        )

    def hit(self, target: Atom, sites: Sequence[Site]) -> Formula:
        """Return the condition under which an instance of one of the sites is on the target."""
        conditions = []
        for site in sites:
            if match := self._match(target, site):
                condition, unbound, _ = match
                conditions.append(quantify(False, unbound, condition) if unbound else condition)
        return any_of(*conditions)

    def updated(self, term: Term, old: Expression, sites: Sequence[Site]) -> list[Case]:
        """Return the cases of a term's value after the sites' updates, given the old one."""
        cases = [Case(TRUE, old)]
        for site in sites:
            match = self._match(term, site)
            if match is None or site.update is None:
                continue
            condition, unbound, binding = match
            if unbound:
                raise NoRegression(f"it reads '{term[0]}' after a 'forall' that sums over it")
            amount = bind_expression(site.update.value, binding)
            operator = UPDATES[site.update.operator]
            changed = [
                Case(
                    all_of(case.condition, condition),
                    Arithmetic(operator, case.value, amount) if operator else amount,
                )
                for case in cases
            ]
            kept = [Case(all_of(case.condition, condition.negated), case.value) for case in cases]
            cases = _possible(changed + kept)
        return cases

    def renamed(self, formula: Formula, binding: Binding) -> Formula:
        """Bind a formula, and give its quantifiers names that no other has."""
        return bind_formula(formula, self._fresh(bound_in(formula)) | binding)

    def _atom(self, atom: Atom) -> Formula:
        before = Formula(positive=(atom,))
        if atom[0] not in self._disturbed:
            return before
        if atom[0] in self._domain.strata:
            return self._unfolded(atom)
        stays = all_of(before, self.hit(atom, self._first.deletes).negated)
        return any_of(self.hit(atom, self._first.adds), stays)

    def _comparison(self, comparison: Comparison) -> Formula:
        """Regress a comparison, as the disjunction of its cases."""
        members = []
        for left, right in product(*map(self.expression, (comparison.left, comparison.right))):
            compared = Comparison(comparison.operator, left.value, right.value)
            condition = self.renamed(all_of(left.condition, right.condition), {})
            members.append(all_of(condition, Formula(comparisons=(compared,))))
        return any_of(*members)

    def _unfolded(self, atom: Atom) -> Formula:
        """Regress a derived atom, by putting the bodies of its rules in its place."""
        predicate, *terms = atom
        if predicate in self._unfolding:
            raise NoRegression(
                f"its start changes the recursive '{predicate}', which it then reads"
            )
        self._unfolding.append(predicate)
        bodies = []
        for rule in self._domain.rules:
            if rule.head[0] == predicate:
                fits = map(self._has_type, terms, rule.parameters.values())
                body = self.renamed(rule.body, dict(zip(rule.parameters, terms, strict=True)))
                bodies.append(all_of(*fits, self.formula(body)))
        self._unfolding.pop()
        return any_of(*bodies)

    def _match(self, target: Atom, site: Site) -> tuple[Formula, Variables, Binding] | None:
        """Unify a site with a target, unless they can never meet.

        Return the condition for that, its variables that are still unbound, and the binding.
        """
        if target[0] != site.target[0]:
            return None
        binding: Binding = {}
        conditions = []
        for term, own in zip(target[1:], site.target[1:], strict=True):
            if own in site.variables and own not in binding:
                binding[own] = term
                conditions.append(self._has_type(term, site.variables[own]))
            else:
                conditions.append(self._equal(term, binding.get(own, own)))
        others = {name: types for name, types in site.variables.items() if name not in binding}
        fresh = self._fresh(others)
        condition = all_of(*conditions, self.renamed(site.condition, binding | fresh))
        if condition == FALSE:
            return None
        return condition, {fresh[name]: others[name] for name in others}, binding | fresh

    def _fresh(self, variables: Variables) -> Binding:
        names = {name: f"{name}'{next(self._numbers)}" for name in variables}
        self._types.update({names[name]: types for name, types in variables.items()})
        return names

    def _equal(self, first: str, second: str) -> Formula:
        if first == second:
            return TRUE
        has_variable = first.startswith("?") or second.startswith("?")
        if not has_variable or self._kinds_of(first).isdisjoint(self._kinds_of(second)):
            return FALSE
        return Formula(positive=(("=", *sorted([first, second])),))

    def _has_type(self, term: str, types: frozenset[str]) -> Formula:
        fitting = [bool(kind & types) for kind in self._kinds_of(term)]
        if all(fitting) or not any(fitting):
            return TRUE if all(fitting) else FALSE
        (witness,) = self._fresh({"?typed": types}).values()
        return Formula(False, {witness: types}, positive=(("=", witness, term),))

    def _kinds_of(self, term: str) -> set[frozenset[str]]:
        """Return the sets of types that the term's object may have."""
        if not term.startswith("?"):
            return {self._objects[term]}
        return {kind for kind in self._kinds if kind & self._types[term]}


def bound_in(formula: Formula) -> Variables:
    """Return the variables of a formula's quantifiers, at any depth."""
    variables = dict(formula.variables)
    for part in formula.parts:
        variables |= bound_in(part)
    return variables


def _possible(cases: Iterable[Case]) -> list[Case]:
    kept = [case for case in cases if not _is_contradictory(case.condition)]
    if len(kept) > MOST_CASES:
        raise NoRegression("too many of its updates may fall on the same value")
    return kept


def _is_contradictory(condition: Formula) -> bool:
    is_conjunction = condition.universal and not condition.variables
    return (
        condition == FALSE
        or is_conjunction
        and not {*condition.positive}.isdisjoint(condition.negative)
    )


def _users(domain: Domain, sites: list[Site]) -> set[str]:
    """Return the names that the sites change, and the derived predicates that depend on those."""
    names = {site.target[0] for site in sites}
    while True:
        users = {rule.head[0] for rule in domain.rules if not names.isdisjoint(_names(rule.body))}
        if users <= names:
            return names
        names |= users


def _names(formula: Formula) -> set[str]:
    terms = [term for comparison in formula.all_comparisons() for term in comparison.terms]
    return {atom[0] for atom, _ in formula.literals()} | {term[0] for term in terms}
