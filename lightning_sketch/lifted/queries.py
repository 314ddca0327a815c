"""ADL as a forest of queries, each of which is a conjunction of literals that the join can match.

A query may have *vetoes*: queries whose first parameters are its own. A match *stands* unless some
veto has a match that stands. That expresses any formula.

    (forall (?l) (imply (in ?l ?r) (off ?l)))    is the veto   (in ?l ?r), (not (off ?l))
    (or A B)                                     is an empty veto, whose own vetoes are A and B
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Lists, grouped
from lightning_sketch.pddl.model import Domain, Formula, Schema, Variables, connect
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.adl.normal import cases_of


class Forest(NamedTuple):
    """Each lists queries by their numbers. The first queries are the domain's actions."""

    actions: int
    vetoes: Lists  # per query
    effects: Lists  # per action: its conditional effects, whose first parameters are its own
    rules: Lists  # per stratum


class Queries:
    """Each query is written as a STRIPS schema, with what a match adds and deletes."""

    def __init__(self, domain: Domain) -> None:
        actions = list(domain.schemas.values())
        self.schemas = [replace(action, conditions=(), effects=()) for action in actions]
        self._vetoes: list[tuple[int, int]] = []
        effects: list[tuple[int, int]] = []
        rules: list[tuple[int, int]] = []

        for number, action in enumerate(actions):
            check_time()
            self._add_vetoes(number, action.conditions)
            for effect in action.effects:
                parameters = action.parameters | effect.variables
                base = Schema(action.name, parameters, (), (), effect.add, effect.delete)
                effects += [(number, query) for query in self._add_cases(base, effect.condition)]
        for rule in domain.rules:
            base = Schema(rule.head[0], rule.parameters, (), (), (rule.head,), ())
            stratum = domain.strata[rule.head[0]]
            rules += [(stratum, query) for query in self._add_cases(base, rule.body)]

        self.forest = Forest(
            actions=len(actions),
            vetoes=_listed(self._vetoes, len(self.schemas)),
            effects=_listed(effects, len(actions)),
            rules=_listed(rules, max(domain.strata.values(), default=-1) + 1),
        )

    def _add_cases(self, base: Schema, conjunction: Formula) -> list[int]:
        """Each case of a disjunction is a query, so that the join can go by that case's atoms."""
        return [self._add(base, variables, case) for variables, case in cases_of(conjunction)]

    def _add(self, base: Schema, variables: Variables, conjunction: Formula) -> int:
        number = len(self.schemas)
        self.schemas.append(
            replace(
                base,
                parameters=base.parameters | variables,
                positive=conjunction.positive,
                negative=conjunction.negative,
            )
        )
        self._add_vetoes(number, conjunction.parts)
        return number

    def _add_vetoes(self, owner: int, formulas: tuple[Formula, ...]) -> None:
        """Let the owner's matches stand only where the formulas hold."""
        schema = self.schemas[owner]
        base = Schema(schema.name, schema.parameters, (), (), (), ())
        for formula in formulas:
            if formula.universal:
                for member in formula.members:
                    violation = connect(True, [member.negated])
                    self._vetoes.append((owner, self._add(base, formula.variables, violation)))
            else:
                self._vetoes.append((owner, self._add(base, {}, Formula(parts=(formula.negated,)))))


def _listed(pairs: list[tuple[int, int]], count: int) -> Lists:
    keys, items = np.array(pairs, np.int32).reshape(-1, 2).T.copy()
    return grouped(keys, items, count)
