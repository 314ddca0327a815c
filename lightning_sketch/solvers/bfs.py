"""Breadth-first search, which is optimal in length."""

import numpy as np

from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import Space

WORDS_PER_NODE = 8  # a longer state counts as several nodes, so that the limit bounds memory


def breadth_first(task: Task, progress: bool) -> Result:
    space = Space(IW(task, 0))
    chunks = space.expand(0)
    limit, weight = task.limits.search_nodes, -(-space.words // WORDS_PER_NODE)
    parents, known, expanded = [np.array([-1])], 0, 0
    with bar("Searching", unit=" states", disable=not progress) as states:
        while not len(goals := np.flatnonzero(space.is_goal(known))):
            known = len(space)
            states.update(known - states.n)
            check_time()
            if known * weight > limit:
                raise OutOfRoom(f"the search needs more than limits.search_nodes={limit}")
            if (chunk := next(chunks, None)) is None:
                raise Unsolvable(f"no goal among all {known} states")
            sources = np.repeat(expanded + np.arange(len(chunk.sizes)), chunk.sizes)
            numbers, first = np.unique(chunk.successors, return_index=True)
            parents.append(sources[first[numbers >= known]])
            expanded += len(chunk.sizes)
    return Result(_path(space, np.concatenate(parents), known + int(goals[0])), found_by="bfs")


def _path(space: Space, parent: np.ndarray, number: int) -> list[Action]:
    plan: list[Action] = []
    while number:
        target, number = number, parent[number]
        tree = space.iw(space.state(number))
        plan += tree.path(space.successors(number, tree).tolist().index(target))
    return plan[::-1]
