"""SIW_R: the sequence of IW searches that a sketch R guides."""

from functools import cache

from lightning_sketch.config.settings import Solver
from lightning_sketch.pddl.model import Atom
from lightning_sketch.planner.solving import solve
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.sketches.facts import Facts
from lightning_sketch.sketches.features import words_in
from lightning_sketch.sketches.rules import Sketch
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import serialize
from lightning_sketch.solvers.siw import closest_step, goals_gained
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree


def siw_r(
    task: Task,
    sketch: Sketch,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """SIW_R: a subgoal is a state that satisfies a rule of the sketch, or is a goal."""
    facts = Facts(task.domain, task.problem)
    reads = {name: set(words_in([feature])) for name, feature in sketch.features.items()}

    def closest(tree: Tree) -> int | None:
        before = sketch.values(facts)
        is_goal = goals_gained(task, tree) == task.open_goals(tree.root)

        @cache  # many candidates differ only in atoms that a feature does not read
        def value(name: str, added: frozenset[Atom], deleted: frozenset[Atom]) -> int:
            facts.apply(added, deleted)
            found = facts.value(sketch.features[name])
            facts.apply(deleted, added)
            return found

        for i in range(len(tree)):
            check_time()
            change = [*map(task.names, tree.difference(i))]
            after = {
                name: value(name, *(frozenset(a for a in part if a[0] in read) for part in change))
                for name, read in reads.items()
            }
            if is_goal[i] or sketch.satisfied(before, after):
                facts.apply(*change)
                return i
        return None

    solver, widths = solver or Solver(), range(min(1, sketch.width), sketch.width + 1)
    step = closest_step(task, solver, widths, closest, "satisfies a rule of the sketch")
    return solve(
        task, lambda: serialize(task, step, solver, progress, "sketch"), solver, time_limit
    )
