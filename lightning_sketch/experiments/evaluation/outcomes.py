"""These records say what a problem is allowed, and how it ended."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from lightning_sketch.solvers.result import Result


class Status(StrEnum):
    """A status says how a problem ended, in the words of results.csv."""

    SOLVED = "solved"
    NO_PLAN = "no plan"  # the search ended by itself, with or without a proof
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"
    TOO_LARGE = "too large"
    BAD_INPUT = "bad input"
    CRASHED = "crashed"


@dataclass(frozen=True)
class Outcome:
    """An outcome says how one problem ended, and with which result."""

    file: Path
    status: Status
    seconds: float  # for reading the problem, grounding, search, elimination and replay
    result: Result
    warnings: dict[str, str] = field(default_factory=dict)
    has_metric: bool = False  # or else the plan's cost is its length


@dataclass(frozen=True)
class Allowance:
    """An allowance has the limits for each problem, and says how many problems run at once."""

    seconds: float | None = None
    gigabytes: float | None = 8
    jobs: int = 1
    anytime: bool = False  # the search takes `on_plan`, and its latest plan stands however it ends
