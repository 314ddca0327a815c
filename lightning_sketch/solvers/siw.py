"""Classic SIW: go to the closest better state that IW(1) finds, or failing that IW(2)."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import Step, serialize
from lightning_sketch.tasks.adl import AdlTask
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree


def serialized_width(task: Task, solver: Solver, progress: bool) -> Result:
    """Classic SIW (Lipovetzky and Geffner): a subgoal is a state with fewer open goals."""

    def closest(tree: Tree) -> int | None:
        better = np.flatnonzero(goals_gained(task, tree) > 0)
        return int(better[0]) if len(better) else None

    step = closest_step(task, solver, (1, 2), closest, "has fewer open goals")
    return serialize(task, step, solver, progress, "siw")


def closest_step(
    task: Task,
    solver: Solver,
    widths: Sequence[int],
    closest: Callable[[Tree], int | None],
    wanted: str,
) -> Step:
    """The last resort counts false atoms as novel too, as a needed action may only delete."""
    search = cache(lambda k, negations: IW(task, k, symmetry=solver.symmetry, negations=negations))
    negative = [task.problem.negative, *(x.negative for x in task.domain.schemas.values())]
    needs_false = isinstance(task, AdlTask) or any(a[0] in task.fluent for x in negative for a in x)
    searches = [(width, False) for width in widths] + [(widths[-1], True)] * needs_false

    def step(state: State) -> tuple[Tree, int, None]:
        for width, negations in searches:
            tree = search(width, negations)(state)
            if (choice := closest(tree)) is not None:
                return tree, choice, None
        raise GaveUp(f"IW({widths[-1]}) reaches no state that {wanted}")

    return step


def goals_gained(task: Task, tree: Tree) -> np.ndarray:
    """[candidates]: how many fewer open goals each has than the root."""
    gain = np.zeros(2 * len(task.atoms), np.int64)  # of each possible change
    gain[task.goals] += 1
    gain[task.goals ^ 1] -= 1
    return tree.differences.totals(gain)
