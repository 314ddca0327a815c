"""Time limits that reach into compiled code."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from lightning_sketch.errors import OutOfTime

_SILENT = np.zeros(1, np.int64)
_ALARM = ContextVar("alarm", default=_SILENT)


@contextmanager
def within(seconds: float | None) -> Iterator[None]:
    """Let the alarm ring after `seconds`. The work inside must look at it."""
    if seconds is None:
        yield
        return
    flag = np.full(1, seconds < 1e-3, np.int64)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), flag.fill, [1])
    timer.daemon = True
    timer.start()
    token = _ALARM.set(flag)
    try:
        yield
    finally:
        timer.cancel()
        _ALARM.reset(token)


def alarm() -> np.ndarray:
    """For a kernel to watch: its one entry turns 1 when the time is up."""
    return _ALARM.get()


def ring() -> None:
    """End the time of the innermost `within` now."""
    if alarm() is not _SILENT:
        alarm().fill(1)


def check_time() -> None:
    if alarm()[0]:
        raise OutOfTime
