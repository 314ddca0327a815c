"""A model with durative actions is compiled to one whose actions are single steps.

Its plans are those in which no action needs another to be under way. Under `total-time` a step
costs its duration, which is a guide to the makespan and no more.
"""

from collections.abc import Iterator
from dataclasses import replace

from lightning_sketch.pddl.expressions import (
    DURATION,
    TOTAL_COST,
    TOTAL_TIME,
    Arithmetic,
    Comparison,
    Expression,
    Metric,
    Term,
    Update,
    terms_of,
    with_term,
)
from lightning_sketch.pddl.model import (
    Domain,
    DurativeSchema,
    Effect,
    Formula,
    Problem,
    Schema,
    TimedModel,
)
from lightning_sketch.pddl.rewriting import TRUE, all_of, rewrite
from lightning_sketch.pddl.simulation import terms_read
from lightning_sketch.pddl.timed.merging import effects_of, merged
from lightning_sketch.pddl.timed.plans import GAP
from lightning_sketch.pddl.timed.regression import NoRegression
from lightning_sketch.pddl.timed.simplifying import plainest_schemas
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError

TIME_TAKEN: Term = ("time taken",)  # No function of a file has a space in its name.


def as_steps(domain: Domain, problem: Problem) -> tuple[Domain, Problem]:
    """Compile the durative actions away. The new domain keeps the old one as `timed`."""
    compiler = _Compiler(domain, problem)
    schemas = {key: compiler.plain(schema) for key, schema in domain.schemas.items()}
    durations = {}
    for name, action in domain.durative.items():
        check_time()
        for copy, (schema, duration) in enumerate(compiler.durative(action), 1):
            key = name if copy == 1 else f"{name} {copy}"
            schemas[key] = schema
            durations[key] = duration

    timed = TimedModel(domain, problem.metric, durations)
    domain = replace(domain, schemas=schemas, durative={}, timed=timed)
    clock = compiler.clock
    if clock is None:
        return domain, problem
    domain = replace(
        domain,
        functions=domain.functions | {clock[0]: 0},
        function_signatures=domain.function_signatures | {clock[0]: []},
    )
    expression = with_term(compiler.metric.expression, TOTAL_TIME, clock)
    metric = replace(compiler.metric, expression=expression)
    return domain, replace(problem, values=problem.values | {clock: 0}, metric=metric)


def as_timed(domain: Domain, problem: Problem) -> tuple[Domain, Problem]:
    """Undo `as_steps`, for a problem whose start or goal may have been changed since."""
    if domain.timed is None:
        return domain, problem
    return domain.timed.domain, replace(problem, metric=domain.timed.metric)


