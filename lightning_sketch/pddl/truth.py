"""A world is a state of the lifted model, in which any atom or formula can be tested."""

from collections.abc import Collection, Iterator

from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.derivation import Derivation
from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.model import Atom, Binding, Domain, Formula, Problem, substitute


class World:
    """A world starts as the initial state, and is changed in place."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.domain = domain
        self.problem = problem
        self.evaluator = Evaluator(problem.objects, self)
        equalities = [("=", name, name) for name in problem.objects]
        self._atoms = AtomSet([*problem.init, *equalities])
        self._derivation = Derivation(domain, problem.objects, self._atoms)
        self._flipped: set[Atom] = set()  # the basic atoms that differ from the initial state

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

    def change(self, add: Collection[Atom], delete: Collection[Atom]) -> None:
        """Apply an action's effects. An atom that is both added and deleted stays true."""
        gained = {atom for atom in add if atom not in self._atoms}
        lost = {atom for atom in delete if atom in self._atoms}.difference(add)
        self._flip(gained | lost)

    def snapshot(self) -> frozenset[Atom]:
        """Return a value that stands for the state. Equal states have equal snapshots."""
        return frozenset(self._flipped)

    def restore(self, snapshot: frozenset[Atom]) -> None:
        self._flip(self._flipped ^ snapshot)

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
        return not any(atom[0] in self.domain.fluent for atom, _ in formula.literals())

    def _flip(self, atoms: set[Atom]) -> None:
        for atom in atoms:
            if atom in self._atoms:
                self._atoms.remove(atom)
            else:
                self._atoms.add(atom)
        self._flipped ^= atoms
        if self.domain.rules:
            self._derivation.forget_users_of({atom[0] for atom in atoms})
