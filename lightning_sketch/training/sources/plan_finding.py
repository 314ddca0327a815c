"""Finding short plans for the training problems within a budget, to learn from."""

from collections import deque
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
from lightning_sketch.training.sources.plans import Demonstration

MOST_PLANS = 30
FIRST_TRY = 0.5  # seconds of search for a problem
RETRY = 4  # times as many for each further try
IMPROVING_SHARE = 0.4  # of the budget
MOST_IMPROVING = 2.0  # seconds for one plan


def demonstrations(
    tasks: Sequence[Task], layout: Layout, config: Config, budget: Budget, for_first: Budget
) -> list[Demonstration]:
    """Solve the smallest problems first. Until there is one plan, `for_first` is the budget."""
    waiting = deque((task, FIRST_TRY) for task in sorted(tasks, key=lambda x: len(x.objects)))
    wanted = min(MOST_PLANS, len(tasks))
    improving = min(MOST_IMPROVING, IMPROVING_SHARE * budget.left / max(1, wanted))
    made: list[Demonstration] = []
    with bar("Solving", total=wanted, unit="problem") as progress:
        while waiting and len(made) < wanted:
            in_force = budget if made else for_first
            if in_force.is_over:
                break
            task, seconds = waiting.popleft()
            with cut_short_by(in_force), suppress(TooLarge, OutOfRoom):
                result = best_first(task, time_limit=seconds, seed=config.data.seed)
                if result.cause is OutOfTime:
                    waiting.append((task, RETRY * seconds))
                plan = improve(task, result, time_limit=improving).plan
                check_time()
                shown = Demonstration(task, plan, layout, config) if plan else None
                if shown and shown.states:
                    made.append(shown)
                    progress.update()
    return made
