"""The loop that SIW, SIW_R and SIW^π share: move to a subgoal, and repeat until the goal."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import compress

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


@dataclass(frozen=True)
class Result:
    """The outcome of a search. `plan` has been replayed; without one, `reason` says why."""

    plan: list[Action] | None
    subgoals: list[Subgoal] = field(default_factory=list)
    kept: list[bool] = field(default_factory=list)  # which of the subgoals' actions are in `plan`
    cost: float | None = None
    reason: str = ""

    @property
    def solved(self) -> bool:
        return self.plan is not None


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self.end = math.inf if seconds is None else time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self.end:
            raise GaveUp("the time limit passed")


# From a state to its IW tree, the chosen candidate and its probability. It may raise `GaveUp`.
Step = Callable[[State], tuple[Tree, int, float | None]]


def serialize(
    task: Task,
    make_step: Callable[[], Step],
    solver: Solver,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """`make_step` is called here so that grounding counts towards the time and may give up."""
    deadline = Deadline(time_limit)
    goals = len(task.positive) + len(task.negative)
    max_calls = solver.max_calls or 100 + 10 * (len(task.objects) + goals)
    state = task.init
    subgoals: list[Subgoal] = []
    try:
        step = make_step()
        with bar("Solving", total=goals, unit="goal", disable=not progress) as reached:
            while open_goals := task.open_goals(state):
                reached.update(goals - open_goals - reached.n)
                deadline.check()
                if len(subgoals) == max_calls:
                    raise GaveUp(f"no goal after solver.max_calls={max_calls} subgoals")
                tree, choice, probability = step(state)
                added, deleted = map(task.names, tree.difference(choice))
                subgoals.append(Subgoal(tree.path(choice), added, deleted, len(tree), probability))
                state = tree.state(choice)
    except GaveUp as cause:
        return Result(None, subgoals, reason=f"gave up: {cause}")

    plan = [action for subgoal in subgoals for action in subgoal.actions]
    kept = [True] * len(plan)
    if solver.eliminate:
        kept = eliminate_actions(task.domain, task.problem, plan)
        plan = list(compress(plan, kept))
    return Result(plan, subgoals, kept, check_plan(task.domain, task.problem, plan))
