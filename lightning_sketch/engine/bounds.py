"""The bounds of a numeric type, which PDDL lacks, as preconditions of what changes its values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from lightning_sketch.pddl.expressions import Comparison, Number, Term
from lightning_sketch.pddl.model import Domain, Formula, Problem, Schema, quantify
from lightning_sketch.pddl.rewriting import all_of, any_of, bind_formula
from lightning_sketch.pddl.timed.merging import effects_of
from lightning_sketch.pddl.timed.regression import NoRegression, Regression, Site, Sites, bound_in
from lightning_sketch.runtime.errors import InputError


class Bounds(NamedTuple):
    lower: Number | None
    upper: Number | None

    def on(self, term: Term) -> Formula:
        pairs = (">=", self.lower), ("<=", self.upper)
        comparisons = [Comparison(sign, term, bound) for sign, bound in pairs if bound is not None]
        return Formula(comparisons=tuple(comparisons))


def with_bounds(domain: Domain, problem: Problem, bounds: Mapping[str, Bounds]) -> Domain:
    """Let no action apply that would take one of these functions out of its bounds."""

    def bounded(schema: Schema) -> Schema:
        sites = Sites(effects_of(schema))
        conditions = [
            _stays_within(domain, problem, schema, sites, site, bounds[site.target[0]])
            for site in sites.updates
            if site.target[0] in bounds
        ]
        precondition = all_of(schema.precondition, *conditions)
        if not precondition.universal:
            precondition = Formula(parts=(precondition,))
        return schema.with_precondition(precondition)

    schemas = {key: bounded(schema) for key, schema in domain.schemas.items()}
    durative = {
        name: replace(action, start=bounded(action.start), end=bounded(action.end))
        for name, action in domain.durative.items()
    }
    return replace(domain, schemas=schemas, durative=durative)


def _stays_within(
    domain: Domain, problem: Problem, schema: Schema, sites: Sites, site: Site, bounds: Bounds
) -> Formula:
    """Return the condition under which the site's term is within the bounds after the action."""
    regression = Regression(domain, problem, schema.parameters | site.variables, sites)
    try:
        condition = any_of(site.condition.negated, regression.formula(bounds.on(site.target)))
    except NoRegression:
        cause = f"'{schema.name}' sums many changes of it"
        raise InputError(f"the bounds of '{site.target[0]}' are not supported: {cause}") from None
    if site.variables:
        condition = quantify(True, site.variables, condition)
    # No two quantifiers of an action may bind the same name.
    place = sites.updates.index(site)
    return bind_formula(condition, {name: f"{name}'b{place}" for name in bound_in(condition)})
