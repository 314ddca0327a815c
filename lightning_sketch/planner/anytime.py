"""From a plan to ever cheaper ones, each replayed before it is given out."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from lightning_sketch.config.settings import Solver, check_number
from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.plans import InvalidPlan, is_better
from lightning_sketch.pddl.validation import plan_lines, timed_actions
from lightning_sketch.planner.improving import Improving
from lightning_sketch.planner.islands import Islands
from lightning_sketch.planner.solving import REPLAY_OVERTIME, checked, thread_count
from lightning_sketch.planner.timing import is_sequence, with_given_times
from lightning_sketch.runtime.clock import Budget, check_time, overtime, time_left, time_spent
from lightning_sketch.runtime.errors import GaveUp, InputError, Interrupted, OutOfTime
from lightning_sketch.runtime.progress import bar, showing_compilation
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.result import POLICY, Result
from lightning_sketch.tasks.task import Task

PAUSE = 10  # times as long as it took to give out a plan, before the next is given out
BEAT = 0.25  # seconds between two looks at the progress
SEEDS_APART = 1_000_003  # those of two islands
ISLANDS_ROOM = 0.5  # the part of the limits on memory that the further islands have together
RESERVE = 0.02  # seconds that are kept, beside the time to give out the last plan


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
    threads: int | None = None,
) -> Result:
    """Return the cheapest plan found in time. `on_plan` gets the first, and each cheaper one."""
    check_number("time_limit", time_limit or 0, -math.inf)
    check_number("seed", seed, 0, whole=True)
    threads = thread_count(threads)
    try:
        with Budget(time_limit), showing_compilation(progress):
            first = given(task, plan)
            if not first.solved:
                return first
            with closing(improvements(task, first, policy, seed, threads)) as results:
                return _last_of(results, progress, on_plan)
    except OutOfTime as cause:  # even to replay the given plan
        check_time()
        return Result.gave_up(cause)


def _last_of(
    results: Iterator[Result], progress: bool, on_plan: Callable[[Result], object] | None
) -> Result:
    best = next(results)
    if on_plan:
        on_plan(best)
    title = f"Improving from cost {best.cost:.15g}"
    shape = "{desc} [{elapsed}{postfix}]"
    with bar(title, disable=not progress, bar_format=shape, delay=0, miniters=0) as shown:
        for result in results:
            if on_plan and result.history != best.history:
                on_plan(result)
            best = result
            shown.set_postfix_str(f"now {best.cost:.15g}", refresh=False)
            shown.update()
    return best


def given(task: Task, plan: Result | Sequence[Action] | str | Path) -> Result:
    """Return the plan as a result that has been replayed. A wrong one raises `InputError`."""
    if isinstance(plan, Result) and plan.plan is None:
        return plan
    lines = plan_lines(plan, task.domain, task.limits)
    actions = [line.action for line in lines]
    if isinstance(plan, Result):
        result = replace(plan, history=[], optimal=False)
    else:
        result = Result(actions)
    try:
        timed = task.domain.timed and timed_actions(task.domain.timed.domain, lines)
        if not timed:
            return checked(task, result)
        with overtime(REPLAY_OVERTIME):
            return with_given_times(task, result, timed)
    except InvalidPlan as fault:
        source = plan if isinstance(plan, str | Path) else "the plan"
        raise InputError(f"{source}: {fault}") from None


def improvements(
    task: Task, first: Result, policy: Learned | None, seed: int, threads: int = 1
) -> Generator[Result, None, None]:
    """Yield the best plan a few times a second, until a proof or the end of the caller's budget.

    After a signal or a lack of memory, it yields the best plan once more, and then raises.
    """
    assert first.plan is not None and first.cost is not None
    result = replace(first, history=[(time_spent(), first.cost)])
    yield result
    try:
        if task.domain.timed and not is_sequence(task, first.plan):
            return  # Its actions must overlap, and no worker can take it from there.
        task = task.private()
        make_guide = partial(policy.guide, task, Solver()) if policy else None
        improving = Improving(task, first.plan, make_guide, first.found_by != POLICY, seed)
    except GaveUp:  # out of time, or no plan can be better
        return

    others = [
        partial(
            Improving,
            task.private(),
            first.plan,
            None,
            False,
            seed + SEEDS_APART * number,
            ISLANDS_ROOM / (threads - 1),
        )
        for number in range(1, threads)
    ]
    with Islands(improving, others) as islands:
        yield from _beats(islands, _Publisher(task, improving, result))


def _beats(islands: Islands, publisher: "_Publisher") -> Iterator[Result]:
    improving = islands.home
    turns = islands.turns()
    giving_out = 0.0  # the seconds that the latest plan took to replay and hand over
    pause = Budget(0)
    stop: BaseException | None = None
    while not (improving.has_ended or stop):
        try:
            with Budget(time_left() - RESERVE - 2 * giving_out), islands.working():
                _work_a_beat(turns, publisher, pause)
        except (OutOfTime, Interrupted, KeyboardInterrupt, MemoryError) as cause:
            stop = cause
        watch = Budget()
        is_due = stop or improving.has_ended or pause.is_over
        replays = is_due and publisher.is_behind
        if is_due:
            publisher.catch_up()
        yield publisher.result
        if replays:
            giving_out = watch.spent
            pause = Budget(PAUSE * giving_out)
    if stop is None and not publisher.result.optimal:  # the start is a goal, or the plan is free
        publisher.catch_up()
        yield publisher.result
    if stop and not isinstance(stop, OutOfTime):
        raise stop


class _Publisher:
    """It keeps the result to give out, which is the best plan by its replayed metric."""

    def __init__(self, task: Task, improving: Improving, result: Result) -> None:
        self.task = task
        self.improving = improving
        self.result = result
        # This is the workers' cost of the latest plan that was replayed. A given schedule has none.
        first = improving.incumbent.best
        is_the_given = not task.domain.timed and len(first) == len(result.plan or [])
        self._replayed_cost = first.cost if is_the_given else math.inf

    @property
    def is_behind(self) -> bool:
        return self.improving.incumbent.best.cost < self._replayed_cost

    def catch_up(self) -> None:
        """Replay the best plan, and take it if it is better. A proof holds only once it is."""
        result = self.result
        best = self.improving.incumbent.best
        if self.is_behind:
            try:
                new = checked(self.task, replace(result, plan=best.names()))
            except OutOfTime:
                return
            self._replayed_cost = best.cost
            assert new.cost is not None and result.cost is not None
            if is_better(self.task.problem, new.cost, result.cost):
                self.result = replace(new, history=[*result.history, (time_spent(), new.cost)])
        # A plan in which actions must overlap may be better still.
        if self.improving.is_optimal and not self.task.domain.timed:
            self.result = replace(self.result, optimal=True)


def _work_a_beat(turns: Iterator[None], publisher: _Publisher, pause: Budget) -> None:
    """Work for a beat, or until a better plan is due."""
    beat = Budget(BEAT)
    for _ in turns:
        if (publisher.is_behind and pause.is_over) or beat.is_over:
            return
