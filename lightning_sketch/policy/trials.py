"""Choosing between IW(1) and Abstracted IW(1) by trial, as a greedy run goes.

In a trial, a state is ranked with both. The abstracted search passes if it saves enough work and
its best candidate is about as good. It is used while it has passed the last few trials in a row.
"""

from collections.abc import Callable
from typing import NamedTuple

from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.width.iw import IW

MARGIN = 1.0  # logits by which the best of the abstracted tree may fall short
SAVING = 1.5  # times less work that it must take
STREAK = 3  # trials in a row that it must pass
SHARE = 0.15  # of the work of the search in use, that the other gets for trials


class WorkedRanking(NamedTuple):
    ranking: Ranking
    work: int  # that it took


class Trials:
    def __init__(self, plain: IW, abstracted: IW) -> None:
        self.plain = plain
        self.abstracted = abstracted
        self.passed = 0  # the latest trials in a row
        self._work = {plain: 0, abstracted: 0}

    @property
    def uses_abstracted(self) -> bool:
        return self.passed >= STREAK

    def start_over(self) -> None:
        self.passed = 0

    def rank(self, rank_with: Callable[[IW], WorkedRanking]) -> Ranking:
        """Rank a state with the search in use, and hold a trial if one is due."""
        in_use = self.abstracted if self.uses_abstracted else self.plain
        other = self.plain if self.uses_abstracted else self.abstracted
        results = {in_use: rank_with(in_use)}
        self._work[in_use] += results[in_use].work

        is_on_a_streak = 0 < self.passed < STREAK
        is_due = is_on_a_streak or self._work[other] <= SHARE * self._work[in_use]
        if not (is_due and len(results[in_use].ranking.tree)):
            return results[in_use].ranking
        results[other] = rank_with(other)
        self._work[other] += results[other].work

        plain = results[self.plain]
        abstracted = results[self.abstracted]
        is_as_good = abstracted.ranking.logits.max() > plain.ranking.logits.max() - MARGIN
        saves_enough = SAVING * abstracted.work < plain.work
        self.passed = self.passed + 1 if is_as_good and saves_enough else 0
        return plain.ranking
