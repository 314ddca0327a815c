"""The worker for a task that is not grounded."""

import numpy as np

from lightning_sketch.lifted.search import SchemaSearch
from lightning_sketch.lifted.task import LiftedTask
from lightning_sketch.runtime.errors import OutOfRoom
from lightning_sketch.solvers.result import BEST_FIRST, Result
from lightning_sketch.solvers.searches import memory_of_searches
from lightning_sketch.tasks.task import Task

ACTION_BYTES = 2000  # of one expansion, with its atoms, its scratch and the ones that are kept


class SchemaWorker:
    """It gives equal work to the two kinds of search on the schemas, as each has its domains."""

    def __init__(self, task: Task) -> None:
        self.limits = task.limits
        memory = memory_of_searches(task.limits)
        lifted = LiftedTask(task.domain, task.problem, most_actions=1 + memory // ACTION_BYTES)
        self.searches = [SchemaSearch(lifted, commits, memory // 2) for commits in (False, True)]

    @property
    def work(self) -> int:
        return sum(search.work for search in self.searches)

    @property
    def states(self) -> int:
        return sum(len(search.closed) for search in self.searches)

    @property
    def open_goals(self) -> int:
        return min(search.fewest_open_goals for search in self.searches)

    @property
    def distance(self) -> float:
        return self.open_goals

    @property
    def never_reached(self) -> np.ndarray:
        """This is [goal literals], in a STRIPS task."""
        return np.logical_and.reduce([search.never_reached for search in self.searches])

    def advance(self, work: int) -> Result | None:
        end = self.work + work
        while self.work < end:
            try:
                plan = min(self.searches, key=lambda search: search.work).step()
            except OutOfRoom as cause:
                limit = f"limits.search_nodes={self.limits.search_nodes}"
                raise OutOfRoom(f"{cause}, at {limit}") from None
            if plan is not None:
                return Result(plan, found_by=BEST_FIRST)
        return None
