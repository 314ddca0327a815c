"""From ground comparisons and updates to the tables that kernels read."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Lists, grouped
from lightning_sketch.pddl.expressions import Number, Term, to_float
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.numbers import (
    ADD,
    ADD_TERM,
    COMPARISON,
    DIVIDE,
    INSTRUCTION,
    MULTIPLY,
    PUSH,
    UPDATE,
    Numbers,
    Precision,
)
from lightning_sketch.tasks.numeric.folding import (
    Folded,
    GroundComparison,
    GroundUpdate,
    Linear,
    constant_of,
    divides,
    sums_in,
    terms_in,
)
from lightning_sketch.tasks.numeric.intervals import Interval

_OPERATIONS = {"+": ADD, "*": MULTIPLY, "/": DIVIDE}
_UNDEFINED = Linear(math.nan, {})  # type: ignore[arg-type]

WHOLE = 2.0**50  # a double holds whole numbers up to 2**53, and the rest is left for rounding
FINEST_SCALE = 10**9  # beyond this, too few values would be below `largest`
# Where results cannot be exact, a value within a billionth of a number with six decimals is that.
ROUNDED_SCALE = 1e6
ROUNDED_TOLERANCE = 1e-3


def make_numbers(
    variables: Mapping[Term, Interval],
    start: Mapping[Term, Number],
    comparisons: Mapping[int, GroundComparison],
    updates: Sequence[GroundUpdate],
    atoms: int,
) -> Numbers:
    """Make the tables. The keys of `comparisons` are their atoms, and `atoms` counts all atoms."""
    number_of = {term: number for number, term in enumerate(variables)}
    compared = [comparison.expression or _UNDEFINED for comparison in comparisons.values()]
    expressions = [*compared, *(update.value or _UNDEFINED for update in updates)]
    programs = [list(_program(expression, number_of)) for expression in expressions]
    values = [start[term] for term in variables if term in start]
    precision = _precision(values, compared, [x.value for x in updates if x.value])

    rounding = precision.rounding
    comparison_rows = [
        (atom, isinstance(expression, Linear), rounding if is_strict else -rounding)
        for atom, (expression, is_strict) in comparisons.items()
    ]
    comparison_of = np.full(atoms, NONE, np.int32)
    comparison_of[list(comparisons)] = np.arange(len(comparisons))
    update_rows = [
        _update_row(update, number_of[update.term], expression, start)
        for expression, update in enumerate(updates, len(comparisons))
    ]
    return Numbers(
        variables=len(variables),
        least=np.array([to_float(interval.low) for interval in variables.values()]),
        most=np.array([to_float(interval.high) for interval in variables.values()]),
        code=np.array([step for program in programs for step in program], INSTRUCTION),
        code_start=np.cumsum([0, *map(len, programs)]),
        comparisons=np.array(comparison_rows, COMPARISON),
        comparison_of=comparison_of,
        helped=_helped(compared, number_of),
        updates=np.array(update_rows, UPDATE),
        reads=_lists([[number_of[term] for term in read_by(x, start)] for x in updates]),
        precision=precision,
    )


def is_safe(update: GroundUpdate, start: Mapping[Term, Number]) -> bool:
    """Tell whether it always gives a value. A term that has a value never loses it."""
    if update.value is None or divides(update.value):
        return False
    has_own_value = update.term in start or not update.is_additive
    return has_own_value and all(term in start for term in terms_in(update.value))


def read_by(update: GroundUpdate, start: Mapping[Term, Number]) -> list[Term]:
    """Return the terms on which the update's amount or its validity depends."""
    terms = terms_in(update.value) if update.value else []
    may_lack_own_value = update.is_additive and update.term not in start
    return [*terms, update.term] if may_lack_own_value else terms


def _program(folded: Folded, number_of: Mapping[Term, int]) -> Iterator[tuple[int, int, float]]:
    check_time()
    if isinstance(folded, Linear):
        yield PUSH, NONE, to_float(folded.constant)
        for term, weight in folded.weights.items():
            yield ADD_TERM, number_of[term], to_float(weight)
    else:
        yield from _program(folded.left, number_of)
        yield from _program(folded.right, number_of)
        yield _OPERATIONS[folded.operator], NONE, 0.0


def _update_row(
    update: GroundUpdate, variable: int, expression: int, start: Mapping[Term, Number]
) -> tuple:
    amount = constant_of(update.value) if update.value and update.is_additive else None
    may_raise = amount is None or amount > 0
    may_lower = amount is None or amount < 0
    is_steady = amount is not None
    safe = is_safe(update, start)
    return variable, expression, update.is_additive, may_raise, may_lower, is_steady, safe


def _helped(compared: Sequence[Folded], number_of: Mapping[Term, int]) -> Lists:
    helped: list[list[int]] = [[] for _ in range(2 * len(number_of))]
    for comparison, folded in enumerate(compared):
        for term in terms_in(folded):
            # A nonlinear comparison may gain from a rise or a fall, and 0 lists it under both.
            weight = folded.weights[term] if isinstance(folded, Linear) else 0
            if weight >= 0:
                helped[2 * number_of[term] + 1].append(comparison)
            if weight <= 0:
                helped[2 * number_of[term]].append(comparison)
    return _lists(helped)


def _lists(lists: Sequence[Sequence[int]]) -> Lists:
    keys = np.arange(len(lists)).repeat([len(items) for items in lists])
    return grouped(keys, np.array([item for items in lists for item in items], int), len(lists))


def _precision(
    values: Sequence[Number], compared: Sequence[Folded], operands: Sequence[Folded]
) -> Precision:
    """Find a scale at which all that the task can compute is whole, if there is one."""
    expressions = [x for x in (*compared, *operands) if x is not _UNDEFINED]
    sums = [part for expression in expressions for part in sums_in(expression)]
    constants = {*values, *(part.constant for part in sums)}
    weights = {weight for part in sums for weight in part.weights.values()}
    scale = _denominator(constants) * _denominator(weights)

    # A fraction as a weight in an update, or a product of fractions, gives ever finer values.
    update_weights = {w for x in operands for part in sums_in(x) for w in part.weights.values()}
    is_linear = all(isinstance(expression, Linear) for expression in expressions)
    stays_whole = (
        scale <= FINEST_SCALE
        and _denominator(update_weights) == 1
        and (is_linear or scale == 1)
        and not any(map(divides, expressions))
    )
    # The terms of a sum add up to at most this many times the largest value.
    heaviest = max([1.0, *(sum(map(_size, part.weights.values())) for part in sums)])
    if stays_whole and max(map(_size, constants), default=0) * scale * heaviest <= WHOLE:
        return Precision(True, float(scale), 0.5, WHOLE / (scale * heaviest))
    # Tiny numbers must survive the rounding, so keep more decimals: three more for 0.001.
    smallest = min([1.0, *(_size(number) for number in constants | weights if number)])
    decimals = -math.floor(math.log10(max(smallest, 1e-200)))
    return Precision(False, ROUNDED_SCALE * 10.0**decimals, ROUNDED_TOLERANCE, WHOLE)


def _size(number: Number) -> float:
    return abs(to_float(number))


def _denominator(numbers: set[Number]) -> int:
    """Return their least common denominator, but stop early once it passes FINEST_SCALE."""
    common = 1
    for number in numbers:
        common = math.lcm(common, number.denominator)
        if common > FINEST_SCALE:
            break
    return common
