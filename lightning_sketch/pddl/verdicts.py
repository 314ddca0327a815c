"""A verdict says whether a plan is valid, and what it costs or where it goes wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field

MOST_IN_A_LINE = 3  # conditions, where a verdict is a part of some other message


@dataclass(frozen=True)
class FalseCondition:
    """This is a member of a precondition or of the goal that does not hold, written as PDDL."""

    text: str
    undone_by: int | None = None  # the step that last made it false; None if it never held
    values: dict[str, float | None] = field(default_factory=dict)  # that it reads; None: undefined
    instance_of: str = ""  # the universal formula, if it is an instance of one
    message: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Verdict:
    """A valid plan has a `cost`. Any other fails at a `step`, counted from 1, or else at the goal.

    The `reason` names that place, and the cause too where that is no false condition.
    """

    valid: bool
    cost: float | None = None
    step: int | None = None
    conditions: Sequence[FalseCondition] = ()
    reason: str = ""

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"The plan is valid, and costs {self.cost:.15g}."
        if not self.conditions:
            return f"The plan is invalid: {self.reason}"
        lines = [f"  {condition}" for condition in self.conditions]
        return "\n".join([f"The plan is invalid: {self.reason}:", *lines])

    @property
    def summary(self) -> str:
        """The summary says in one line where an invalid plan goes wrong."""
        causes = [str(condition) for condition in self.conditions[:MOST_IN_A_LINE]]
        if len(self.conditions) > MOST_IN_A_LINE:
            causes.append(f"and {len(self.conditions) - MOST_IN_A_LINE} more")
        return f"{self.reason}: {'; '.join(causes)}" if causes else self.reason


class InvalidPlan(Exception):
    """A plan does not solve its problem. The message says where it goes wrong."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return self.verdict.summary
