"""Derived atoms are worked out on demand, by semi-naive evaluation of stratified rules.

Three things keep a long replay cheap. Only the predicates that a question depends on are worked
out. The work stops as soon as the atom in question is derived, and goes on if another is asked
for. And a predicate is forgotten only when one that it depends on changes.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.expressions import Values
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    Formula,
    Rule,
    Variables,
    substitute,
)


class _Trigger(NamedTuple):
    """A trigger is an atom in a rule's body. A new instance of it may let the rule derive more."""

    rule: Rule
    pattern: Atom
    variables: Variables  # those that such an instance binds for the whole rule


class _Job(NamedTuple):
    """A job evaluates a rule under a partial binding. Lower strata go first, then older jobs."""

    stratum: int
    number: int
    rule: Rule
    binding: Binding


class Derivation:
    """A derivation adds derived atoms to a set of basic ones, and removes those that are stale."""

    def __init__(
        self, domain: Domain, objects: dict[str, frozenset[str]], atoms: AtomSet, values: Values
    ) -> None:
        self._strata = domain.strata
        self._objects = objects
        self._atoms = atoms
        self._evaluator = Evaluator(objects, atoms, values)  # It sees what is derived so far.
        self._started: set[str] = set()  # With each are all the derived predicates that it uses.
        self._jobs: list[_Job] = []  # a heap
        self._job_numbers = count()

        self._rules: dict[str, list[Rule]] = defaultdict(list)
        self._uses: dict[str, list[str]] = defaultdict(list)
        self._used_by: dict[str, list[str]] = defaultdict(list)
        self._triggers: dict[str, list[_Trigger]] = defaultdict(list)
        for rule in domain.rules:
            self._register(rule)

    def decide(self, atom: Atom) -> None:
        """Work until a derived atom is in the set, or is known to be false."""
        self._start(atom[0])
        while atom not in self._atoms and self._has_job_for(atom[0]):
            self._do_next_job()

    def complete(self, predicate: str) -> None:
        """Work until all the true atoms of a derived predicate are in the set."""
        self._start(predicate)
        while self._has_job_for(predicate):
            self._do_next_job()

    def forget_users_of(self, changed: Iterable[str]) -> None:
        """Remove the derived atoms and the jobs that depend on these names, at any depth."""
        stale = list(changed)
        while stale:
            for user in self._used_by[stale.pop()]:
                if user in self._started:
                    self._started.remove(user)
                    self._atoms.clear(user)
                    stale.append(user)
        self._jobs = [job for job in self._jobs if job.rule.head[0] in self._started]
        heapq.heapify(self._jobs)

    def _register(self, rule: Rule) -> None:
        head = rule.head[0]
        self._atoms.declare_empty(head)
        self._rules[head].append(rule)
        for used in dict.fromkeys(atom[0] for atom, _ in rule.body.literals()):
            self._uses[head].append(used)
            self._used_by[used].append(head)
        for comparison in rule.body.all_comparisons():
            for term in comparison.terms:
                self._used_by[term[0]].append(head)
        for pattern, variables in _positive_atoms(rule.body, rule.parameters):
            # A lower stratum is complete before the rule is first evaluated.
            if self._strata.get(pattern[0]) == self._strata[head]:
                self._triggers[pattern[0]].append(_Trigger(rule, pattern, variables))

    def _start(self, predicate: str) -> None:
        """Give a first job to each rule of the predicate, and of those that it depends on."""
        needed = [predicate]
        while needed:
            name = needed.pop()
            if name in self._strata and name not in self._started:
                self._started.add(name)
                needed += self._uses[name]
                for rule in self._rules[name]:
                    self._schedule(rule, {})

    def _schedule(self, rule: Rule, binding: Binding) -> None:
        job = _Job(self._strata[rule.head[0]], next(self._job_numbers), rule, binding)
        heapq.heappush(self._jobs, job)

    def _has_job_for(self, predicate: str) -> bool:
        return bool(self._jobs) and self._jobs[0].stratum <= self._strata[predicate]

    def _do_next_job(self) -> None:
        job = heapq.heappop(self._jobs)
        bindings = self._evaluator.bindings(job.rule.body, job.rule.parameters, job.binding)
        heads = dict.fromkeys(substitute(job.rule.head, binding) for binding in bindings)
        for atom in heads:
            if atom not in self._atoms:
                self._atoms.add(atom)
                self._schedule_consequences(atom)

    def _schedule_consequences(self, atom: Atom) -> None:
        for rule, pattern, variables in self._triggers[atom[0]]:
            if rule.head[0] not in self._started:
                continue
            pairs = zip(pattern, atom, strict=True)
            binding = {term: name for term, name in pairs if term in variables}
            if all(variables[term] & self._objects[name] for term, name in binding.items()):
                self._schedule(rule, binding)


def _positive_atoms(
    formula: Formula, outer: Variables, under_universal: bool = False
) -> Iterator[tuple[Atom, Variables]]:
    """Yield each positive atom, with the variables that one of its instances may bind in advance.

    Those are the ones that are bound outside every universal quantifier around the atom.
    """
    if formula.universal and formula.variables:
        under_universal = True
    variables = outer if under_universal else outer | formula.variables
    for atom in formula.positive:
        yield atom, variables
    for part in formula.parts:
        yield from _positive_atoms(part, variables, under_universal)
