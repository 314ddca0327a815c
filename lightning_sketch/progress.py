"""Progress bars and messages. Both go to standard error, so that plans can be piped."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

from tqdm import tqdm

tqdm.monitor_interval = 0  # its thread would make forking unsafe


warned: set[str] = set()


def bar(description: str, items: Iterable[Any] | None = None, **options: Any) -> tqdm:
    """A bar that shows once the work takes a second. A log file gets few updates."""
    terminal = sys.stderr.isatty()
    options = {"delay": 1, "mininterval": 0.2 if terminal else 20, "leave": False} | options
    return tqdm(items, desc=description, dynamic_ncols=terminal, **options)


def say(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


def warn(warnings: Mapping[str, str]) -> None:
    """Say each warning, unless one on the same subject has been said."""
    for subject, message in warnings.items():
        if subject not in warned:
            warned.add(subject)
            say(f"warning: {message}")
