"""The loop that SIW, SIW_R and SIW^π share: move to a subgoal, and repeat until the goal."""

from collections.abc import Callable
from typing import NamedTuple

from tqdm import tqdm

from lightning_sketch.config.settings import Solver
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.progress import bar
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree


class Jump(NamedTuple):
    tree: Tree
    choice: int  # the candidate that is the next subgoal
    probability: float | None = None  # under the policy, if a policy chose it


Step = Callable[[State], Jump]  # it may raise `GaveUp`


class Run:
    """This is a sequence of subgoals under way. It is over when no goal is open."""

    def __init__(self, task: Task, step: Step, solver: Solver, start: State | None = None) -> None:
        self.task = task
        self.step = step
        self.states = [task.init if start is None else start]
        self.subgoals: list[Subgoal] = []
        self.actions: list[Action] = []
        self.open_goals = task.open_goals(self.states[0])
        self.never_reached = task.is_open_goal(self.states[0])  # [goal literals]
        self.max_calls = solver.max_calls or default_max_calls(task)

    def advance(self) -> None:
        """Move to the next subgoal, unless the run is over."""
        if not self.open_goals:
            return
        if len(self.subgoals) == self.max_calls:
            raise GaveUp(f"no goal after solver.max_calls={self.max_calls} subgoals")
        check_time()
        tree, choice, probability = self.step(self.states[-1])
        self.states.append(tree.state(choice))
        self.subgoals.append(Subgoal.of(tree, choice, probability))
        self.actions += self.subgoals[-1].actions
        is_open = self.task.is_open_goal(self.states[-1])
        self.open_goals = int(is_open.sum())
        self.never_reached &= is_open


def default_max_calls(task: Task) -> int:
    """Return the number of subgoals after which a run has surely lost its way."""
    return 100 + 10 * size_of(task)


def size_of(task: Task) -> int:
    """Count the objects and the goals. One numeric goal may need any number of subgoals, though."""
    size = len(task.objects) + len(task.goal_literals)
    if task.facts.variables:
        relaxation = Relaxation(task.relevant_actions.grounding(), len(task.atoms))
        plan = relaxation.plan(task.init, task.goal_literals)
        size += plan.length if plan else 0
    return size


def goal_bar(task: Task, progress: bool) -> tqdm:
    return bar("Solving", total=len(task.goal_literals), unit="goal", disable=not progress)


def serialize(task: Task, step: Step, solver: Solver, progress: bool, name: str) -> Result:
    """Run from the start to the goal, and say that `name` found the plan."""
    run = Run(task, step, solver)
    try:
        with goal_bar(task, progress) as reached:
            while run.open_goals:
                run.advance()
                reached.update(reached.total - run.open_goals - reached.n)
    except GaveUp as cause:
        return Result.gave_up(cause, run.subgoals)
    return Result.through(run.subgoals, name)
