"""An explanation says why there is no plan, as data and as a few lines of text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

MOST_LISTED = 5  # names in one sentence
MOST_OBSTACLES = 3  # that the text shows for goals, and again for actions
STEPS_AT_EACH_END = 2  # of a longer chain, which is shown without its middle


@dataclass(frozen=True)
class Obstacle:
    """An obstacle is a condition that can never hold, on the nearest way to a goal or an action."""

    subject: str  # the goal, or an instance of the action
    steps: tuple[str, ...]  # actions, derived atoms and comparisons: each enables the one before
    missing: str  # the condition, which the last step needs
    cause: str = ""  # sentences on why it cannot hold, and on what may have been meant

    @property
    def kind(self) -> str:
        """This is the missing condition up to its first predicate or function."""
        return re.sub(r"(\((?!not )[a-z][^ ()]*).*", r"\1", self.missing)


@dataclass(frozen=True)
class Explanation:
    """Each claim in it is true, but a list may be incomplete. Conditions are written as in PDDL."""

    summary: str
    unreachable_goals: tuple[str, ...] = ()  # each holds in no reachable state
    goal_obstacles: tuple[Obstacle, ...] = ()  # of some of those
    inapplicable_actions: tuple[str, ...] = ()  # each applies in no reachable state
    action_obstacles: tuple[Obstacle, ...] = ()  # of some of those
    conflicting_goals: tuple[tuple[str, str], ...] = ()  # no reachable state has both of a pair
    never_reached: tuple[str, ...] = ()  # goals that held in no state that the run moved to
    notes: tuple[str, ...] = ()  # further sentences

    def __str__(self) -> str:
        details = [*self._goal_lines(), *self._action_lines(), *self.notes]
        return "\n  ".join([self.summary, *details])

    def _goal_lines(self) -> list[str]:
        """Of the obstacles that differ only in their objects, just the first is told in full."""
        by_kind: dict[str, list[Obstacle]] = {}
        for obstacle in self.goal_obstacles:
            by_kind.setdefault(obstacle.kind, []).append(obstacle)
        lines = []
        for first, *others in list(by_kind.values())[:MOST_OBSTACLES]:
            if first.steps:
                way = f"{first.subject} would come from {_chain(first.steps)}"
                lines.append(f"{way}, which needs {first.missing}.")
            elif first.subject != first.missing:
                lines.append(f"{first.subject} needs {first.missing}.")
            lines.append(first.cause)
            likewise = [f"to {other.subject} lacks {other.missing}" for other in others[:2]]
            if likewise:
                lines.append(f"Likewise, the way {', and that '.join(likewise)}.")
        return lines

    def _action_lines(self) -> list[str]:
        if not self.inapplicable_actions:
            return []
        lines = [f"Actions that can never apply: {listed(self.inapplicable_actions)}."]
        told = {obstacle.kind for obstacle in self.goal_obstacles}
        for obstacle in self.action_obstacles[:MOST_OBSTACLES]:
            cause = "" if obstacle.kind in told else obstacle.cause
            lines.append(f"  {obstacle.subject} lacks {obstacle.missing}. {cause}".rstrip())
            told.add(obstacle.kind)
        return lines


def listed(names: Sequence[str]) -> str:
    """Write the first few names, and the number of the others."""
    shown = ", ".join(names[:MOST_LISTED])
    return f"{shown} and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else shown


def some_goals(goals: Sequence[str], total: int, claim: str) -> str:
    """Write a claim about these goals, such as "can never hold"."""
    if total == 1:
        return f"the goal {goals[0]} {claim}"
    return f"{len(goals)} of {total} goals {claim}: {listed(goals)}"


def _chain(steps: Sequence[str]) -> str:
    hidden = len(steps) - 2 * STEPS_AT_EACH_END
    if hidden > 1:
        steps = [*steps[:STEPS_AT_EACH_END], f"{hidden} more", *steps[-STEPS_AT_EACH_END:]]
    return " after ".join(steps)
