"""Workers that make new plans: by the policy, by the best-first search, and by a bounded search.

Each does a slice of work at a time, and returns a plan when it has one. It raises `GaveUp` when it
has no more to give.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import cycle

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.improvement import astar
from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.floors import search_task_with
from lightning_sketch.improvement.incumbent import STEP_WORK, Incumbent, prices
from lightning_sketch.improvement.metered import floor_at
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom, OutOfTime, TooLarge, Unsolvable
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import NODE_BYTES, BestFirst
from lightning_sketch.search.task import SearchTask
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.searches import GROUNDING_WORK, NUMERIC_STYLES, whole_search_task
from lightning_sketch.solvers.serialization import Run
from lightning_sketch.tasks.plans import costs_of, plan_rows
from lightning_sketch.tasks.task import Task

KEEPING = 0.6  # the share of the new plans that begin as the best one does
EXTENDING = 0.25  # the share of the searches for a better metric that keep all of it
TEMPERATURES = 0.25, 0.5, 1.0
STYLES = (
    styles.ALTERNATION_WITH_LOOKAHEAD,
    styles.BFWS_WITH_LOOKAHEAD,
    styles.BFWS,
    styles.ALTERNATION,
    styles.LAZY_FF,
)
COARSENESS = 4, 16, 80  # that prices are divided by. At the last, most actions weigh the same.
FIRST_ALLOWANCE = 20_000_000  # of work, for a search
WEIGHTS = 3.0, 1.5, 5.0, 2.0, 1.0  # of the bounded searches, in turn
FIRST_NODES = 1 << 14
OPERATOR_WORK = 60  # to weigh one, and to set up a search
AMBITIONS = 0.0, 0.0, 0.01, 0.1  # shares of the metric, by one of which a plan is to be better
# A metric may grow without end. So a new plan has at most so many steps, unless the first is long.
LONGEST = 20_000


class Exhausted(GaveUp):
    """A search for a better plan ran out of states. It rounded values, so that proves nothing."""


class WholeTask:
    """The two searching workers share this. It is grounded only once one of them has paid."""

    def __init__(self, task: Task, room: float = 1) -> None:
        """`room` is the part of the limits that it may use."""
        self.task = task
        self.room = room
        self.memory = int(room * NODE_BYTES * task.limits.search_nodes)
        actions = min(task.actions.upper_bound, task.limits.ground_actions)
        self.price = GROUNDING_WORK * actions // 4  # as many of them may prove irrelevant

    @cached_property
    def tables(self) -> SearchTask:
        most_actions = self.room * self.task.limits.ground_actions
        may_fit = self.room == 1 or self.task.actions.upper_bound <= most_actions
        tables = whole_search_task(self.task) if may_fit else None
        if tables is None:
            raise OutOfRoom("the task is too large to ground")
        return tables

    @cached_property
    def costs(self) -> np.ndarray:
        return costs_of(self.task, self.tables.grounding)

    @property
    def setup_work(self) -> int:
        return OPERATOR_WORK * self.tables.grounding.operator_count + 500_000


class PolicyRestarts:
    """This runs the policy again, sampling, from the start or from a step of the best plan."""

    def __init__(
        self,
        incumbent: Incumbent,
        make_guide: Callable[[], Guide],
        greedy_first: bool,
        rng: np.random.Generator,
    ) -> None:
        self.incumbent = incumbent
        self.make_guide = make_guide
        self.rng = rng
        self.work = 0
        self._select = "greedy" if greedy_first else "sample"
        self._runs = 0
        self._run: Run | None = None

    @cached_property
    def guide(self) -> Guide:
        try:
            return self.make_guide()
        except TooLarge as cause:
            raise OutOfRoom(str(cause)) from None

    def advance(self, work: int) -> AnnotatedPlan | None:
        """Make one jump."""
        best = self.incumbent.best
        before = self.guide.work
        run = self._run or self._begin(best)
        self._run = None
        try:
            run.advance()
        except OutOfTime:
            raise
        except (GaveUp, TooLarge):
            return None
        finally:
            self.work += self.guide.work - before + STEP_WORK
        plan = [*self._prefix, *run.actions]
        if not run.open_goals:
            self.work += 2 * STEP_WORK * len(plan)
            return best.replaced_by(plan_rows(best.task, plan)).eliminated()
        is_hopeless = len(plan) > 20 + 3 * len(best)
        self._run = None if is_hopeless else run
        return None

    def _begin(self, best: AnnotatedPlan) -> Run:
        kept = _prefix_length(best, self.rng) if self._runs else 0
        solver = Solver(select="sample" if self._runs else self._select)
        self._runs += 1
        seed = int(self.rng.integers(2**31))
        temperature = float(self.rng.choice(TEMPERATURES))
        greedy = Greedy(self.guide, solver, seed, patient=False, temperature=temperature)
        self._prefix = best.names()[:kept]
        self.work += STEP_WORK * len(best)
        return Run(self.guide.task, greedy, solver, best.ground.state_after(slice(kept)))


class SearchRestarts:
    """This runs the best-first search again likewise, in other styles and with the costs.

    The style that has had the least work is next. One that fails gets twice as much next time.
    """

    def __init__(self, incumbent: Incumbent, whole: WholeTask, rng: np.random.Generator) -> None:
        self.incumbent = incumbent
        self.whole = whole
        self.rng = rng
        self.work = whole.price
        chosen = STYLES + NUMERIC_STYLES if whole.task.facts.variables else STYLES
        self._allowance = dict.fromkeys(chosen, FIRST_ALLOWANCE)
        self._spent = dict.fromkeys(chosen, 0)
        self._search: BestFirst | None = None
        self._longest = max(LONGEST, 4 * len(incumbent.best))

    def advance(self, work: int) -> AnnotatedPlan | None:
        search = self._search or self._begin()
        before = search.work
        path = search.advance(work)
        self.work += search.work - before
        if search.is_exhausted:
            self._search = None
            self._on_exhaustion(search)
            return None
        if path is None and search.work < self._allowance[search.style]:
            self._search = search
            return None
        self._search = None
        self._spent[search.style] += search.work
        if path is None:
            self._allowance[search.style] *= 2
            return None
        if len(path) > self._longest:
            return None
        self.work += 2 * STEP_WORK * len(path)
        return _plan_of(self.incumbent, search.task, path)

    def _tables(self) -> SearchTask:
        return self.whole.tables

    def _kept_steps(self) -> int:
        return _prefix_length(self.incumbent.best, self.rng)

    def _on_exhaustion(self, search: BestFirst) -> None:
        raise GaveUp("the search has run out of states")

    def _begin(self) -> BestFirst:
        best = self.incumbent.best
        tables = self._tables()
        costs = costs_of(best.task, tables.grounding)
        weights = np.ceil(prices(costs, best, self.rng) / self.rng.choice(COARSENESS))
        style = min(self._spent, key=self._spent.__getitem__)
        seed = 1 + int(self.rng.integers(2**20))
        search = BestFirst(tables.weighted(weights), style, self.whole.memory, seed)
        prefix = tables.grounding.find(best.rows[: self._kept_steps()])
        search.offer(prefix[prefix >= 0])  # the others are irrelevant
        self.work += self.whole.setup_work
        return search


class Tightenings(SearchRestarts):
    """This searches a metered task, with a better metric than the best plan's as one more goal.

    If a search for any gain at all runs out of states, it raises `Unsolvable`.
    """

    def _tables(self) -> SearchTask:
        task = self.whole.task
        grounding = task.actions.grounding()  # An action may be relevant to the metric alone.
        best = -self.incumbent.best.cost
        self._gain = abs(best) * self.rng.choice(AMBITIONS)
        floor = floor_at(grounding.numbers, best + self._gain, is_strict=True)
        self.work += GROUNDING_WORK * len(grounding.actions)
        return search_task_with([floor], task, grounding, task.init, task.goal_literals)

    def _kept_steps(self) -> int:
        """Some searches go on from the end of the best plan."""
        whole_plan = len(self.incumbent.best)
        return whole_plan if self.rng.random() < EXTENDING else super()._kept_steps()

    def _on_exhaustion(self, search: BestFirst) -> None:
        if not self._gain and not search.drops:
            raise _proof(self.whole.task, search.has_overflowed)


class BoundedSearches:
    """This searches from the start for a plan below the best cost, each time with more room.

    If a search runs out of states, it raises `Unsolvable`, which proves the best plan optimal.
    """

    def __init__(self, incumbent: Incumbent, whole: WholeTask, rng: np.random.Generator) -> None:
        self.incumbent = incumbent
        self.whole = whole
        self.rng = rng
        self.work = whole.price
        self._weights = cycle(WEIGHTS)
        self._nodes = FIRST_NODES
        self._search: astar.BoundedAStar | None = None

    def advance(self, work: int) -> AnnotatedPlan | None:
        search = self._search or self._begin()
        before = search.work
        path = search.advance(self.incumbent.best.cost, work)
        self.work += search.work - before
        if search.is_exhausted:
            raise _proof(self.whole.task, search.has_overflowed)
        self._search = None if search.is_full else search
        return None if path is None else _plan_of(self.incumbent, self.whole.tables, path)

    def _begin(self) -> astar.BoundedAStar:
        whole = self.whole
        tables = whole.tables.weighted(prices(whole.costs, self.incumbent.best, self.rng))
        nodes = min(self._nodes, 2 + whole.memory // (astar.NODE_BYTES + astar.state_bytes(tables)))
        self._nodes = 4 * nodes
        self.work += whole.setup_work
        return astar.BoundedAStar(tables, whole.costs, next(self._weights), trust=0.0, nodes=nodes)


class Eliminations:
    """This tries action elimination on the current plan."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent = incumbent
        self.work = 0

    def advance(self, work: int) -> AnnotatedPlan:
        plan = self.incumbent.current
        self.work += 100_000 + len(plan) * (STEP_WORK + 3 * len(plan))
        return plan.eliminated()


def _prefix_length(best: AnnotatedPlan, rng: np.random.Generator) -> int:
    return int(rng.integers(max(1, len(best)))) if rng.random() < KEEPING else 0


def _proof(task: Task, has_overflowed: bool) -> GaveUp:
    is_sound = task.is_exact and not has_overflowed
    return (Unsolvable if is_sound else Exhausted)("no plan is better")


def _plan_of(incumbent: Incumbent, tables: SearchTask, path: list[int]) -> AnnotatedPlan:
    return incumbent.best.replaced_by(tables.grounding.actions[path]).eliminated()
