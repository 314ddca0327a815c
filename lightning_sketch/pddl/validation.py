"""Any plan, from a file or from a program, is judged against the lifted model."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, Protocol

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.edits import listed_actions
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.pddl.plan_files import PlanLine, read_plan_lines
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.pddl.timed.compiling import as_steps, as_timed
from lightning_sketch.pddl.timed.happenings import check_timed_plan
from lightning_sketch.pddl.timed.plans import TimedAction
from lightning_sketch.pddl.timed.scheduling import Scheduler
from lightning_sketch.pddl.verdicts import InvalidPlan, Verdict
from lightning_sketch.runtime.errors import InputError

# A file, a solver's result, actions as tuples or as text, or (start, action, duration) triples
Plan = Any


class Model(Protocol):
    """A task is such a model."""

    @property
    def domain(self) -> Domain: ...

    @property
    def problem(self) -> Problem: ...

    @property
    def limits(self) -> Limits: ...


def validate(task: Model, plan: Plan) -> Verdict:
    """Say whether the plan solves the task, and what it costs or where it goes wrong."""
    return judge(task.domain, task.problem, plan_lines(plan, task.domain, task.limits))


def judge(domain: Domain, problem: Problem, lines: Sequence[PlanLine]) -> Verdict:
    """Durative actions that are given no times are taken in sequence, and then scheduled."""
    timed_model = as_timed(domain, problem)
    actions = [line.action for line in lines]
    try:
        if not timed_model[0].durative:
            return Verdict(True, check_plan(domain, problem, actions))
        if timed := timed_actions(timed_model[0], lines):
            return Verdict(True, check_timed_plan(*timed_model, timed))
        compiled = (domain, problem) if domain.timed else as_steps(domain, problem)
        _, cost = Scheduler(*compiled).timed_plan(actions)
        return Verdict(True, cost)
    except InvalidPlan as fault:
        return fault.verdict


def timed_actions(domain: Domain, lines: Sequence[PlanLine]) -> list[TimedAction] | None:
    """Return the plan with its times, or None if it is a mere sequence of durative actions."""
    durations = [line.duration for line in lines if line.action[0] in domain.durative]
    if durations and all(duration is None for duration in durations):
        return None
    timed = [TimedAction(x.time, x.action, x.duration) for x in lines if x.time is not None]
    return timed if len(timed) == len(lines) else None


def plan_lines(plan: Plan, domain: Domain, limits: Limits) -> list[PlanLine]:
    """Return the steps of a plan in any of its forms. One in no such form raises `InputError`."""
    if isinstance(plan, str) and plan.lstrip().startswith("("):
        return _lines(plan)
    if isinstance(plan, str | Path):
        written_for = domain.timed.domain if domain.timed else domain
        return read_plan_lines(plan, written_for, limits.file_megabytes)
    steps = getattr(plan, "timed_plan", None) or getattr(plan, "plan", plan)
    if not isinstance(steps, Sequence):
        cause = "the result has none" if steps is not plan else f"{plan!r} is no list of actions"
        raise InputError(f"the plan: {cause}")
    return [line for step in steps for line in _lines(step)]


def _lines(step: Any) -> list[PlanLine]:
    start = None
    duration = None
    match step:
        case [time, [*step], length]:
            start = _time(time)
            duration = None if length is None else _time(length)
    actions = listed_actions([step], "the plan: cannot read")
    return [PlanLine(start, action, duration) for action in actions]


def _time(number: Any) -> Fraction:
    try:
        return Fraction(str(number))  # so that the float 0.1 is a tenth
    except (ValueError, ZeroDivisionError):
        raise InputError(f"the plan: a time is a number, and not {number!r}") from None
