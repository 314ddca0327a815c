"""Lifted formulas are evaluated over true atoms and values, by a backtracking join."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple, Protocol

from lightning_sketch.pddl.expressions import COMPARATORS, Comparison, Number, Values, value_of
from lightning_sketch.pddl.model import Atom, Binding, Formula, Variables, substitute
from lightning_sketch.runtime.clock import check_time


class TrueAtoms(Protocol):
    def __contains__(self, atom: Atom) -> bool: ...

    def candidates(self, pattern: Atom) -> Collection[Atom]:
        """Return some of the predicate's true atoms, among them all that match the pattern."""


class _Query(NamedTuple):
    """A query asks for the extensions of a binding under which all its formulas hold."""

    formulas: list[Formula]
    binding: Binding
    types: Variables  # of the variables that may still be bound


class Evaluator:
    """An evaluator says which formulas hold, and under which bindings."""

    def __init__(
        self,
        objects: dict[str, frozenset[str]],
        atoms: TrueAtoms,
        values: Values,
        undefined_holds: bool = False,
    ) -> None:
        self._objects = objects
        self._atoms = atoms
        self._values = values
        self._undefined_holds = undefined_holds
        self._objects_by_types: dict[frozenset[str], list[str]] = {}

    @cached_property
    def _dual(self) -> "Evaluator":
        """A formula fails just where its negation holds in the dual, undefined values included."""
        return Evaluator(self._objects, self._atoms, self._values, not self._undefined_holds)

    def holds(self, formula: Formula, binding: Binding) -> bool:
        """Evaluate a formula, given an object for each of its free variables."""
        if formula.variables and formula.universal:
            return not self._dual.holds(formula.negated, binding)
        if formula.variables:
            witnesses = self._solve(self._cases(formula, _Query([], binding, {})))
            return next(witnesses, None) is not None
        answers = self._truth_of_members(formula, binding)
        return all(answers) if formula.universal else any(answers)

    def bindings(self, formula: Formula, variables: Variables, given: Binding) -> Iterator[Binding]:
        """Yield the ways to bind the variables such that the formula holds, some repeatedly."""
        for binding in self._solve(iter([_Query([formula], given, variables)])):
            yield from self.completions(binding, variables)

    def counterexamples(self, formula: Formula, given: Binding) -> Iterator[Binding]:
        """Yield the bindings of a universal's variables under which it fails, some repeatedly."""
        body = replace(formula, variables={})
        return self._dual.bindings(body.negated, formula.variables, given)

    def completions(self, binding: Binding, variables: Variables) -> Iterator[Binding]:
        """Yield each way to give objects of their types to the variables that have none yet."""
        unbound = [name for name in variables if name not in binding]
        for objects in product(*(self._objects_of(variables[name]) for name in unbound)):
            check_time()
            yield binding | dict(zip(unbound, objects, strict=True))

    def _objects_of(self, types: frozenset[str]) -> list[str]:
        if types not in self._objects_by_types:
            fitting = [name for name, own_types in self._objects.items() if own_types & types]
            self._objects_by_types[types] = fitting
        return self._objects_by_types[types]

    def _truth_of_members(self, formula: Formula, binding: Binding) -> Iterator[bool]:
        for atom in formula.positive:
            yield substitute(atom, binding) in self._atoms
        for atom in formula.negative:
            yield substitute(atom, binding) not in self._atoms
        for comparison in formula.comparisons:
            yield self._compare(comparison, binding)
        for part in formula.parts:
            yield self.holds(part, binding)

    def _compare(self, comparison: Comparison, binding: Binding) -> bool:
        def value(term: Atom) -> Number | None:
            return self._values(substitute(term, binding))

        left = value_of(comparison.left, value)
        right = value_of(comparison.right, value)
        if left is None or right is None:
            return self._undefined_holds
        return COMPARATORS[comparison.operator](left, right)

    def _solve(self, queries: Iterator[_Query]) -> Iterator[Binding]:
        """Yield the queries' answers depth first. A long conjunction must not need a deep stack."""
        stack = [queries]
        while stack:
            check_time()
            query = next(stack[-1], None)
            if query is None:
                stack.pop()
                continue
            undecided = self._undecided(query)
            if undecided is None:
                continue
            if undecided:
                stack.append(self._branch(_Query(undecided, query.binding, query.types)))
            else:
                yield query.binding

    def _undecided(self, query: _Query) -> list[Formula] | None:
        """Return the conjuncts that still have an unbound variable, or None if another is false."""
        conjuncts = list(query.formulas)
        undecided = []
        for formula in conjuncts:
            if all(name in query.binding for name in formula.free):
                if not self.holds(formula, query.binding):
                    return None
            elif _is_compound_conjunction(formula):
                conjuncts += formula.members
            else:
                undecided.append(formula)
        return undecided

    def _branch(self, query: _Query) -> Iterator[_Query]:
        """Split a query on the one of its formulas that gives the fewest branches."""
        formulas, binding, types = query
        chosen = min(formulas, key=lambda formula: self._branching(formula, binding))
        others = [formula for formula in formulas if formula is not chosen]
        if not chosen.universal:
            yield from self._cases(chosen, _Query(others, binding, types))
        elif _is_atom(chosen):
            pattern = substitute(chosen.positive[0], binding)
            for atom in self._atoms.candidates(pattern):
                extended = self._match(pattern, atom, binding, types)
                if extended is not None:
                    yield _Query(others, extended, types)
        else:  # A negation, a comparison or a universal is tested once its variables are bound.
            needed = {name: types[name] for name in chosen.free if name in types}
            for extended in self.completions(binding, needed):
                yield _Query(formulas, extended, types)

    def _cases(self, disjunction: Formula, query: _Query) -> Iterator[_Query]:
        """Yield the query with each member of a disjunction or an existential added to it."""
        if all(self._objects_of(types) for types in disjunction.variables.values()):
            types = query.types | disjunction.variables
            for member in disjunction.members:
                yield _Query([member, *query.formulas], query.binding, types)

    def _branching(self, formula: Formula, binding: Binding) -> float:
        if not formula.universal:
            return len(formula.members) + 0.5  # An atom wins a tie, since it binds variables.
        if _is_atom(formula):
            return len(self._atoms.candidates(substitute(formula.positive[0], binding)))
        return math.inf

    def _match(
        self, pattern: Atom, atom: Atom, binding: Binding, types: Variables
    ) -> Binding | None:
        """Extend the binding so that the pattern becomes the atom, if the types allow it."""
        extended = dict(binding)
        for term, name in zip(pattern, atom, strict=True):
            is_unbound = term.startswith("?") and term not in extended
            if is_unbound and types[term] & self._objects[name]:
                extended[term] = name
            elif extended.get(term, term) != name:
                return None
        return extended


def _is_compound_conjunction(formula: Formula) -> bool:
    is_literal = len(formula.members) == 1 and not formula.parts
    return formula.universal and not formula.variables and not is_literal


def _is_atom(conjunct: Formula) -> bool:
    """Tell whether a universal formula that is no compound conjunction is a positive literal."""
    return bool(conjunct.positive) and not conjunct.variables
