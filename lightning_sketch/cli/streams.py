"""Standard output and standard error that may be full or closed, as the shell left them."""

import io
import os
import sys
from typing import Any

from lightning_sketch.runtime.errors import InputError

_STDOUT = 1
_STDERR = 2


def guard_streams() -> None:
    """Make a lost result one clear error, and a lost message no error at all."""
    for descriptor in 0, _STDOUT, _STDERR:
        _occupy_if_closed(descriptor)
    results = io.BufferedWriter(_Results(_STDOUT, "w", closefd=False))
    messages = io.BufferedWriter(_Messages(_STDERR, "w", closefd=False))
    sys.stdout = io.TextIOWrapper(results, "utf-8", "surrogateescape", line_buffering=True)
    sys.stderr = io.TextIOWrapper(messages, None, "backslashreplace", line_buffering=True)


def _occupy_if_closed(descriptor: int) -> None:
    """Keep the next file that is opened from taking the descriptor. Writing to it still fails."""
    try:
        os.fstat(descriptor)
    except OSError:
        os.set_inheritable(os.open(os.devnull, os.O_RDONLY), True)  # it gets the lowest free one


class _Results(io.FileIO):
    """Standard output. It fails once, and drops what follows, so that Python's exit is quiet."""

    _has_failed = False

    def write(self, data: Any) -> int:
        if self._has_failed:
            return len(data)
        try:
            return super().write(data)
        except OSError as error:
            self._has_failed = True
            if isinstance(error, BrokenPipeError):
                raise
            raise InputError(f"standard output: cannot write to it: {error.strerror}") from None


class _Messages(io.FileIO):
    """Standard error. It drops what it cannot write, as no message is worth a plan."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)
