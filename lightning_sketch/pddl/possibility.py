"""A quick guess at whether an action can ever apply serves warnings, which precede grounding."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from lightning_sketch.pddl.atoms import AtomSet
from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.model import (
    Atom,
    Binding,
    Domain,
    DurativeSchema,
    Effect,
    Formula,
    Problem,
    Schema,
    Variables,
    connect,
    substitute,
)

MOST_FOLLOWED = 200  # steps back from one atom, after which it is taken to be reachable

AnySchema = Schema | DurativeSchema


def all_actions(domain: Domain) -> list[AnySchema]:
    return [*domain.schemas.values(), *domain.durative.values()]


def static_part(domain: Domain, action: AnySchema) -> Formula:
    """Return the literals that an action needs, and that nothing changes."""
    if isinstance(action, Schema):
        needed = action.precondition
    else:
        parts = [action.start.precondition, action.invariant, action.end.precondition]
        needed = connect(True, parts)
    positive = tuple(atom for atom in needed.positive if atom[0] not in domain.fluent)
    negative = tuple(atom for atom in needed.negative if atom[0] not in domain.fluent)
    return Formula(positive=positive, negative=negative)


class Possibility:
    """An atom is possible if a chain of actions whose static conditions hold leads to it.

    The chain follows one predicate, as from one place of a robot to the one before. So the guess
    errs only by taking something to be possible.
    """

    def __init__(self, domain: Domain, problem: Problem) -> None:
        self._domain = domain
        self._problem = problem
        self._known: dict[Atom, bool] = {}

    @cached_property
    def evaluator(self) -> Evaluator:
        """This evaluator is for the initial state, without its derived atoms."""
        return Evaluator(self._problem.objects, self._init, self._problem.values.get)

    def instance(self, action: AnySchema, given: Binding, most: int) -> Binding | None:
        """Extend a binding to one under which the action may apply. Try at most so many."""
        first = _instants(action)[0]
        if not self._may_hold(first.positive, given):
            return None
        static = static_part(self._domain, action)
        bindings = islice(self.evaluator.bindings(static, action.parameters, given), most)
        return next((x for x in bindings if self._may_hold(first.positive, x)), None)

    def matches(self, pattern: Atom, atoms: Iterable[Atom], types: Variables) -> Iterator[Binding]:
        """Yield the binding for each of the atoms that the pattern can become."""
        objects = self._problem.objects
        for atom in atoms:
            pairs = zip(pattern, atom, strict=True)
            binding = {name: word for name, word in pairs if name in types}
            fits = all(types[name] & objects[word] for name, word in binding.items())
            if fits and substitute(pattern, binding) == atom:
                yield binding

    def _may_hold(self, patterns: Iterable[Atom], binding: Binding) -> bool:
        """Tell whether each pattern that the binding makes ground is possible."""
        atoms = [substitute(pattern, binding) for pattern in patterns]
        for atom in filter(_is_ground, atoms):
            if atom not in self._known:
                self._known[atom] = self._is_possible(atom)
            if not self._known[atom]:
                return False
        return True

    def _is_possible(self, atom: Atom) -> bool:
        if atom in self._init or atom[0] in self._domain.strata:
            return True
        chain = [atom]
        steps = (earlier for later in chain for earlier in self._before(later))
        for followed, earlier in enumerate(steps):
            if earlier is None or earlier in self._init or followed == MOST_FOLLOWED:
                return True
            if earlier not in chain:
                chain.append(earlier)
        return False

    def _before(self, atom: Atom) -> Iterator[Atom | None]:
        """For each way to add an atom, yield one of its predicate that is needed, or else None."""
        for action, effect, pattern in self._adders.get(atom[0], ()):
            first = _instants(action)[0]
            earlier = next((other for other in first.positive if other[0] == atom[0]), None)
            static = static_part(self._domain, action)
            types = action.parameters | effect.variables
            # The other variables would only repeat the answers.
            wanted = {
                name: types[name] for name in (*static.free, *(earlier or ())) if name in types
            }
            for given in self.matches(pattern, [atom], types):
                for binding in self.evaluator.bindings(static, wanted, given):
                    yield substitute(earlier, binding) if earlier else None

    @cached_property
    def _adders(self) -> dict[str, list[tuple[AnySchema, Effect, Atom]]]:
        """These are the actions that add each predicate, with the effect and the atom."""
        adders: dict[str, list[tuple[AnySchema, Effect, Atom]]] = {}
        for action in all_actions(self._domain):
            for schema in _instants(action):
                for effect in Effect({}, Formula(), schema.add, ()), *schema.effects:
                    for atom in effect.add:
                        adders.setdefault(atom[0], []).append((action, effect, atom))
        return adders

    @cached_property
    def _init(self) -> AtomSet:
        equalities = [("=", name, name) for name in self._problem.objects]
        return AtomSet([*self._problem.init, *equalities])


def _is_ground(atom: Atom) -> bool:
    return not any(term.startswith("?") for term in atom)


def _instants(action: AnySchema) -> list[Schema]:
    return [action] if isinstance(action, Schema) else [action.start, action.end]
