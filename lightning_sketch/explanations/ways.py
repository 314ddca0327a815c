"""The nearest ways to satisfy lifted formulas in the relaxation's fixed point.

A *way* is a binding of an achiever's variables, with the conditions that it still lacks.

This is a backtracking join that may leave conditions unmet, up to an allowance. With none allowed
it misses no binding, so a formula without a way then holds in no reachable state.

A formula that is `universal` is a conjunction or a `forall`, and any other is their dual.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from lightning_sketch.explanations.conditions import (
    Achiever,
    Achievers,
    Condition,
    HasObject,
    HasValue,
    Literal,
    match,
)
from lightning_sketch.explanations.fixed_point import FixedPoint
from lightning_sketch.explanations.ranges import Ranges
from lightning_sketch.explanations.regularities import Regularities
from lightning_sketch.pddl.model import Atom, Binding, Formula, Variables, substitute
from lightning_sketch.pddl.rewriting import bind_comparison
from lightning_sketch.runtime.clock import check_time

# The weight of a missing condition is how unlikely it is to be what the writer counted on.
ACHIEVABLE = 2
UNACHIEVABLE = 3  # so that a place out of reach is followed further before a road is called missing
UNLIKELY = 7  # such as an object of a type that has none, or a second city for a place
ABSURD = 20  # such as (= a b), or (truck package1)
ALLOWANCES = 0, 2, 3, 4, 5, 6, 8, 12, 19, 40, math.inf  # tried in turn; 19 admits nothing absurd
MOST_GUESSES = 8  # at the objects of the variables that only missing atoms have


class Way(NamedTuple):
    achiever: Achiever
    binding: Binding
    missing: tuple[Condition, ...]


class _Partial(NamedTuple):
    """This is a way that the join is still working on."""

    formulas: Sequence[Formula]  # yet to be met
    variables: Variables
    binding: Binding
    missing: tuple[Condition, ...] = ()
    given_up: tuple[Formula, ...] = ()  # atoms that will be missing, once their objects are known


class Ways:
    def __init__(self, fixed_point: FixedPoint) -> None:
        self.fixed_point = fixed_point
        self.domain = fixed_point.task.domain
        self.problem = fixed_point.task.problem
        self.achievers = Achievers(self.domain, self.problem)
        self.ranges = Ranges(fixed_point, self.achievers)
        self.regularities = Regularities(fixed_point)
        self._objects_of = cache(self._find_objects)
        self._weight_of = cache(self._weigh)

    def is_open(self, achiever: Achiever) -> bool:
        """Tell whether the achiever has a way with nothing missing."""
        return any(True for _ in self.within(achiever, 0))

    def within(self, achiever: Achiever, allowance: float) -> Iterator[Way]:
        """Yield the achiever's ways whose missing conditions weigh no more than the allowance."""
        start = _Partial(achiever.formulas, {}, achiever.binding)
        for found in self._extend(self._with_variables(start, achiever.variables), allowance):
            yield Way(achiever, found.binding, found.missing)

    def nearest(self, achievers: Sequence[Achiever], most: int) -> list[Way]:
        """Return the lightest ways of all the achievers, and at most so many of each."""
        for allowance in ALLOWANCES:
            ways = [way for by in achievers for way in islice(self.within(by, allowance), most)]
            if ways:
                least = min(self.weight(way.missing) for way in ways)
                return [way for way in ways if self.weight(way.missing) == least]
        return []

    def weight(self, missing: Iterable[Condition]) -> int:
        return sum(map(self._weight_of, missing))

    # The join

    def _extend(self, partial: _Partial, allowance: float) -> Iterator[_Partial]:
        check_time()
        decided = self._decided(partial, allowance)
        if decided is None:
            return
        if decided.formulas or decided.given_up:
            for branch in self._branches(decided):
                yield from self._extend(branch, allowance)
        else:
            free = decided.variables.keys() - decided.binding.keys()
            # A variable that nothing mentions takes any object, if its type has one.
            yield next(self._completions(decided, free), decided)

    def _decided(self, partial: _Partial, allowance: float) -> _Partial | None:
        """Test the formulas whose variables are all bound. Return None if too much is missing."""
        binding = partial.binding
        missing = partial.missing
        given_up = []
        for formula in partial.given_up:
            if not _is_bound(formula, binding):
                given_up.append(formula)
            elif unmet := self._unmet(formula, binding):
                missing += unmet
            else:
                return None  # it holds after all, so another branch yields this binding
        allowance -= sum(self._least_weight(formula.positive[0]) for formula in given_up)

        formulas = list(partial.formulas)
        undecided = []
        for formula in formulas:  # which grows by the members of each conjunction
            if formula.universal and not formula.variables and not _is_literal(formula):
                formulas += formula.members
            elif not _is_bound(formula, binding):
                undecided.append(formula)
            else:
                more = self._missing_in(formula, binding, allowance - self.weight(missing))
                if more is None:
                    return None
                missing += tuple(x for x in more if x not in missing)
        if self.weight(missing) > allowance:
            return None
        return _Partial(undecided, partial.variables, binding, missing, tuple(given_up))

    def _branches(self, partial: _Partial) -> Iterator[_Partial]:
        binding = partial.binding
        if not partial.formulas:
            free = [name for formula in partial.given_up for name in formula.free]
            yield from islice(self._completions(partial, free), MOST_GUESSES)
            return
        chosen = min(partial.formulas, key=lambda formula: self._branching(formula, binding))
        rest = partial._replace(formulas=[x for x in partial.formulas if x is not chosen])
        if not chosen.universal:
            yield from self._cases(chosen, rest)
        elif _is_literal(chosen) and chosen.positive:
            pattern = chosen.positive[0]
            for atom in sorted(self.fixed_point.candidates(substitute(pattern, binding))):
                extended = match(pattern, atom, binding, partial.variables, self.problem)
                if extended is not None:
                    yield rest._replace(binding=extended)
            yield rest._replace(given_up=(*rest.given_up, chosen))
        else:  # it can only be tested
            yield from self._completions(partial, chosen.free)

    def _branching(self, formula: Formula, binding: Binding) -> float:
        if not formula.universal:
            return len(formula.members) + 0.5  # an atom wins a tie, since it binds variables
        if _is_literal(formula) and formula.positive:
            return len(self.fixed_point.candidates(substitute(formula.positive[0], binding)))
        return math.inf

    def _cases(self, disjunction: Formula, rest: _Partial) -> Iterator[_Partial]:
        for member in disjunction.members:
            case = rest._replace(formulas=[member, *rest.formulas])
            yield self._with_variables(case, disjunction.variables)

    def _with_variables(self, partial: _Partial, variables: Variables) -> _Partial:
        """Add the variables. If one has no objects, that alone is said to be missing."""
        for types in variables.values():
            if not self._objects_of(types):
                return _Partial([], {}, partial.binding, (HasObject(types),))
        return partial._replace(variables=partial.variables | variables)

    def _completions(self, partial: _Partial, names: Iterable[str]) -> Iterator[_Partial]:
        unbound = sorted(set(names) - partial.binding.keys())
        for objects in product(*(self._objects_of(partial.variables[name]) for name in unbound)):
            check_time()
            yield partial._replace(
                binding=partial.binding | dict(zip(unbound, objects, strict=True))
            )

    # Formulas without free variables

    def _missing_in(
        self, formula: Formula, binding: Binding, allowance: float
    ) -> tuple[Condition, ...] | None:
        """Return what is missing on one nearest way, or None if there is none within the allowance.

        For a universal, that is what its first instance that fails lacks.
        """
        if _is_literal(formula):
            missing = self._unmet(formula, binding)
            return missing if self.weight(missing) <= allowance else None
        if not formula.universal:
            return self._lightest(list(self._cases(formula, _Partial([], {}, binding))), allowance)
        every = _Partial(formula.members, formula.variables, binding)
        for instance in self._completions(every, formula.variables):
            if self._lightest([instance], 0) is None:
                return self._lightest([instance], allowance)
        return ()

    def _lightest(self, cases: list[_Partial], most: float) -> tuple[Condition, ...] | None:
        for allowance in [*(x for x in ALLOWANCES if x < most), most]:
            for case in cases:
                for found in self._extend(case, allowance):
                    return found.missing
        return None

    def _unmet(self, literal: Formula, binding: Binding) -> tuple[Condition, ...]:
        if not literal.comparisons:
            ((pattern, truth),) = literal.literals()
            atom = substitute(pattern, binding)
            return () if self.fixed_point.can_hold(atom, truth) else (Literal(atom, truth),)
        (lifted,) = literal.comparisons
        comparison = bind_comparison(lifted, binding)
        terms = dict.fromkeys(comparison.terms)
        undefined = tuple(HasValue(term) for term in terms if self.ranges.of_term(term) is None)
        return undefined or (() if self.ranges.can_hold(comparison) else (comparison,))

    # Weights

    def _least_weight(self, atom: Atom) -> int:
        return ACHIEVABLE if atom[0] in self.domain.fluent else UNACHIEVABLE

    def _weigh(self, condition: Condition) -> int:
        match condition:
            case HasObject():
                return UNLIKELY
            case HasValue():
                return UNACHIEVABLE
            case Literal(atom, _) if atom[0] == "=":
                return ABSURD
            case Literal(atom, truth) if not self.achievers.of(condition):
                if truth and self.regularities.mixes_kinds(atom):
                    return ABSURD
                return (
                    UNLIKELY if truth and self.regularities.is_second_value(atom) else UNACHIEVABLE
                )
        return ACHIEVABLE

    def _find_objects(self, types: frozenset[str]) -> list[str]:
        return [name for name, own in self.problem.objects.items() if own & types]


def _is_literal(formula: Formula) -> bool:
    """A comparison counts as a literal."""
    is_single = len(formula.members) == 1 and not formula.parts
    return formula.universal and is_single and not formula.variables


def _is_bound(formula: Formula, binding: Binding) -> bool:
    return all(name in binding for name in formula.free)