class _Compiler:
    """`clock` is the term that adds up the durations, if the metric asks for the time."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self._domain = domain
        self._problem = problem
        self.metric = problem.metric or Metric(True, TOTAL_TIME)
        self._reads_cost = TOTAL_COST in terms_read(domain, problem)
        self.clock: Term | None = None
        if TOTAL_TIME in terms_of(self.metric.expression):
            # If nothing reads total-cost, it can hold the time, and the task need not be numeric.
            self.clock = TIME_TAKEN if self._reads_cost else TOTAL_COST

    def plain(self, schema: Schema) -> Schema:
        plain, *others = self._charged(effects_of(schema), GAP)
        return replace(schema, updates=plain.updates, effects=tuple(others))

    def durative(self, action: DurativeSchema) -> Iterator[tuple[Schema, Expression]]:
        """Yield the schemas of an action, each with its duration."""
        try:
            precondition, effects = merged(self._domain, self._problem, action)
        except NoRegression as cause:
            place = f"{self._domain.file}: the durative action '{action.name}'"
            raise InputError(f"{place} is not supported, as {cause}") from None
        for duration in _durations(action):
            needs = all_of(precondition, Formula(comparisons=self._bounds(action, duration)))
            lasting = [_effect_lasting(effect, duration) for effect in effects]
            for schema in plainest_schemas(
                action.name,
                action.parameters,
                _lasting(needs, duration),
                self._charged(lasting, duration),
            ):
                yield schema, duration

    def _charged(self, effects: list[Effect], duration: Expression) -> list[Effect]:
        """Add the duration to the clock, in the first effect, and drop costs that nothing reads."""

        def kept(effect: Effect) -> tuple[Update, ...]:
            return tuple(x for x in effect.updates if self._reads_cost or x.term != TOTAL_COST)

        effects = [replace(effect, updates=kept(effect)) for effect in effects]
        plain = effects.pop(0) if effects and _is_plain(effects[0]) else Effect({}, TRUE, (), ())
        charge = (Update("increase", self.clock, duration),) if self.clock else ()
        return [replace(plain, updates=plain.updates + charge), *effects]

    def _bounds(self, action: DurativeSchema, duration: Expression) -> tuple[Comparison, ...]:
        """Return what must be tested of a duration. Any comparison makes the task numeric."""
        # The bound that the duration was taken from holds by itself, unless it is strict.
        bounds = [x for x in action.duration if x.right != duration or x.operator in ("<", ">")]
        # An action whose cost has no value does not apply, so that needs no test.
        if not (self.clock and self._is_never_negative(duration)):
            bounds.append(Comparison(">=", DURATION, 0))
        return tuple(bounds)

    def _is_never_negative(self, expression: Expression, nor_zero: bool = False) -> bool:
        """Tell whether the static values show it to be >= 0, or with `nor_zero` to be > 0.

        That holds wherever its terms have values. A divisor must be above 0 in any case.
        """
        if isinstance(expression, Arithmetic):
            is_divisor = expression.operator == "/"
            return (
                expression.operator != "-"
                and self._is_never_negative(expression.left, nor_zero)
                and self._is_never_negative(expression.right, nor_zero or is_divisor)
            )
        if not isinstance(expression, tuple):
            values = [expression]
        elif expression[0] in self._domain.changed_functions:
            return False
        else:
            values = [x for term, x in self._problem.values.items() if term[0] == expression[0]]
        return all(value > 0 if nor_zero else value >= 0 for value in values)


def _durations(action: DurativeSchema) -> list[Expression]:
    """Return the durations to try: the shortest, and the longest too where that has an effect."""
    shortest: list[Expression] = []
    longest: list[Expression] = []
    for bound in action.duration:
        match bound.operator:
            case "=":
                return [bound.right]
            case ">=":
                shortest.append(bound.right)
            case ">":
                shortest.append(Arithmetic("+", bound.right, GAP))
            case "<=":
                longest.append(bound.right)
            case "<":
                longest.append(Arithmetic("-", bound.right, GAP))
    return [*(shortest or [GAP]), *(longest if _reads_duration(action) else [])]


def _reads_duration(action: DurativeSchema) -> bool:
    formulas = [action.start.precondition, action.invariant, action.end.precondition]
    terms: list[Term] = []
    for effect in effects_of(action.start) + effects_of(action.end):
        formulas.append(effect.condition)
        terms += [term for update in effect.updates for term in terms_of(update.value)]
    terms += [term for each in formulas for x in each.all_comparisons() for term in x.terms]
    return DURATION in terms


def _is_plain(effect: Effect) -> bool:
    return effect.condition == TRUE and not effect.variables


def _effect_lasting(effect: Effect, duration: Expression) -> Effect:
    updates = [replace(x, value=with_term(x.value, DURATION, duration)) for x in effect.updates]
    return replace(effect, condition=_lasting(effect.condition, duration), updates=tuple(updates))


def _lasting(formula: Formula, duration: Expression) -> Formula:
    """Put the duration, which is read before the start, in the place of ?duration."""

    def for_comparison(comparison: Comparison) -> Formula:
        left = with_term(comparison.left, DURATION, duration)
        right = with_term(comparison.right, DURATION, duration)
        return Formula(comparisons=(Comparison(comparison.operator, left, right),))

    return rewrite(formula, lambda atom: Formula(positive=(atom,)), for_comparison)
