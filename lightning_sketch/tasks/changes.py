"""A task with another start or goal. It shares the grounding wherever that is known to be right.

A grounding has only what can follow from the start that it was made for, and it takes the static
atoms and the fixed values for granted. So a change to those, or an atom that the grounding
lacks, grounds the new problem afresh.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from lightning_sketch.pddl.edits import basic_atoms, listed_actions, with_goal, with_values
from lightning_sketch.pddl.expressions import Term
from lightning_sketch.pddl.model import Action, Atom, Problem, is_numeric
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.pddl.simulation import Simulation
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.actions import ListedActions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import EMPTY
from lightning_sketch.tasks.loading import make_task
from lightning_sketch.tasks.naming import NotAState, completed
from lightning_sketch.tasks.task import Task


def changed(task: Task, add: Any, delete: Any, goal: Any, values: Any) -> Task:
    """As in an action's effects, an atom that is both added and deleted stays true."""
    domain = task.domain
    problem = task.problem
    added = basic_atoms(domain, problem, add, "add")
    deleted = set(basic_atoms(domain, problem, delete, "delete")).difference(added)
    if values is not None:
        problem = with_values(domain, problem, values)
    if goal is not None:
        problem = with_goal(domain, problem, goal, task.limits)
    kept = [atom for atom in problem.init if atom not in deleted]
    return _task_of(task, replace(problem, init=tuple(dict.fromkeys([*kept, *added]))))


def after(task: Task, actions: Any) -> Task:
    """The actions are taken in the lifted model, so that a refusal can name what they lack."""
    steps = listed_actions(actions, f"{task.problem.file}: cannot take")
    world = Simulation(task.domain, task.problem)
    for action in steps:
        if not world.take(action):
            raise InputError(f"{task.problem.file}: {_why_stuck(task, steps)}")
    return _task_of(task, world.as_problem(), is_reached=True)


def _why_stuck(task: Task, steps: list[Action]) -> str:
    try:
        check_plan(task.domain, task.problem, steps)
    except InvalidPlan as fault:
        if fault.verdict.step is not None:
            return str(fault)
    return "the actions can be taken only if some are read as a later action of their name"


def _task_of(task: Task, problem: Problem, is_reached: bool = False) -> Task:
    """A start that `is_reached` by actions has no fixed value changed."""
    return _sharing(task, problem, is_reached) or make_task(task.domain, problem, task.limits)


def _sharing(task: Task, problem: Problem, is_reached: bool) -> Task | None:
    """Return the problem as a task with the same grounding, or None if that may not fit it."""
    is_any_numeric = task.is_numeric or is_numeric(task.domain, problem)
    if is_any_numeric and problem.goal != task.problem.goal:
        return None
    if not _takes_values(task, problem, is_reached):
        return None
    state = _start(task, problem)
    if state is None:
        return None
    moved = task.moved(problem, state)
    if problem.goal == task.problem.goal:
        return moved

    must_be_true = _numbers(task, problem.positive)
    must_be_false = _numbers(task, problem.negative)
    if problem.conditions or must_be_true is None or must_be_false is None:
        return None
    goals = np.concatenate([2 * must_be_true + 1, 2 * must_be_false])
    return replace(moved, goal_literals=goals, goal_leaves=EMPTY.reshape(0, 2), origin=None)


def _takes_values(task: Task, problem: Problem, is_reached: bool) -> bool:
    """Tell whether the fixed values are the same, and the others keep an exact task exact."""
    old = task.problem.values
    changed = {term for term, _ in old.items() ^ problem.values.items()}
    if not (changed.issubset(task.facts.variables) or (is_reached and task.is_numeric)):
        return False
    if not task.facts.variables or not task.is_exact:
        return True
    precision = task.actions.grounding().numbers.precision
    values = _values(task, problem).values()
    scale = int(precision.scale)
    return all(abs(value) <= precision.largest and value * scale % 1 == 0 for value in values)


def _values(task: Task, problem: Problem) -> dict[Term, Any]:
    return {term: problem.values[term] for term in task.facts.variables if term in problem.values}


def _start(task: Task, problem: Problem) -> State | None:
    """Return the problem's start as a state of the task, or None if its grounding rules it out."""
    old = set(task.problem.init)
    new = set(problem.init)
    to_add = _numbers(task, sorted(new - old))
    to_delete = _numbers(task, old - new)
    if to_add is None or to_delete is None:
        return None
    true = task.truth(task.init)
    true[to_add] = True
    true[to_delete] = False
    if true[task.unreachable].any():
        return None
    if not isinstance(task.actions, ListedActions):  # STRIPS has nothing to derive
        return np.flatnonzero(true)
    try:
        return completed(task.actions, true, _values(task, problem))
    except NotAState:
        return None


def _numbers(task: Task, atoms: Collection[Atom]) -> np.ndarray | None:
    """Return the atoms' numbers, or None if one has none, as it is static or never true."""
    if not task.domain.fluent.issuperset(atom[0] for atom in atoms):
        return None
    numbers = task.facts.numbers(task.symbols.rows(atoms))
    return None if (numbers < 0).any() else numbers
