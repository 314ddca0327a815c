"""Reading the problems that a run trains and validates on."""

import hashlib
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lightning_sketch.config.settings import Config
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import bar, say
from lightning_sketch.tasks.loading import read_task
from lightning_sketch.tasks.task import Task


class Splits(NamedTuple):
    """These are the tasks of `data.train`, `data.validation` and `data.rollout`."""

    train: list[Task]
    validation: list[Task]
    rollout: list[Task]

    @property
    def tasks(self) -> list[Task]:
        return [*self.train, *self.validation, *self.rollout]

    def digest(self) -> str:
        """Hash what the problems say. It is of names alone, however a task numbers its atoms."""
        contents: list[object] = [[schema.name for schema in self.train[0].domain.schemas.values()]]
        for task in self.tasks:
            problem = task.problem
            # A focused problem is stored by the places of its objects and goals, so order counts.
            contents.append(list(problem.objects))
            contents.append(list(problem.goal.literals()))
            contents.append(sorted(problem.init))
            contents.append(sorted((term, float(x)) for term, x in problem.values.items()))
        return hashlib.sha256(repr(contents).encode()).hexdigest()[:16]


def read_splits(config: Config, budget: Budget, only: Collection[str] | None = None) -> Splits:
    """Read the tasks, or `only` those of these short names.

    Small files come first. When the time is up the rest are left out, but for one to train on.
    """
    data = config.data
    validation = data.files("validation")
    rollout = data.files("rollout")
    held_out = {file.resolve() for file in validation + rollout}
    train = [file for file in data.files("train") if file.resolve() not in held_out]
    if not train:
        raise InputError(f"data.train: no training problems under {data.root}")
    files = sorted({*train, *validation, *rollout}, key=lambda file: (_size(file), file))
    if only is not None:
        files = [file for file in files if short_name(file) in only]
        if set(files).isdisjoint(train):
            raise other_problems(config)

    domain_in = cache(lambda file: read_domain(file, config.limits))
    tasks: dict[Path, Task] = {}
    for file in bar("Reading", files):
        is_first_to_train_on = file in train and tasks.keys().isdisjoint(train)
        with cut_short_by(Budget() if is_first_to_train_on else budget):
            check_time()
            tasks[file] = read_task(domain_in(data.domain_of(file)), file, config.limits)
    if len(tasks) < len(files):
        say(f"{len(files) - len(tasks)} problems were not read, to keep to learning.minutes")

    def tasks_of(split: list[Path]) -> list[Task]:
        return [tasks[file] for file in split if file in tasks]

    return Splits(tasks_of(train), tasks_of(validation), tasks_of(rollout))


def other_problems(config: Config) -> InputError:
    return InputError(f"{config.data.root}: not the problems that this run was trained on")


def short_name(file: str | Path) -> str:
    """Return a file's name with its folder's, which stay the same when a run's data moves."""
    return "/".join(Path(file).parts[-2:])


def name_of(task: Task) -> str:
    return short_name(task.problem.file)


def _size(file: Path) -> int:
    return file.stat().st_size if file.is_file() else 0
