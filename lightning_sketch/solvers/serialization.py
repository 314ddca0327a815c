"""The loop that SIW, SIW_R and SIW^π share: move to a subgoal, and repeat until the goal."""

from collections.abc import Callable

from lightning_sketch.clock import check_time
from lightning_sketch.errors import GaveUp
from lightning_sketch.progress import bar
from lightning_sketch.settings import Solver
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.tree import Tree

# From a state to its IW tree, the chosen candidate and its probability. It may raise `GaveUp`.
Step = Callable[[State], tuple[Tree, int, float | None]]


def serialize(task: Task, step: Step, solver: Solver, progress: bool) -> Result:
    state, goals, subgoals = task.init, len(task.goals), list[Subgoal]()
    max_calls = solver.max_calls or 100 + 10 * (len(task.objects) + goals)
    try:
        with bar("Solving", total=goals, unit="goal", disable=not progress) as reached:
            while open_goals := task.open_goals(state):
                reached.update(goals - open_goals - reached.n)
                check_time()
                if len(subgoals) == max_calls:
                    raise GaveUp(f"no goal after solver.max_calls={max_calls} subgoals")
                tree, choice, probability = step(state)
                state = tree.state(choice)
                subgoals.append(Subgoal.of(tree, choice, probability))
    except GaveUp as cause:
        return Result.gave_up(cause, subgoals)
    return Result.through(subgoals)
