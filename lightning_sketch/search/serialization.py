"""The loop that SIW, SIW_R and SIW^π share: move to a subgoal, and repeat until the goal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import compress

from lightning_sketch.clock import check_time, within
from lightning_sketch.errors import GaveUp
from lightning_sketch.pddl.model import Action, Atom
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.progress import bar
from lightning_sketch.search.elimination import eliminate_actions
from lightning_sketch.search.iw import Tree
from lightning_sketch.search.task import State, Task
from lightning_sketch.settings import Solver


@dataclass(frozen=True)
class Subgoal:
    actions: list[Action]  # from the previous subgoal
    added: list[Atom]
    deleted: list[Atom]
    candidates: int
    probability: float | None  # under the policy, if a policy chose it

    @classmethod
    def of(cls, tree: Tree, choice: int, probability: float | None) -> "Subgoal":
        added, deleted = map(tree.search.task.names, tree.difference(choice))
        return cls(tree.path(choice), added, deleted, len(tree), probability)


@dataclass(frozen=True)
class Result:
    """The outcome of a search. `plan` has been replayed; without one, `reason` says why."""

    plan: list[Action] | None
    subgoals: list[Subgoal] = field(default_factory=list)
    kept: list[bool] = field(default_factory=list)  # which of the subgoals' actions are in `plan`
    cost: float | None = None
    reason: str = ""
    backtracked: bool = False  # whether a policy's greedy run was not enough

    @property
    def solved(self) -> bool:
        return self.plan is not None


# From a state to its IW tree, the chosen candidate and its probability. It may raise `GaveUp`.
Step = Callable[[State], tuple[Tree, int, float | None]]


def serialize(
    task: Task, step: Step, solver: Solver, time_limit: float | None, progress: bool
) -> Result:
    subgoals: list[Subgoal] = []
    try:
        with within(time_limit):
            for subgoal, _ in follow(task, step, solver, progress):
                subgoals.append(subgoal)
            return finish(task, subgoals, solver)
    except GaveUp as cause:
        return Result(None, subgoals, reason=f"gave up: {cause}")


def follow(
    task: Task, step: Step, solver: Solver, progress: bool
) -> Iterator[tuple[Subgoal, State]]:
    """Each subgoal with its state, until the goal or `GaveUp`."""
    state, goals, calls = task.init, len(task.goals), 0
    max_calls = solver.max_calls or 100 + 10 * (len(task.objects) + goals)
    with bar("Solving", total=goals, unit="goal", disable=not progress) as reached:
        while open_goals := task.open_goals(state):
            reached.update(goals - open_goals - reached.n)
            check_time()
            if calls == max_calls:
                raise GaveUp(f"no goal after solver.max_calls={max_calls} subgoals")
            tree, choice, probability = step(state)
            state, calls = tree.state(choice), calls + 1
            yield Subgoal.of(tree, choice, probability), state


def finish(task: Task, subgoals: list[Subgoal], solver: Solver) -> Result:
    """The result for subgoals that reach the goal: their plan, shortened and replayed."""
    plan = [action for subgoal in subgoals for action in subgoal.actions]
    kept = [True] * len(plan)
    if solver.eliminate:
        kept = eliminate_actions(task, plan)
        plan = list(compress(plan, kept))
    return Result(plan, subgoals, kept, check_plan(task.domain, task.problem, plan))
