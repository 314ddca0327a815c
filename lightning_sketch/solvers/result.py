"""What a solver returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lightning_sketch.explanations.explanation import Explanation
from lightning_sketch.pddl.expressions import Term
from lightning_sketch.pddl.model import Action, Atom
from lightning_sketch.pddl.timed.plans import TimedAction
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, Unsolvable
from lightning_sketch.width.tree import Tree

# The values of `found_by` for the parts of a policy's solver
POLICY, BACKTRACKING, BEST_FIRST = "policy", "backtracking", "best-first"

_STATUS_OF_CAUSE: dict[type[GaveUp] | None, str] = {
    Unsolvable: "unsolvable",
    OutOfTime: "time limit",
    OutOfRoom: "memory limit",
}


@dataclass(frozen=True)
class Subgoal:
    actions: list[Action]  # from the previous subgoal
    added: list[Atom]
    deleted: list[Atom]
    candidates: int
    probability: float | None  # under the policy, if a policy chose it
    values: dict[Term, float] = field(default_factory=dict)  # the new ones, of those that changed
    old_values: dict[Term, float] = field(default_factory=dict)  # of those, where they had one

    @classmethod
    def of(cls, tree: Tree, choice: int, probability: float | None) -> "Subgoal":
        task = tree.task
        added, deleted = (task.symbols.names(task.atoms[x]) for x in tree.difference(choice))
        subgoal = cls(tree.path(choice), added, deleted, len(tree), probability)
        if not task.facts.variables:
            return subgoal
        before = task.values(tree.root)
        after = task.values(tree.state(choice))
        values = {term: value for term, value in after.items() if value != before.get(term)}
        old_values = {term: before[term] for term in values if term in before}
        return replace(subgoal, values=values, old_values=old_values)


@dataclass(frozen=True)
class Result:
    """This is a plan, or the `reason` why there is none. The planner adds `kept` and `cost`."""

    plan: list[Action] | None
    subgoals: list[Subgoal] = field(default_factory=list)
    kept: list[bool] = field(default_factory=list)  # the subgoals' actions that elimination left
    cost: float | None = None
    reason: str = ""
    cause: type[GaveUp] | None = None  # of giving up
    found_by: str = ""  # the search that found the plan
    had_policy: bool = False
    history: list[tuple[float, float]] = field(default_factory=list)  # seconds and costs
    optimal: bool = False  # whether improvement has proved that no plan costs less
    explanation: Explanation | None = None  # of why there is no plan, where anything is known
    timed_plan: list[TimedAction] | None = None  # the plan as scheduled, if actions are durative

    @classmethod
    def through(cls, subgoals: list[Subgoal], found_by: str) -> "Result":
        plan = [action for subgoal in subgoals for action in subgoal.actions]
        return cls(plan, subgoals, found_by=found_by)

    @classmethod
    def gave_up(cls, cause: GaveUp, subgoals: Sequence[Subgoal] = ()) -> "Result":
        verdict = "unsolvable" if isinstance(cause, Unsolvable) else "gave up"
        return cls(None, list(subgoals), reason=f"{verdict}: {cause}", cause=type(cause))

    @classmethod
    def unsolvable(cls, explanation: Explanation, subgoals: Sequence[Subgoal] = ()) -> "Result":
        result = cls.gave_up(Unsolvable(explanation.summary), subgoals)
        return replace(result, explanation=explanation)

    @property
    def solved(self) -> bool:
        return self.plan is not None

    @property
    def status(self) -> str:
        """This is "solved", "unsolvable", "time limit", "memory limit" or "gave up"."""
        return "solved" if self.solved else _STATUS_OF_CAUSE.get(self.cause, "gave up")

    @property
    def backtracked(self) -> bool:
        """This tells whether the plan took more than the policy's greedy run."""
        return self.had_policy and self.found_by in (BACKTRACKING, BEST_FIRST)
