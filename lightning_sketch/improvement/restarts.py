"""New plans: by the policy, by the best-first search, and by a bounded search.

Each is a generator that does a slice of work at a time, and gives a plan's rows or None.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import count, cycle

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.improvement.astar import EXHAUSTED, FULL, NODE_BYTES, Bounded
from lightning_sketch.improvement.course import Course, costs_of
from lightning_sketch.improvement.windows import prices
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, TooLarge
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.search.loop import Style
from lightning_sketch.search.model import Model, make_model
from lightning_sketch.solvers import portfolio
from lightning_sketch.solvers.greedy import Greedy
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.serialization import follow
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.plans import Plans, find

Slices = Iterator[np.ndarray | None]
SLICE = 10_000_000  # of work
KEEPING = 0.6  # the share of the new plans that begin as the best one does
TEMPERATURES = 0.25, 0.5, 1.0
STYLES = (
    *portfolio.STYLES,
    portfolio.ALTERNATION._replace(looks_ahead=False),
    Style(0, 1, -1, -1, -1, False),
)


class Optimal(Exception):
    """No plan costs less than the best."""


class Restarts:
    def __init__(self, plans: Plans, best: Callable[[], Course], rng: np.random.Generator) -> None:
        self.plans, self.task, self.best, self.rng = plans, plans.task, best, rng
        self.grounding: Grounding | None = None
        self.memory = portfolio.NODE_BYTES * self.task.limits.search_nodes
        self._grounding_slices = self._ground()

    def by_policy(self, make_guide: Callable[[], Guide], greedy_first: bool) -> Slices:
        try:
            guide = make_guide()
        except (GaveUp, TooLarge):
            return
        for number in count():
            solver = Solver(select="greedy" if greedy_first and not number else "sample")
            seed, temperature = int(self.rng.integers(2**31)), self.rng.choice(TEMPERATURES)
            greedy = Greedy(guide, solver, seed, patient=False, temperature=temperature)
            kept = np.arange(self._cut() if number else 0)
            plan, start = self.plans.names(self.best().rows[kept]), self.best().state_after(kept)
            with suppress(GaveUp, TooLarge):
                for subgoal, open_goals in follow(self.task, greedy, solver, start):
                    plan += subgoal.actions
                    if len(plan) > 20 + 3 * len(self.best()):
                        break
                    yield None if open_goals else self.plans.rows(plan)
            check_time()
            yield None

    def by_search(self) -> Slices:
        """A search that fails gets twice the work the next time."""
        if not (model := (yield from self._model())):
            return
        slices, spent = dict.fromkeys(STYLES, 2), dict.fromkeys(STYLES, 0)
        costs = costs_of(self.task, model.grounding)
        while True:
            style = min(STYLES, key=spent.__getitem__)
            coarseness = self.rng.choice([4, 16, 80])  # at the last, most actions weigh the same
            model.weigh(np.ceil(prices(costs, self.best(), self.rng) / coarseness))
            search = BestFirst(model, style, self.memory, 1 + int(self.rng.integers(2**20)))
            steps = find(model.grounding, self.best().rows[: self._cut()])
            search.offer(steps[steps >= 0])  # the others are irrelevant
            while (path := search.advance(SLICE)) is None and search.work < slices[style] * SLICE:
                yield None
                if search.exhausted:
                    return
            slices[style] *= 1 if path else 2
            spent[style] += search.work
            yield model.grounding.actions[path] if path else None

    def below_the_best(self) -> Slices:
        """Each search has more room than the last. One that runs out of states is a proof."""
        if not (model := (yield from self._model())):
            return
        costs, nodes = costs_of(self.task, model.grounding), 1 << 12
        for weight in cycle([3.0, 1.5, 5.0, 2.0, 1.0]):
            model.weigh(prices(costs, self.best(), self.rng))
            nodes = min(4 * nodes, 2 + self.memory // (NODE_BYTES + model.atoms // 8))
            search, bound = Bounded(model, costs, weight, 0.0, nodes), np.inf
            while search.outcome != FULL:
                path = search.advance(min(bound, self.best().cost), SLICE)
                if search.outcome == EXHAUSTED:
                    raise Optimal
                bound = search.search.bound[0]
                yield model.grounding.actions[path] if path else None

    def _cut(self) -> int:
        """How many steps of the best plan a new one keeps."""
        return int(self.rng.integers(len(self.best()))) if self.rng.random() < KEEPING else 0

    def _model(self) -> Generator[None, None, Model | None]:
        for _ in self._grounding_slices:
            yield None
        task = self.task
        return self.grounding and make_model(task, self.grounding, task.init, task.goals)

    def _ground(self) -> Iterator[None]:
        """Ever larger tries, so that a task that is too large takes no more than its share."""
        task, grounder, limit = self.task, self.plans.grounder, 0
        while not self.grounding and limit < task.limits.ground_actions:
            limit = min(max(20_000, 4 * limit), task.limits.ground_actions)
            with suppress(TooLarge):
                needed = grounder.needed(task.init, task.goals, limit)
                self.grounding = grounder.ground(task.init, limit, None, needed)
            yield None
