"""Worker processes solve many problems, each within a time and a memory limit."""

import multiprocessing
import sys
import tempfile
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from lightning_sketch.config.settings import Limits
from lightning_sketch.experiments.evaluation.attempts import Domains, Search, Trial
from lightning_sketch.experiments.evaluation.lama import Lama
from lightning_sketch.experiments.evaluation.outcomes import Allowance, Outcome, Status
from lightning_sketch.experiments.evaluation.processes import Family
from lightning_sketch.experiments.evaluation.serving import serve
from lightning_sketch.kernels.compiling import load_cached
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.progress import bar, warn
from lightning_sketch.solvers.result import Result

POLL_SECONDS = 0.05  # between looks at the workers' time and memory
GRACE_SECONDS = 1.0  # for a worker to stop by itself and hand in its plan, before it is killed
LEFTOVER_BYTES = 100 * 2**20  # a worker that keeps more would charge it to its next problem
_CLEAN_ENDS = Status.SOLVED, Status.NO_PLAN, Status.BAD_INPUT


def solve_in_workers(
    search: Search, domain: Domains, files: Sequence[Path], allowance: Allowance, limits: Limits
) -> Generator[Outcome, None, None]:
    """Yield each file's outcome as it comes. A worker past a limit is killed and replaced.

    After a signal, the problems that have a plan already are yielded before it is raised.
    """
    trial = Trial(search, domain, limits, allowance)
    waiting = deque(files)
    workers: list[_Worker] = []
    load_cached()
    try:
        with bar("Testing", total=len(files), unit="problem") as progress:
            while waiting or workers:
                while waiting and len(workers) < allowance.jobs:
                    workers.append(_Worker(trial, waiting.popleft()))
                wait([worker.pipe for worker in workers], POLL_SECONDS)
                for worker in list(workers):
                    outcome = worker.outcome()
                    if outcome is None:
                        continue
                    warn(outcome.warnings)
                    progress.update()
                    if waiting and worker.is_reusable:
                        worker.begin(waiting.popleft())
                    else:
                        workers.remove(worker)
                        worker.kill()
                    yield outcome
    except (Interrupted, KeyboardInterrupt):
        yield from _last_plans(workers)
        raise
    finally:
        for worker in workers:
            worker.kill()


def _last_plans(workers: list["_Worker"]) -> Iterator[Outcome]:
    """Stop the workers, and yield the plans that they have so far."""
    grace = Budget(GRACE_SECONDS)
    for worker in workers:
        worker.process.terminate()
    for worker in workers:
        outcome = worker.outcome()
        while outcome is None and not grace.is_over:
            worker.pipe.poll(POLL_SECONDS)
            outcome = worker.outcome()
        outcome = outcome or worker.best
        if outcome and outcome.result.solved:
            yield outcome


class _Worker:
    """This is the parent's handle on one worker process, and on the problem that it is solving."""

    def __init__(self, trial: Trial, file: Path) -> None:
        # Forking spares each worker the imports, but is safe only on Linux.
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._trial = trial
        self._scratch = tempfile.TemporaryDirectory()  # a killed worker cannot clean up
        self._started = context.RawValue("d")
        self.pipe, workers_end = context.Pipe()
        arguments = trial, workers_end, self.pipe, self._scratch.name, self._started
        self.process = context.Process(target=serve, args=arguments, daemon=True)
        self.process.start()
        workers_end.close()
        self._family = Family(self.process.pid)
        self.pipe.recv()  # so that its start-up counts against no problem
        self._fresh_bytes = self._bytes()
        self.begin(file)

    def begin(self, file: Path) -> None:
        self._file = file
        self._started.value = time.monotonic()
        self.best: Outcome | None = None  # the latest plan of an anytime search
        self.is_reusable = False
        self.pipe.send(file)

    def outcome(self) -> Outcome | None:
        """Return how the problem ended, or None while it runs within the allowance."""
        ended = self._reported_end() or self._passed_limit()
        if ended and self.best and not ended.result.solved:
            return replace(self.best, seconds=ended.seconds)
        return ended

    def kill(self) -> None:
        self._family.kill()
        self.process.join()
        self.pipe.close()
        self._scratch.cleanup()

    def _reported_end(self) -> Outcome | None:
        while self.pipe.poll():
            try:
                outcome, is_final = self.pipe.recv()
            except (EOFError, OSError):
                return self._failure(Status.CRASHED, "the worker process died")
            if is_final:
                has_grown = self._bytes() > self._fresh_bytes + LEFTOVER_BYTES
                self.is_reusable = outcome.status in _CLEAN_ENDS and not has_grown
                return outcome
            self.best = outcome
        return None

    def _passed_limit(self) -> Outcome | None:
        seconds = self._trial.allowance.seconds
        if seconds is not None and self._seconds() > seconds + GRACE_SECONDS:
            return self._failure(Status.TIME_LIMIT, f"passed {seconds:g} s")
        gigabytes = self._trial.allowance.gigabytes
        if gigabytes and self._bytes() > gigabytes * 2**30:
            return self._failure(Status.MEMORY_LIMIT, f"passed {gigabytes:g} GB")
        return None

    def _failure(self, status: Status, reason: str) -> Outcome:
        return Outcome(self._file, status, self._seconds(), Result(None, reason=reason))

    def _seconds(self) -> float:
        return time.monotonic() - self._started.value

    def _bytes(self) -> int:
        """Measure the memory that counts. Our own searches start only compilers, which do not."""
        return self._family.bytes(with_descendants=isinstance(self._trial.search, Lama))
