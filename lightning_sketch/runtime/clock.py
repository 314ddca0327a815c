"""Time budgets that reach into compiled code, and that a signal can end.

Python cannot interrupt a kernel. So each budget has an alarm, an array of one flag that another
thread sets. Kernels watch that flag, and Python code calls `check_time`.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

import numpy as np

from lightning_sketch.runtime.errors import OutOfTime
from lightning_sketch.runtime.interrupts import watching_signals

SILENT = np.zeros(1, np.int64)  # an alarm that never rings
RESOLUTION = 1e-3  # seconds; a budget with less than this left is over


class _Clock:
    """The time of the process, which stands still while kernels are compiled."""

    def __init__(self) -> None:
        # The two change together, as other threads read them: the seconds that it has stood
        # still, and the reading at which it stands now, which is infinite while it runs.
        self._state = 0.0, math.inf

    def now(self) -> float:
        stood_still, stands_at = self._state
        return min(time.monotonic() - stood_still, stands_at)

    @contextmanager
    def stopped(self) -> Iterator[None]:
        reading = self.now()
        self._state = self._state[0], reading
        try:
            yield
        finally:
            self._state = time.monotonic() - reading, math.inf


_CLOCK = _Clock()
_INNERMOST = ContextVar["Budget | None"]("budget", default=None)
off_the_clock = _CLOCK.stopped


class Budget:
    """So many seconds from now, or with None no end.

    Inside `with budget:`, work raises `OutOfTime` once this budget or one around it is over. A new
    thread is inside the same budgets if it runs in a `contextvars.copy_context()`.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.started = _CLOCK.now()
        self.flag = np.zeros(1, np.int64)
        self.outer: Budget | None = None
        self._inner: list[Budget] = []

    @property
    def spent(self) -> float:
        return _CLOCK.now() - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @property
    def is_over(self) -> bool:
        return bool(self.flag[0]) or self.left <= 0

    def share(self, share: float) -> "Budget":
        """Make a budget that ends when this share of the whole is spent."""
        return Budget(share * self.seconds - self.spent)

    def ring(self) -> None:
        """End this budget now, and those inside it."""
        self.flag.fill(1)
        for inner in list(self._inner):
            inner.ring()

    def __enter__(self) -> "Budget":
        self._leaving = ExitStack()
        self.flag[0] = 1 if self.left < RESOLUTION else 0
        self.outer = _INNERMOST.get()
        if self.outer is None:
            self._leaving.enter_context(watching_signals(self.ring))
        else:
            self.outer._inner.append(self)
            self._leaving.callback(self.outer._inner.remove, self)
            if self.outer.flag[0]:
                self.ring()
        self._leaving.callback(_INNERMOST.reset, _INNERMOST.set(self))
        if self.seconds < math.inf:
            has_left = threading.Event()
            self._leaving.callback(has_left.set)
            threading.Thread(target=self._ring_at_end, args=[has_left], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._leaving.close()

    def _ring_at_end(self, has_left: threading.Event) -> None:
        # One wait is not enough, as the clock may stand still meanwhile.
        while self.left >= RESOLUTION:
            if has_left.wait(min(self.left, threading.TIMEOUT_MAX)):
                return
        self.ring()


@contextmanager
def cut_short_by(budget: Budget) -> Iterator[None]:
    """Do as much of the block as fits in the budget. The end of an outer budget still raises."""
    try:
        with budget:
            yield
    except OutOfTime:
        check_time()


@contextmanager
def overtime(seconds: float) -> Iterator[None]:
    """Let the block go on for so many seconds past the end of the budgets around it."""
    budget = Budget(max(0, time_left()) + seconds)
    around = _INNERMOST.set(None)
    try:
        with budget:
            yield
    finally:
        _INNERMOST.reset(around)


def time_left() -> float:
    """Return the seconds until the first of the budgets around the caller ends."""
    return min((budget.left for budget in _budgets()), default=math.inf)


def time_spent() -> float:
    """Return the seconds that the outermost budget around the caller has spent."""
    budgets = _budgets()
    return budgets[-1].spent if budgets else 0.0


def alarm() -> np.ndarray:
    """Return the array for a kernel to watch. Its one entry turns 1 when the time is up."""
    budget = _INNERMOST.get()
    return budget.flag if budget else SILENT


def check_time() -> None:
    if alarm()[0]:
        raise OutOfTime


def ring() -> None:
    """End every budget around the caller now."""
    for budget in _budgets():
        budget.ring()


def _budgets() -> list[Budget]:
    """List the budgets around the caller, from the innermost outwards."""
    budgets = []
    budget = _INNERMOST.get()
    while budget:
        budgets.append(budget)
        budget = budget.outer
    return budgets
