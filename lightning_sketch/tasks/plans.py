"""From a plan's names to rows (schema, *objects), and from those to ground actions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.bits import packed
from lightning_sketch.pddl.model import Action, Schema
from lightning_sketch.pddl.plans import InvalidPlan, replay
from lightning_sketch.runtime.clock import overtime
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounders import Grounder
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.successors import (
    Transitions,
    Walker,
    make_transitions,
    make_walker,
    state_after,
)
from lightning_sketch.tasks.task import Task

REPLAY_OVERTIME = 1.0  # seconds past the time limit, so that a plan found in time is not lost


class GroundPlan(NamedTuple):
    """This is a sequence of actions, with a grounding that has them, and perhaps no others."""

    task: Task
    transitions: Transitions
    steps: np.ndarray  # the actions' numbers in that grounding

    @property
    def grounding(self) -> Grounding:
        return self.transitions.grounding

    def walker_at(self, state: State) -> Walker:
        return make_walker(self.transitions, packed(state, len(self.task.atoms)))

    def state_after(self, places: np.ndarray | slice) -> State:
        """Take the steps at these places from the start, but for those that do not apply."""
        task = self.task
        return state_after(self.transitions, len(task.atoms), task.init, self.steps[places])


def ground_plan(task: Task, rows: np.ndarray, grounder: Grounder | None = None) -> GroundPlan:
    grounding = (grounder or task.actions.grounder()).containing(rows)
    return GroundPlan(task, make_transitions(grounding, len(task.atoms)), grounding.find(rows))


def holds_exactly(task: Task, plan: Sequence[Action]) -> bool:
    """Tell whether the replay accepts a plan. It may take a little longer than the time allows."""
    try:
        with overtime(REPLAY_OVERTIME):
            replay(task.domain, task.problem, plan)
    except InvalidPlan:
        return False
    return True


def survives_rounding(task: Task, plan: Sequence[Action]) -> bool:
    """Tell whether a plan that the kernels accept is one without their rounding of values too."""
    return not task.facts.variables or holds_exactly(task, plan)


def plan_rows(task: Task, plan: Sequence[Action]) -> np.ndarray:
    """Return the rows of a valid plan. Where schemas share a name, a replay tells them apart."""
    domain = task.domain
    if domain.has_namesakes:
        schemas = replay(domain, task.problem, plan)
    else:
        schemas = [domain.schemas[action[0]] for action in plan]
    return action_rows(task, schemas, plan)


def action_rows(task: Task, schemas: Sequence[Schema], actions: Sequence[Action]) -> np.ndarray:
    """Return the rows of any actions, each read by the schema at its place."""
    schema_number = {id(schema): number for number, schema in enumerate(task.schemas)}
    object_number = task.symbols.object_number
    most_parameters = max([0, *(len(schema.parameters) for schema in task.schemas)])
    rows = np.full((len(actions), 1 + most_parameters), -1, np.int32)
    for row, schema, (_, *objects) in zip(rows, schemas, actions, strict=True):
        row[0] = schema_number[id(schema)]
        row[1 : 1 + len(objects)] = [object_number[name] for name in objects]
    return rows


def costs_of(task: Task, grounding: Grounding) -> np.ndarray:
    """Return what each action adds to a plan's cost, which is 1 in a problem without a metric."""
    has_costs = task.problem.has_costs or task.is_numeric
    return grounding.costs if has_costs else np.ones(len(grounding.costs))
