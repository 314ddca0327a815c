"""SIW_R: the sequence of IW searches that a sketch R guides."""

from lightning_sketch.search.iw import Tree
from lightning_sketch.search.serialization import Result, serialize
from lightning_sketch.search.siw import closest_step, goals_gained
from lightning_sketch.search.task import Task
from lightning_sketch.settings import Solver
from lightning_sketch.sketches.features import Facts
from lightning_sketch.sketches.rules import Sketch


def siw_r(
    task: Task,
    sketch: Sketch,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """SIW_R: a subgoal is a state that satisfies a rule of the sketch, or is a goal."""
    facts = Facts(task.domain, task.problem)

    def closest(tree: Tree) -> int | None:
        before, is_goal = (
            sketch.values(facts),
            goals_gained(task, tree) == task.open_goals(tree.root),
        )
        for i in range(len(tree)):
            added, deleted = map(task.names, tree.difference(i))
            facts.apply(added, deleted)
            if is_goal[i] or sketch.satisfied(before, sketch.values(facts)):
                return i
            facts.apply(deleted, added)
        return None

    solver, widths = solver or Solver(), range(min(1, sketch.width), sketch.width + 1)
    step = closest_step(task, solver, widths, closest, "satisfies a rule of the sketch")
    return serialize(task, step, solver, time_limit, progress)
