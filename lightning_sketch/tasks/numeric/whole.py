"""Making a numeric task, which is grounded whole at once.

1. `Lowered` puts atoms in the place of comparisons, and the result is grounded as ADL is.
2. `NumericInstances` gives each instance its ground comparisons and updates.
3. Here, what can never hold or never matters is dropped, and the terms that are left become the
   variables. A term that only the metric reads is no variable: it goes into the actions' costs.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels.arrays import Lists, extended, grouped, owners
from lightning_sketch.pddl.expressions import Arithmetic, Number, Term
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.tasks.adl.instances import Instances
from lightning_sketch.tasks.adl.normal import Kind, NormalForm
from lightning_sketch.tasks.adl.whole import finished_task, sharing_if_need_be
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.grounders import JoinGrounder
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numeric.costs import metric_costs
from lightning_sketch.tasks.numeric.folding import (
    Folder,
    GroundComparison,
    GroundUpdate,
    terms_in,
    value_in,
)
from lightning_sketch.tasks.numeric.instances import NumericInstances, without_numbers
from lightning_sketch.tasks.numeric.intervals import (
    NO_VALUES,
    Interval,
    interval_of,
    term_intervals,
)
from lightning_sketch.tasks.numeric.lowering import Lowered
from lightning_sketch.tasks.numeric.tables import is_safe, make_numbers, read_by
from lightning_sketch.tasks.symbols import NEVER, VALUE_BIT, Symbols
from lightning_sketch.tasks.task import Task

METRIC = "<metric>"  # the hidden predicate of the comparison that holds the metric


def make_numeric_task(
    domain: Domain, problem: Problem, limits: Limits, keeps_metric: bool = False
) -> Task:
    """Ground the problem as a task with variables.

    With `keeps_metric`, the metric is the last comparison, so that its terms are variables too.
    """
    lowered = Lowered(domain, problem)

    def ground(shared: bool) -> Task:
        normal = NormalForm(lowered.domain, lowered.problem, shared, opaque=lowered.arities)
        hidden = normal.formulas | normal.demands | lowered.arities | {VALUE_BIT: 0}
        if keeps_metric:
            hidden[METRIC] = 0
        return _ground(Facts.of_problem(Symbols(domain, problem, hidden)), lowered, normal, limits)

    return sharing_if_need_be(ground)


def _ground(found: Facts, lowered: Lowered, normal: NormalForm, limits: Limits) -> Task:
    problem = found.symbols.problem
    start = problem.values
    basic_init = found.initial_state()
    plain_goals = found.goal_literals()
    impossible = 2 * found.numbers(found.symbols.rows([(NEVER,)]))[0] + 1
    schemas = [without_numbers(operator.schema, lowered) for operator in normal.operators]
    grounder = JoinGrounder(found, schemas, limits)
    joined = grounder.ground(basic_init, limits.ground_actions, keep_idle=True)
    numeric = NumericInstances(found, lowered, normal, joined)
    updates = numeric.updates
    flat = numeric.flat
    is_action = np.array([x.kind == Kind.ACTION for x in normal.operators])[flat.actions[:, 0]]
    costs = metric_costs(problem, numeric.folder, updates, flat.updates, is_action)

    intervals = term_intervals(start, updates)
    is_void = np.array([_is_void(update, intervals) for update in updates], bool)
    flat = _without_void_actions(flat, is_action, is_void, impossible)
    true_at_start = [atom for atom, x in numeric.comparisons.items() if _holds(x, start)]
    comparisons = {atom: x for atom, x in numeric.comparisons.items() if _can_change(x, intervals)}
    if METRIC in found.symbols.arities:
        (atom,) = found.numbers(found.symbols.rows([(METRIC,)])).tolist()
        comparisons[atom] = _metric_comparison(problem, numeric.folder)

    used = [updates[number] for number in np.unique(flat.updates.items)]
    variables = sorted(_terms_that_matter(list(comparisons.values()), used, start))
    value_bits = found.add_variables(variables)
    ranges = {term: intervals.get(term, NO_VALUES) for term in variables}
    is_kept = np.array([update.term in ranges for update in updates], bool)
    is_kept &= np.isin(np.arange(len(updates)), flat.updates.items)
    kept = [updates[number] for number in np.flatnonzero(is_kept)]
    flat = flat._replace(
        costs=costs.per_instance,
        updates=_renumbered(flat.updates, is_kept),
        numbers=make_numbers(ranges, start, comparisons, kept, len(found.atoms)),
    )
    init = np.concatenate([basic_init, true_at_start, value_bits]).astype(np.int64)
    task = finished_task(Instances(found, normal, flat), init, plain_goals, limits)
    return replace(task, has_exact_costs=costs.are_exact)


def _metric_comparison(problem: Problem, folder: Folder) -> GroundComparison:
    """Its expression is the metric, with the sign that makes more better."""
    assert problem.metric is not None
    sign = -1 if problem.metric.minimize else 1
    expression = folder.fold(Arithmetic("*", sign, problem.metric.expression), {})
    if expression is None or not terms_in(expression):
        raise GaveUp("no action changes the metric")
    return GroundComparison(expression, is_strict=False)


def _holds(comparison: GroundComparison, values: Mapping[Term, Number]) -> bool:
    return comparison.accepts(comparison.expression and value_in(comparison.expression, values))


def _can_change(comparison: GroundComparison, intervals: Mapping[Term, Interval]) -> bool:
    """Tell whether the comparison reads a changing term, and may hold in some state.

    Any other keeps the truth that it has at the start, and is pruned as a static atom is.
    """
    expression = comparison.expression
    interval = interval_of(expression, intervals)
    if expression is None or interval is None:
        return False
    return bool(terms_in(expression)) and comparison.accepts(interval.high)


def _is_void(update: GroundUpdate, intervals: Mapping[Term, Interval]) -> bool:
    """Tell whether it gives no value in any state."""
    return update.term not in intervals or interval_of(update.value, intervals) is None


def _without_void_actions(
    flat: Grounding, is_action: np.ndarray, is_void: np.ndarray, impossible: int
) -> Grounding:
    """An action with a void update gets an impossible precondition in place of its updates."""
    instances = len(flat.actions)
    updater = owners(flat.updates)
    void = np.unique(updater[is_void[flat.updates.items] & is_action[updater]])
    preconditions = extended(flat.preconditions, void, np.full(len(void), impossible))
    stays = ~np.isin(updater, void)
    updates = grouped(updater[stays], flat.updates.items[stays], instances)
    return flat._replace(preconditions=preconditions, updates=updates)


def _terms_that_matter(
    comparisons: Sequence[GroundComparison],
    updates: Sequence[GroundUpdate],
    start: Mapping[Term, Number],
) -> set[Term]:
    """These are the terms that decide whether a comparison holds or an update is valid."""
    sources: dict[Term, list[Term]] = defaultdict(list)
    for update in updates:
        sources[update.term] += read_by(update, start)
    waiting = [term for x in comparisons if x.expression for term in terms_in(x.expression)]
    # An unsafe update may give no value, and an assignment may clash with another update of its
    # term. Either makes the action invalid, so these terms matter even if nothing compares them.
    waiting += [x.term for x in updates if not (x.is_additive and is_safe(x, start))]
    terms: set[Term] = set()
    while waiting:
        term = waiting.pop()
        if term not in terms:
            terms.add(term)
            waiting += sources[term]
    return terms


def _renumbered(updates: Lists, is_kept: np.ndarray) -> Lists:
    stays = is_kept[updates.items]
    new_number = is_kept.cumsum() - 1
    return grouped(owners(updates)[stays], new_number[updates.items[stays]], len(updates.start) - 1)
