"""Improving a plan on further threads. Each is an *island*, with its own workers and its own seed.

The islands share nothing but the best plan, which each takes over as soon as another has found it.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from lightning_sketch.pddl.model import Action
from lightning_sketch.planner.improving import Improving
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import GaveUp, TooLarge


class _Best(NamedTuple):
    cost: float
    plan: list[Action]


class Islands:
    """The caller's thread is the island `home`, which alone gives out plans and proofs."""

    def __init__(self, home: Improving, others: Sequence[Callable[[], Improving]]) -> None:
        self.home = home
        self._best = _Best(math.inf, [])
        self._lock = threading.Lock()
        self._is_working = threading.Event()
        self._is_closed = False
        self._budgets = [Budget() for _ in others]
        self._threads = [
            threading.Thread(target=self._work, args=job, daemon=True)
            for job in zip(others, self._budgets, strict=True)
        ]

    def __enter__(self) -> "Islands":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closed = True
        self._is_working.set()
        for budget in self._budgets:
            budget.ring()
        for thread in self._threads:
            thread.join()

    @contextmanager
    def working(self) -> Iterator[None]:
        """The other islands begin turns only inside this block, so they rest with the caller."""
        self._is_working.set()
        try:
            yield
        finally:
            self._is_working.clear()

    def turns(self) -> Iterator[None]:
        """Yield after each turn at home."""
        for _ in self.home.turns():
            if self._threads:
                self._exchange(self.home)
            yield

    def _work(self, make: Callable[[], Improving], budget: Budget) -> None:
        """An island that meets a limit just ends, as home can do all that it does."""
        with budget, suppress(GaveUp, TooLarge, MemoryError):
            if not self._goes_on():
                return
            island = make()
            for _ in island.turns():
                if not self._goes_on():
                    return
                self._exchange(island)

    def _goes_on(self) -> bool:
        self._is_working.wait()
        return not self._is_closed

    def _exchange(self, island: Improving) -> None:
        own = island.incumbent.best
        with self._lock:
            if own.cost < self._best.cost:
                self._best = _Best(own.cost, own.names())
            best = self._best
        if best.cost < own.cost:
            island.take_over(best.plan)
