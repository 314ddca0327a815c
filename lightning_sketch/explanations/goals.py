"""The ground task's literals in words, and the goals that a run has never reached."""

from functools import cached_property

import numpy as np

from lightning_sketch.explanations.comparisons import show_ground_comparison
from lightning_sketch.explanations.explanation import Explanation, some_goals
from lightning_sketch.kernels.arrays import NONE, Lists
from lightning_sketch.pddl.model import show
from lightning_sketch.tasks.task import Task

LONGEST = 120  # characters of a formula
DEEPEST = 3  # levels of a formula that are written out
WIDEST = 4  # members of a conjunction or a disjunction that are


class LiteralWriter:
    """It writes a hidden atom as the ground formula that the atom stands for."""

    def __init__(self, task: Task) -> None:
        self.task = task

    def __call__(self, literal: int) -> str:
        return shortened(self._literal(literal, DEEPEST))

    @cached_property
    def _definers(self) -> Lists:
        return self.task.actions.grounding().definers(len(self.task.atoms))

    def _literal(self, literal: int, depth: int) -> str:
        atom = literal >> 1
        names = self.task.symbols.names(self.task.atoms[atom : atom + 1])
        text = show(names[0]) if names else self._definition(atom, depth)
        return text if literal & 1 else f"(not {text})"

    def _definition(self, atom: int, depth: int) -> str:
        variables = self.task.facts.variables
        if variables:
            numbers = self.task.actions.grounding().numbers
            if numbers.comparison_of[atom] != NONE:
                return show_ground_comparison(numbers, variables, numbers.comparison_of[atom])
        if self.task.is_strips or not depth or not len(self._definers.of(atom)):
            return "(...)"
        preconditions = self.task.actions.grounding().preconditions
        cases = []
        for rule in self._definers.of(atom)[: WIDEST + 1]:
            conditions = preconditions.of(rule)[: WIDEST + 1]
            cases.append(_joined("and", [self._literal(x, depth - 1) for x in conditions]))
        return _joined("or", cases)


def shortened(formula: str) -> str:
    return formula if len(formula) <= LONGEST else f"{formula[:LONGEST].rpartition(' ')[0]} ...)"


def never_reached(task: Task, is_unmet: np.ndarray) -> Explanation:
    """Name the goals that held in none of a run's states. `is_unmet` is [goal literals]."""
    goals = tuple(map(LiteralWriter(task), task.goal_literals[is_unmet]))
    has_equation = any(each.operator == "=" for each in task.problem.goal.comparisons)
    if not goals and has_equation:  # Each of its two bounds is a goal literal of its own.
        return Explanation("the goal was never reached as a whole")
    if not goals:
        return Explanation("each goal was reached, but never all together")
    claim = "was never reached" if len(goals) == 1 else "were never reached"
    return Explanation(some_goals(goals, len(is_unmet), claim), never_reached=goals)


def _joined(connective: str, members: list[str]) -> str:
    if len(members) > WIDEST:
        members = [*members[:WIDEST], "..."]
    return members[0] if len(members) == 1 else show((connective, *members))
