"""A simulation takes actions in a state of the lifted model, with exact values.

All of an action's conditions and right-hand sides are read in the state before it. Increases and
decreases of one term add up. The action does not apply if an update has no value, or if a term that
it assigns or scales has another update too.
"""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from lightning_sketch.pddl.expressions import (
    TOTAL_COST,
    TOTAL_TIME,
    Arithmetic,
    Comparison,
    Expression,
    Number,
    Term,
    Update,
    show_expression,
    simplest,
    terms_of,
    value_of,
)
from lightning_sketch.pddl.model import (
    Action,
    Atom,
    Binding,
    Domain,
    Formula,
    Problem,
    Schema,
    is_numeric,
    show,
    substitute,
)
from lightning_sketch.pddl.truth import Change, World
from lightning_sketch.runtime.errors import TooLarge

ADDITIVE = {"increase": 1, "decrease": -1}  # the updates that add up, each with its sign
LARGEST = int(sys.float_info.max)
# Repeated scaling makes fractions ever longer, and slower. One that passes the first of these
# numbers of bits is rounded to the second, which is still 77 digits.
EXACT_BITS = 2048
ROUNDED_BITS = 256
REMEMBERED_ACTIONS = 4096  # Long numeric plans repeat a few actions many times.


class Inapplicable(Exception):
    """An action's updates give no state. The message says why."""


class Step(NamedTuple):
    """A step is a schema with objects for its parameters, and with its static values put in."""

    schema: Schema
    action: Action
    binding: Binding
    positive: list[Atom]
    negative: list[Atom]
    comparisons: list[Comparison]
    add: list[Atom]
    delete: list[Atom]
    updates: list[Update]


class Effects(NamedTuple):
    """These are the ground effects of a step that happen in some state."""

    add: list[Atom]
    delete: list[Atom]
    updates: list[Update]


