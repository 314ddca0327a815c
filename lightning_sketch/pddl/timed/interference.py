"""Two instants interfere if they use an atom or a value in ways that do not commute.

This is PDDL 2.1's rule for mutually exclusive actions. Only like uses commute: two reads, two adds,
two deletes, or two increases or decreases. An assignment commutes with nothing.
"""

from collections.abc import Iterable, Iterator
from enum import IntEnum

from lightning_sketch.pddl.expressions import Expression, terms_of
from lightning_sketch.pddl.model import Atom, Binding, Formula, Variables, substitute
from lightning_sketch.pddl.simulation import ADDITIVE, Effects, Step
from lightning_sketch.pddl.truth import World


class Use(IntEnum):
    READ = 0
    ADD = 1
    DELETE = 2
    INCREASE = 3  # or decrease
    ASSIGN = 4  # or scale


Access = tuple[Atom, Use]  # of an atom or a function term

CONFLICTS = {use: [other for other in Use if other != use or use == Use.ASSIGN] for use in Use}


class Footprints:
    """This lists what instants use of all that can change. A derived atom stands for its basis."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._changing = world.domain.fluent | world.domain.changed_functions
        self._bases: dict[Atom, set[Atom]] = {}

    def of_step(self, step: Step, effects: Effects) -> set[Access]:
        """Return a step's accesses, given those of its effects that happen."""
        schema = step.schema
        accesses = self.of_formula(schema.precondition, step.binding)
        for effect in schema.effects:
            accesses |= self.of_formula(effect.condition, step.binding, effect.variables)
        accesses |= self.of_expressions([update.value for update in effects.updates], {})
        accesses.update((atom, Use.ADD) for atom in effects.add)
        accesses.update((atom, Use.DELETE) for atom in effects.delete)
        for update in effects.updates:
            accesses.add((update.term, Use.INCREASE if update.operator in ADDITIVE else Use.ASSIGN))
        return accesses

    def of_formula(
        self, formula: Formula, binding: Binding, outer: Variables | None = None
    ) -> set[Access]:
        atoms = self._mentioned(formula, binding, outer or {})
        return {(basic, Use.READ) for atom in atoms for basic in self._basis(atom)}

    def of_expressions(self, expressions: Iterable[Expression], binding: Binding) -> set[Access]:
        terms = [term for each in expressions for term in terms_of(each)]
        return {
            (substitute(term, binding), Use.READ) for term in terms if term[0] in self._changing
        }

    def _mentioned(self, formula: Formula, given: Binding, outer: Variables) -> Iterator[Atom]:
        """Yield each instance of the changing atoms and terms in a formula."""
        variables = outer | formula.variables
        terms = [term for comparison in formula.comparisons for term in comparison.terms]
        for pattern in (*formula.positive, *formula.negative, *terms):
            if pattern[0] in self._changing:
                needed = {name: variables[name] for name in pattern if name in variables}
                for binding in self._world.evaluator.completions(given, needed):
                    yield substitute(pattern, binding)
        for part in formula.parts:
            yield from self._mentioned(part, given, variables)

    def _basis(self, atom: Atom) -> set[Atom]:
        """Return the basic atoms and the terms on which an atom's truth may depend."""
        domain = self._world.domain
        if atom[0] not in domain.strata:
            return {atom}
        if atom not in self._bases:
            seen = {atom}
            derived = [atom]
            while derived:
                new = set(self._in_bodies(derived.pop())) - seen
                seen |= new
                derived += [each for each in new if each[0] in domain.strata]
            self._bases[atom] = {each for each in seen if each[0] not in domain.strata}
        return self._bases[atom]

    def _in_bodies(self, head: Atom) -> Iterator[Atom]:
        for rule in self._world.domain.rules:
            if rule.head[0] == head[0]:
                binding = dict(zip(rule.head[1:], head[1:], strict=True))
                yield from self._mentioned(rule.body, binding, {})
