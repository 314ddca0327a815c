"""Time budgets that reach into compiled code, and that a signal can end."""

import math
import os
import signal
import socket
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from lightning_sketch.runtime.errors import OutOfTime

SILENT = np.zeros(1, np.int64)
_ENTERED = ContextVar[list["Budget"] | None]("budgets", default=None)  # the innermost is the last
_HELD: list[threading.Timer] = []  # signals that are about to be sent again


class Budget:
    """So many seconds from now, or with None no end.

    Inside `with budget:`, its end or that of an outer budget rings the alarm, which the work must
    look at. The `OutOfTime` that follows ends the block of the budget whose time it was.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds, self.started = math.inf if seconds is None else seconds, time.monotonic()
        self.flag, self.paused = np.zeros(1, np.int64), math.inf

    @property
    def spent(self) -> float:
        return min(time.monotonic(), self.paused) - self.started

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @property
    def is_over(self) -> bool:
        return bool(self.flag[0]) or self.left <= 0

    def share(self, share: float) -> "Budget":
        """One that ends when this share of the whole is spent."""
        return Budget(share * self.seconds - self.spent)

    def __enter__(self) -> "Budget":
        self._exit = ExitStack()
        if (budgets := _ENTERED.get()) is None:
            self._exit.callback(_ENTERED.reset, _ENTERED.set(budgets := []))
            self._exit.enter_context(_ringing_on_signals(budgets))
        self.flag[0] = self.left < 1e-3 or alarm()[0]
        budgets.append(self)
        self._exit.callback(budgets.pop)
        self._wind(budgets)
        return self

    def __exit__(self, kind: Any, *_: Any) -> bool:
        self._timer.cancel()
        self._exit.close()
        return kind is OutOfTime and not alarm()[0]

    def _wind(self, budgets: list["Budget"]) -> None:
        seconds = min(self.left, threading.TIMEOUT_MAX)
        self._timer = threading.Timer(seconds, _ring, [budgets, self])
        self._timer.daemon = True
        if self.seconds < math.inf:
            self._timer.start()


def time_left() -> float:
    """Until the first of the budgets around the caller ends."""
    return min((budget.left for budget in _ENTERED.get() or ()), default=math.inf)


def time_spent() -> float:
    """Of the outermost budget around the caller."""
    return next((budget.spent for budget in _ENTERED.get() or ()), 0.0)


def alarm() -> np.ndarray:
    """For a kernel to watch: its one entry turns 1 when the time is up."""
    budgets = _ENTERED.get()
    return budgets[-1].flag if budgets else SILENT


def check_time() -> None:
    if alarm()[0]:
        raise OutOfTime


def ring() -> None:
    """End every budget around the caller now."""
    _ring(_ENTERED.get() or [])


def _ring(budgets: list[Budget], first: Budget | None = None) -> None:
    """From `first` inwards. The list is read as it goes, as its thread may enter another."""
    for budget in budgets:
        if first is None or budget is first:
            first = None
            budget.flag.fill(1)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """The budgets around the caller stand still meanwhile."""
    budgets, now = _ENTERED.get() or [], time.monotonic()
    for budget in budgets:
        budget.paused = now
        budget._timer.cancel()
    try:
        yield
    finally:
        for budget in budgets:
            budget.started, budget.paused = budget.started + time.monotonic() - now, math.inf
            budget._wind(budgets)


def stops_work(handler: Callable[..., Any]) -> Any:
    """A signal handler after which no search is to go on. It may raise."""

    def when_safe(*arguments: Any) -> None:
        *_, number, frame = arguments
        if _is_called_by_a_kernel(frame):
            _HELD.append(timer := threading.Timer(0.001, os.kill, [os.getpid(), number]))
            timer.start()
        else:
            handler(*arguments)

    when_safe.stops_work = True  # type: ignore[attr-defined]
    return when_safe


def _is_called_by_a_kernel(frame: Any) -> bool:
    """Numba runs Python to build what a kernel returns, and crashes if that raises."""
    callers = (caller.f_globals.get("__name__", "") for caller, _ in traceback.walk_stack(frame))
    return any(name.startswith(("namedtuple_", "numba.core.serialize")) for name in callers)


_CTRL_C = stops_work(signal.default_int_handler)


@contextmanager
def _ringing_on_signals(budgets: list[Budget]) -> Iterator[None]:
    """Python runs a handler only once a kernel returns, but writes to this socket at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        with reader:
            while number := reader.recv(1):
                if hasattr(signal.getsignal(number[0]), "stops_work"):
                    _ring(budgets)

    threading.Thread(target=watch, daemon=True).start()
    with writer:
        if (other := signal.set_wakeup_fd(writer.fileno())) != -1:
            signal.set_wakeup_fd(other)  # an event loop needs it more
        try:
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, _CTRL_C)
            yield
        finally:
            signal.set_wakeup_fd(other)
            if signal.getsignal(signal.SIGINT) is _CTRL_C:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            while _HELD:  # or work that the alarm has ended would pass for finished
                _HELD.pop().join()
