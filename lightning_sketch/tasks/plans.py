"""From a plan's names to ground actions, and from those to a state."""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.kernels.arrays import Ints, packed, unpacked
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place
from lightning_sketch.pddl.model import Action, Schema
from lightning_sketch.pddl.plans import replay
from lightning_sketch.tasks.adl import grounder_for
from lightning_sketch.tasks.effects import NOTHING, Rules, index_rules, lacking, room, take
from lightning_sketch.tasks.grounding import Grounder, Grounding
from lightning_sketch.tasks.rows import RowSet
from lightning_sketch.tasks.task import State, Task


class Plans:
    """Plans of one task, as rows (schema, *objects) with the schemas in the domain's order."""

    def __init__(self, task: Task) -> None:
        self.task, self.grounder = task, grounder_for(task)

    def rows(self, plan: Sequence[Action]) -> np.ndarray:
        """Of a valid plan."""
        domain = self.task.domain
        if len(domain.namesakes) < len(domain.schemas):
            steps = replay(domain, self.task.problem, plan)
        else:
            steps = [domain.schemas[action[0]] for action in plan]
        return _rows(self.task, self.grounder.schemas, steps, plan)

    def names(self, rows: np.ndarray) -> list[Action]:
        return [self.task.action_name(self.grounder.schemas, row) for row in rows]

    def ground(self, rows: np.ndarray) -> tuple[Grounding, np.ndarray]:
        """A grounding that has these actions, and the number of each in it."""
        if isinstance(self.grounder, Grounder):
            grounding = self.grounder.of_actions(rows)
        else:
            grounding = self.grounder.task.grounding
        return grounding, find(grounding, rows)


def numbers_in(
    task: Task, schemas: Sequence[Schema], grounding: Grounding, actions: Sequence[Action]
) -> np.ndarray:
    """The number of each action, or -1. Of schemas with one name, the first is taken."""
    namesakes = task.domain.namesakes
    steps = [next(x for x in namesakes[a[0]] if len(x.parameters) == len(a) - 1) for a in actions]
    return find(grounding, _rows(task, schemas, steps, actions))


def _rows(
    task: Task, schemas: Sequence[Schema], steps: Sequence[Schema], actions: Sequence[Action]
) -> np.ndarray:
    numbers = {id(schema): number for number, schema in enumerate(schemas)}
    width = 1 + max([0, *(len(schema.parameters) for schema in schemas)])
    rows = np.full((len(actions), width), -1, np.int32)
    for row, schema, (_, *objects) in zip(rows, steps, actions, strict=True):
        row[: 1 + len(objects)] = numbers[id(schema)], *(task.object_number[x] for x in objects)
    return rows


def find(grounding: Grounding, rows: np.ndarray) -> np.ndarray:
    """The number of each row among its actions, or -1. The rows are hashed, as they are fewer."""
    wanted = RowSet(rows.shape[1])
    places, numbers = wanted.add(rows), np.full(len(rows) + 1, -1)
    numbers[wanted.find(grounding.actions)] = np.arange(len(grounding.actions))
    return numbers[places]


def state_after(
    task: Task, grounding: Grounding, steps: Sequence[int] | np.ndarray, rules: Rules | None = None
) -> State:
    """From the initial state, by those of the actions that apply."""
    atoms = len(task.atoms)
    bits, rules = packed(task.init, atoms), rules or index_rules(grounding, atoms)
    _walk(grounding, rules, np.array(steps, np.int64), bits, *room(grounding, bits))
    return unpacked(bits)


@in_place
def _walk(
    grounding: Grounding, rules: Rules, steps: Ints, bits: Ints, flipped: Ints, fired: Ints
) -> None:
    grounding, rules = borrow(grounding), borrow(rules)
    for action in steps:
        if lacking(grounding.needs, action, bits) == NOTHING:
            take(grounding, rules, action, bits, flipped, fired)
