"""A small task with no other actions than a plan's, for one whose own task cannot be grounded."""

from collections.abc import Sequence
from dataclasses import replace

from lightning_sketch.pddl.model import Action
from lightning_sketch.tasks.loading import make_task
from lightning_sketch.tasks.task import Task


def narrowed_to(task: Task, plan: Sequence[Action]) -> Task:
    """Give each schema one more precondition, which holds only for its actions in the plan."""
    domain = task.domain
    predicates = dict(domain.predicates)
    schemas = {}
    for key, schema in domain.schemas.items():
        guard = _planned((schema.name, *schema.parameters))
        predicates[guard[0]] = len(schema.parameters)
        schemas[key] = replace(schema, positive=(guard, *schema.positive))
    init = (*task.problem.init, *dict.fromkeys(map(_planned, plan)))
    narrow = replace(domain, predicates=predicates, schemas=schemas)
    return make_task(narrow, replace(task.problem, init=init), task.limits)


def _planned(action: Action) -> Action:
    name, *arguments = action
    return (f"<planned {name} {len(arguments)}>", *arguments)
