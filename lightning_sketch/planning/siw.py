"""The searches that need no learning: classic SIW, and SIW_R for a written sketch R.

Both go to the closest acceptable state that IW(1) finds, or failing that IW(2).
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lightning_sketch.errors import GaveUp
from lightning_sketch.planning.features import Facts
from lightning_sketch.planning.iw import IW, Tree
from lightning_sketch.planning.serialization import Result, Step, serialize
from lightning_sketch.planning.sketch import Sketch
from lightning_sketch.planning.task import State, Task
from lightning_sketch.settings import Solver


def siw(
    task: Task,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """Classic SIW (Lipovetzky and Geffner): a subgoal is a state with fewer open goals."""

    def closest(tree: Tree) -> int | None:
        better = np.flatnonzero(_goals_gained(task, tree) > 0)
        return int(better[0]) if len(better) else None

    solver = solver or Solver()
    step = _closest_step(task, solver, (1, 2), closest, "has fewer open goals")
    return serialize(task, lambda: step, solver, time_limit, progress)


def siw_r(
    task: Task,
    sketch: Sketch,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """SIW_R: a subgoal is a state that satisfies a rule of the sketch, or is a goal."""
    facts = Facts(task.problem)

    def closest(tree: Tree) -> int | None:
        before, is_goal = (
            sketch.values(facts),
            _goals_gained(task, tree) == task.open_goals(tree.root),
        )
        for i in range(len(tree)):
            added, deleted = map(task.names, tree.difference(i))
            facts.apply(added, deleted)
            if is_goal[i] or sketch.satisfied(before, sketch.values(facts)):
                return i
            facts.apply(deleted, added)
        return None

    solver, widths = solver or Solver(), range(min(1, sketch.width), sketch.width + 1)
    step = _closest_step(task, solver, widths, closest, "satisfies a rule of the sketch")
    return serialize(task, lambda: step, solver, time_limit, progress)


def _closest_step(
    task: Task,
    solver: Solver,
    widths: Sequence[int],
    closest: Callable[[Tree], int | None],
    wanted: str,
) -> Step:
    search = cache(lambda width: IW(task, width, symmetry=solver.symmetry))

    def step(state: State) -> tuple[Tree, int, None]:
        for width in widths:
            tree = search(width)(state)
            if (choice := closest(tree)) is not None:
                return tree, choice, None
        raise GaveUp(f"IW({widths[-1]}) reaches no state that {wanted}")

    return step


def _goals_gained(task: Task, tree: Tree) -> np.ndarray:
    """[candidates]: how many fewer open goals each has than the root."""
    gain = np.zeros(2 * len(task.atoms), np.int64)  # of each possible change
    for atoms, sign in (task.positive, 1), (task.negative, -1):
        gain[2 * atoms + 1] += sign
        gain[2 * atoms] -= sign
    return np.diff(np.append(0, gain[tree.changes].cumsum())[tree.start])
