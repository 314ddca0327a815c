"""A durative action is merged into one step: its start, and at once its end.

What it reads after the start is regressed through the start's effects. An effect of the start is
left out where the end overrides it.
"""

from collections.abc import Iterator
from dataclasses import replace

from lightning_sketch.pddl.expressions import (
    UPDATES,
    Arithmetic,
    Comparison,
    Expression,
    Update,
    terms_of,
)
from lightning_sketch.pddl.model import (
    Domain,
    DurativeSchema,
    Effect,
    Formula,
    Problem,
    Schema,
    quantify,
)
from lightning_sketch.pddl.rewriting import FALSE, TRUE, all_of, any_of
from lightning_sketch.pddl.timed.regression import Regression, Site, Sites, bound_in


def effects_of(schema: Schema) -> list[Effect]:
    """Return all of a schema's effects, the plain ones first."""
    return [Effect({}, TRUE, schema.add, schema.delete, schema.updates), *schema.effects]


def merged(
    domain: Domain, problem: Problem, action: DurativeSchema
) -> tuple[Formula, list[Effect]]:
    """Return the step's precondition and its effects. Both may still read ?duration."""
    start = effects_of(action.start)
    end = effects_of(action.end)
    later = all_of(action.invariant, action.end.precondition)
    types = action.parameters | bound_in(later)
    for effect in start + end:
        types |= effect.variables | bound_in(effect.condition)

    first = Sites(start)
    regression = Regression(domain, problem, types, first)
    last = Sites([part for effect in end for part in _regressed(regression, effect)])
    both = _Composition(regression, first, last)
    precondition = all_of(action.start.precondition, regression.formula(later), *both.needs())
    return precondition, [*both.atom_effects(), *both.start_updates(), *both.end_updates()]


def _regressed(regression: Regression, effect: Effect) -> Iterator[Effect]:
    """Yield an effect of the end in parts that read the state before the start."""
    condition = regression.formula(effect.condition)
    yield replace(effect, condition=condition, updates=())
    for update in effect.updates:
        for case in regression.expression(update.value):
            regressed = replace(update, value=case.value)
            yield Effect(effect.variables, all_of(condition, case.condition), (), (), (regressed,))


class _Composition:
    """This composes the effects of a start with the regressed effects of its end.

    Increases add up as they are. A term that either instant replaces, by assigning or scaling it,
    gets one assignment of its last value.
    """

    def __init__(self, regression: Regression, first: Sites, last: Sites) -> None:
        self._regression = regression
        self._first = first
        self._last = last
        self._first_replacing = [site for site in first.updates if not site.is_additive]
        self._last_replacing = [site for site in last.updates if not site.is_additive]
        self._last_additive = [site for site in last.updates if site.is_additive]

    def atom_effects(self) -> Iterator[Effect]:
        for site in self._first.adds:
            is_undone = self._regression.hit(site.target, self._last.deletes)
            yield Effect(
                site.variables, all_of(site.condition, is_undone.negated), (site.target,), ()
            )
        for site in self._last.adds:
            yield Effect(site.variables, site.condition, (site.target,), ())
        for site in self._first.deletes + self._last.deletes:
            yield Effect(site.variables, site.condition, (), (site.target,))

    def start_updates(self) -> Iterator[Effect]:
        for site in self._first.updates:
            stands = self._regression.hit(site.target, self._last_replacing).negated
            if site.is_additive:
                yield _updating(site, stands)
                continue
            assert site.update is not None
            cases = self._regression.updated(site.target, site.update.result, self._last_additive)
            for case in cases:
                yield _updating(site, all_of(stands, case.condition), assigned=case.value)

    def end_updates(self) -> Iterator[Effect]:
        hit = self._regression.hit
        for site in self._last_additive:
            # Beside a replacement at the end it stays, and so makes the action inapplicable.
            is_counted = hit(site.target, self._first_replacing)
            yield _updating(
                site, any_of(is_counted.negated, hit(site.target, self._last_replacing))
            )
        for site in self._last_replacing:
            assert site.update is not None
            operator = UPDATES[site.update.operator]
            if operator is None:
                yield _updating(site, TRUE)
                continue
            for case in self._regression.expression(site.target):
                scaled = Arithmetic(operator, case.value, site.update.value)
                yield _updating(site, case.condition, assigned=scaled)

    def needs(self) -> Iterator[Formula]:
        """An update of the start that is left out must still be defined, and free of conflict."""
        hit = self._regression.hit
        for site in self._first.updates:
            assert site.update is not None
            is_left_out = all_of(site.condition, hit(site.target, self._last_replacing))
            if is_left_out == FALSE:
                continue
            rivals = self._first_replacing if site.is_additive else self._first.updates
            conflict = hit(site.target, [other for other in rivals if other is not site])
            is_sound = all_of(_is_defined(site.update.result), conflict.negated)
            need = any_of(is_left_out.negated, is_sound)
            if site.variables:
                need = quantify(True, site.variables, need)
            yield self._regression.renamed(need, {})


def _updating(site: Site, condition: Formula, assigned: Expression | None = None) -> Effect:
    """Make the effect of a site under a further condition, perhaps as an assignment."""
    assert site.update is not None
    update = site.update if assigned is None else Update("assign", site.target, assigned)
    return Effect(site.variables, all_of(site.condition, condition), (), (), (update,))


def _is_defined(expression: Expression) -> Formula:
    if not terms_of(expression):
        return TRUE
    return Formula(comparisons=(Comparison("=", expression, expression),))
