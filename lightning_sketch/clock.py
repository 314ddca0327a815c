"""Time limits that reach into compiled code."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from lightning_sketch.errors import OutOfTime


class _Limit(NamedTuple):
    flag: np.ndarray
    end: float


_SILENT = np.zeros(1, np.int64)
_LIMITS = ContextVar[tuple[_Limit, ...]]("limits", default=())  # the innermost is the last


@contextmanager
def within(seconds: float | None) -> Iterator[None]:
    """Let the alarm ring after `seconds`, or with an outer one. The work inside must look at it."""
    if seconds is None:
        yield
        return
    outer, now = _LIMITS.get(), time.monotonic()
    seconds = min(seconds, outer[-1].end - now) if outer else seconds
    flag = np.full(1, seconds < 1e-3 or alarm()[0], np.int64)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), flag.fill, [1])
    timer.daemon = True
    timer.start()
    token = _LIMITS.set((*outer, _Limit(flag, now + seconds)))
    try:
        yield
    finally:
        timer.cancel()
        _LIMITS.reset(token)


@contextmanager
def at_most(seconds: float | None) -> Iterator[None]:
    """A budget for work that may be cut short. Only an outer limit raises `OutOfTime`."""
    with within(seconds), suppress(OutOfTime):
        yield
    check_time()


def is_limited() -> bool:
    return bool(_LIMITS.get())


def alarm() -> np.ndarray:
    """For a kernel to watch: its one entry turns 1 when the time is up."""
    limits = _LIMITS.get()
    return limits[-1].flag if limits else _SILENT


def ring() -> None:
    """End the time of every `within` now."""
    for limit in _LIMITS.get():
        limit.flag.fill(1)


def check_time() -> None:
    if alarm()[0]:
        raise OutOfTime
