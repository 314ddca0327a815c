"""What a solver needs of a policy, and how it picks among ranked candidates."""

from typing import NamedTuple, Protocol

import numpy as np

from lightning_sketch.config.settings import Solver
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree

TIE = 1e-4  # equal candidates differ by rounding, which must not decide between them


class Ranking(NamedTuple):
    tree: Tree
    logits: np.ndarray

    def probability(self, choice: int) -> float:
        weights = np.exp(self.logits - self.logits.max())
        return float(weights[choice] / weights.sum())


class Shortcuts(NamedTuple):
    """A guide may take these where they save work. They can make its rankings worse."""

    skip_relaxed_plan: bool = False
    abstract_iw: bool = False


NO_SHORTCUTS = Shortcuts()


class Guide(Protocol):
    """A guide ranks the candidates of one task's states, for one worker at a time."""

    task: Task
    iw: IW

    @property
    def work(self) -> int:
        """This is its work so far, as the scheduler counts it."""

    def rank(self, state: State, shortcuts: Shortcuts = NO_SHORTCUTS) -> Ranking: ...

    def reads_relaxed_plan(self, shortcuts: Shortcuts) -> bool:
        """Tell whether `rank` works out the state's relaxed plan, so that `distance` is free."""

    def distance(self, state: State) -> float:
        """Return the length of the relaxed plan, which is infinite at a proven dead end.

        Where the task is too large to ground, it is for every state the number of open goals.
        """


def select(
    logits: np.ndarray, depths: np.ndarray, solver: Solver, rng: "np.random.Generator | None"
) -> int:
    """Return the candidate to move to. Ties go to the first, which is the shallowest."""
    if solver.select == "sample" and rng:
        return int((logits + rng.gumbel(size=len(logits))).argmax())
    if solver.select == "nearest":
        is_good = logits >= logits.max() - solver.margin
        least_depth = depths[is_good.argmax()]
        logits = np.where(is_good & (depths == least_depth), logits, -np.inf)
    return int((logits >= logits.max() - TIE).argmax())
