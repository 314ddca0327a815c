"""A sequence of compiled steps becomes a timed plan, in which independent steps overlap."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from lightning_sketch.pddl.expressions import DURATION, bind_expression, to_float, value_of
from lightning_sketch.pddl.model import Action, Atom, Domain, Problem, Schema
from lightning_sketch.pddl.plans import replay
from lightning_sketch.pddl.simulation import REMEMBERED_ACTIONS, Simulation, Step
from lightning_sketch.pddl.timed.compiling import as_timed
from lightning_sketch.pddl.timed.happenings import check_timed_plan
from lightning_sketch.pddl.timed.interference import CONFLICTS, Access, Footprints, Use
from lightning_sketch.pddl.timed.plans import TICKS, TimedAction, ticks_of
from lightning_sketch.pddl.timed.timeline import Job, Slot, makespan, shortest_schedule
from lightning_sketch.runtime.clock import check_time

# At `-t 0.0001`, VAL takes this for a duration of 0, and yet keeps the start and the end apart.
LEAST_DURATION = Fraction(50, TICKS)
UNDER_WAY = "under way"  # No predicate of a file has a space in its name.

_Span = tuple[set[Access], int, int]  # some accesses, with the ticks at which they begin and end


class Scheduler:
    """A scheduler serves a model that `as_steps` has compiled."""

    def __init__(self, domain: Domain, problem: Problem) -> None:
        assert domain.timed is not None
        self._compiled = domain, problem
        self._timed = as_timed(domain, problem)
        self._durations = domain.timed.durations
        self._keys = {id(schema): key for key, schema in domain.schemas.items()}
        self._world = Simulation(*self._timed)
        self._start = self._world.snapshot()
        self._footprints = Footprints(self._world)
        self._access_ids: dict[Access, int] = defaultdict(lambda: len(self._access_ids))
        self._instants = lru_cache(REMEMBERED_ACTIONS)(self._instants_of)
        self._known_jobs: dict[tuple[str, Action], Job] = {}
        # Without values that change, or effects that may not happen, a job is the same anywhere.
        timed = self._world.domain
        self._has_fixed_jobs = not (
            timed.changed_functions or any(instant.effects for instant in timed.instants)
        )

    def timed_plan(self, plan: Sequence[Action]) -> tuple[list[TimedAction], float]:
        """Schedule a sequence, check that on its happenings, and return it with its metric."""
        slots, _ = self.schedule(plan, replay(*self._compiled, plan))
        timed = [_timed_action(slot) for slot in sorted(slots, key=lambda slot: slot.start)]
        return timed, check_timed_plan(*self._timed, timed)

    def schedule(
        self, plan: Sequence[Action], schemas: Sequence[Schema]
    ) -> tuple[list[Slot], float]:
        """Schedule a valid sequence, as read by these schemas. Return its slots and its metric."""
        self._world.restore(self._start)
        keys = [self._keys[id(schema)] for schema in schemas]
        slots = shortest_schedule(list(map(self._job, keys, plan)))
        return slots, to_float(self._world.metric(Fraction(makespan(slots), TICKS)))

    def _job(self, key: str, action: Action) -> Job:
        if not self._has_fixed_jobs:
            return self._take(key, action)
        if (key, action) not in self._known_jobs:
            self._known_jobs[key, action] = self._take(key, action)
        return self._known_jobs[key, action]

    def _instants_of(self, key: str, action: Action) -> list[Step]:
        domain = self._world.domain
        durative = domain.durative.get(action[0])
        schemas = [durative.start, durative.end] if durative else [domain.schemas[key]]
        return [self._world.step(schema, action) for schema in schemas]

    def _take(self, key: str, action: Action) -> Job:
        """Apply a step's effects, and return its job."""
        check_time()
        world = self._world
        instants = self._instants(key, action)
        if key not in self._durations:
            return self._job_of(action, None, [(self._happen(instants[0]), 0, 0)], set())

        start, end = instants
        durative = world.domain.durative[action[0]]
        duration = value_of(bind_expression(self._durations[key], start.binding), world.value)
        assert duration is not None, "the compiled step applies only where it has a duration"
        world.change((), (), {DURATION: duration})
        duration = max(LEAST_DURATION, Fraction(duration))
        ticks = ticks_of(duration)
        # The duration's bounds are read at the start.
        limits = [bound.right for bound in durative.duration]
        at_start = self._footprints.of_expressions(limits, start.binding) | self._happen(start)
        throughout = self._footprints.of_formula(durative.invariant, start.binding)
        # PDDL lets an action overlap itself, but unified-planning does not, nor would a robot.
        throughout.add(((UNDER_WAY, *action), Use.ASSIGN))
        at_end = self._happen(end)
        spans = [(at_start, 0, 0), (throughout, 0, ticks), (at_end, ticks, ticks)]

        # A lock is an atom that the start needs and flips, and that the end gives back as it was.
        locks = set(start.positive).intersection(start.delete, end.add)
        if not end.schema.effects:  # which might add the atom again
            locks |= set(start.negative).intersection(start.add, end.delete).difference(end.add)
        return self._job_of(action, duration, spans, locks)

    def _happen(self, instant: Step) -> set[Access]:
        """Apply the effects of an instant, and return its accesses."""
        world = self._world
        effects = world.effects(instant)
        world.change(effects.add, effects.delete, world.new_values(effects.updates))
        return self._footprints.of_step(instant, effects)

    def _job_of(
        self, action: Action, duration: Fraction | None, spans: list[_Span], locks: set[Atom]
    ) -> Job:
        waits_for: dict[int, int] = {}
        holds: dict[int, int] = {}
        net_uses: dict[Atom, Use] = {}
        for accesses, begins, ends in spans:  # in the order of time
            for atom, use in accesses:
                holds[self._access_ids[atom, use]] = ends
                for other in CONFLICTS[use]:
                    waits_for.setdefault(self._access_ids[atom, other], begins)
                # Two different uses together commute with nothing, as an assignment does not.
                net_uses[atom] = use if net_uses.get(atom, use) == use else Use.ASSIGN
        net_uses.update(dict.fromkeys(locks, Use.READ))
        return Job(
            action=action,
            duration=duration,
            ticks=ticks_of(duration) if duration else 0,
            waits_for=list(waits_for.items()),
            holds=list(holds.items()),
            net_accesses=list(net_uses.items()),
            has_lock=bool(locks),
        )


def _timed_action(slot: Slot) -> TimedAction:
    return TimedAction(Fraction(slot.start, TICKS), slot.job.action, slot.job.duration)
