"""Time budgets that reach into compiled code."""

import math
import threading
import time
from contextvars import ContextVar
from typing import Any

import numpy as np

from lightning_sketch.errors import OutOfTime

SILENT = np.zeros(1, np.int64)
_ENTERED = ContextVar[tuple["Budget", ...]]("budgets", default=())  # the innermost is the last


class Budget:
    """So many seconds from now, or with None no end.

    Inside `with budget:`, its end or that of an outer budget rings the alarm, which the work must
    look at. The `OutOfTime` that follows ends the block of the budget whose time it was.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds, self.started = math.inf if seconds is None else seconds, time.monotonic()
        self.flag = np.zeros(1, np.int64)

    @property
    def spent(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @property
    def is_over(self) -> bool:
        return bool(self.flag[0]) or self.left <= 0

    def __enter__(self) -> "Budget":
        seconds = min(self.left, time_left())
        self.flag[0] = seconds < 1e-3 or alarm()[0]
        self._timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.flag.fill, [1])
        self._timer.daemon = True
        if seconds < math.inf:
            self._timer.start()
        self._token = _ENTERED.set((*_ENTERED.get(), self))
        return self

    def __exit__(self, kind: Any, *_: Any) -> bool:
        self._timer.cancel()
        _ENTERED.reset(self._token)
        return kind is OutOfTime and not alarm()[0] and time_left() >= 1e-3


def time_left() -> float:
    """Until the first of the budgets around the caller ends."""
    return min((budget.left for budget in _ENTERED.get()), default=math.inf)


def alarm() -> np.ndarray:
    """For a kernel to watch: its one entry turns 1 when the time is up."""
    budgets = _ENTERED.get()
    return budgets[-1].flag if budgets else SILENT


def ring() -> None:
    """End every budget around the caller now."""
    for budget in _ENTERED.get():
        budget.flag.fill(1)


def check_time() -> None:
    if alarm()[0]:
        raise OutOfTime
