"""Classic SIW: go to the closest better state that IW(1) finds, or failing that IW(2)."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import Jump, Step, serialize
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree


def serialized_width(task: Task, solver: Solver, progress: bool) -> Result:
    """Run SIW (Lipovetzky and Geffner), in which a subgoal is a state with fewer open goals."""

    def closest(tree: Tree) -> int | None:
        better = np.flatnonzero(tree.goals_gained() > 0)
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
    """Make a step that tries each width in turn, until `closest` finds a subgoal in its tree."""
    searches = [(width, False) for width in widths]
    if _needs_false_atoms(task):  # an action that only deletes is never novel otherwise
        searches.append((widths[-1], True))

    @cache
    def iw(width: int, negations: bool) -> IW:
        return IW(task, width, symmetry=solver.symmetry, negations=negations)

    def step(state: State) -> Jump:
        for width, negations in searches:
            tree = iw(width, negations)(state)
            choice = closest(tree)
            if choice is not None:
                return Jump(tree, choice)
        raise GaveUp(f"IW({widths[-1]}) reaches no state that {wanted}")

    return step


def _needs_false_atoms(task: Task) -> bool:
    negative = [*task.problem.negative, *(x for schema in task.schemas for x in schema.negative)]
    return not task.is_strips or any(atom[0] in task.symbols.fluent for atom in negative)
