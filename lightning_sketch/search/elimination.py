"""Shortening a plan by action elimination."""

from collections.abc import Sequence

import numpy as np

from lightning_sketch.pddl.model import Action, Atom, Domain, Problem
from lightning_sketch.pddl.plans import instantiate
from lightning_sketch.search.kernel import Bools, Ints, kernel


def eliminate_actions(domain: Domain, problem: Problem, plan: Sequence[Action]) -> list[bool]:
    """Which actions of a valid plan to keep (Nakhost and Müller's action elimination).

    Each action in turn is dropped with all later ones that then fail to apply, and the result
    stands if it still reaches the goal.
    """
    numbers: dict[Atom, int] = {}

    def literals(true: Sequence[Atom], false: Sequence[Atom]) -> list[int]:
        return [
            2 * numbers.setdefault(atom, len(numbers)) + truth
            for truth, atoms in enumerate((false, true))
            for atom in atoms
        ]

    flat: list[int] = []
    start = [0]
    for action in plan:
        positive, negative, add, delete = instantiate(domain, action)
        for part in literals(positive, negative), literals(add, delete):
            flat += part
            start.append(len(flat))
    goal = literals(problem.positive, problem.negative)
    init = {*problem.init, *(("=", name, name) for name in problem.objects)}
    state = np.array([atom in init for atom in numbers], bool)
    arrays = (np.array(values, np.int64) for values in (flat, start, goal))
    return _eliminate(state, *arrays).tolist()


@kernel
def _eliminate(state: Bools, literals: Ints, start: Ints, goal: Ints) -> Bools:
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
        if not keep[first]:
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
