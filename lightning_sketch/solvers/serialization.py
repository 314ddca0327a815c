"""The loop that SIW, SIW_R and SIW^π share: move to a subgoal, and repeat until the goal."""

from collections.abc import Callable, Iterator

from tqdm import tqdm

from lightning_sketch.config.settings import Solver
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.tree import Tree

# From a state to its IW tree, the chosen candidate and its probability. It may raise `GaveUp`.
Step = Callable[[State], tuple[Tree, int, float | None]]


def follow(
    task: Task, step: Step, solver: Solver, start: State | None = None
) -> Iterator[tuple[Subgoal, int]]:
    """Each subgoal with its open goals, until the goal or `GaveUp`."""
    open_goals = task.open_goals(state := task.init if start is None else start)
    max_calls = solver.max_calls or 100 + 10 * (len(task.objects) + len(task.goals))
    for _ in range(max_calls):
        if not open_goals:
            return
        check_time()
        tree, choice, probability = step(state)
        open_goals = task.open_goals(state := tree.state(choice))
        yield Subgoal.of(tree, choice, probability), open_goals
    if open_goals:
        raise GaveUp(f"no goal after solver.max_calls={max_calls} subgoals")


def goal_bar(task: Task, progress: bool) -> tqdm:
    return bar("Solving", total=len(task.goals), unit="goal", disable=not progress)


def serialize(task: Task, step: Step, solver: Solver, progress: bool, name: str) -> Result:
    subgoals, goals = list[Subgoal](), len(task.goals)
    try:
        with goal_bar(task, progress) as reached:
            for subgoal, open_goals in follow(task, step, solver):
                subgoals.append(subgoal)
                reached.update(goals - open_goals - reached.n)
    except GaveUp as cause:
        return Result.gave_up(cause, subgoals)
    return Result.through(subgoals, name)
