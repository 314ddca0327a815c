"""Progress bars and messages. Both go to standard error, so that plans can be piped."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

tqdm.monitor_interval = 0  # its thread would make forking unsafe

_TERMINAL_INTERVAL = 0.2  # seconds between a bar's updates
_LOG_INTERVAL = 20  # the same in a log file, which keeps every update

_WARNED_OF: set[str] = set()
_MESSAGES_HUSHED = ContextVar("messages hushed", default=False)
_BARS_HUSHED = ContextVar("bars hushed", default=False)
_COMPILING_SHOWN = ContextVar("compiling shown", default=False)


@contextmanager
def showing_compilation(shown: bool = True) -> Iterator[None]:
    """Give any compiling in the block a bar. A caller who asked for no progress gets none."""
    before = _COMPILING_SHOWN.set(shown or _COMPILING_SHOWN.get())
    try:
        yield
    finally:
        _COMPILING_SHOWN.reset(before)


def compilation_bar(kernels: int) -> tqdm:
    hidden = not _COMPILING_SHOWN.get()
    return bar("Compiling (first run only)", total=kernels, unit="kernel", delay=0, disable=hidden)


def bar(description: str, items: Iterable[Any] | None = None, **options: Any) -> tqdm:
    """Make a bar that shows once the work has taken a second. The options are tqdm's."""
    is_terminal = sys.stderr.isatty()
    interval = _TERMINAL_INTERVAL if is_terminal else _LOG_INTERVAL
    options = {"delay": 1, "mininterval": interval, "leave": False} | options
    options["disable"] = options.get("disable") or _BARS_HUSHED.get()
    return tqdm(items, desc=description, dynamic_ncols=is_terminal, **options)


def say(message: str) -> None:
    if not _MESSAGES_HUSHED.get():
        tqdm.write(message, file=sys.stderr)


@contextmanager
def hushed(bars: bool) -> Iterator[None]:
    """Say nothing during the block, and with `bars` show no bar either."""
    messages_before = _MESSAGES_HUSHED.set(True)
    bars_before = _BARS_HUSHED.set(bars)
    try:
        yield
    finally:
        _BARS_HUSHED.reset(bars_before)
        _MESSAGES_HUSHED.reset(messages_before)


def warn(warnings: Mapping[str, str]) -> None:
    """Say each warning, unless one on the same subject has been said."""
    for subject, message in warnings.items():
        if subject not in _WARNED_OF:
            _WARNED_OF.add(subject)
            say(f"warning: {message}")


def forget_warnings() -> None:
    """Let every warning be said again, as for a new command."""
    _WARNED_OF.clear()
