"""Shortening a plan by action elimination (Nakhost and Müller).

Each action in turn is dropped with all later ones that then fail to apply, and the result stands
if it still reaches the goal. When the time is up, the rest of the plan stays as it is.
"""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.clock import alarm
from lightning_sketch.pddl.model import Action, Atom, Schema
from lightning_sketch.pddl.plans import bind, replay
from lightning_sketch.pddl.truth import substitute
from lightning_sketch.search.adl import AdlTask
from lightning_sketch.search.borrow import borrow
from lightning_sketch.search.effects import NOTHING, Rules, apply, derive, index_rules, lacking
from lightning_sketch.search.grounding import Grounding
from lightning_sketch.search.kernel import Bools, Ints, flip, holds, kernel
from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.task import Task


def eliminate_actions(task: Task, plan: Sequence[Action]) -> list[bool]:
    """Which actions of a valid plan to keep."""
    domain = task.domain
    if len(domain.namesakes) < len(domain.schemas):
        schemas = replay(domain, task.problem, plan)
    else:
        schemas = [domain.schemas[action[0]] for action in plan]
    if isinstance(task, AdlTask):
        rules, rows = index_rules(task.grounding, len(task.atoms)), _rows(task, schemas, plan)
        arguments = len(task.atoms), task.init, rows, task.goals, alarm()
        return _eliminate_adl(task.grounding, rules, *arguments).tolist()

    numbers: dict[Atom, int] = {}

    def literals(true: Sequence[Atom], false: Sequence[Atom], binding: dict[str, str]) -> list[int]:
        return [
            2 * numbers.setdefault(substitute(atom, binding), len(numbers)) + truth
            for truth, atoms in enumerate((false, true))
            for atom in atoms
            if atom[0] in task.fluent  # the others hold, since the plan is valid
        ]

    flat: list[int] = []
    start = [0]
    for schema, action in zip(schemas, plan, strict=True):
        binding = bind(schema, action)
        for true, false in (schema.positive, schema.negative), (schema.add, schema.delete):
            flat += literals(true, false, binding)
            start.append(len(flat))
    goal, init = literals(task.problem.positive, task.problem.negative, {}), task.names(task.init)
    state = np.zeros(len(numbers), bool)
    state[[numbers[atom] for atom in init if atom in numbers]] = True
    items, starts, goals = (np.array(values, np.int64) for values in (flat, start, goal))
    return _eliminate(state, items, starts, goals, alarm()).tolist()


def _rows(task: AdlTask, schemas: Sequence[Schema], plan: Sequence[Action]) -> np.ndarray:
    """The number of each action in the task's grounding."""
    width, numbers = task.grounding.actions.shape[1], [*map(id, task.domain.schemas.values())]
    known, rows = RowSet(width), np.full((len(plan), width), -1)
    known.add(task.grounding.actions)
    for row, schema, (_, *objects) in zip(rows, schemas, plan, strict=True):
        row[: 1 + len(objects)] = numbers.index(id(schema)), *map(task.object_number.get, objects)
    return known.find(rows)


@kernel
def _eliminate_adl(
    grounding: Grounding, rules: Rules, atoms: int, init: Ints, plan: Ints, goals: Ints, alarm: Ints
) -> Bools:
    grounding, rules = borrow(grounding), borrow(rules)
    state, keep = np.zeros(atoms // 64 + 1, np.int64), np.ones(len(plan), np.bool_)
    flipped, fired = np.empty(2 * atoms, np.int64), np.empty(len(grounding.needs.start), np.int64)
    for atom in init:
        flip(state, atom)
    for first in range(len(plan)):
        if alarm[0] or not keep[first]:
            continue
        trial, kept = state.copy(), keep.copy()
        for step in range(first, len(plan)):
            kept[step] &= step > first and lacking(grounding.needs, plan[step], trial) == NOTHING
            if kept[step]:
                flips = apply(grounding, plan[step], trial, flipped, fired)
                derive(grounding, rules, trial, flipped, flips)
        solved = True
        for goal in goals:
            solved &= holds(trial, goal)
        if solved:
            keep = kept
        else:
            flips = apply(grounding, plan[first], state, flipped, fired)
            derive(grounding, rules, state, flipped, flips)
    return keep


@kernel
def _eliminate(state: Bools, literals: Ints, start: Ints, goal: Ints, alarm: Ints) -> Bools:
    """A literal is 2 * atom + truth. Action i needs run 2i of `literals` and sets run 2i + 1."""
    length = len(start) // 2
    keep = np.ones(length, np.bool_)
    last_chance = np.full(2 * len(state), -1)  # per goal literal, the last action that sets it
    for literal in goal:
        last_chance[literal] = 0
    for step in range(length):
        for i in range(start[2 * step + 1], start[2 * step + 2]):
            if last_chance[literals[i]] >= 0:
                last_chance[literals[i]] = step

    dropped = np.empty(length, np.int64)
    for first in range(length):
        if alarm[0] or not keep[first]:
            continue
        trial, drops, hopeless = state.copy(), 0, False
        for step in range(first, length):
            applies = step > first and keep[step]
            for i in range(start[2 * step], start[2 * step + 1]):
                applies &= trial[literals[i] >> 1] == (literals[i] & 1)
            for i in range(start[2 * step + 1], start[2 * step + 2]):
                atom, truth = literals[i] >> 1, literals[i] & 1
                if applies:
                    trial[atom] = truth
                elif last_chance[literals[i]] == step and trial[atom] != truth:
                    hopeless = True  # this early exit keeps long plans quick
            if hopeless:
                break
            if not applies:
                dropped[drops] = step
                drops += 1
        for i in range(0 if hopeless else len(goal)):
            hopeless |= trial[goal[i] >> 1] != (goal[i] & 1)
        if hopeless:
            for i in range(start[2 * first + 1], start[2 * first + 2]):
                state[literals[i] >> 1] = literals[i] & 1
        else:
            for i in range(drops):
                keep[dropped[i]] = False
    return keep
