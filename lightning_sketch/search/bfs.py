"""Breadth-first search: optimal in length, and the one search that can prove a task unsolvable."""

import numpy as np

from lightning_sketch.errors import GaveUp
from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.progress import bar
from lightning_sketch.search.iw import IW
from lightning_sketch.search.serialization import Deadline, Result
from lightning_sketch.search.space import Explorer
from lightning_sketch.search.task import Task

WORDS_PER_NODE = 8  # a longer state counts as several nodes, so that the limit bounds memory


def bfs(task: Task, time_limit: float | None = None, progress: bool = False) -> Result:
    deadline, explorer = Deadline(time_limit), Explorer(IW(task, 0))
    limit, weight = task.limits.search_nodes, -(-explorer.words // WORDS_PER_NODE)
    parents, known, expanded = [np.array([-1])], 0, 0
    chunks = explorer.expand(0)
    try:
        with bar("Searching", unit=" states", disable=not progress) as states:
            while not len(goals := np.flatnonzero(explorer.is_goal(known))):
                known = len(explorer.states)
                states.update(known - states.n)
                deadline.check()
                if known * weight > limit:
                    raise GaveUp(f"the search needs more than limits.search_nodes={limit}")
                if (chunk := next(chunks, None)) is None:
                    return Result(None, reason=f"unsolvable: no goal among all {known} states")
                sizes, successors, _ = chunk
                sources = np.repeat(expanded + np.arange(len(sizes)), sizes)
                numbers, first = np.unique(successors, return_index=True)
                parents.append(sources[first[numbers >= known]])
                expanded += len(sizes)
    except GaveUp as cause:
        return Result(None, reason=f"gave up: {cause}")
    plan = _path(explorer, np.concatenate(parents), known + int(goals[0]))
    return Result(plan, cost=check_plan(task.domain, task.problem, plan))


def _path(explorer: Explorer, parent: np.ndarray, number: int) -> list[Action]:
    plan: list[Action] = []
    while number:
        target, number = explorer.state(number), parent[number]
        tree = explorer.iw(explorer.state(number))
        plan += tree.path(
            next(i for i in range(len(tree)) if np.array_equal(tree.state(i), target))
        )
    return plan[::-1]
