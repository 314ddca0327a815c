"""Using the machine's cores: how many there are, and a map over several threads."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from lightning_sketch.runtime.clock import Budget

Item = TypeVar("Item")
Value = TypeVar("Value")


def usable_cores() -> int:
    """Count the cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def ordered_map(
    function: Callable[[Item], Value], items: Iterable[Item], threads: int, ahead: int
) -> Generator[Value, None, None]:
    """Yield the function's values in order. Closing it stops the calls that are under way.

    It draws `ahead` items more than it has yielded, with any number of threads. So items that
    depend on the earlier values are the same with any number too. More threads than
    `ahead` + 1 have nothing to do.
    """
    if threads == 1:
        for item in _drawn_ahead(items, ahead):
            yield function(item)
        return

    context = copy_context()
    running: set[Budget] = set()
    is_closed = False

    def call(item: Item) -> Value:
        with Budget() as budget:
            running.add(budget)
            if is_closed:
                budget.ring()
            try:
                return function(item)
            finally:
                running.remove(budget)

    def submit(item: Item) -> Future[Value]:
        return pool.submit(context.copy().run, call, item)

    pool = ThreadPoolExecutor(threads)
    try:
        for future in _drawn_ahead(map(submit, items), ahead):
            yield future.result()
    finally:
        is_closed = True
        for budget in list(running):
            budget.ring()
        pool.shutdown(cancel_futures=True)


def _drawn_ahead(items: Iterable[Item], ahead: int) -> Generator[Item, None, None]:
    waiting: deque[Item] = deque()
    for item in items:
        waiting.append(item)
        if len(waiting) > ahead:
            yield waiting.popleft()
    yield from waiting
