"""Improving a plan for a command, whose result is the best plan however the work ends."""

from collections.abc import Callable
from dataclasses import replace

from lightning_sketch.planner.anytime import improve
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import time_spent
from lightning_sketch.runtime.errors import GaveUp, OutOfTime, TooLarge
from lightning_sketch.runtime.progress import say
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

OnPlan = Callable[[Result], object]


def improve_while_possible(
    task: Task,
    first: Result,
    policy: Policy | None,
    seed: int,
    threads: int | None,
    progress: bool,
    on_plan: OnPlan | None,
) -> Result:
    """Return the cheapest plan found by a proof or any limit. `on_plan` may get a plan twice."""
    if first.cost is None:
        return first
    best = replace(first, history=[(time_spent(), first.cost)])

    def take(result: Result) -> None:
        nonlocal best
        best = result
        if on_plan:
            on_plan(result)

    take(best)
    try:
        return improve(
            task, first, policy, progress=progress, seed=seed, on_plan=take, threads=threads
        )
    except OutOfTime:
        pass
    except MemoryError:
        say(f"{task.problem.file}: improving stopped early: out of memory")
    except (GaveUp, TooLarge) as cause:
        say(f"{task.problem.file}: improving stopped early: {cause}")
    return best
