"""Turning a goal's formulas into atoms, so that any goal is a set of literals to count."""

import math
from dataclasses import replace
from itertools import product

from lightning_sketch.pddl.model import (
    Atom,
    Domain,
    Formula,
    Problem,
    Rule,
    Variables,
    connect,
    substitute,
)

MOST_INSTANCES = 20_000  # of a universal goal, that are each counted


def with_literal_goals(domain: Domain, problem: Problem) -> tuple[Domain, Problem]:
    """Let a new derived predicate stand for each formula, or for each instance of a universal."""
    rules: list[Rule] = []
    goals: list[Atom] = []
    for formula in problem.conditions:
        variables, members = _conjuncts(formula, problem)
        for member in members:
            head = (f"<goal {len(rules)}>", *variables)
            rules.append(Rule(head, variables, connect(True, [member])))
            for objects in product(*_ranges(variables, problem)):
                goals.append(substitute(head, dict(zip(variables, objects, strict=True))))

    arities = {rule.head[0]: len(rule.parameters) for rule in rules}
    last_stratum = max(domain.strata.values(), default=-1) + 1
    domain = replace(
        domain,
        predicates=domain.predicates | arities,
        rules=domain.rules + rules,
        strata=domain.strata | dict.fromkeys(arities, last_stratum),
    )
    return domain, replace(problem, positive=(*problem.positive, *goals), conditions=())


def _conjuncts(formula: Formula, problem: Problem) -> tuple[Variables, list[Formula]]:
    instances = math.prod(map(len, _ranges(formula.variables, problem)))
    if formula.universal and instances <= MOST_INSTANCES:
        return formula.variables, formula.members
    return {}, [formula]


def _ranges(variables: Variables, problem: Problem) -> list[list[str]]:
    objects = problem.objects
    return [[name for name in objects if objects[name] & types] for types in variables.values()]
