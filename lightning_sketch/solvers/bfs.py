"""Breadth-first search, which is optimal in length."""

import math

import numpy as np

from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, Unsolvable
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.plans import survives_rounding
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import Space

ATOMS_PER_NODE = 512  # a longer state counts as several nodes, so that the limit bounds memory


def breadth_first(task: Task, progress: bool) -> Result:
    space = Space(IW(task, 0))
    chunks = space.expand(0)
    limit = task.limits.search_nodes
    nodes_per_state = math.ceil((space.atoms + 1) / ATOMS_PER_NODE)
    parents = [np.array([-1])]
    tested = 0
    expanded = 0
    with bar("Searching", unit=" states", disable=not progress) as shown:
        while True:
            for goal in tested + np.flatnonzero(space.is_goal(tested)):
                plan = _path(space, np.concatenate(parents), int(goal))
                if survives_rounding(task, plan):
                    return Result(plan, found_by="bfs")
            tested = len(space)
            shown.update(tested - shown.n)
            check_time()
            if tested * nodes_per_state > limit:
                raise OutOfRoom(f"the search needs more than limits.search_nodes={limit}")
            chunk = next(chunks, None)
            if chunk is None and (space.has_overflowed or not task.is_exact):
                raise GaveUp("it ran out of states, which proves nothing as it rounded values")
            if chunk is None:
                raise Unsolvable(f"no goal among all {tested} states")
            sources = np.repeat(expanded + np.arange(len(chunk.sizes)), chunk.sizes)
            numbers, first_met = np.unique(chunk.successors, return_index=True)
            parents.append(sources[first_met[numbers >= tested]])
            expanded += len(chunk.sizes)


def _path(space: Space, parents: np.ndarray, number: int) -> list[Action]:
    plan: list[Action] = []
    while number:
        parent = parents[number]
        tree = space.iw(space.state(parent))
        plan += tree.path(space.successors(parent, tree).tolist().index(number))
        number = parent
    return plan[::-1]
