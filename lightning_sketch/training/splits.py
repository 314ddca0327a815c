"""Reading the problems that a run trains and validates on."""

from collections.abc import Collection
from functools import cache
from pathlib import Path

from lightning_sketch.config.settings import Config
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.progress import bar, say
from lightning_sketch.tasks.loading import read_task
from lightning_sketch.tasks.task import Task


def read_splits(config: Config, budget: Budget, only: Collection[str] | None) -> list[list[Task]]:
    """The training, validation and rollout tasks, or `only` those of these short names.

    Small files come first, and when the time is up the rest are left out.
    """
    data, domains = config.data, cache(lambda file: read_domain(file, config.limits))
    held_out = data.files("validation"), data.files("rollout")
    taken = {file.resolve() for files in held_out for file in files}
    train = [file for file in data.files("train") if file.resolve() not in taken]
    if not train:
        raise InputError(f"data.train: no training problems under {data.root}")
    files = sorted(
        {*train, *held_out[0], *held_out[1]}, key=lambda x: (x.is_file() and x.stat().st_size, x)
    )
    files = [file for file in files if only is None or short_name(file) in only] or files
    tasks: dict[Path, Task] = {}
    for file in bar("Reading", files):
        is_first = file in train and tasks.keys().isdisjoint(train)
        with cut_short_by(Budget() if is_first else budget):
            check_time()
            tasks[file] = read_task(domains(data.domain_of(file)), file, config.limits)
    if len(tasks) < len(files):
        say(f"{len(files) - len(tasks)} problems were not read, to keep to learning.minutes")
    return [[tasks[file] for file in split if file in tasks] for split in (train, *held_out)]


def short_name(file: str | Path) -> str:
    """What stays the same when a run's data moves."""
    return "/".join(Path(file).parts[-2:])
