"""Lowering a plan's cost by several methods, each with time by what it has gained lately."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lightning_sketch.improvement.course import Course
from lightning_sketch.improvement.restarts import Optimal, Restarts, Slices
from lightning_sketch.improvement.windows import Shape, Windows
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Action
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.tasks.plans import Plans
from lightning_sketch.tasks.task import Task

# The least share of the time that each method gets. As much as 1 more goes by the gains.
SHARES = {"elimination": 0.01, "windows": 0.4, "search": 0.15, "policy": 0.15, "bounded": 0.08}
MEMORY = 0.8  # the share of what an arm has gained and taken that still counts after its next try
SLOW = 1e-3  # of the cost, a second: gains below this rate earn little
STUCK = 0.3  # seconds without a gain, at the least, before another plan takes the place of this one


@dataclass(frozen=True)
class Arm:
    method: str
    pull: Callable[[], Course | None]
    seconds: float  # a guess at one pull's
    anew: bool = False  # it makes new plans, where the others change the current one


class Improver:
    """It works on `current`, which is the `best` until that is stuck."""

    def __init__(
        self,
        task: Task,
        plan: Sequence[Action],
        make_guide: Callable[[], Guide] | None,
        greedy_first: bool,
        seed: int,
    ) -> None:
        compile_ahead(*bundles.IMPROVEMENT)
        self.plans, rng = Plans(task), np.random.default_rng(seed)
        self.best = self.current = Course(self.plans, self.plans.rows(plan))
        self.optimal = self.best.cost == 0
        self._spare: Course | None = None  # the cheapest new plan that was not cheap enough
        self._now = self._began = self._gained = 0.0  # on a clock of the time spent here
        restarts = Restarts(self.plans, lambda: self.best, rng)
        self.arms = [
            *self._window_arms(Windows(self.plans, rng)),
            Arm("elimination", lambda: self.current.eliminated(), 0),
            self._restart_arm("search", restarts.by_search(), 0.01),
            self._restart_arm("bounded", restarts.below_the_best(), 0.002),
        ]
        if make_guide:
            runs = restarts.by_policy(make_guide, greedy_first)
            self.arms.append(self._restart_arm("policy", runs, 0.002))
        methods = [arm.method for arm in self.arms]
        self.shares = np.array([SHARES[x] / methods.count(x) for x in methods])
        self.guesses = np.array([arm.seconds for arm in self.arms])
        # Seconds lately; and the seconds and the share of the cost that the last tries took
        self.used, self.taken, self.gains = np.zeros((3, len(methods)))

    def advance(self) -> None:
        rates = self.gains / (self.taken + self.guesses + 0.01)
        shares = self.shares + rates / (rates.sum() + SLOW)
        number = int(((self.used + self.guesses + 1e-4) / (shares + 1e-30)).argmin())
        started, before, least = time.monotonic(), self.current.cost, self.best.cost
        try:
            if (course := self.arms[number].pull()) is not None:
                self._take(course)
                self.gains[number] *= MEMORY
                self.taken[number] *= MEMORY
        except Optimal:
            self.optimal = True
        except StopIteration:
            self.shares[number] = self.gains[number] = 0
        seconds = time.monotonic() - started
        self._now += seconds
        for lately in self.used, self.gains:
            lately *= math.exp(-seconds / max(0.5, self._now / 4))
        self.used[number] += seconds
        self.taken[number] += seconds
        # A new plan earns nothing by beating one that was only taken up for a change.
        anew = self.arms[number].anew
        self.gains[number] += 1 - (self.best.cost / least if anew else self.current.cost / before)
        if self.current.cost < before:
            self._gained = self._now
        elif self._spare and self._now - self._gained > max(STUCK, self._gained - self._began):
            self.current, self._spare = self._spare, None
            self._began = self._gained = self._now

    def _take(self, course: Course) -> None:
        if course.cost <= self.current.cost:
            self.current = course
        if self.current.cost < self.best.cost:
            self.best, self.optimal = self.current, self.current.cost == 0

    def _window_arms(self, windows: Windows) -> list[Arm]:
        def replan(shape: Shape) -> Course:
            return windows.replan(self.current, shape)

        return [Arm("windows", partial(replan, x), x.work / 2e9) for x in windows.shapes(self.best)]

    def _restart_arm(self, method: str, slices: Slices, seconds: float) -> Arm:
        return Arm(method, partial(self._restart, slices), seconds, anew=True)

    def _restart(self, slices: Slices) -> Course | None:
        if (rows := next(slices)) is None:
            return None
        course = Course(self.plans, rows).eliminated()
        if self.current.cost < course.cost < (self._spare.cost if self._spare else math.inf):
            self._spare = course
        return course
