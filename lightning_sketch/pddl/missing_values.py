"""An action that reads a term with no value cannot apply, which gets a warning if it seems a slip.

Many models leave out the values of what cannot happen, such as the length of a road that is not
there. So an action is named only if its other conditions may hold.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from lightning_sketch.pddl.declarations import Warnings
from lightning_sketch.pddl.expressions import DURATION, TOTAL_COST, TOTAL_TIME, Term, terms_of
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    DurativeSchema,
    Problem,
    Variables,
    show,
    substitute,
)
from lightning_sketch.pddl.possibility import AnySchema, Possibility, all_actions, static_part
from lightning_sketch.pddl.source import Source

MOST_TRIED = 10  # ground actions for each term of a schema, which keeps reading quick

Roles = dict[Term, str]  # the terms that must have values, and what a message calls each


class MissingValues:
    def __init__(self, source: Source, domain: Domain, problem: Problem) -> None:
        self._source = source
        self._domain = domain
        self._problem = problem
        self._metric_terms = terms_of(problem.metric.expression) if problem.metric else ()
        self._possibility = Possibility(domain, problem)

    def warnings(self) -> Warnings:
        """Return at most one warning for each function."""
        found: Warnings = {}
        for action in all_actions(self._domain):
            for term, role in self._roles(action).items():
                subject = f"no value of {term[0]}"
                if term[0] in self._exempt or subject in found:
                    continue
                if message := self._left_out(action, term, role):
                    found[subject] = message
        for term in self._metric_terms:
            if term not in self._problem.values and term[0] not in self._exempt:
                cause = f"the metric reads {show(term)}, for which :init gives no value"
                message = self._source.at(self._source.find_word(":metric", 0), cause)
                found.setdefault(f"no value of {term[0]}", message)
        return found

    @cached_property
    def _exempt(self) -> set[str]:
        """These functions can get their values from elsewhere than :init."""
        updates = [update for schema in self._domain.instants for update in schema.all_updates]
        assigned = {update.term[0] for update in updates if update.operator == "assign"}
        return assigned | {DURATION[0], TOTAL_COST[0], TOTAL_TIME[0]}

    def _roles(self, action: AnySchema) -> Roles:
        if isinstance(action, DurativeSchema):
            roles = {term: "" for test in action.invariant.comparisons for term in test.terms}
            roles |= self._roles(action.start) | self._roles(action.end)
            return roles | {term: "its duration " for x in action.duration for term in x.terms}
        roles = {term: "" for comparison in action.comparisons for term in comparison.terms}
        for update in action.updates:
            if not update.is_cost:
                roles |= dict.fromkeys(terms_of(update.result), "")
            elif TOTAL_COST in self._metric_terms:
                roles |= dict.fromkeys(terms_of(update.value), "its cost ")
        return roles

    def _left_out(self, action: AnySchema, term: Term, role: str) -> str | None:
        """Name an action that lacks this value and seems to lack nothing else, if there is one."""
        variables = {name for name in term[1:] if name in action.parameters}
        static = static_part(self._domain, action).positive
        link = next((atom for atom in static if variables and variables <= set(atom)), None)
        expected = self._expected(term, link, action.parameters)
        lacking = (x for x in expected if substitute(term, x) not in self._problem.values)
        for given in islice(lacking, MOST_TRIED):
            binding = self._possibility.instance(action, given, MOST_TRIED)
            if binding is None:
                continue
            step = show((action.name, *[binding[name] for name in action.parameters]))
            needed = role + show(substitute(term, binding))
            place = self._source.find_word(":init", 0)
            if link:
                place = self._source.find_atom(substitute(link, binding), place)
            cause = f"{step} is left out, as :init gives no value for {needed}"
            return self._source.at(place, cause)
        return None

    def _expected(self, term: Term, link: Atom | None, types: Variables) -> Iterator[Binding]:
        """Yield the bindings under which the term would be expected to have a value.

        That is for each atom of the `link`, and else for each object. A table over several objects
        may have gaps on purpose, so it is only expected not to be empty.
        """
        values = self._problem.values
        variables = {name: types[name] for name in term[1:] if name in types}
        is_table = len(term[1:]) > 1 and len(variables) > 0
        if link:
            atoms = [atom for atom in self._problem.init if atom[0] == link[0]]
            # Where the term's arguments are just the link's, its atoms can be sifted in bulk.
            if link[1:] == term[1:]:
                atoms = [atom for atom in atoms if (term[0], *atom[1:]) not in values]
            yield from self._possibility.matches(link, atoms, types)
        elif not is_table or not any(given[0] == term[0] for given in values):
            yield from self._possibility.evaluator.completions({}, variables)
