"""What holds in a state, read straight off the lifted formulas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from lightning_sketch.pddl.model import Atom, Domain, Formula, Problem, Rule, Variables

Binding = dict[str, str]
Index = dict[tuple[int, str], list[Atom]]  # atoms by (place, object), and all by (0, predicate)


def substitute(atom: Atom, binding: Binding) -> Atom:
    return tuple([binding.get(term, term) for term in atom])


class World:
    """A state, at first the initial one. Derived atoms are worked out when they are asked for."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self.domain, self.objects = domain, problem.objects
        self.basic = {*problem.init, *(("=", name, name) for name in problem.objects)}
        self.members = cache(lambda types: [x for x, of in self.objects.items() if of & types])
        self._derived: dict[str, set[Atom]] = {}
        self._indexes: dict[str, Index] = {}  # per predicate, on demand

    def change(self, add: Sequence[Atom], delete: Sequence[Atom]) -> None:
        self.basic.difference_update(delete)
        self.basic.update(add)
        if self._indexes or self._derived:
            for name in {*self._derived, *(atom[0] for atom in (*add, *delete))}:
                self._indexes.pop(name, None)
            self._derived = {}

    def is_true(self, atom: Atom) -> bool:
        return atom in (self.derived(atom[0]) if atom[0] in self.domain.strata else self.basic)

    def holds(self, formula: Formula, binding: Binding) -> bool:
        """The binding gives each of its free variables an object."""
        if formula.universal and formula.variables:
            return not self.holds(formula.negated, binding)
        if formula.variables:
            return any(True for _ in self._some(formula, [], binding, {}))
        answers = (self.is_true(substitute(atom, binding)) for atom in formula.positive)
        denials = (not self.is_true(substitute(atom, binding)) for atom in formula.negative)
        parts = (self.holds(part, binding) for part in formula.parts)
        combine = all if formula.universal else any
        return combine(map(combine, (answers, denials, parts)))

    def bindings(self, formula: Formula, variables: Variables, given: Binding) -> Iterator[Binding]:
        """The ways to give the variables objects such that the formula holds, some repeatedly."""
        for binding in self._all([formula], given, variables):
            yield from self._complete(binding, variables)

    def wanted(self, goal: Formula, given: Binding) -> Iterator[Atom]:
        """The positive atoms of a goal's instances, but for those that static atoms settle."""
        fluent = self.domain.fluent
        static = [x for x in goal.members if not any(a[0] in fluent for a, _ in x.literals())]
        for binding in self._complete(given, goal.variables):
            if all(self.holds(member, binding) == goal.universal for member in static):
                yield from (substitute(atom, binding) for atom in goal.positive if atom[0] != "=")
                for part in goal.parts:
                    yield from self.wanted(part, binding)

    def derived(self, predicate: str) -> set[Atom]:
        if predicate not in self._derived:
            self._derive(predicate)
        return self._derived[predicate]

    def _derive(self, predicate: str) -> None:
        """The least fixed point of its rules, with those that they use in the same stratum."""
        strata, names, rules = self.domain.strata, [predicate], list[Rule]()
        for name in names:
            self._derived[name] = set()
            rules += (own := [rule for rule in self.domain.rules if rule.head[0] == name])
            used = {atom[0] for rule in own for atom, _ in rule.body.literals()}
            names += (x for x in used - {*names, *self._derived} if strata.get(x) == strata[name])
        uses = [(rule, *use) for rule in rules for use in _uses(rule.body, rule.parameters)]
        pending: list[tuple[Rule, Binding]] = [(rule, {}) for rule in rules]
        while pending:
            rule, given = pending.pop()
            found = self.bindings(rule.body, rule.parameters, given)
            for atom in {substitute(rule.head, x) for x in found} - self._derived[rule.head[0]]:
                self._derived[atom[0]].add(atom)
                for key in enumerate(atom) if atom[0] in self._indexes else ():
                    self._indexes[atom[0]][key].append(atom)
                # Whatever follows from the new atom has it in the place of one of these.
                for user, pattern, variables in uses:
                    if pattern[0] == atom[0]:
                        pairs = {x: y for x, y in zip(pattern, atom, strict=True) if x in variables}
                        if all(variables[x] & self.objects[y] for x, y in pairs.items()):
                            pending.append((user, pairs))

    def _complete(self, binding: Binding, variables: Variables) -> Iterator[Binding]:
        if (name := next((x for x in variables if x not in binding), None)) is None:
            yield binding
            return
        for value in self.members(variables[name]):
            yield from self._complete(binding | {name: value}, variables)

    def _all(self, goals: list[Formula], binding: Binding, types: Variables) -> Iterator[Binding]:
        """Extend the binding to satisfy the goals, each time by the one that branches least."""
        goals, waiting = list(goals), []
        for goal in goals:
            if all(name in binding for name in goal.free):
                if not self.holds(goal, binding):
                    return
            elif goal.universal and not goal.variables and (goal.parts or len(goal.members) > 1):
                goals += goal.members
            else:
                waiting.append(goal)
        if not waiting:
            yield binding
            return
        goal = min(waiting, key=lambda goal: self._branching(goal, binding))
        rest = [other for other in waiting if other is not goal]
        if not goal.universal:
            yield from self._some(goal, rest, binding, types)
        elif goal.positive and not goal.variables:
            for atom in self._candidates(goal.positive[0], binding):
                if (extended := self._match(goal.positive[0], atom, binding, types)) is not None:
                    yield from self._all(rest, extended, types)
        else:
            for extended in self._complete(binding, {x: types[x] for x in goal.free if x in types}):
                yield from self._all(waiting, extended, types)

    def _some(
        self, formula: Formula, rest: list[Formula], binding: Binding, types: Variables
    ) -> Iterator[Binding]:
        if all(map(self.members, formula.variables.values())):
            for member in formula.members:
                yield from self._all([member, *rest], binding, types | formula.variables)

    def _branching(self, goal: Formula, binding: Binding) -> float:
        if not goal.universal:
            return len(goal.members) + 0.5
        if goal.positive and not goal.variables:
            return len(self._candidates(goal.positive[0], binding))
        return float("inf")

    def _candidates(self, pattern: Atom, binding: Binding) -> list[Atom]:
        name = pattern[0]
        if name not in self._indexes:
            atoms = self.derived(name) if name in self.domain.strata else self.basic
            self._indexes[name] = index_of(atom for atom in atoms if atom[0] == name)
        keys = [key for key in enumerate(substitute(pattern, binding)) if key[1][0] != "?"]
        return min((self._indexes[name].get(key, []) for key in keys), key=len)

    def _match(
        self, pattern: Atom, atom: Atom, binding: Binding, types: Variables
    ) -> Binding | None:
        binding = dict(binding)
        for term, name in zip(pattern, atom, strict=True):
            if term[0] == "?" and term not in binding and types[term] & self.objects[name]:
                binding[term] = name
            elif binding.get(term, term) != name:
                return None
        return binding


def index_of(atoms: Iterable[Atom]) -> Index:
    index = defaultdict(list)
    for atom in atoms:
        for key in enumerate(atom):
            index[key].append(atom)
    return index


def _uses(
    formula: Formula, outer: Variables, fixed: bool = False
) -> Iterator[tuple[Atom, Variables]]:
    """Each positive atom, with the variables that one of its instances may fix in advance."""
    fixed |= formula.universal and bool(formula.variables)
    variables = outer if fixed else outer | formula.variables
    yield from ((atom, variables) for atom in formula.positive)
    for part in formula.parts:
        yield from _uses(part, variables, fixed)
