"""From a plan's names to ground actions."""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.pddl.model import Action
from lightning_sketch.pddl.plans import replay
from lightning_sketch.tasks.adl import AdlTask
from lightning_sketch.tasks.grounding import Grounder, Grounding
from lightning_sketch.tasks.rows import RowSet
from lightning_sketch.tasks.task import Task


def ground_plan(task: Task, plan: Sequence[Action]) -> tuple[Grounding, np.ndarray]:
    """A grounding that has the actions of a valid plan, and the number of each step in it."""
    domain = task.domain
    if len(domain.namesakes) < len(domain.schemas):
        schemas = replay(domain, task.problem, plan)
    else:
        schemas = [domain.schemas[action[0]] for action in plan]
    numbers = {id(schema): number for number, schema in enumerate(domain.schemas.values())}
    width = 1 + max([0, *(len(schema.parameters) for schema in domain.schemas.values())])
    rows = np.full((len(plan), width), -1, np.int32)
    for row, schema, (_, *objects) in zip(rows, schemas, plan, strict=True):
        row[: 1 + len(objects)] = numbers[id(schema)], *(task.object_number[x] for x in objects)
    grounding = task.grounding if isinstance(task, AdlTask) else Grounder(task).of_actions(rows)
    known = RowSet(width)
    known.add(grounding.actions)
    return grounding, known.find(rows)
