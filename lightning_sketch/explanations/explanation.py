"""An explanation says why there is no plan, as data and as a few lines of text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Explanation:
    """Each claim in it is true. Goals, conditions and actions are written as in PDDL."""

    summary: str

    def __str__(self) -> str:
        return self.summary
