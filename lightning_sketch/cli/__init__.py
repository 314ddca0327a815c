"""The command line. Each command is a module with a `main`, imported only when it runs."""

import gc
import os
import signal
import sys
import time
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from lightning_sketch.cli import exit_codes
from lightning_sketch.cli.arguments import parse
from lightning_sketch.cli.streams import guard_streams
from lightning_sketch.runtime.errors import GaveUp, InputError, Interrupted, TrainingError
from lightning_sketch.runtime.interrupts import stops_work

_QUICK_COMMANDS = "solve", "improve", "validate"  # whose start and end are much of their time
_RARE_COLLECTIONS = 1_000_000  # allocations between them; the default takes a third of the imports
_ECHO_SECONDS = 1.0  # `timeout` sends its signal twice, and the second must not cut off the output


def main(argv: Sequence[str]) -> int:
    """Run a command, and return its exit code. A failure that a user can mend gets one line."""
    try:
        return _run_command(argv)
    except InputError as error:
        return _fail(f"error: {error}", exit_codes.BAD_INPUT)
    except BrokenPipeError:  # as in `solve ... | head`
        return exit_codes.SIGNALLED + signal.SIGPIPE
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        return _fail(f"error: {cause}", exit_codes.BAD_INPUT)
    except TrainingError as error:
        return _fail(f"error: {error}", exit_codes.GAVE_UP)
    except GaveUp as cause:
        return _fail(f"No plan: gave up: {cause}", exit_codes.GAVE_UP)
    except MemoryError:
        advice = "lower limits.search_nodes or limits.ground_actions"
        return _fail(f"gave up: out of memory; {advice}", exit_codes.GAVE_UP)
    except Interrupted as stop:
        return _fail(str(stop), exit_codes.SIGNALLED + stop.signal)


def _run_command(argv: Sequence[str]) -> int:
    try:
        args = parse(argv)
        from lightning_sketch.runtime import progress  # `--help` need not wait for tqdm

        progress.forget_warnings()
        with progress.showing_compilation():
            return import_module(f"{__name__}.{args.command}").main(args)
    finally:
        sys.stdout.flush()  # a failure to write shows only now


def run() -> NoReturn:
    """Be the program: set up the process, run its command, and end it."""
    for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(name, "1")  # more jobs, not more threads, is what pays here
    argv = sys.argv[1:]
    is_quick = bool(argv) and argv[0] in _QUICK_COMMANDS
    if is_quick:
        gc.set_threshold(_RARE_COLLECTIONS)
    guard_streams()
    stop = _StopSignals()
    try:
        code = main(argv)
    except (Exception, Interrupted):
        if stop.received:  # compiled code can turn `Interrupted` into another exception
            _die_by(stop.received, "interrupted\n")
        traceback.print_exc()
        code = exit_codes.BUG
    stop.release()
    if stop.received:
        _die_by(stop.received)
    if code > exit_codes.SIGNALLED:
        _die_by(code - exit_codes.SIGNALLED)
    if is_quick:
        sys.stderr.flush()
        os._exit(code)  # its files are closed, and unloading torch and LLVM is slow
    sys.exit(code)


class _StopSignals:
    """Turns Ctrl-C and SIGTERM into `Interrupted`, so that a command can give out what it has."""

    NUMBERS = signal.SIGINT, signal.SIGTERM

    def __init__(self) -> None:
        self.received: int | None = None
        self._deaf_until = 0.0
        for number in self.NUMBERS:
            signal.signal(number, self._interrupt)

    def release(self) -> None:
        for number in self.NUMBERS:
            signal.signal(number, signal.SIG_DFL)

    @stops_work
    def _interrupt(self, number: int, frame: object) -> None:
        if time.monotonic() < self._deaf_until:
            return
        self._deaf_until = time.monotonic() + _ECHO_SECONDS
        self.received = number
        raise Interrupted(number)


def _die_by(number: int, last_words: str = "") -> NoReturn:
    """End by the signal itself. A shell goes on with its loop after a mere exit code."""
    print(last_words, end="", file=sys.stderr, flush=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(exit_codes.SIGNALLED + number)  # a container's first process survives its own signal


def _fail(message: str, code: int) -> int:
    print(message, file=sys.stderr)
    return code
