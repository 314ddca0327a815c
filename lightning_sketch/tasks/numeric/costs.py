"""What each action adds to a metric, as a cost to be kept low."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Lists, owners
from lightning_sketch.pddl.expressions import TOTAL_TIME, Number, Term, to_float
from lightning_sketch.pddl.model import Problem
from lightning_sketch.tasks.numeric.folding import (
    Folder,
    GroundUpdate,
    Linear,
    constant_of,
    value_in,
)


class Costs(NamedTuple):
    per_instance: np.ndarray  # none is negative
    # If so, a plan's costs add up to its metric, but for a constant and, if it is maximised, the
    # sign. If not, they are guesses from the initial state.
    are_exact: bool


def metric_costs(
    problem: Problem,
    folder: Folder,
    updates: Sequence[GroundUpdate],
    lists: Lists,
    is_action: np.ndarray,
) -> Costs:
    """`lists` has the updates of each instance. Without a metric, an action costs 1."""
    if problem.metric is None:
        return Costs(np.ones(len(is_action)), True)
    changing = {TOTAL_TIME, *(update.term for update in updates)}
    metric = Folder(folder.values, changing).fold(problem.metric.expression, {})
    if not isinstance(metric, Linear):
        return Costs(np.ones(len(is_action)), False)

    sign = 1 if problem.metric.minimize else -1
    weights = {term: sign * weight for term, weight in metric.weights.items()}
    shares = [to_float(weights.get(x.term, 0) * _change_at_start(x, problem)) for x in updates]
    of_updates = np.bincount(owners(lists), np.array(shares)[lists.items], len(is_action))
    costs = of_updates + to_float(weights.get(TOTAL_TIME, 0))

    counts = np.array([bool(weights.get(update.term)) for update in updates], bool)[lists.items]
    is_fixed = np.array([_is_fixed(update) for update in updates], bool)[lists.items]
    are_exact = (
        (is_fixed & is_action[owners(lists)])[counts].all()
        and (np.isfinite(costs) & (costs >= 0))[is_action].all()
        and all(_has_value(term, problem) for term in weights)
    )
    return Costs(np.nan_to_num(costs).clip(min=0), bool(are_exact))


def _has_value(term: Term, problem: Problem) -> bool:
    return term == TOTAL_TIME or term in problem.values


def _is_fixed(update: GroundUpdate) -> bool:
    return update.is_additive and (update.value is None or constant_of(update.value) is not None)


def _change_at_start(update: GroundUpdate, problem: Problem) -> Number:
    value = update.value and value_in(update.value, problem.values)
    if value is None:
        return 0
    return value if update.is_additive else value - problem.values.get(update.term, value)
