"""A world is a state of the lifted model, in which any atom or formula can be tested."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.derivation import Derivation
from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.expressions import TOTAL_COST, Number, Term
from lightning_sketch.pddl.model import Atom, Binding, Domain, Formula, Problem, substitute


class Change(NamedTuple):
    """A change is what some effects do. An atom that is both added and deleted stays true."""

    add: Collection[Atom]
    delete: Collection[Atom]
    values: Mapping[Term, Number | None]  # the new ones


class Snapshot(NamedTuple):
    """A snapshot is how a state differs from the initial one. Equal states have equal snapshots."""

    flipped: frozenset[Atom]
    values: frozenset[tuple[Term, Number | None]]


class World:
    """A world starts as the initial state, and is changed in place."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.domain = domain
        self.problem = problem
        # A term that is missing, or None, is undefined. Problems often give total-cost no value.
        self._initial_values: dict[Term, Number | None] = {TOTAL_COST: 0, **problem.values}
        self._values = dict(self._initial_values)
        self.value = self._values.get
        self.evaluator = Evaluator(problem.objects, self, self.value)
        equalities = [("=", name, name) for name in problem.objects]
        self._atoms = AtomSet([*problem.init, *equalities])
        self._derivation = Derivation(domain, problem.objects, self._atoms, self.value)
        self._flipped: set[Atom] = set()  # the basic atoms that differ from the initial state
        self._updated: set[Term] = set()  # the terms that have been given a value since

    def __contains__(self, atom: Atom) -> bool:
        if atom[0] in self.domain.strata:
            self._derivation.decide(atom)
        return atom in self._atoms

    def candidates(self, pattern: Atom) -> Collection[Atom]:
        """Return some of the predicate's true atoms, among them all that match the pattern."""
        if pattern[0] in self.domain.strata:
            self._derivation.complete(pattern[0])
        return self._atoms.candidates(pattern)

    def atoms_of(self, predicate: str) -> Collection[Atom]:
        return self.candidates((predicate,))

    def change(
        self,
        add: Collection[Atom],
        delete: Collection[Atom],
        values: Mapping[Term, Number | None] | None = None,
    ) -> None:
        """Make a `Change`."""
        if add or delete:
            gained = {atom for atom in add if atom not in self._atoms}
            lost = {atom for atom in delete if atom in self._atoms}.difference(add)
            self._flip(gained | lost)
        if values:
            self._update(values)

    def snapshot(self) -> Snapshot:
        changed = [
            (term, self.value(term))
            for term in self._updated
            if self.value(term) != self._initial_values.get(term)
        ]
        return Snapshot(frozenset(self._flipped), frozenset(changed))

    def restore(self, snapshot: Snapshot) -> None:
        self._flip(self._flipped ^ snapshot.flipped)
        initial = {term: self._initial_values.get(term) for term in self._updated}
        self._update(initial | dict(snapshot.values))

    def as_problem(self) -> Problem:
        """Return the problem that starts in this state."""
        kept = [atom for atom in self.problem.init if atom not in self._flipped]
        gained = sorted(atom for atom in self._flipped if atom in self._atoms)
        now = {term: self.value(term) for term in sorted(self._updated)}
        values = {term: value for term, value in now.items() if value is not None}
        return replace(self.problem, init=(*kept, *gained), values=self.problem.values | values)

    def wanted(self, goal: Formula, given: Binding) -> Iterator[Atom]:
        """Yield the positive atoms of a goal's instances, but for those that statics settle."""
        static = [member for member in goal.members if self._is_static(member)]
        for binding in self.evaluator.completions(given, goal.variables):
            # A false member settles a conjunction, and a true one a disjunction.
            if any(self.evaluator.holds(member, binding) != goal.universal for member in static):
                continue
            for atom in goal.positive:
                if atom[0] != "=":
                    yield substitute(atom, binding)
            for part in goal.parts:
                yield from self.wanted(part, binding)

    def _is_static(self, formula: Formula) -> bool:
        has_fluent = any(atom[0] in self.domain.fluent for atom, _ in formula.literals())
        return not (has_fluent or any(formula.all_comparisons()))

    def _update(self, values: Mapping[Term, Number | None]) -> None:
        self._values.update(values)
        self._updated.update(values)
        if self.domain.rules:
            self._derivation.forget_users_of({term[0] for term in values})

    def _flip(self, atoms: set[Atom]) -> None:
        for atom in atoms:
            if atom in self._atoms:
                self._atoms.remove(atom)
            else:
                self._atoms.add(atom)
        self._flipped ^= atoms
        if self.domain.rules:
            self._derivation.forget_users_of({atom[0] for atom in atoms})
