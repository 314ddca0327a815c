"""A sketch is learned as a lexicographic ranking function, by beam search.

A ranking is a list of features, called its levels. Level i gives the rule "feature i falls, those
before it stay, and those after it may change". A jump that satisfies such a rule goes down in the
lexicographic order of the features' values, so these rules always terminate.

The first level whose feature a jump changes decides it: the jump is accepted if the feature falls
there, and rejected if it rises. So a ranking is a decision list (Rivest 1987), and is built as one
is, a level at a time, on the jumps that are still undecided. It must accept a jump of every needed
example and no bad jump. Beyond that, it trades its size against the examples that it fails to fit.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.runtime.clock import check_time

MAX_LEVELS = 8  # twice as many as any bundled sketch has
BEAM_WIDTH = 24

# Costs are in the unit of a feature's size.
LEVEL_COST = 2.0  # A level must fit a fifth of the examples, or more, to pay for itself.
GUARD_COST = 0.5  # It breaks ties in favour of plain rules.
OUTLIER_COST = 10.0  # The examples that are not needed share it, and each that is unfit pays.
NEED_COST = 24.0  # The needed examples share it. It steers the beam, and no result pays it.

# A level's guard is the number of an earlier level, whose feature must be 0 for its rule to apply,
# or one of these two. A level that never applies only rejects the jumps that change its feature.
ALWAYS = -1
NEVER = -2

BAD = -1  # It stands in place of an example's number, for a jump that no rule may accept.


class Level(NamedTuple):
    feature: int
    guard: int


class JumpTable(NamedTuple):
    """A jump is a pair of states. An example is adjacent rows, and is fit if one is accepted."""

    before: np.ndarray  # [jumps, features]: the values in each jump's first state
    after: np.ndarray  # [jumps, features]
    example: np.ndarray  # [jumps]: the number of its example, or BAD
    needed: np.ndarray  # [examples]: whether it must be fit. The others may be outliers.


class LevelRanking(NamedTuple):
    levels: tuple[Level, ...]
    cost: float  # of its levels
    estimate: float  # of the cost, with outliers, of a finished ranking that starts so
    fit: np.ndarray  # [examples]
    undecided: np.ndarray  # the jumps, bad or of an unfit example, that change no level so far


def best_ranking(jumps: JumpTable, sizes: np.ndarray) -> tuple[LevelRanking, bool]:
    """Return the cheapest ranking found and True, or else the closest to one and False."""
    extender = _Extender(jumps, sizes)
    empty = LevelRanking(
        levels=(),
        cost=0.0,
        estimate=np.inf,
        fit=np.zeros(len(jumps.needed), bool),
        undecided=np.arange(len(jumps.example)),
    )

    def unmet_needs(ranking: LevelRanking) -> int:
        return int((jumps.needed & ~ranking.fit).sum())

    beam = [empty]
    closest = empty
    best = None
    least_cost = np.inf
    for _ in range(MAX_LEVELS):
        extended = [longer for ranking in beam for longer in extender.extensions(ranking)]
        candidates = [ranking for ranking in _distinct(extended) if ranking.cost < least_cost]
        for ranking in candidates:
            is_finished = unmet_needs(ranking) == 0 and ranking.levels[-1].guard != NEVER
            cost = ranking.cost + extender.outlier_costs[~ranking.fit].sum()
            if is_finished and cost < least_cost:
                best = ranking
                least_cost = cost
        closest = min([closest, *candidates], key=unmet_needs)
        beam = candidates[:BEAM_WIDTH]
    return (closest, False) if best is None else (best, True)


def _distinct(rankings: list[LevelRanking]) -> list[LevelRanking]:
    """Keep the best of the rankings that decide the same jumps alike, and sort them, best first."""
    by_outcome = {}
    for ranking in reversed(_best_first(rankings)):
        by_outcome[ranking.undecided.tobytes(), ranking.fit.tobytes()] = ranking
    return _best_first(list(by_outcome.values()))


def _best_first(rankings: list[LevelRanking]) -> list[LevelRanking]:
    return sorted(rankings, key=lambda ranking: ranking.estimate)


class _BitMatrix:
    """This Boolean matrix, of jumps by features, packs eight columns into a byte for speed."""

    def __init__(self, matrix: np.ndarray) -> None:
        self._bytes = np.packbits(matrix, axis=1)
        self._columns = matrix.shape[1]

    def any(self, rows: np.ndarray) -> np.ndarray:
        """Tell for each column whether one of the rows is true in it."""
        return self._unpacked(np.bitwise_or.reduce(self._bytes[rows]))

    def all(self, rows: np.ndarray) -> np.ndarray:
        """Tell for each column whether all the rows are true in it."""
        return self._unpacked(np.bitwise_and.reduce(self._bytes[rows]))

    def any_per_group(self, rows: np.ndarray, starts: np.ndarray, mask: np.ndarray) -> np.ndarray:
        """Do `any` for the masked rows from each start to the next, as [starts, columns]."""
        selected = self._bytes[rows]
        selected[~mask] = 0
        return self._unpacked(np.bitwise_or.reduceat(selected, starts))

    def column(self, rows: np.ndarray, column: int) -> np.ndarray:
        byte, bit = divmod(column, 8)
        return np.unpackbits(self._bytes[rows, byte, None], axis=1)[:, bit].view(bool)

    def _unpacked(self, packed: np.ndarray) -> np.ndarray:
        return np.unpackbits(packed, axis=-1, count=self._columns).view(bool)


class _Extender:
    """An extender tries every feature at once as the next level of a ranking."""

    def __init__(self, jumps: JumpTable, sizes: np.ndarray) -> None:
        self._jumps = jumps
        changes = np.sign(jumps.after - jumps.before).astype(np.int8)
        self._features = _representatives(changes, jumps.before == 0, sizes)
        # From here on, a column stands for one of those features.
        self._sizes = sizes[self._features]
        self._falls = _BitMatrix(changes[:, self._features] < 0)
        self._stays = _BitMatrix(changes[:, self._features] == 0)
        self.outlier_costs = _shared(OUTLIER_COST, ~jumps.needed)
        # An example that is left to later levels is as likely as not to end as an outlier.
        self._pending_costs = self.outlier_costs / 2 + _shared(NEED_COST, jumps.needed)

    def extensions(self, ranking: LevelRanking) -> list[LevelRanking]:
        """Return the most promising rankings with one more level, under each guard."""
        check_time()
        is_bad = self._jumps.example[ranking.undecided] == BAD
        good = ranking.undecided[~is_bad]
        bad = ranking.undecided[is_bad]
        if len(good) == 0:
            return []
        examples, starts = np.unique(self._jumps.example[good], return_index=True)
        outlier_costs = self.outlier_costs[examples]
        has_unchanged_jump = self._stays.any_per_group(good, starts, np.ones(len(good), bool))
        decides_bad_jump = ~self._stays.all(bad)

        extensions = []
        for guard in self._guards(ranking):
            applies = self._applies(ranking, guard)
            # Each level would leave each example in one of three ways: [examples, columns].
            fit = self._falls.any_per_group(good, starts, applies[good])
            pending = ~fit & has_unchanged_jump
            lost = ~fit & ~has_unchanged_jump

            loses_need = lost[self._jumps.needed[examples]].any(axis=0)
            accepts_bad_jump = self._falls.any(bad[applies[bad]])
            is_of_use = fit.any(axis=0) | decides_bad_jump
            allowed = np.flatnonzero(is_of_use & ~loses_need & ~accepts_bad_jump)

            guard_cost = 0.0 if guard == ALWAYS else GUARD_COST
            costs = ranking.cost + self._sizes + LEVEL_COST + guard_cost
            # The examples that earlier levels lost are unfit, and have no undecided jump.
            estimates = costs + self.outlier_costs[~ranking.fit].sum() - outlier_costs.sum()
            estimates += outlier_costs @ lost + self._pending_costs[examples] @ pending

            for column in allowed[np.argsort(estimates[allowed], kind="stable")[:BEAM_WIDTH]]:
                now_fit = ranking.fit.copy()
                now_fit[examples[fit[:, column]]] = True
                extension = LevelRanking(
                    levels=(*ranking.levels, Level(int(self._features[column]), guard)),
                    cost=costs[column],
                    estimate=estimates[column],
                    fit=now_fit,
                    undecided=self._still_undecided(ranking.undecided, column, now_fit),
                )
                extensions.append(extension)
        return extensions

    def _guards(self, ranking: LevelRanking) -> list[int]:
        """List the guards to try. They only serve to keep a rule from accepting bad jumps."""
        if (self._jumps.example == BAD).any():
            return [ALWAYS, NEVER, *range(len(ranking.levels))]
        return [ALWAYS]

    def _applies(self, ranking: LevelRanking, guard: int) -> np.ndarray:
        """Tell for each jump whether the guard holds in its first state."""
        if guard in (ALWAYS, NEVER):
            return np.full(len(self._jumps.example), guard == ALWAYS)
        return self._jumps.before[:, ranking.levels[guard].feature] == 0

    def _still_undecided(self, undecided: np.ndarray, column: int, fit: np.ndarray) -> np.ndarray:
        example = self._jumps.example[undecided]
        still_matters = (example == BAD) | ~fit[example]
        return undecided[still_matters & self._stays.column(undecided, column)]


def _representatives(changes: np.ndarray, is_zero: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Pick the smallest of all features that change alike and are 0 alike, if they change."""
    behaviours = np.ascontiguousarray(np.concatenate([changes, is_zero]).T)  # a row per feature
    smallest: dict[bytes, int] = {}
    for feature in np.argsort(sizes, kind="stable"):
        smallest.setdefault(behaviours[feature].tobytes(), feature)
    changing = [feature for feature in smallest.values() if changes[:, feature].any()]
    return np.sort(changing or [0])


def _shared(cost: float, among: np.ndarray) -> np.ndarray:
    """Split a cost evenly among the examples of a mask, and give the others none."""
    return np.where(among, cost / max(1, among.sum()), 0).astype(np.float32)
