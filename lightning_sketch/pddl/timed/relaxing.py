"""The relaxation of the starts and the ends reaches every atom that any timed plan does.

So a goal outside it has no plan, however the actions overlap.
"""

from collections.abc import Iterable
from dataclasses import replace

from lightning_sketch.pddl.model import Atom, Domain, Effect, Problem, Schema
from lightning_sketch.pddl.rewriting import TRUE


def relaxed_model(domain: Domain, problem: Problem) -> tuple[Domain, Problem]:
    """Make each instant an action that needs only basic atoms to be true, and deletes nothing."""

    def basic(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
        return tuple(atom for atom in dict.fromkeys(atoms) if atom[0] not in domain.strata)

    def relaxed(instant: Schema, earlier: Iterable[Atom] = ()) -> Schema:
        effects = [Effect(each.variables, TRUE, each.add, ()) for each in instant.effects]
        return Schema(
            name=instant.name,
            parameters=instant.parameters,
            positive=basic([*earlier, *instant.positive]),
            negative=(),
            add=instant.add,
            delete=(),
            effects=tuple(effect for effect in effects if effect.add),
        )

    schemas = {key: relaxed(schema) for key, schema in domain.schemas.items()}
    for name, action in domain.durative.items():
        before_end = [*action.start.positive, *action.invariant.positive]
        schemas[f"{name} start"] = relaxed(action.start)
        schemas[f"{name} end"] = relaxed(action.end, before_end)
    goals = basic(problem.positive)
    return (
        replace(domain, schemas=schemas, durative={}, rules=[], strata={}),
        replace(problem, positive=goals, negative=(), conditions=(), comparisons=(), metric=None),
    )
