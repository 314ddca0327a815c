"""Classic SIW (Lipovetzky and Geffner): IW(1), or else IW(2), to a state with fewer open goals."""

from functools import cache

import numpy as np

from lightning_sketch.errors import GaveUp
from lightning_sketch.planning.iw import IW, Tree
from lightning_sketch.planning.serialization import Result, serialize
from lightning_sketch.planning.task import State, Task
from lightning_sketch.settings import Solver


def siw(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    solver = solver or Solver()
    search = cache(lambda width: IW(task, width, symmetry=solver.symmetry))

    def step(state: State) -> tuple[Tree, int, None]:
        for width in 1, 2:
            tree = search(width)(state)
            gain = np.zeros(2 * len(task.atoms), np.int64)  # in goals, of each possible change
            for atoms, sign in (task.positive, 1), (task.negative, -1):
                gain[2 * atoms + 1] += sign
                gain[2 * atoms] -= sign
            better = np.flatnonzero(np.diff(np.append(0, gain[tree.changes].cumsum())[tree.start]) > 0)
            if len(better):
                return tree, int(better[0]), None
        raise GaveUp("IW(2) reaches no state with fewer open goals")

    return serialize(task, lambda: step, solver, time_limit, progress)
