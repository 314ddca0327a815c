"""Following missing conditions back, through their nearest ways, to the one that is to blame.

Each missing condition depends on those that its nearest ways lack. The blame lies at the bottom of
that graph: on a condition that nothing achieves, or on a circle that nothing starts.
"""

import heapq
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from lightning_sketch.explanations.causes import Causes
from lightning_sketch.explanations.conditions import Condition, HasValue, Literal, show_condition
from lightning_sketch.explanations.explanation import Obstacle
from lightning_sketch.explanations.ways import ACHIEVABLE, UNACHIEVABLE, Way, Ways
from lightning_sketch.pddl.expressions import Comparison
from lightning_sketch.pddl.model import Atom, show, substitute
from lightning_sketch.runtime.clock import Budget, cut_short_by

MOST_CONDITIONS = 500  # that are followed for one goal
MOST_TIES = 12  # ways of one achiever that are followed
MOST_EXITS = 300  # ways of one achiever that are searched for a missing static fact
SECONDS = 0.2  # for `_explore`, and again for `_suspects`


class Evidence(IntEnum):
    """This is why a condition is suspected, from the strongest reason to the weakest."""

    SLIP = 0  # a value is not given, or :init has a near miss of the fact
    NO_START = 1  # it is on a circle, and is a number, or nothing like it holds at the start
    NO_ACHIEVER = 2
    EXIT = 3  # with this fact, something on a circle could be achieved from outside
    CIRCLE = 4
    UNFOLLOWED = 5  # the search stopped there


class _Trail(NamedTuple):
    steps: tuple[str, ...]
    condition: Condition
    left_aside: int = 0  # other conditions of its steps that nothing achieves; the fewer the better


