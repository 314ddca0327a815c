"""What the benchmarks share: ways to time a call or a whole process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from lightning_sketch.experiments.evaluation.lama import run_within

PROGRAM = [sys.executable, "-P", "-m", "lightning_sketch"]


def best_of(repeats: int, call: Callable[[], object]) -> float:
    """The least time of several calls, in seconds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return min(times)


def seconds_to_succeed(command: Sequence[str | Path]) -> float | None:
    """A whole process's time, or None unless it succeeds within 120 s and 8 GB."""
    limited = ["bash", "-c", f'ulimit -v {8 * 2**20} && exec "$@"', "-", *map(str, command)]
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        return time.perf_counter() - started if run_within(limited, folder, 120) == 0 else None


def run_process(command: Sequence[str | Path]) -> tuple[float, float, str]:
    """A successful process's seconds, peak megabytes and standard error."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        messages = process.stderr.read().decode() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(messages)
    return time.perf_counter() - started, usage.ru_maxrss / 1024, messages
