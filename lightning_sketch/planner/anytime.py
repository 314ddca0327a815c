"""From a plan to ever cheaper ones, each replayed before it is given out."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from lightning_sketch.config.settings import Solver, check_number
from lightning_sketch.improvement.improver import Improver
from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.runtime.clock import (
    Budget,
    check_time,
    cut_short_by,
    overtime,
    time_left,
    time_spent,
)
from lightning_sketch.runtime.errors import InputError, Interrupted, OutOfTime
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

PAUSE = 10  # times as long as it took to give out a plan, before the next is given out
BEAT = 0.25  # seconds
SPARE = 0.02  # seconds that are kept, beside the time to give out the last plan


class Learned(Protocol):
    def guide(self, task: Task, solver: Solver) -> Guide: ...


def improve(
    task: Task,
    plan: Result | Sequence[Action] | str | Path,
    policy: Learned | None = None,
    time_limit: float | None = None,
    progress: bool = False,
    seed: int = 0,
    on_plan: Callable[[Result], object] | None = None,
) -> Result:
    """The cheapest plan found by the time limit. `on_plan` gets the first, and each cheaper one."""
    check_number("time_limit", time_limit or 0, -math.inf)
    check_number("seed", seed, 0, whole=True)
    with cut_short_by(Budget(time_limit)):
        if not (best := given(task, plan)).solved:
            return best
        shape, start = "{desc} [{elapsed}{postfix}]", f"Improving from cost {best.cost:.15g}"
        results = improvements(task, best, policy, seed)
        best = next(results)
        if on_plan:
            on_plan(best)
        with bar(start, disable=not progress, bar_format=shape, delay=0, miniters=0) as shown:
            for result in results:
                if on_plan and result.history != best.history:
                    on_plan(result)
                best = result
                shown.set_postfix_str(f"now {best.cost:.15g}", refresh=False)
                shown.update()
    return best


def given(task: Task, plan: Result | Sequence[Action] | str | Path) -> Result:
    """As a result that has been replayed. A wrong plan raises `InputError`."""
    if isinstance(plan, Result) and plan.plan is None:
        return plan
    if isinstance(plan, str | Path):
        source, result = str(plan), Result(read_plan(plan, task.domain, task.limits.file_megabytes))
    elif isinstance(plan, Result):
        source, result = "the plan", replace(plan, history=[], optimal=False)
    else:
        source, result = "the plan", Result([tuple(map(str.lower, action)) for action in plan])
    try:
        with overtime(math.inf):
            return replace(result, cost=check_plan(task.domain, task.problem, result.plan or []))
    except InvalidPlan as fault:
        raise InputError(f"{source}: {fault}") from None


def improvements(task: Task, first: Result, policy: Learned | None, seed: int) -> Iterator[Result]:
    """The best plan so far, a few times a second, until a proof or the caller's budget ends."""
    assert first.plan is not None and first.cost is not None
    yield (result := replace(first, history=[(time_spent(), first.cost)]))
    make_guide = partial(policy.guide, task, Solver()) if policy else None
    try:
        with task.lock:
            improver = Improver(task, first.plan, make_guide, first.found_by != "policy", seed)
    except OutOfTime:
        return
    took, pause = 0.0, Budget(0)
    stop: BaseException | None = None
    while not (result.optimal or stop):
        try:
            budget = Budget(time_left() - SPARE - 2 * took)
            with task.lock, cut_short_by(budget):
                _work(improver, result.history[-1][1], pause)
            stop = OutOfTime() if budget.is_over else None
        except (OutOfTime, Interrupted, KeyboardInterrupt) as cause:
            stop = cause
        watch, plans = Budget(), len(result.history)
        if stop or improver.optimal or pause.is_over:
            result = _latest(improver, result)
        yield result
        if len(result.history) > plans:
            pause = Budget(PAUSE * (took := watch.spent))
    if stop and not isinstance(stop, OutOfTime):
        raise stop


def _work(improver: Improver, cost: float, pause: Budget) -> None:
    """For a beat, or until a plan below this cost is due."""
    beat = Budget(BEAT)
    while not (improver.optimal or beat.is_over):
        check_time()
        improver.advance()
        if improver.best.cost < cost and pause.is_over:
            return


def _latest(improver: Improver, result: Result) -> Result:
    task, least = improver.plans.task, result.history[-1][1]
    if improver.best.cost < least:
        plan = improver.plans.names(improver.best.rows)
        with overtime(math.inf):
            cost = check_plan(task.domain, task.problem, plan)
        if cost < least:
            history = [*result.history, (time_spent(), cost)]
            result = replace(result, plan=plan, cost=cost, history=history)
    return replace(result, optimal=True) if improver.optimal else result
