"""What the benchmarks share: ways to time a call or a whole process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

PROGRAM = [sys.executable, "-m", "lightning_sketch"]


def best_of(repeats: int, call: Callable[[], object]) -> float:
    """The least time of several calls, in seconds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def run_process(command: Sequence[str | Path]) -> tuple[float, float, str]:
    """A successful process's seconds, peak megabytes and standard error."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(messages)
    return time.perf_counter() - started, usage.ru_maxrss / 1024, messages