class _Suspect(NamedTuple):
    evidence: Evidence
    trail: _Trail
    pattern: Atom | None = None  # which covers the condition, and of which :init has no atom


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
                if suspect.evidence <= Evidence.NO_START:
                    break
        unproven = _Suspect(Evidence.UNFOLLOWED, _Trail((), missing[0]))
        _, trail, pattern = min(suspects, key=lambda suspect: suspect.evidence, default=unproven)
        cause = self.causes.of(trail.condition, pattern)
        return Obstacle(subject, trail.steps, show_condition(trail.condition), cause)

    def _explore(self, missing: Sequence[Condition]) -> dict[Condition, _Trail]:
        """Return the best trail to each condition that was followed, the best ones first."""
        order = count()
        queue = [(0, next(order), _Trail((), condition)) for condition in missing]
        followed: dict[Condition, _Trail] = {}
        with cut_short_by(Budget(SECONDS)):
            while queue and len(followed) < MOST_CONDITIONS:
                _, _, trail = heapq.heappop(queue)
                if trail.condition in followed:
                    continue
                for way in self._nearest_ways(trail.condition):
                    for condition in way.missing:
                        further = self._further(trail, way, condition)
                        heapq.heappush(queue, (further.left_aside, next(order), further))
                followed[trail.condition] = trail
        return followed

    def _further(self, trail: _Trail, way: Way, condition: Condition) -> _Trail:
        steps = trail.steps
        if way.achiever.schema is None or isinstance(trail.condition, Comparison):
            steps += (show_condition(trail.condition),)
        if way.achiever.schema:
            steps += (show_action(way),)
        others = [other for other in way.missing if other != condition]
        unachievable = sum(self.ways.weight([other]) >= UNACHIEVABLE for other in others)
        return _Trail(steps, condition, trail.left_aside + unachievable)

    def _nearest_ways(self, condition: Condition) -> list[Way]:
        if condition not in self._nearest:
            # One that lacks nothing is of no help, as it changes a value the wrong way or the like.
            blocked = [x for x in self.ways.achievers.of(condition) if not self.ways.is_open(x)]
            self._nearest[condition] = self.ways.nearest(blocked, MOST_TIES)
        return self._nearest[condition]

    def _suspects(self, trails: dict[Condition, _Trail]) -> Iterator[_Suspect]:
        circles = []
        for bottom in self._bottoms(list(trails)):
            # A bottom that is no circle has just one member.
            lacking = [other for way in self._nearest[bottom[0]] for other in way.missing]
            if not lacking:
                yield self._dead_end(trails[bottom[0]], Evidence.NO_ACHIEVER)
            elif set(lacking).isdisjoint(bottom):
                yield _Suspect(Evidence.UNFOLLOWED, trails[bottom[0]])
            else:
                circles.append([trails[condition] for condition in bottom])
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
            is_first_member = row.argmax() == i
            is_reached_back = depends_on[row, i].all()  # by all that it depends on
            if is_first_member and is_reached_back:
                yield [conditions[j] for j in np.flatnonzero(row)]

    def _dead_end(self, trail: _Trail, otherwise: Evidence) -> _Suspect:
        match trail.condition:
            case HasValue() if not trail.left_aside:
                return _Suspect(Evidence.SLIP, trail)
            case Literal() if self.causes.hint(trail.condition):
                return _Suspect(Evidence.SLIP, trail)
            case Literal(atom, True) if atom[0] != "=":
                return _Suspect(otherwise, trail, self.ways.regularities.vacancy(atom))
        return _Suspect(otherwise, trail)

    def _exits(self, trail: _Trail) -> Iterator[_Suspect]:
        """Yield the static facts that lie on ways which are only just heavier than the nearest."""
        ways = self.ways
        nearest = ways.weight(self._nearest[trail.condition][0].missing)
        allowance = nearest - ACHIEVABLE + UNACHIEVABLE  # room to swap one condition
        for achiever in ways.achievers.of(trail.condition):
            for way in islice(ways.within(achiever, allowance), MOST_EXITS):
                for condition in way.missing:
                    if not ways.achievers.of(condition):
                        yield self._dead_end(self._further(trail, way, condition), Evidence.EXIT)

    def _on_circle(self, circle: list[_Trail]) -> _Suspect:
        """Blame a number, or else the atom that is most like those which a problem states."""
        for trail in circle:
            if isinstance(trail.condition, HasValue | Comparison):
                return _Suspect(Evidence.NO_START, trail)
        by_predicate: dict[str, list[tuple[Atom, _Trail]]] = {}
        for trail in circle:
            match trail.condition:
                case Literal(atom, True) if atom[0] not in self.ways.domain.strata:
                    by_predicate.setdefault(atom[0], []).append((atom, trail))
        if not by_predicate:
            return _Suspect(Evidence.CIRCLE, circle[-1])  # the one that was followed farthest
        init = self.ways.fixed_point.init

        def unlikeness(members: list[tuple[Atom, _Trail]]) -> tuple:
            """The likeliest are flags, then stated predicates, short atoms and long trails."""
            atom, trail = members[0]
            is_stated = bool(init.candidates(atom[:1]))
            return len(atom) > 1, not is_stated, len(atom), -len(trail.steps)

        blamed = min(by_predicate.values(), key=unlikeness)
        _, first = blamed[0]
        if any(self.ways.fixed_point.has_instance(_pattern(x)) for x in by_predicate.values()):
            return _Suspect(Evidence.CIRCLE, first)
        hinted = (trail for _, trail in blamed if self.causes.hint(trail.condition))
        return _Suspect(Evidence.NO_START, next(hinted, first), _pattern(blamed))


def _pattern(members: list[tuple[Atom, _Trail]]) -> Atom:
    """Return what the atoms have in common, with "?" where they differ."""
    columns = zip(*(atom for atom, _ in members), strict=True)
    return tuple(names[0] if len(set(names)) == 1 else "?" for names in columns)


def show_action(way: Way) -> str:
    schema = way.achiever.schema
    assert schema is not None
    return show(substitute((schema.name, *schema.parameters), way.binding))
