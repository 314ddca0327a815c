"""What a solver returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lightning_sketch.pddl.model import Action, Atom
from lightning_sketch.runtime.errors import GaveUp, Unsolvable
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.tree import Tree


@dataclass(frozen=True)
class Subgoal:
    actions: list[Action]  # from the previous subgoal
    added: list[Atom]
    deleted: list[Atom]
    candidates: int  # 0 for a stretch that the best-first search found
    probability: float | None  # under the policy, if a policy chose it

    @classmethod
    def of(cls, tree: Tree, choice: int, probability: float | None) -> "Subgoal":
        added, deleted = map(tree.task.names, tree.difference(choice))
        return cls(tree.path(choice), added, deleted, len(tree), probability)

    @classmethod
    def between(cls, task: Task, before: State, after: State, actions: list[Action]) -> "Subgoal":
        added, deleted = np.setdiff1d(after, before), np.setdiff1d(before, after)
        return cls(actions, task.names(added), task.names(deleted), 0, None)


@dataclass(frozen=True)
class Result:
    """A plan, or the `reason` why there is none. `planner.solve` adds `kept` and `cost`."""

    plan: list[Action] | None
    subgoals: list[Subgoal] = field(default_factory=list)
    kept: list[bool] = field(default_factory=list)  # which of the subgoals' actions are in `plan`
    cost: float | None = None
    reason: str = ""
    cause: type[GaveUp] | None = None  # of giving up
    found_by: str = ""  # the search that found the plan
    backtracked: bool = False  # whether a policy's greedy run was not enough
    history: list[tuple[float, float]] = field(default_factory=list)  # seconds and costs
    optimal: bool = False  # whether improvement has proved that no plan costs less

    @classmethod
    def through(cls, subgoals: list[Subgoal], found_by: str = "") -> "Result":
        return cls(
            [action for subgoal in subgoals for action in subgoal.actions],
            subgoals,
            found_by=found_by,
        )

    @classmethod
    def gave_up(cls, cause: GaveUp, subgoals: Sequence[Subgoal] = ()) -> "Result":
        verdict = "unsolvable" if isinstance(cause, Unsolvable) else "gave up"
        return cls(None, list(subgoals), reason=f"{verdict}: {cause}", cause=type(cause))

    @property
    def solved(self) -> bool:
        return self.plan is not None
