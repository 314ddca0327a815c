"""An action that reads a term with no value cannot apply, which gets a warning if it seems a slip.

Many models leave out the values of what cannot happen, such as the length of a road that is not
there. So an action is named only if its other conditions may hold.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.declarations import Warnings
from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.expressions import DURATION, TOTAL_COST, TOTAL_TIME, Term, terms_of
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    Effect,
    Formula,
    Problem,
    Schema,
    Variables,
    connect,
    show,
    substitute,
)
from lightning_sketch.pddl.source import Source

MOST_TRIED = 10  # ground actions for each term of a schema, which keeps reading quick


class _Action(NamedTuple):
    """An action, plain or durative, is taken as a whole."""

    instants: list[Schema]
    static: Formula  # the static literals among its conditions
    roles: dict[Term, str]  # the terms that must have values, and what a message calls each


def missing_values(source: Source, domain: Domain, problem: Problem) -> Warnings:
    """Return at most one warning for each function."""
    return _Search(source, domain, problem).warnings()


class _Search:
    def __init__(self, source: Source, domain: Domain, problem: Problem) -> None:
        self.source = source
        self.domain = domain
        self.problem = problem
        self.metric_terms = terms_of(problem.metric.expression) if problem.metric else ()

    def warnings(self) -> Warnings:
        updates = [update for schema in self.domain.instants for update in schema.all_updates]
        exempt = {update.term[0] for update in updates if update.operator == "assign"}
        exempt |= {DURATION[0], TOTAL_COST[0], TOTAL_TIME[0]}
        found: Warnings = {}
        for action in self._actions:
            for term in action.roles:
                subject = f"no value of {term[0]}"
                if term[0] in exempt or subject in found:
                    continue
                if message := self._left_out(action, term):
                    found[subject] = message
        for term in self.metric_terms:
            if term[0] not in exempt and term not in self.problem.values:
                cause = f"the metric reads {show(term)}, for which :init gives no value"
                message = self.source.at(self.source.find_word(":metric", 0), cause)
                found.setdefault(f"no value of {term[0]}", message)
        return found

    @cached_property
    def _actions(self) -> list[_Action]:
        actions = [
            _Action([schema], self._static_part([schema.precondition]), self._roles(schema))
            for schema in self.domain.schemas.values()
        ]
        for action in self.domain.durative.values():
            start = action.start
            end = action.end
            static = self._static_part([start.precondition, action.invariant, end.precondition])
            roles = {term: "" for test in action.invariant.comparisons for term in test.terms}
            roles |= self._roles(start) | self._roles(end)
            roles |= {term: "its duration " for bound in action.duration for term in bound.terms}
            actions.append(_Action([start, end], static, roles))
        return actions

    def _roles(self, schema: Schema) -> dict[Term, str]:
        roles = {term: "" for comparison in schema.comparisons for term in comparison.terms}
        for update in schema.updates:
            if not update.is_cost:
                roles |= dict.fromkeys(terms_of(update.result), "")
            elif TOTAL_COST in self.metric_terms:
                roles |= dict.fromkeys(terms_of(update.value), "its cost ")
        return roles

    def _left_out(self, action: _Action, term: Term) -> str | None:
        """Name an action that lacks this value and seems to lack nothing else, if there is one."""
        schema = action.instants[0]
        static = action.static
        variables = {name for name in term[1:] if name in schema.parameters}
        link = next((atom for atom in static.positive if variables and variables <= {*atom}), None)
        bindings = (
            binding
            for given in islice(self._without_value(term, link, schema.parameters), MOST_TRIED)
            for binding in self._at_start.bindings(static, schema.parameters, given)
        )
        for binding in islice(bindings, MOST_TRIED):
            if all(self._may_hold(substitute(atom, binding)) for atom in schema.positive):
                step = show((schema.name, *[binding[name] for name in schema.parameters]))
                needed = action.roles[term] + show(substitute(term, binding))
                place = self.source.find_word(":init", 0)
                if link:
                    place = self.source.find_atom(substitute(link, binding), place)
                cause = f"{step} is left out, as :init gives no value for {needed}"
                return self.source.at(place, cause)
        return None

    def _without_value(self, term: Term, link: Atom | None, types: Variables) -> Iterator[Binding]:
        """Yield the bindings for which a value would be expected, and there is none.

        One is expected for each atom of the `link`, and else for each object. A table over
        several objects may have gaps on purpose, so it is only expected not to be empty.
        """
        values = self.problem.values
        variables = {name: types[name] for name in term[1:] if name in types}
        is_table = len(term[1:]) > 1 and len(variables) > 0
        bindings: Iterable[Binding] = ()
        if link:
            atoms = [atom for atom in self.problem.init if atom[0] == link[0]]
            bindings = self._matches(link, atoms, types)
        elif not is_table or not any(given[0] == term[0] for given in values):
            bindings = Evaluator(self.problem.objects, AtomSet([]), values.get).completions(
                {}, variables
            )
        return (binding for binding in bindings if substitute(term, binding) not in values)

    def _may_hold(self, atom: Atom) -> bool:
        """Tell whether an atom is true at the start, or added where the static conditions allow."""
        if atom in self._init or atom[0] in self.domain.strata:
            return True
        return any(self._may_add(action, atom) for action in self._actions)

    def _may_add(self, action: _Action, atom: Atom) -> bool:
        for schema in action.instants:
            for effect in Effect({}, Formula(), schema.add, ()), *schema.effects:
                types = schema.parameters | effect.variables
                static = self._static_part([action.static, effect.condition])
                givens = [x for added in effect.add for x in self._matches(added, [atom], types)]
                if any(True for x in givens for _ in self._at_start.bindings(static, types, x)):
                    return True
        return False

    def _matches(self, pattern: Atom, atoms: list[Atom], types: Variables) -> Iterator[Binding]:
        objects = self.problem.objects
        for atom in atoms:
            pairs = zip(pattern, atom, strict=False)
            binding = {name: word for name, word in pairs if name in types}
            fits = all(types[name] & objects[word] for name, word in binding.items())
            if fits and substitute(pattern, binding) == atom:
                yield binding

    def _static_part(self, conjunctions: list[Formula]) -> Formula:
        conjunction = connect(True, conjunctions)
        fluent = self.domain.fluent
        positive = tuple(atom for atom in conjunction.positive if atom[0] not in fluent)
        negative = tuple(atom for atom in conjunction.negative if atom[0] not in fluent)
        return Formula(positive=positive, negative=negative)

    @cached_property
    def _init(self) -> AtomSet:
        equalities = [("=", name, name) for name in self.problem.objects]
        return AtomSet([*self.problem.init, *equalities])

    @cached_property
    def _at_start(self) -> Evaluator:
        return Evaluator(self.problem.objects, self._init, self.problem.values.get)
