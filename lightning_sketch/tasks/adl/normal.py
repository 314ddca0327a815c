"""ADL as operators whose conditions are literals, so that the join can ground them.

Each conditional effect and each rule is an operator. A disjunction or an existential becomes a
hidden derived predicate. A universal becomes *requirements*: operators with further parameters,
each instance of which gives its owner one more precondition. Nothing is multiplied out. So

    (:action leave :parameters (?r)
      :precondition (forall (?l) (imply (in ?l ?r) (or (off ?l) (broken ?l)))) ...)

with `in` static gives the action leave(?r), two rules that derive <condition 0>(?l) from (off ?l)
and from (broken ?l), and a requirement(?r ?l) that the join grounds where (in ?l ?r) holds. Each of
its instances adds the precondition <condition 0>(l) to leave(r).

Where a formula has many instances, only those that can matter are grounded. A requirement is then
narrowed to its *threats*, the ways in which the relaxation can violate it. A hidden predicate then
waits for a *demand*, an atom that an operator adds for the objects at which it would be read.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from lightning_sketch.pddl.model import Atom, Domain, Formula, Problem, Schema, Variables, connect
from lightning_sketch.pddl.strata import stratify
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.symbols import NEVER

MANY = 100_000  # tuples; below that, a second join costs more than it saves


class Kind(IntEnum):
    ACTION = 0
    EFFECT = 1
    RULE = 2
    GOAL = 3
    REQUIREMENT = 4
    DEMAND = 5


class Operator(NamedTuple):
    """A requirement's schema deletes the atom that it is about, so as not to make it reachable."""

    kind: Kind
    schema: Schema
    owner: int = -1  # of an effect or a requirement, whose first parameters are the owner's
    truth: bool = True  # what a requirement asks of its atom


