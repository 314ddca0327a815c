"""Replaying a plan against the lifted model, and shortening it."""

from collections.abc import Sequence

import numpy as np
from numba import boolean, int64

from lightning_sketch.errors import InputError
from lightning_sketch.planning.kernel import kernel
from lightning_sketch.planning.model import Action, Atom, Domain, Problem, show


class InvalidPlan(Exception):
    """A plan does not solve its problem. The message says where it goes wrong."""


def check_plan(domain: Domain, problem: Problem, plan: Sequence[Action]) -> float:
    """Replay `plan` and return its cost, which is its length in a domain without action costs.

    This shares nothing with grounding or the kernels, so that it can catch their faults.
    """
    state = {*problem.init, *(("=", name, name) for name in problem.objects)}
    cost = 0.0
    for step, action in enumerate(plan, 1):
        where, schema = f"step {step}, {show(action)}", domain.schemas.get(action[0])
        if schema is None or len(schema.parameters) != len(action) - 1:
            raise InvalidPlan(f"{where}: no such action")
        for name, types in zip(action[1:], schema.parameters.values(), strict=True):
            if types.isdisjoint(problem.objects.get(name, ())):
                raise InvalidPlan(f"{where}: '{name}' is not an object of the right type")
        positive, negative, add, delete = _instantiate(domain, action)
        _require(state, positive, negative, where)
        state.difference_update(delete)
        state.update(add)
        cost += _cost(domain, problem, action)
    _require(state, problem.positive, problem.negative, "the goal")
    return cost if domain.has_costs else len(plan)


def format_plan(plan: Sequence[Action]) -> str:
    return "".join(f"{show(action)}\n" for action in plan)


def _substitute(domain: Domain, action: Action, atoms: Sequence[Atom]) -> list[Atom]:
    binding = dict(zip(domain.schemas[action[0]].parameters, action[1:], strict=True))
    return [tuple([binding.get(term, term) for term in atom]) for atom in atoms]


def _instantiate(domain: Domain, action: Action) -> list[list[Atom]]:
    schema = domain.schemas[action[0]]
    parts = schema.positive, schema.negative, schema.add, schema.delete
    return [_substitute(domain, action, atoms) for atoms in parts]


def _require(
    state: set[Atom], positive: Sequence[Atom], negative: Sequence[Atom], where: str
) -> None:
    for atoms, truth in (positive, True), (negative, False):
        for atom in atoms:
            if (atom in state) != truth:
                raise InvalidPlan(f"{where}: {show(atom)} must be {str(truth).lower()}")


def _cost(domain: Domain, problem: Problem, action: Action) -> float:
    total = 0.0
    for cost in domain.schemas[action[0]].costs:
        if isinstance(cost, tuple):
            (term,) = _substitute(domain, action, [cost])
            if term not in problem.values:
                raise InputError(f"{problem.file}: :init gives no value for the cost {show(term)}")
            cost = problem.values[term]
        total += cost
    return total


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
        positive, negative, add, delete = _instantiate(domain, action)
        for part in literals(positive, negative), literals(add, delete):
            flat += part
            start.append(len(flat))
    goal = literals(problem.positive, problem.negative)
    init = {*problem.init, *(("=", name, name) for name in problem.objects)}
    state = np.array([atom in init for atom in numbers], bool)
    arrays = (np.array(values, np.int64) for values in (flat, start, goal))
    return _eliminate(state, *arrays).tolist()


@kernel(boolean[::1], int64[::1], int64[::1], int64[::1])
def _eliminate(
    state: np.ndarray, literals: np.ndarray, start: np.ndarray, goal: np.ndarray
) -> np.ndarray:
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
