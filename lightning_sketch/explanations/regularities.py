"""What is regular in a problem's :init shows which missing facts its writer may have meant."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from lightning_sketch.explanations.fixed_point import FixedPoint
from lightning_sketch.pddl.model import Atom


class Regularities:
    def __init__(self, fixed_point: FixedPoint) -> None:
        self._fixed_point = fixed_point
        self._domain = fixed_point.task.domain
        self._problem = fixed_point.task.problem
        self._objects_at = cache(self._find_objects_at)
        # Unary static predicates often stand for types.
        self._traits: dict[str, set[str]] = defaultdict(set)
        for atom in self._problem.init:
            if len(atom) == 2 and atom[0] not in self._domain.fluent:
                self._traits[atom[1]].add(atom[0])

    def mixes_kinds(self, atom: Atom) -> bool:
        """Tell whether the atom gives an object traits that no other has together."""
        if len(atom) != 2 or atom[0] in self._domain.fluent:
            return False
        others = [self._traits[name] for name in self._objects_at(atom[0], 1)]
        return bool(others) and not any(self._traits[atom[1]] <= traits for traits in others)

    def is_second_value(self, atom: Atom) -> bool:
        """Tell whether an object would stand in two facts, at a place where none does so far."""
        facts = len(self._fixed_point.init.candidates(atom[:1]))
        for place in range(1, len(atom)):
            objects = self._objects_at(atom[0], place)
            if len(objects) == facts and atom[place] in objects:
                return True
        return False

    def vacancy(self, atom: Atom) -> Atom | None:
        """Return a pattern such as (colour door1 ?) for the atom, if :init has no fact of it."""
        for place in range(1, len(atom)):
            if atom[place] not in self._objects_at(atom[0], place):
                return tuple(name if i in (0, place) else "?" for i, name in enumerate(atom))
        return None

    def omissions(self) -> Iterator[Atom]:
        """Yield patterns such as (at robot2 ?) that never hold, but do for all like objects."""
        kinds = defaultdict(list)
        for name, types in self._problem.objects.items():
            is_typed = len(types) > 1
            kinds[types if is_typed else frozenset(self._traits[name])].append(name)
        added = {atom[0] for schema in self._domain.schemas.values() for atom in schema.add}
        for predicate, arity in self._domain.predicates.items():
            if not arity or predicate not in added:
                continue
            fewest = 3 if arity == 1 else 2  # (at place1) alone is no rule for places
            for members in kinds.values():
                lacking = set(members) - self._objects_at(predicate, 1)
                if len(lacking) == 1 and len(members) >= fewest:
                    pattern = (predicate, lacking.pop(), *["?"] * (arity - 1))
                    if not self._fixed_point.has_instance(pattern):
                        yield pattern

    def _find_objects_at(self, predicate: str, place: int) -> set[str]:
        return {atom[place] for atom in self._fixed_point.init.candidates((predicate,))}
