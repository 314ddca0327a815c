"""The verdict on a unified-planning plan. It is of the lifted model, so nothing is grounded."""

import math
from fractions import Fraction
from typing import Any

from unified_planning.engines import (
    FailedValidationReason,
    LogLevel,
    LogMessage,
    ValidationResult,
    ValidationResultStatus,
)
from unified_planning.exceptions import UPException

from lightning_sketch.config.settings import Limits
from lightning_sketch.engine.translation import Translation, steps_of, without_places
from lightning_sketch.pddl.expressions import simplest
from lightning_sketch.pddl.plan_files import PlanLine
from lightning_sketch.pddl.validation import judge
from lightning_sketch.runtime.errors import InputError

NO_ACTION = ("an action that never applies",)  # in place of a step that has no translation


def validation(name: str, problem: Any, plan: Any, limits: Limits) -> ValidationResult:
    """Judge the plan for the engine of this name."""

    def answer(status: ValidationResultStatus, message: str, **more: Any) -> ValidationResult:
        logged = [LogMessage(LogLevel.INFO, without_places(message))]
        return ValidationResult(status, name, logged, **more)

    try:
        translation = Translation(problem, None, limits)
        steps = steps_of(plan)
        lines = [
            PlanLine(start, translation.our_action(action) or NO_ACTION, duration)
            for start, action, duration in steps
        ]
        verdict = judge(translation.domain, translation.problem, lines)
    except (InputError, UPException) as cause:
        return answer(ValidationResultStatus.UNKNOWN, str(cause))

    if verdict.step is not None:
        return answer(
            ValidationResultStatus.INVALID,
            str(verdict),
            reason=FailedValidationReason.INAPPLICABLE_ACTION,
            inapplicable_action=steps[verdict.step - 1].action,
        )
    if translation.false_goals or not verdict.valid:
        message = f"The goal {translation.false_goals[0]} is always false." if verdict else verdict
        reason = FailedValidationReason.UNSATISFIED_GOALS
        return answer(ValidationResultStatus.INVALID, str(message), reason=reason)
    values = _metric_values(problem, verdict.cost)
    return answer(ValidationResultStatus.VALID, str(verdict), metric_evaluations=values)


def _metric_values(problem: Any, cost: float | None) -> dict[Any, int | Fraction] | None:
    if not problem.quality_metrics or cost is None or not math.isfinite(cost):
        return None
    value = Fraction(cost).limit_denominator()
    if float(value) != cost:
        value = Fraction(f"{cost:.15g}")
    return {problem.quality_metrics[0]: simplest(value)}
