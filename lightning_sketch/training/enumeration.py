"""Enumerating the state spaces of whole problems, and noting why the others are left out."""

from collections import Counter
from collections.abc import Collection
from enum import Enum
from pathlib import Path

from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import OutOfRoom, TooLarge
from lightning_sketch.runtime.progress import bar, say
from lightning_sketch.tasks.task import Task
from lightning_sketch.training.sources.enumerated import Instance
from lightning_sketch.training.splits import name_of
from lightning_sketch.width.iw import IW
from lightning_sketch.width.symmetry import has_few_actions

HOPELESS = 6  # problems in a row that are too large, after which larger ones are not tried


class Skip(Enum):
    """A skip is the reason why a problem gives no instance."""

    NOT_TRIED = "not tried, as smaller ones were too large or used up the budget"
    TOO_MANY_ACTIONS = "past data.max_actions"
    TOO_LARGE = "too large"
    UNSOLVABLE = "unsolvable"
    TRIVIAL = "with no plan of one step or more"


class Enumerator:
    """It turns tasks into instances, those with the fewest objects first."""

    def __init__(self, config: Config, layout: Layout) -> None:
        self.config = config
        self.layout = layout
        self.skipped: dict[Task, Skip] = {}
        self.completed: list[Task] = []  # all whose states were enumerated, also to no use
        self._limit_passed: dict[Task, str] = {}  # by each that is too large

    def within(self, tasks: list[Task], budget: Budget, for_first: Budget) -> list[Instance]:
        """Enumerate as many as the budget allows. Until one is usable, `for_first` holds."""
        seconds = self.config.data.seconds
        of_split = Budget(seconds)
        usable: list[Instance] = []
        too_large_in_a_row = 0
        for task in bar("Enumerating", _smallest_first(tasks)):
            gives_up = seconds > 0 and (of_split.is_over or too_large_in_a_row >= HOPELESS)
            self.skipped[task] = Skip.NOT_TRIED
            with cut_short_by(budget if usable else for_first):
                self._add(task, usable, is_wanted=not gives_up)
            if self.skipped.get(task) is Skip.TOO_LARGE:
                too_large_in_a_row += 1
            elif task in self.completed:
                too_large_in_a_row = 0
        return usable

    def again(self, tasks: list[Task], names: Collection[str] | None) -> list[Instance]:
        """Enumerate those of these short names, or with None all, however long it takes."""
        usable: list[Instance] = []
        for task in bar("Enumerating", _smallest_first(tasks)):
            self.skipped[task] = Skip.NOT_TRIED
            self._add(task, usable, is_wanted=names is None or name_of(task) in names)
        return usable

    def too_large(self, tasks: list[Task]) -> list[Task]:
        """Return those of the tasks whose states were not enumerated."""
        return [task for task in tasks if task not in self.completed]

    def report(self) -> None:
        """Say in one line which problems were skipped, and why."""
        if not self.skipped:
            return
        causes = Counter(self._limit_passed.get(x, skip.value) for x, skip in self.skipped.items())
        counts = ", ".join(f"{count} {cause}" for cause, count in causes.items())
        first, *others = self.skipped
        more = f" and {len(others)} more" if others else ""
        say(f"Not enumerated: {Path(first.problem.file).name}{more} ({counts})")

    def _add(self, task: Task, usable: list[Instance], is_wanted: bool) -> None:
        """Append the task's instance to `usable`, or note why there is none."""
        config = self.config
        check_time()
        if not has_few_actions(task, config.data.max_actions):
            self.skipped[task] = Skip.TOO_MANY_ACTIONS
            return
        if not is_wanted or sum(instance.jumps for instance in usable) > config.data.total_jumps:
            return
        try:
            iw = IW(task, config.width, abstract=config.abstract, relevance=config.relevance)
            instance = Instance(iw, self.layout, config, config.data.max_states)
        except (TooLarge, OutOfRoom) as limit:
            self.skipped[task] = Skip.TOO_LARGE
            self._limit_passed[task] = f"with {limit}"
            return
        self.completed.append(task)
        if len(instance.alive):
            del self.skipped[task]
            usable.append(instance)
        else:
            self.skipped[task] = Skip.TRIVIAL if instance.is_goal.any() else Skip.UNSOLVABLE


def _smallest_first(tasks: list[Task]) -> list[Task]:
    return sorted(tasks, key=lambda task: len(task.objects))
