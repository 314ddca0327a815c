"""Goals that can never hold even if deletes are ignored, and actions that can never apply."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lightning_sketch.explanations.conditions import Achiever, show_condition
from lightning_sketch.explanations.explanation import (
    MOST_OBSTACLES,
    Explanation,
    Obstacle,
    some_goals,
)
from lightning_sketch.explanations.fixed_point import FixedPoint
from lightning_sketch.explanations.goals import shortened
from lightning_sketch.explanations.tracing import MOST_TIES, Tracer, show_action
from lightning_sketch.explanations.ways import Ways
from lightning_sketch.pddl.model import Formula, Schema, show
from lightning_sketch.pddl.rewriting import show_formula
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import OutOfTime
from lightning_sketch.tasks.task import Task

SECONDS = 2  # after which an explanation stands as far as it has got
MOST_TRACED = 4  # goals
MOST_OMISSIONS = 2


def has_unreachable_goal(task: Task) -> bool:
    """Tell whether loading has shown that some goal can never be true. This takes no time."""
    goals = task.goal_literals
    return len(task.unreachable) > 0 and bool(np.isin(2 * task.unreachable + 1, goals).any())


def unreachable_goals(task: Task) -> Explanation | None:
    """Explain why some goal can never hold. Return None if the relaxation does not show that."""
    explanation = None
    if has_unreachable_goal(task):
        explanation = Explanation("the goal can never hold")
    if not task.facts.is_open:
        with suppress(OutOfTime), Budget(SECONDS):
            for explanation in _ever_fuller(task):  # noqa: B007
                pass
    return explanation


def _ever_fuller(task: Task) -> Iterator[Explanation]:
    fixed_point = FixedPoint(task)
    if fixed_point.is_possible[task.goal_literals].all():
        return
    explanation = Explanation("the goal can never hold")
    yield explanation

    ways = Ways(fixed_point)
    members = task.problem.goal.members
    goals = [goal for goal in members if not ways.is_open(_as_achiever(goal))]
    if goals:
        names = tuple(map(_show_goal, goals))
        explanation = Explanation(some_goals(names, len(members), "can never hold"), names)
        yield explanation

    tracer = Tracer(ways)
    for goal in _varied(goals)[:MOST_TRACED]:
        for way in ways.nearest([_as_achiever(goal)], 1):
            obstacle = tracer.obstacle(_show_goal(goal), way.missing)
            explanation = replace(
                explanation, goal_obstacles=(*explanation.goal_obstacles, obstacle)
            )
            yield explanation

    explanation = replace(explanation, notes=_omissions(ways, str(explanation)))
    namesakes = task.domain.namesakes
    names = tuple(name for name in namesakes if not _may_apply(ways, namesakes[name]))
    explanation = replace(explanation, inapplicable_actions=names)
    yield explanation

    for name in names[:MOST_OBSTACLES]:
        obstacles = (*explanation.action_obstacles, *_action_obstacle(tracer, namesakes[name]))
        explanation = replace(explanation, action_obstacles=obstacles)
        yield explanation


def _as_achiever(goal: Formula) -> Achiever:
    return Achiever(None, {}, {}, (goal,))


def _show_goal(goal: Formula) -> str:
    return shortened(show_formula(goal))


def _varied(goals: list[Formula]) -> list[Formula]:
    """Put first one goal on each predicate, as those are the likeliest to have other causes."""
    firsts: dict[frozenset[str], Formula] = {}
    for goal in goals:
        firsts.setdefault(frozenset(atom[0] for atom, _ in goal.literals()), goal)
    return [*firsts.values(), *(goal for goal in goals if goal not in firsts.values())]


def _omissions(ways: Ways, told: str) -> tuple[str, ...]:
    """Name what :init says of all but one object of a kind. The nearest way may not show that."""
    patterns = [pattern for pattern in ways.regularities.omissions() if show(pattern) not in told]
    return tuple(
        f"No {show(pattern)} is in :init, though each other object like {pattern[1]} has one."
        for pattern in patterns[:MOST_OMISSIONS]
    )


def _may_apply(ways: Ways, schemas: list[Schema]) -> bool:
    if ways.fixed_point.grounding is None:
        return any(ways.is_open(ways.achievers.action(schema)) for schema in schemas)
    return any(ways.fixed_point.may_apply(schema, {}) for schema in schemas)


def _action_obstacle(tracer: Tracer, schemas: list[Schema]) -> list[Obstacle]:
    """Name what the action's nearest instance lacks, if the schemas show it."""
    ways = tracer.ways
    nearest = ways.nearest([ways.achievers.action(schema) for schema in schemas], MOST_TIES)
    if not nearest or not nearest[0].missing:
        return []
    condition = nearest[0].missing[0]
    is_dead_end = not ways.achievers.of(condition)
    cause = tracer.causes.of(condition) if is_dead_end else ""
    return [Obstacle(show_action(nearest[0]), (), show_condition(condition), cause)]
