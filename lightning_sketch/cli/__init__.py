"""The command line. Each command is a module with a `main`, imported only when it runs."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from lightning_sketch.cli.arguments import parse
from lightning_sketch.runtime.errors import GaveUp, InputError, Interrupted, TrainingError


def main(argv: Sequence[str]) -> int:
    """Run a command. Exit codes: 0 done, 1 no plan, 2 bad input, 128 + the signal."""
    try:
        args = parse(argv)
        progress = import_module("lightning_sketch.runtime.progress")
        progress.warned.clear()
        with progress.showing_compilation():
            return import_module(f"{__name__}.{args.command}").main(args)
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except OSError as error:
        if error.filename is None:
            raise
        return _fail(f"error: {error.filename}: {error.strerror}", 2)
    except TrainingError as error:
        return _fail(f"error: {error}", 1)
    except GaveUp as cause:
        return _fail(f"No plan: gave up: {cause}", 1)
    except MemoryError:
        advice = "lower limits.search_nodes or limits.ground_actions"
        return _fail(f"gave up: out of memory; {advice}", 1)
    except Interrupted as stop:
        return _fail(str(stop), 128 + stop.signal)


def run() -> NoReturn:
    """The program itself."""
    for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(name, "1")  # more jobs, not more threads, is what pays here
    from lightning_sketch.runtime.interrupts import (
        stops_work,
    )

    received = []

    @stops_work
    def interrupt(number: int, frame: Any) -> None:
        received.append(number)
        raise Interrupted(number)

    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, interrupt)
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    solving = sys.argv[1:2] in (["solve"], ["improve"])
    if solving:  # which makes few cycles, and collecting during the imports takes a third of them
        gc.set_threshold(1_000_000)
    try:
        code = main(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # as in `solve ... | head`
        os._exit(128 + signal.SIGPIPE)
    except Exception:
        if not received:
            raise
        code = _fail("interrupted", 128 + received[0])  # compiled code turned it into another
    if solving:
        os._exit(code)  # its files are closed, and unloading torch and LLVM is slow
    sys.exit(code)


def _fail(message: str, code: int) -> int:
    print(message, file=sys.stderr)
    return code
