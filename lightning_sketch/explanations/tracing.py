"""Following missing conditions back, through their nearest ways, to the one that is to blame.

Each missing condition depends on those that its nearest ways lack. The blame lies at the bottom of
that graph: on a condition that nothing achieves, or on a circle that nothing starts.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

import numpy as np

from lightning_sketch.explanations.causes import Causes
from lightning_sketch.explanations.conditions import Condition, HasValue, Literal, show_condition
from lightning_sketch.explanations.explanation import Obstacle
from lightning_sketch.explanations.ways import FLUENT, STATIC, Way, Ways
from lightning_sketch.pddl.model import Atom, show, substitute
from lightning_sketch.runtime.clock import Budget, cut_short_by

MOST_CONDITIONS = 500  # that are followed for one goal
MOST_TIES = 12  # ways of one achiever that are followed
MOST_EXITS = 300  # ways of one achiever that are searched for a missing static fact
SECONDS = 0.2  # for each of those two searches


class Evidence(IntEnum):
    """This is why a condition is suspected, from the strongest reason to the weakest."""

    SLIP = 0  # a value is not given, or something much like the fact is
    NO_START = 1  # it is on a circle, and nothing like it holds at the start
    NO_ACHIEVER = 2
    EXIT = 3  # with this fact, something on a circle could be achieved from outside
    CIRCLE = 4


class _Trail(NamedTuple):
    steps: tuple[str, ...]
    condition: Condition


class _Suspect(NamedTuple):
    evidence: Evidence
    trail: _Trail
    pattern: Atom | None = None  # which covers the condition, and of which no atom can ever hold


class Tracer:
    def __init__(self, ways: Ways) -> None:
        self.ways = ways
        self.causes = Causes(ways)
        self._nearest: dict[Condition, list[Way]] = {}

    def obstacle(self, subject: str, missing: Sequence[Condition]) -> Obstacle:
        """Find what is to blame for the conditions that the subject lacks."""
        trails = self._explore(missing)
        suspects = []
        with cut_short_by(Budget(SECONDS)):
            for suspect in self._suspects(trails):
                suspects.append(suspect)
                if suspect.evidence == Evidence.SLIP:
                    break
        unproven = _Suspect(Evidence.CIRCLE, _Trail((), missing[0]))
        _, (steps, condition), pattern = min(suspects, key=lambda x: x.evidence, default=unproven)
        return Obstacle(
            subject, steps, show_condition(condition), self.causes.of(condition, pattern)
        )

    def _explore(self, missing: Sequence[Condition]) -> dict[Condition, _Trail]:
        """Search breadth first, and return a shortest trail to each condition that was followed."""
        queue = [_Trail((), condition) for condition in missing]
        met = set(missing)
        followed = {}
        with cut_short_by(Budget(SECONDS)):
            for trail in islice(queue, MOST_CONDITIONS):
                for way in self._nearest_ways(trail.condition):
                    queue += [_further(trail, way, x) for x in way.missing if x not in met]
                    met.update(way.missing)
                followed[trail.condition] = trail
        return followed

    def _nearest_ways(self, condition: Condition) -> list[Way]:
        if condition not in self._nearest:
            # One that lacks nothing is of no help, as it changes a value the wrong way or the like.
            blocked = [x for x in self.ways.achievers.of(condition) if not self.ways.is_open(x)]
            self._nearest[condition] = self.ways.nearest(blocked, MOST_TIES)
        return self._nearest[condition]

    def _suspects(self, trails: dict[Condition, _Trail]) -> Iterator[_Suspect]:
        circles = []
        for bottom in self._bottoms(list(trails)):
            if self._nearest[bottom[0]]:
                circles.append([trails[condition] for condition in bottom])
            else:
                yield self._dead_end(trails[bottom[0]], Evidence.NO_ACHIEVER)
        yield from map(self._on_circle, circles)
        for circle in circles:
            for trail in circle:
                yield from self._exits(trail)

    def _bottoms(self, conditions: list[Condition]) -> Iterator[list[Condition]]:
        """Yield the strongly connected components that depend on no other."""
        number = {condition: i for i, condition in enumerate(conditions)}
        depends_on = np.eye(len(conditions), dtype=bool)
        for i, condition in enumerate(conditions):
            for way in self._nearest[condition]:
                depends_on[i, [number[x] for x in way.missing if x in number]] = True
        for middle in range(len(conditions)):  # Warshall's transitive closure
            depends_on[depends_on[:, middle]] |= depends_on[middle]
        for i, row in enumerate(depends_on):
            if row.argmax() == i and depends_on[row, i].all():
                yield [conditions[j] for j in np.flatnonzero(row)]

    def _dead_end(self, trail: _Trail, otherwise: Evidence) -> _Suspect:
        is_slip = isinstance(trail.condition, HasValue) or self.causes.hint(trail.condition)
        return _Suspect(Evidence.SLIP if is_slip else otherwise, trail)

    def _exits(self, trail: _Trail) -> Iterator[_Suspect]:
        """Yield the static facts that lie on ways which are only just heavier than the nearest."""
        ways = self.ways
        allowance = ways.weight(self._nearest[trail.condition][0].missing) + STATIC - FLUENT
        for achiever in ways.achievers.of(trail.condition):
            for way in islice(ways.within(achiever, allowance), MOST_EXITS):
                for condition in way.missing:
                    if not ways.achievers.of(condition):
                        yield self._dead_end(_further(trail, way, condition), Evidence.EXIT)

    def _on_circle(self, circle: list[_Trail]) -> _Suspect:
        """Blame the atom that is most like those which a problem states."""
        by_predicate: dict[str, list[tuple[Atom, _Trail]]] = {}
        for trail in circle:
            match trail.condition:
                case Literal(atom, True) if atom[0] not in self.ways.domain.strata:
                    by_predicate.setdefault(atom[0], []).append((atom, trail))
        if not by_predicate:
            return _Suspect(Evidence.CIRCLE, circle[-1])
        init = self.ways.fixed_point.init

        def unlikeness(members: list[tuple[Atom, _Trail]]) -> tuple:
            atom, trail = members[0]
            is_stated = bool(init.candidates(atom[:1]))
            return len(atom) > 1, not is_stated, len(atom), -len(trail.steps)

        members = min(by_predicate.values(), key=unlikeness)
        atoms, trails = zip(*members, strict=True)
        pattern = tuple(x[0] if len(set(x)) == 1 else "?" for x in zip(*atoms, strict=True))
        if self._has_instance(pattern):
            return _Suspect(Evidence.CIRCLE, trails[0])
        for trail in trails:
            if self.causes.hint(trail.condition):
                return _Suspect(Evidence.SLIP, trail)
        return _Suspect(Evidence.NO_START, trails[0], pattern)

    def _has_instance(self, pattern: Atom) -> bool:
        return any(
            all(term in ("?", name) for term, name in zip(pattern, atom, strict=True))
            for atom in self.ways.fixed_point.candidates(pattern)
        )


def show_action(way: Way) -> str:
    schema = way.achiever.schema
    assert schema is not None
    return show(substitute((schema.name, *schema.parameters), way.binding))


def _further(trail: _Trail, way: Way, missing: Condition) -> _Trail:
    step = show_action(way) if way.achiever.schema else show_condition(trail.condition)
    return _Trail((*trail.steps, step), missing)
