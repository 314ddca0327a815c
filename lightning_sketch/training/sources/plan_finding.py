"""Finding short plans for the training problems within a budget, to learn from.

A numeric problem seldom has a part that can be enumerated, so plans are most of what it teaches.
It gets further ones, which start a few random jumps off its first.
"""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.pddl.model import Action
from lightning_sketch.planner.anytime import improve
from lightning_sketch.planner.solving import best_first
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime, TooLarge
from lightning_sketch.runtime.progress import bar
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.seeds import Stream
from lightning_sketch.training.sources.descent import descend
from lightning_sketch.training.sources.plans import Demonstration

MOST_PLANS = 30
FIRST_TRY = 0.5  # seconds of search for a problem
RETRY = 4  # times as many for each further try
IMPROVING_SHARE = 0.4  # of the budget
MOST_IMPROVING = 2.0  # seconds for one plan

FURTHER_SHARE = 0.6  # of the budget, at least
MOST_FURTHER_PLANS = 400
FURTHER_IMPROVING = 0.1  # seconds for one plan
MOST_STRAY_JUMPS = 4

Teacher = Callable[[Task], list[Action] | None]


class _Lesson(NamedTuple):
    shown: Demonstration  # from the start of a training problem
    teacher: Teacher  # for further plans in that problem, which are then alike


def demonstrations(
    tasks: Sequence[Task], layout: Layout, config: Config, budget: Budget, for_first: Budget
) -> list[Demonstration]:
    """Find plans from the problems' starts, and in a numeric domain from further states too.

    Until there is one plan, `for_first` is in force in the place of `budget`.
    """
    is_numeric = bool(layout.vocabulary.functions)
    from_starts = Budget((1 - FURTHER_SHARE) * budget.left) if is_numeric else budget
    lessons = _from_starts(tasks, layout, config, from_starts, for_first)
    further = _further(lessons, layout, config, budget) if is_numeric and lessons else []
    return [lesson.shown for lesson in lessons] + further


def _from_starts(
    tasks: Sequence[Task], layout: Layout, config: Config, budget: Budget, for_first: Budget
) -> list[_Lesson]:
    """Solve the smallest problems first."""
    waiting = deque((task, FIRST_TRY) for task in sorted(tasks, key=lambda x: len(x.objects)))
    wanted = min(MOST_PLANS, len(tasks))
    improving = min(MOST_IMPROVING, IMPROVING_SHARE * budget.left / max(1, wanted))
    lessons: list[_Lesson] = []
    with bar("Solving", total=wanted, unit="problem") as progress:
        while waiting and len(lessons) < wanted:
            in_force = budget if lessons else for_first
            if in_force.is_over:
                break
            task, seconds = waiting.popleft()
            with cut_short_by(in_force), suppress(TooLarge, OutOfRoom):
                result = best_first(task, time_limit=seconds, seed=config.data.seed, threads=1)
                # This teacher is only called for further plans. The first is improved for longer.
                search = partial(_search, seconds=seconds, seed=config.data.seed)
                plans: dict[Teacher, list[Action] | None] = {
                    search: improve(task, result, time_limit=improving, threads=1).plan
                }
                if task.facts.variables:
                    descent = partial(descend, config=config, seconds=FIRST_TRY)
                    plans[descent] = descent(task)
                check_time()
                lesson = _cheapest(task, plans, layout, config)
                if lesson:
                    lessons.append(lesson)
                    progress.update()
                elif result.cause is OutOfTime:
                    waiting.append((task, RETRY * seconds))
    return lessons


def _cheapest(
    task: Task, plans: dict[Teacher, list[Action] | None], layout: Layout, config: Config
) -> _Lesson | None:
    """Return the lesson whose jumps cost least, or None if no plan gives a state to learn from."""
    lessons = [
        _Lesson(Demonstration(task, plan, layout, config), teacher)
        for teacher, plan in plans.items()
        if plan
    ]
    usable = [lesson for lesson in lessons if lesson.shown.states]
    return min(usable, key=lambda lesson: sum(lesson.shown.jump_costs), default=None)


def _search(task: Task, seconds: float, seed: int) -> list[Action] | None:
    result = best_first(task, time_limit=seconds, seed=seed, explain=False, threads=1)
    return improve(task, result, time_limit=FURTHER_IMPROVING, threads=1).plan


def _further(
    lessons: list[_Lesson], layout: Layout, config: Config, budget: Budget
) -> list[Demonstration]:
    rng = np.random.default_rng([config.data.seed, Stream.STRAYING])
    made: list[Demonstration] = []
    with cut_short_by(budget):
        for number in bar("Solving", range(MOST_FURTHER_PLANS), unit="start"):
            first, teacher = lessons[number % len(lessons)]
            with suppress(TooLarge, OutOfRoom):
                start = _stray_from(first, rng)
                plan = teacher(first.task.at(start))
                check_time()
                shown = Demonstration(first.task, plan, layout, config, start) if plan else None
                if shown and shown.states:
                    made.append(shown)
    return made


def _stray_from(shown: Demonstration, rng: np.random.Generator) -> State:
    state = shown.states[rng.integers(len(shown.states))]
    for _ in range(1 + rng.integers(MOST_STRAY_JUMPS)):
        tree = shown.guide.iw(state)
        if len(tree):
            state = tree.state(int(rng.integers(len(tree))))
    return state
