"""Finding short plans for the training problems, within a budget."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.planner.anytime import improve
from lightning_sketch.planner.solving import best_first
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime, TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.sources.demonstration import Demonstration

FIRST_TRY = 0.5  # seconds of search for a problem. Each further round has four times as many.
MOST = 30
IMPROVING, LONGEST = 0.4, 2.0  # the share of the budget for that, and the most seconds a plan


def demonstrations(
    tasks: Sequence[Task], layout: Layout, config: Config, budget: Budget, at_most: Budget
) -> list[Demonstration]:
    """Smallest problems first. Until there is one, the search may go on `at_most` so long."""
    waiting, wanted = sorted(tasks, key=lambda task: len(task.objects)), min(MOST, len(tasks))
    made, tries = list[Demonstration](), Counter[Task]()
    improving = min(LONGEST, IMPROVING * budget.left / max(1, wanted))
    with bar("Solving", total=wanted, unit="problem") as progress:
        while waiting and len(made) < wanted and not (now := budget if made else at_most).is_over:
            task = waiting.pop(0)
            with cut_short_by(now), suppress(TooLarge, OutOfRoom):
                result = best_first(task, time_limit=FIRST_TRY * 4 ** tries[task], seed=config.seed)
                tries[task] += 1
                waiting += [task] * (result.cause is OutOfTime)
                if result.plan and (plan := improve(task, result, time_limit=improving).plan):
                    check_time()
                    if (shown := Demonstration(task, plan, layout, config)).states:
                        made.append(shown)
                        progress.update()
    return made
