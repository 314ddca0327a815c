"""Choosing problems to validate on, for a run that was given none."""

from pathlib import Path

import numpy as np

from lightning_sketch.runtime.progress import say
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.enumeration import Skip
from lightning_sketch.training.sources.enumerated import Instance

FOCUSED_PER_HELD_OUT = 10
WHOLE_PER_HELD_OUT = 5
# Each validation runs on all of these, and more of them would take the time of training.
MOST_WHOLE_HELD_OUT = 6
MOST_ROLLOUTS = 8


def hold_out_focused(instances: list[Instance]) -> list[Instance]:
    """Pick some focused problems for validation, or none if there are too few to spare any."""
    if len(instances) < FOCUSED_PER_HELD_OUT:
        return []
    return instances[FOCUSED_PER_HELD_OUT // 2 :: FOCUSED_PER_HELD_OUT]


def hold_out_whole(instances: list[Instance]) -> tuple[list[Instance], list[Instance]]:
    """Split whole problems into those for training and those for validation."""
    if len(instances) == 1:
        say("Only one problem is usable, so it serves for validation too. Add more if you can.")
        return instances, instances
    # The largest teaches the most, so it stays.
    *others, _ = sorted(instances, key=lambda instance: len(instance.space))
    largest_first = others[::-1]
    validation = largest_first[::WHOLE_PER_HELD_OUT][:MOST_WHOLE_HELD_OUT]
    names = ", ".join(Path(instance.task.problem.file).name for instance in validation)
    say(f"Set aside for validation: {names}")
    return [instance for instance in instances if instance not in validation], validation


def large_tasks(tasks: list[Task], skipped: dict[Task, Skip], of_any_size: bool) -> list[Task]:
    """Return the training tasks that were too large to enumerate, the smallest first.

    Those past `data.max_actions` count only if tasks `of_any_size` are learned from.
    """
    causes = {Skip.NOT_TRIED, Skip.TOO_LARGE}
    if of_any_size:
        causes.add(Skip.TOO_MANY_ACTIONS)
    return [task for task, cause in skipped.items() if cause in causes and task in tasks]


def pick_rollouts(tasks: list[Task]) -> list[Task]:
    """Pick a few of the tasks, evenly spaced, with the first and the last."""
    places = np.linspace(0, len(tasks) - 1, min(MOST_ROLLOUTS, len(tasks)))
    return [tasks[int(place)] for place in np.unique(places.round())]
