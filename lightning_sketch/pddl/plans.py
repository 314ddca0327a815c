"""Replaying a plan against the lifted model."""

from collections.abc import Sequence

from lightning_sketch.errors import InputError
from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, show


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
        positive, negative, add, delete = instantiate(domain, action)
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


def instantiate(domain: Domain, action: Action) -> list[list[Atom]]:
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
