"""Improving a plan under a metric that is no sum of fixed, nonnegative costs.

The *metered* task keeps all that the metric reads in its states. Its last comparison, which no
condition reads, has the metric as its expression, negated if it is to be low. So a floor under that
asks for a better plan, and the actions' costs are only guesses that guide the searches.
"""

import math
from dataclasses import replace

import numpy as np

from lightning_sketch.improvement.annotated import ValuedPlan
from lightning_sketch.improvement.floors import Floor
from lightning_sketch.pddl.expressions import TOTAL_TIME, Term, Update, terms_of, with_term
from lightning_sketch.tasks.grounders import Grounder
from lightning_sketch.tasks.numbers import Numbers
from lightning_sketch.tasks.numeric.margins import margins_in
from lightning_sketch.tasks.numeric.whole import make_numeric_task
from lightning_sketch.tasks.task import Task

STEPS_TAKEN: Term = ("steps taken",)  # No function of a file has a space in its name.
UNDEFINED = -1e300  # stands for a metric without a value, which is worse than any other


def metered(task: Task) -> Task:
    """Ground the task again, with the metric in its states. Its actions have the same rows."""
    domain = task.domain
    problem = task.problem
    assert problem.metric is not None
    if TOTAL_TIME in terms_of(problem.metric.expression):
        tick = Update("increase", STEPS_TAKEN, 1)
        schemas = {key: replace(x, updates=(*x.updates, tick)) for key, x in domain.schemas.items()}
        domain = replace(domain, schemas=schemas, functions=domain.functions | {STEPS_TAKEN[0]: 0})
        expression = with_term(problem.metric.expression, TOTAL_TIME, STEPS_TAKEN)
        metric = replace(problem.metric, expression=expression)
        problem = replace(problem, values=problem.values | {STEPS_TAKEN: 0}, metric=metric)
    return make_numeric_task(domain, problem, task.limits, keeps_metric=True)


def merit(numbers: Numbers, values: np.ndarray) -> float:
    """Return the metric in a state of a metered task, with the sign that makes more better."""
    value = float(margins_in(numbers, values)[-1] + numbers.comparisons["threshold"][-1])
    return value if math.isfinite(value) else UNDEFINED


def floor_at(numbers: Numbers, least: float, is_strict: bool) -> Floor:
    """Ask for at least this merit, or for more."""
    rounding = max(numbers.precision.rounding, math.ulp(least))
    threshold = least + rounding if is_strict else least - rounding
    return Floor(numbers.program(len(numbers.comparisons) - 1), threshold)


class MeteredPlan(ValuedPlan):
    """Its `cost` is minus its merit, and so may be negative."""

    def __init__(self, task: Task, rows: np.ndarray, grounder: Grounder) -> None:
        super().__init__(task, rows, grounder)
        if self.cost < math.inf:  # An invalid plan keeps its infinite cost.
            self.cost = -merit(self.ground.grounding.numbers, self.last_values)

    @property
    def is_free(self) -> bool:
        """No cost is known to be the least, since a cost may be negative."""
        return False

    def replaced_by(self, rows: np.ndarray) -> "MeteredPlan":
        return MeteredPlan(self.task, rows, self.grounder)
