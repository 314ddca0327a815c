"""Choosing features, and their order, so that good jumps go down in that order and bad ones do not.

Level i gives the rule "feature i falls, those before it stay, those after it may change". Such
rules always terminate.
"""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from lightning_sketch.runtime.clock import check_time

MAX_LEVELS = 8
BEAM = 24
LEVEL_COST = 2.0  # beside the size of its feature
GUARD_COST = 0.5
OUTLIER_COST = 10.0  # if none of the policy's jumps were to fit
NEED_COST = 24.0  # what a partial order is charged while it meets none of the needs
ALWAYS, NEVER = -1, -2


class Level(NamedTuple):
    feature: int
    guard: int  # the earlier level whose feature must be 0, or ALWAYS; with NEVER it has no rule


class Pairs(NamedTuple):
    """Pairs of states. A group is consecutive pairs from one state, of which one is enough."""

    before: np.ndarray  # [pairs, features]
    after: np.ndarray
    group: np.ndarray  # [pairs]: its number, or -1 for a bad pair
    needed: np.ndarray  # [groups]: whether it must be met; the others may be outliers


class Order(NamedTuple):
    estimate: float
    levels: tuple[Level, ...]
    cost: float
    open: np.ndarray  # the pairs, of unmet groups, that change no feature yet
    met: np.ndarray  # [groups]


def best_order(pairs: Pairs, sizes: np.ndarray) -> tuple[Order, bool]:
    """By beam search: the cheapest order that meets every need, or else the closest, and which."""
    search, estimate = _Search(pairs, sizes), attrgetter("estimate")
    beam = [Order(np.inf, (), 0.0, np.arange(len(pairs.group)), np.zeros(len(pairs.needed), bool))]
    best, least, closest = None, np.inf, beam[0]
    for _ in range(MAX_LEVELS):
        children = sorted((x for order in beam for x in search.children(order)), key=estimate)
        beam = list({(x.open.tobytes(), x.met.tobytes()): x for x in children[::-1]}.values())
        beam = [order for order in sorted(beam, key=estimate) if order.cost < least]
        for order in beam:
            total = order.cost + search.outliers[~order.met].sum()
            if order.met[pairs.needed].all() and order.levels[-1].guard != NEVER and total < least:
                best, least = order, total
        closest = min([closest, *beam], key=lambda order: (~order.met[pairs.needed]).sum())
        beam = beam[:BEAM]
    return best or closest, best is not None


class _Search:
    def __init__(self, pairs: Pairs, sizes: np.ndarray) -> None:
        self.pairs, needed = pairs, pairs.needed
        signs = np.sign(pairs.after - pairs.before).astype(np.int8)
        # Of the features that change alike, the smallest stands for all.
        keys = np.ascontiguousarray((2 * signs + (pairs.before == 0)).T)
        first = {keys[i].tobytes(): i for i in np.argsort(sizes, kind="stable")[::-1]}
        self.features = np.sort([i for i in first.values() if signs[:, i].any()] or [0])
        signs, self.sizes = signs[:, self.features], sizes[self.features]
        self.falls, self.stays = np.packbits(signs < 0, axis=1), np.packbits(signs == 0, axis=1)
        self.outliers = (OUTLIER_COST * ~needed / max(1, (~needed).sum())).astype(np.float32)
        self.needs = (NEED_COST * needed / max(1, needed.sum())).astype(np.float32)

    def children(self, order: Order) -> list[Order]:
        check_time()
        group, children = self.pairs.group[order.open], list[Order]()
        good, bad = order.open[group >= 0], order.open[group < 0]
        groups, starts = np.unique(group[group >= 0], return_index=True)
        if not len(groups):
            return children
        possible = self._any(self.stays[good], starts)  # [groups, features]
        guarded = [NEVER, *range(len(order.levels))] if (self.pairs.group < 0).any() else []
        for guard in ALWAYS, *guarded:
            applies = self._applies(order, guard)
            met = self._any(self.falls[good] * applies[good, None], starts)
            lost, left = ~(met | possible), possible & ~met
            cost = order.cost + self.sizes + LEVEL_COST + GUARD_COST * (guard != ALWAYS)
            estimate = cost + self.outliers[~order.met].sum() - self.outliers[groups].sum()
            estimate += (
                self.outliers[groups] @ lost + (self.outliers / 2 + self.needs)[groups] @ left
            )
            fails = lost[self.pairs.needed[groups]].any(axis=0)
            fails |= self._unpacked(np.bitwise_or.reduce(self.falls[bad[applies[bad]]]))
            spared = ~self._unpacked(np.bitwise_and.reduce(self.stays[bad]))
            estimate[fails | ~(met.any(axis=0) | spared)] = np.inf
            for column in np.argsort(estimate, kind="stable")[:BEAM]:
                if estimate[column] < np.inf:
                    now = order.met.copy()
                    now[groups[met[:, column]]] = True
                    stays = self.stays[order.open, column >> 3] & (128 >> (column & 7)) > 0
                    open_ = order.open[stays & ((group < 0) | ~now[group])]
                    levels = (*order.levels, Level(int(self.features[column]), guard))
                    children.append(Order(estimate[column], levels, cost[column], open_, now))
        return children

    def _applies(self, order: Order, guard: int) -> np.ndarray:
        if guard < 0:
            return np.full(len(self.pairs.group), guard == ALWAYS)
        return self.pairs.before[:, order.levels[guard].feature] == 0

    def _any(self, packed: np.ndarray, starts: np.ndarray) -> np.ndarray:
        return self._unpacked(np.bitwise_or.reduceat(packed, starts))

    def _unpacked(self, packed: np.ndarray) -> np.ndarray:
        return np.unpackbits(packed, axis=-1, count=len(self.features)).view(bool)