class Simulation(World):
    """A simulation is a world in which actions are taken.

    Its public ways are `take`, `is_goal` and those of a world, such as `as_problem` and `restore`.
    """

    def __init__(self, domain: Domain, problem: Problem) -> None:
        super().__init__(domain, problem)
        self.is_numeric = is_numeric(domain, problem)
        # A classical plan's costs are added up apart from its states.
        self._tracks_cost = self.is_numeric and TOTAL_COST in terms_read(domain, problem)
        self._has_fixed_costs = problem.has_costs and not self.is_numeric
        self.steps_for = lru_cache(REMEMBERED_ACTIONS)(self._steps_for)

    @property
    def is_goal(self) -> bool:
        return self.evaluator.holds(self.problem.goal, {})

    def take(self, action: Action) -> bool:
        """Take the action if it applies, by the first schema of its name that does."""
        for _, change in self.outcomes(action):
            self.change(*change)
            return True
        return False

    def outcomes(self, action: Action) -> Iterator[tuple[Step, Change]]:
        """Yield each way to read the action that applies now, with what it would change."""
        for step in self.steps_for(action):
            if self.meets_precondition(step):
                try:
                    yield step, self.change_by(step)
                except Inapplicable:
                    continue

    def step(self, schema: Schema, action: Action) -> Step:
        binding = bind(schema, action)
        return Step(
            schema,
            action,
            binding,
            [substitute(atom, binding) for atom in schema.positive],
            [substitute(atom, binding) for atom in schema.negative],
            [self._ground_comparison(each, binding) for each in schema.comparisons],
            [substitute(atom, binding) for atom in schema.add],
            [substitute(atom, binding) for atom in schema.delete],
            self._ground_updates(schema.updates, binding),
        )

    def meets_precondition(self, step: Step) -> bool:
        for atom in step.positive:
            if atom not in self:
                return False
        for atom in step.negative:
            if atom in self:
                return False
        for comparison in step.comparisons:
            if not comparison.holds(self.value):
                return False
        return all(self.evaluator.holds(part, step.binding) for part in step.schema.conditions)

    def change_by(self, step: Step) -> Change:
        """Return what the step's effects would change, or raise `Inapplicable`."""
        if self._has_fixed_costs:
            self._check_cost(step)
        add, delete, updates = self.effects(step)
        return Change(add, delete, self.new_values(updates) if updates else {})

    def effects(self, step: Step) -> Effects:
        if not step.schema.effects:
            return Effects(step.add, step.delete, step.updates)
        effects = Effects(list(step.add), list(step.delete), list(step.updates))
        for effect in step.schema.effects:
            bindings = self.evaluator.bindings(effect.condition, effect.variables, step.binding)
            # An instance may be found in several ways, but its increases count once.
            instances = {tuple(map(each.get, effect.variables)): each for each in bindings}
            for binding in instances.values():
                effects.add.extend(substitute(atom, binding) for atom in effect.add)
                effects.delete.extend(substitute(atom, binding) for atom in effect.delete)
                effects.updates.extend(self._ground_updates(effect.updates, binding))
        return effects

    def new_values(self, updates: Iterable[Update]) -> dict[Term, Number]:
        """Return the values that ground updates give, all at once, or raise `Inapplicable`."""
        values: dict[Term, Number] = {}
        replaced = set()
        for update in updates:
            term = update.term
            sign = ADDITIVE.get(update.operator)
            if term in replaced or (term in values and not sign):
                cause = f"it assigns or scales {show(term)}, and changes it in another way too"
                raise Inapplicable(cause)
            if sign:
                old = values[term] if term in values else self.value(term)
                amount = value_of(update.value, self.value)
                if old is None or amount is None:
                    raise Inapplicable(self._why_undefined(update))
                new: Number | None = old + amount if sign > 0 else old - amount
            else:
                replaced.add(term)
                new = value_of(update.result, self.value)
            if new is None:
                raise Inapplicable(self._why_undefined(update))
            values[term] = self._in_range(term, new)
        return values

    def metric(self, total_time: Number) -> Number | None:
        """Return the metric's value in this state, or the time where there is no metric."""
        if self.problem.metric is None:
            return total_time

        def value(term: Term) -> Number | None:
            return total_time if term == TOTAL_TIME else self.value(term)

        return value_of(self.problem.metric.expression, value)

    def _steps_for(self, action: Action) -> list[Step]:
        """Return a step for each schema of the action's name whose parameters its objects fit."""
        schemas = self.domain.namesakes.get(action[0], ())
        return [self.step(schema, action) for schema in schemas if self._fits(schema, action)]

    def _fits(self, schema: Schema, action: Action) -> bool:
        if len(schema.parameters) != len(action) - 1:
            return False
        types_of = self.problem.objects
        for types, name in zip(schema.parameters.values(), action[1:], strict=True):
            if types.isdisjoint(types_of.get(name, ())):
                return False
        return True

    def _check_cost(self, step: Step) -> None:
        for cost in step.schema.costs:
            for pattern in terms_of(cost):
                term = substitute(pattern, step.binding)
                if self.value(term) is None:
                    raise Inapplicable(f":init gives no value for the cost {show(term)}")

    def _ground_comparison(self, comparison: Comparison, binding: Binding) -> Comparison:
        left = self._ground(comparison.left, binding)
        right = self._ground(comparison.right, binding)
        return Comparison(comparison.operator, left, right)

    def _ground_updates(self, updates: Sequence[Update], binding: Binding) -> list[Update]:
        return [
            Update(each.operator, substitute(each.term, binding), self._ground(each.value, binding))
            for each in updates
            if self._tracks_cost or each.term != TOTAL_COST
        ]

    def _ground(self, expression: Expression, binding: Binding) -> Expression:
        """Bind an expression, and put a number in the place of each part that is static."""
        if isinstance(expression, tuple):
            term = substitute(expression, binding)
            value = self.problem.values.get(term)
            may_change = term[0] in self.domain.changed_functions
            return term if value is None or may_change else value
        if not isinstance(expression, Arithmetic):
            return expression
        left = self._ground(expression.left, binding)
        right = self._ground(expression.right, binding)
        ground = Arithmetic(expression.operator, left, right)
        constant = value_of(ground, lambda term: None)
        return ground if constant is None else constant

    def _why_undefined(self, update: Update) -> str:
        missing = [term for term in terms_of(update.result) if self.value(term) is None]
        cause = f"{show(missing[0])} has no value" if missing else "it divides by zero"
        effect = show((update.operator, show(update.term), show_expression(update.value)))
        return f"the effect {effect} is undefined, as {cause}"

    def _in_range(self, term: Term, value: Number) -> Number:
        if value.denominator != 1 and value.denominator.bit_length() > EXACT_BITS:
            value = _rounded(Fraction(value))
        if abs(value.numerator) > LARGEST * value.denominator:
            cause = f"{show(term)} overflows: its size passes 1.8e308, the largest number"
            raise TooLarge(f"{self.problem.file}: {cause}")
        return simplest(value)


def bind(schema: Schema, action: Action) -> Binding:
    return dict(zip(schema.parameters, action[1:], strict=True))


def terms_read(domain: Domain, problem: Problem) -> set[Term]:
    """Return the lifted terms in all comparisons, right-hand sides and the metric."""
    formulas: list[Formula] = [problem.goal, *(rule.body for rule in domain.rules)]
    expressions = [problem.metric.expression] if problem.metric else []
    for schema in domain.instants:
        formulas += [schema.precondition, *(effect.condition for effect in schema.effects)]
        expressions += [update.value for update in schema.all_updates]
    for action in domain.durative.values():
        formulas += [action.invariant, Formula(comparisons=action.duration)]
    comparisons = [each for formula in formulas for each in formula.all_comparisons()]
    expressions += [side for each in comparisons for side in (each.left, each.right)]
    return {term for expression in expressions for term in terms_of(expression)}


def _rounded(value: Fraction) -> Fraction:
    """Keep the leading bits of a long fraction. One too small for that keeps its sign."""
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    unit = Fraction(2) ** max(exponent - ROUNDED_BITS, 1 - EXACT_BITS)
    magnitude = math.ceil(abs(value) / unit) * unit
    return magnitude if value > 0 else -magnitude
