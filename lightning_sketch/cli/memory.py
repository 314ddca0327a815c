"""`solve --memory-limit`: the searches are sized to the limit, and a watch ends a run past it."""

import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from lightning_sketch.config.settings import Limits
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime
from lightning_sketch.solvers.result import Result

GIGABYTE = 2**30
PROGRAM_BYTES = 200 * 2**20  # that Python and the kernels take, before any task
LEAST_SHARE = 0.1  # of the limit, which is planned with even if the program leaves less
# The searches and the grounding each have about half of the rest.
BYTES_PER_NODE = 1000  # for three searches at 160, and the copy that one makes as it grows
BYTES_PER_ACTION = 500  # with the searches' tables
POLL_SECONDS = 0.01


def limits_within_memory(args: Namespace, limits: Limits) -> Limits:
    """Return the limits that fit `--memory-limit`. One that is set by name stays."""
    allowed = args.memory_limit * GIGABYTE
    room = max(allowed - PROGRAM_BYTES, LEAST_SHARE * allowed)
    sizes = {
        "search_nodes": min(room / BYTES_PER_NODE, 2**31 - 1),
        "ground_actions": min(room / BYTES_PER_ACTION, limits.ground_actions),
    }
    named = {setting.partition("=")[0] for setting in args.overrides}
    free = {key: max(1, int(size)) for key, size in sizes.items() if f"limits.{key}" not in named}
    return replace(limits, **free)


class MemoryWatch:
    """It ends a budget once the process holds more than so many gigabytes, or with None never."""

    def __init__(self, gigabytes: float | None) -> None:
        self.gigabytes = gigabytes
        self.is_passed = False

    @property
    def cause(self) -> OutOfRoom:
        assert self.gigabytes is not None
        size = f"{self.gigabytes:g}G" if self.gigabytes >= 1 else f"{1024 * self.gigabytes:g}M"
        return OutOfRoom(f"the memory limit of {size} was passed")

    def corrected(self, result: Result) -> Result:
        """Name the true cause in a result that has taken the budget's end for the time limit."""
        if self.is_passed and result.cause is OutOfTime:
            return Result.gave_up(self.cause, result.subgoals)
        return result

    @contextmanager
    def ending(self, budget: Budget) -> Iterator[None]:
        """Watch during the block, which must be inside the budget."""
        if self.gigabytes is None:
            yield
            return
        import psutil  # only now, for a quick start

        process = psutil.Process()
        most = self.gigabytes * GIGABYTE
        has_left = threading.Event()

        def look() -> None:
            if process.memory_info().rss > most:
                self.is_passed = True
                budget.ring()

        def watch() -> None:
            while not (self.is_passed or has_left.wait(POLL_SECONDS)):
                look()

        look()
        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            has_left.set()