class NormalForm:
    """The first operators are the domain's actions, in order.

    With `shared`, a universal that leaves out some of its owner's parameters is a derived predicate
    too, so that the owner's instances need not each repeat it. The `opaque` predicates change,
    though no action or rule has them as an effect.
    """

    def __init__(
        self, domain: Domain, problem: Problem, shared: bool = False, opaque: Iterable[str] = ()
    ) -> None:
        self.fluent = {*domain.fluent, *opaque}
        self.shared = shared
        self.count_objects = cache(
            lambda types: len([own for own in problem.objects.values() if own & types])
        )
        self.demands: dict[str, int] = {}  # arities of the predicates that only guide grounding
        self.formulas: dict[str, int] = {}  # of the hidden predicates that stand for formulas
        schemas = list(domain.schemas.values())
        self.operators = [Operator(Kind.ACTION, schema) for schema in schemas]
        for number, schema in enumerate(schemas):
            check_time()
            self._require(number, schema.conditions)
            action = self.operators[number].schema
            for effect in schema.effects:
                parameters = action.parameters | effect.variables
                base = replace(
                    action,
                    parameters=parameters,
                    add=effect.add,
                    delete=effect.delete,
                    updates=effect.updates,
                )
                self._add(Kind.EFFECT, base, effect.condition, number)
        for rule in domain.rules:
            head = Schema(rule.head[0], rule.parameters, (), (), (rule.head,), ())
            self._add(Kind.RULE, head, rule.body)
        self.operators.append(Operator(Kind.GOAL, Schema("the goal", {}, (), (), (), ())))
        self._require(len(self.operators) - 1, problem.conditions)
        self.strata = stratify([*domain.strata, *self.formulas], self._dependencies())

    def stratum_of(self, operator: Operator) -> int:
        return self.strata.get(operator.schema.add[0][0], 0) if operator.kind == Kind.RULE else 0

    def _add(self, kind: Kind, base: Schema, condition: Formula, owner: int = -1) -> None:
        """Add an operator like `base` for each way in which the condition can hold."""
        # Two cases may hold at once, and an update must then be made only once.
        cases = [({}, condition)] if base.updates else cases_of(condition)
        for variables, case in cases:
            schema = replace(
                base,
                parameters=base.parameters | variables,
                positive=base.positive + case.positive,
                negative=base.negative + case.negative,
            )
            self.operators.append(Operator(kind, schema, owner))
            self._require(len(self.operators) - 1, case.parts)

    def _require(self, number: int, parts: tuple[Formula, ...]) -> None:
        """Make the formulas conditions of an operator."""
        schema = self.operators[number].schema
        as_atoms = [part for part in parts if self._becomes_atom(part, schema)]
        universals = [part for part in parts if not self._becomes_atom(part, schema)]
        named = tuple(self._name(part, schema, [schema]) for part in as_atoms)
        schema = replace(schema, positive=schema.positive + named, conditions=(), effects=())
        self.operators[number] = self.operators[number]._replace(schema=schema)
        context = replace(schema, negative=(), add=(), delete=(), updates=())
        for part in universals:
            self._add_requirements(number, context, part)

    def _becomes_atom(self, formula: Formula, owner: Schema) -> bool:
        would_repeat = len(formula.free) < len(owner.parameters)
        return not formula.universal or (self.shared and would_repeat)

    def _add_requirements(self, owner: int, context: Schema, formula: Formula) -> None:
        """Require the formula for each instance of `context`."""
        if formula.universal and (formula.variables or formula.parts or len(formula.members) != 1):
            context = replace(context, parameters=context.parameters | formula.variables)
            for member in formula.members:
                self._add_requirements(owner, context, member)
            return
        if not formula.variables:  # where a static member holds, nothing is left to require
            true = self._static(formula.positive)
            false = self._static(formula.negative)
            context = replace(
                context, positive=context.positive + false, negative=context.negative + true
            )
            positive = tuple(atom for atom in formula.positive if atom not in true)
            negative = tuple(atom for atom in formula.negative if atom not in false)
            formula = Formula(False, {}, positive, negative, formula.parts)
            if len(formula.members) == len(formula.parts) == 1:
                self._add_requirements(owner, context, formula.parts[0])
                return
        threats = self._threats(context, formula)
        if formula.variables or formula.parts or len(formula.members) > 1:
            atom, truth = self._name(formula, context, threats), True
        else:
            atom, truth = next(formula.literals(), ((NEVER,), True))
        self.operators += (
            Operator(Kind.REQUIREMENT, replace(x, delete=(atom,)), owner, truth) for x in threats
        )

    def _threats(self, context: Schema, formula: Formula) -> list[Schema]:
        """Narrow `context` to each way in which the formula can fail."""
        if not self._are_many(context.parameters):
            return [context]
        return [
            replace(
                context,
                parameters=context.parameters | variables,
                positive=context.positive + case.positive,
            )
            for variables, case in cases_of(connect(True, [formula.negated]))
        ]

    def _are_many(self, variables: Variables) -> bool:
        return math.prod(map(self.count_objects, variables.values())) > MANY

    def _name(self, formula: Formula, context: Schema, readers: list[Schema]) -> Atom:
        """Make a derived atom that stands for the formula in `context`. The `readers` demand it."""
        head = (f"<condition {len(self.formulas)}>", *formula.free)
        self.formulas[head[0]] = len(formula.free)
        parameters = {name: context.parameters[name] for name in formula.free}
        guards = tuple(
            atom
            for atom in self._static(context.positive)
            if all(term in parameters or term[0] != "?" for term in atom[1:])
        )
        if self._are_many(parameters):
            demand = (f"<demand {len(self.demands)}>", *formula.free)
            self.demands[demand[0]] = len(formula.free)
            guards = (*guards, demand)
            for reader in readers:
                schema = Schema(
                    reader.name, reader.parameters, reader.positive, reader.negative, (demand,), ()
                )
                self.operators.append(Operator(Kind.DEMAND, schema))
        base = Schema(context.name, parameters, guards, (), (head,), ())
        self._add(Kind.RULE, base, Formula(parts=(formula,)))
        return head

    def _static(self, atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        changing = self.fluent, self.formulas, self.demands
        return tuple(atom for atom in atoms if all(atom[0] not in names for names in changing))

    def _dependencies(self) -> Iterator[tuple[str, str, bool]]:
        """Yield each derived predicate with one that it reads, and whether it negates that."""
        for kind, schema, owner, truth in self.operators:
            if kind == Kind.RULE:
                yield from ((schema.add[0][0], atom[0], False) for atom in schema.positive)
                yield from ((schema.add[0][0], atom[0], True) for atom in schema.negative)
            elif kind == Kind.REQUIREMENT and self.operators[owner].kind == Kind.RULE:
                yield self.operators[owner].schema.add[0][0], schema.delete[0][0], not truth


def cases_of(conjunction: Formula) -> Iterator[tuple[Variables, Formula]]:
    """Split it on its disjunction, if it has just one. The cases are no more than its literals."""
    choices = [part for part in conjunction.parts if not part.universal]
    if len(choices) != 1:
        yield {}, conjunction
        return
    rest = replace(conjunction, parts=tuple(x for x in conjunction.parts if x.universal))
    for member in choices[0].members:
        for variables, case in cases_of(connect(True, [rest, member])):
            yield choices[0].variables | variables, case
