"""Progress bars and messages. Both go to standard error, so that plans can be piped."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

tqdm.monitor_interval = 0  # its thread would make forking unsafe


warned: set[str] = set()
_HUSHED = ContextVar[tuple[bool, bool]]("hushed", default=(False, False))  # messages, bars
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
    """A bar that shows once the work takes a second. A log file gets few updates."""
    terminal = sys.stderr.isatty()
    options = {"delay": 1, "mininterval": 0.2 if terminal else 20, "leave": False} | options
    options["disable"] = options.get("disable") or _HUSHED.get()[1]
    return tqdm(items, desc=description, dynamic_ncols=terminal, **options)


def say(message: str) -> None:
    if not _HUSHED.get()[0]:
        tqdm.write(message, file=sys.stderr)


@contextmanager
def hushed(bars: bool) -> Iterator[None]:
    """Nothing is said meanwhile, and with `bars` none of those is shown either."""
    before = _HUSHED.set((True, bars))
    try:
        yield
    finally:
        _HUSHED.reset(before)


def warn(warnings: Mapping[str, str]) -> None:
    """Say each warning, unless one on the same subject has been said."""
    for subject, message in warnings.items():
        if subject not in warned:
            warned.add(subject)
            say(f"warning: {message}")
