"""Choosing between IW(1) and Abstracted IW(1) by trial, as a greedy run goes."""

from collections.abc import Callable

from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.tasks.task import State

MARGIN = 1.0  # logits by which the best of the abstracted tree may fall short
SAVING = 1.5  # times less work that it must take
STREAK = 3  # trials in a row that it must pass
SHARE = 0.15  # of the work of the one in use, that the other gets for trials

Rank = Callable[[State], tuple[Ranking, int]]  # with its work


class Trials:
    def __init__(self, plain: Rank, abstracted: Rank) -> None:
        self.ranks, self.work = (plain, abstracted), [0, 0]
        self.agreed = 0  # the latest trials in a row that the abstracted one passed

    def rank(self, state: State) -> Ranking:
        used = int(self.agreed >= STREAK)
        ranking, work = self.ranks[used](state)
        self.work[used] += work
        is_due = self.work[1 - used] <= SHARE * self.work[used] or 0 < self.agreed < STREAK
        if not (is_due and len(ranking.tree)):
            return ranking
        other, other_work = self.ranks[1 - used](state)
        self.work[1 - used] += other_work
        (plain, full), (abstracted, less) = [(ranking, work), (other, other_work)][:: 1 - 2 * used]
        passed = abstracted.logits.max() > plain.logits.max() - MARGIN and SAVING * less < full
        self.agreed = self.agreed + 1 if passed else 0
        return plain
