"""Signal handlers that can end a compiled kernel, and that never crash one."""

import os
import signal
import socket
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

RETRY = 0.001  # seconds after which a signal that came at an unsafe moment is sent again
_NO_DESCRIPTOR = -1
_HELD: list[threading.Timer] = []  # the signals that are about to be sent again


def stops_work(handler: Callable[..., Any]) -> Any:
    """Mark a signal handler as one after which no search is to go on. The handler may raise."""

    def when_safe(*arguments: Any) -> None:
        *_, number, frame = arguments  # a method has `self` before them
        if _is_called_by_a_kernel(frame):
            timer = threading.Timer(RETRY, os.kill, [os.getpid(), number])
            _HELD.append(timer)
            timer.start()
        else:
            handler(*arguments)

    when_safe.stops_work = True  # type: ignore[attr-defined]
    return when_safe


def _is_called_by_a_kernel(frame: Any) -> bool:
    """Say whether Numba is running Python to build a kernel's result. Raising would crash it."""
    callers = (caller.f_globals.get("__name__", "") for caller, _ in traceback.walk_stack(frame))
    return any(name.startswith(("namedtuple_", "numba.core.serialize")) for name in callers)


_CTRL_C = stops_work(signal.default_int_handler)


@contextmanager
def watching_signals(on_stop: Callable[[], None]) -> Iterator[None]:
    """Call `on_stop` from another thread, as soon as a signal comes whose handler `stops_work`.

    Python runs a handler only once a kernel returns, but it writes to a wake-up socket at once.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)

    def watch() -> None:
        with reader:
            while received := reader.recv(1):  # each byte is a signal's number
                if hasattr(signal.getsignal(received[0]), "stops_work"):
                    on_stop()

    threading.Thread(target=watch, daemon=True).start()
    with writer:
        previous = signal.set_wakeup_fd(writer.fileno())
        if previous != _NO_DESCRIPTOR:
            signal.set_wakeup_fd(previous)  # an event loop needs it more
        guards_ctrl_c = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        try:
            if guards_ctrl_c:
                signal.signal(signal.SIGINT, _CTRL_C)
            yield
        finally:
            signal.set_wakeup_fd(previous)
            if guards_ctrl_c and signal.getsignal(signal.SIGINT) is _CTRL_C:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            while _HELD:  # or work that the alarm has ended would pass for finished
                _HELD.pop().join()
