"""What a solver needs of a policy, and how it picks among ranked candidates."""

from typing import NamedTuple, Protocol

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.tasks.task import State
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

TIE = 1e-4  # equal candidates differ by rounding, which must not decide between them


class Ranking(NamedTuple):
    tree: Tree
    logits: np.ndarray

    def probability(self, choice: int) -> float:
        weights = np.exp(self.logits - self.logits.max())
        return float(weights[choice] / weights.sum())


class Guide(Protocol):
    iw: IW

    @property
    def work(self) -> int:
        """So far, in the units of `solvers.sharing`."""

    @property
    def knows_distances(self) -> bool:
        """Whether `rank` works out each state's relaxed plan anyway."""

    def hurry(self, blind: bool, coarse: bool) -> None:
        """Whether it may do without a costly relaxed plan, and abstract IW(1) where that pays."""

    def rank(self, state: State) -> Ranking: ...

    def distance(self, state: State) -> float:
        """The relaxed plan's length, infinite at a proven dead end; or else the open goals."""


def select(
    logits: np.ndarray, depths: np.ndarray, solver: Solver, rng: "np.random.Generator | None"
) -> int:
    """The candidate to move to. Ties go to the first, which is the shallowest."""
    if solver.select == "sample" and rng:
        return int((logits + rng.gumbel(size=len(logits))).argmax())
    if solver.select == "nearest":
        good = logits >= logits.max() - solver.margin
        logits = np.where(good & (depths == depths[good.argmax()]), logits, -np.inf)
    return int((logits >= logits.max() - TIE).argmax())


class Stall:
    """Counts the steps since any of some measures of distance was lower than ever before."""

    def __init__(self, *measures: float) -> None:
        self.best, self.idle = measures, 0

    def note(self, *measures: float) -> int:
        best = tuple(map(min, self.best, measures))
        self.idle, self.best = (self.idle + 1 if best == self.best else 0), best
        return self.idle
