"""Solving many problems in worker processes, each within a time and a memory limit."""

import math
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from lightning_sketch.config.settings import Limits
from lightning_sketch.experiments.evaluation.lama import Lama
from lightning_sketch.experiments.evaluation.processes import Family
from lightning_sketch.kernels.compiling import load_cached
from lightning_sketch.pddl.model import Domain
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.runtime.clock import Budget, cut_short_by, ring
from lightning_sketch.runtime.errors import InputError, Interrupted, OutOfTime, TooLarge
from lightning_sketch.runtime.interrupts import stops_work
from lightning_sketch.runtime.progress import bar, warn
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.loading import make_task

Search = Callable[..., Result] | Lama  # from a task
Domains = Domain | Mapping[Path, Path]  # one for all, or the domain file of each problem
POLL = 0.05  # seconds between looks at the workers' time and memory
GRACE = 1.0  # seconds for a worker to stop by itself, before it is killed


@dataclass(frozen=True)
class Outcome:
    file: Path
    status: str  # solved, no plan, time limit, memory limit, too large, bad input or crashed
    seconds: float  # reading the problem, grounding, search, elimination and replay
    result: Result
    warnings: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Allowance:
    """Limits for each problem, and how many problems run at once."""

    seconds: float | None = None
    gigabytes: float | None = 8
    jobs: int = 1
    anytime: bool = False  # the search takes `on_plan`, and at a limit its latest plan stands


def evaluate(
    search: Search, domain: Domains, files: Sequence[Path], allowance: Allowance, limits: Limits
) -> Iterator[Outcome]:
    """An outcome per file, as each finishes. A worker past a limit is killed and replaced."""
    waiting = list(reversed(files))
    workers: list[_Worker] = []
    load_cached()
    try:
        with bar("Testing", total=len(files), unit="problem") as progress:
            while waiting or workers:
                while waiting and len(workers) < allowance.jobs:
                    workers.append(_Worker(search, domain, limits, allowance))
                    workers[-1].begin(waiting.pop())
                wait([worker.pipe for worker in workers], POLL)
                for worker in list(workers):
                    if (outcome := worker.outcome(allowance)) is None:
                        continue
                    if waiting and worker.is_free:
                        worker.begin(waiting.pop())
                    else:
                        worker.kill()
                        workers.remove(worker)
                    warn(outcome.warnings)
                    progress.update()
                    yield outcome
    except (Interrupted, KeyboardInterrupt):
        yield from _last_plans(workers, allowance)
        raise
    finally:
        for worker in workers:
            worker.kill()


def _last_plans(workers: list["_Worker"], allowance: Allowance) -> Iterator[Outcome]:
    """Stop the workers, and take the plans that they have so far."""
    budget = Budget(GRACE)
    for worker in workers:
        worker.process.terminate()
    for worker in workers:
        while not (outcome := worker.outcome(allowance)) and not budget.is_over:
            worker.pipe.poll(POLL)
        if (outcome := outcome or worker.latest) and outcome.result.solved:
            yield outcome


def domain_of(file: Path, domains: Domains, limits: Limits) -> Domain:
    return domains if isinstance(domains, Domain) else read_domain(domains[file], limits)


class _Worker:
    def __init__(self, *arguments: Any) -> None:
        # Forking spares each worker the imports, but is safe only on Linux.
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.pipe, theirs = context.Pipe()
        self.scratch = tempfile.TemporaryDirectory()  # a killed worker cannot clean up
        self.started = context.RawValue("d")  # the worker moves it on while kernels are compiled
        arguments = theirs, self.pipe, self.scratch.name, self.started, *arguments
        self.process = context.Process(target=_serve, args=arguments, daemon=True)
        self.process.start()
        theirs.close()
        self.family = Family(self.process.pid)  # LAMA is further processes
        self.latest: Outcome | None = None  # the best plan so far of an anytime search
        self.is_free = False
        self.pipe.recv()  # so that its start-up counts against no problem

    def begin(self, file: Path) -> None:
        self.file, self.started.value = file, time.monotonic()
        self.latest, self.is_free = None, False
        self.pipe.send(file)

    def outcome(self, allowance: Allowance) -> Outcome | None:
        """How the problem ended, or None while it is running within the allowance."""
        seconds, finished = time.monotonic() - self.started.value, None
        while not finished and self.pipe.poll():
            try:
                outcome, is_last = self.pipe.recv()
            except (EOFError, OSError):
                return self._cut_short("crashed", seconds, "the worker process died")
            if is_last:
                finished, seconds = outcome, outcome.seconds
            elif outcome.seconds <= (allowance.seconds or math.inf):
                self.latest = outcome
        if allowance.seconds is not None and seconds > allowance.seconds + GRACE * (not finished):
            return self._cut_short("time limit", seconds, f"passed {allowance.seconds:g} s")
        if finished:
            self.is_free = finished.status in ("solved", "no plan", "bad input")
        elif allowance.gigabytes and self.family.bytes() > allowance.gigabytes * 2**30:
            return self._cut_short("memory limit", seconds, f"passed {allowance.gigabytes:g} GB")
        return finished

    def _cut_short(self, status: str, seconds: float, reason: str) -> Outcome:
        if self.latest:
            return replace(self.latest, seconds=seconds)
        return Outcome(self.file, status, seconds, Result(None, reason=reason))

    def kill(self) -> None:
        self.family.kill()
        self.process.join()
        self.pipe.close()
        self.scratch.cleanup()


def _serve(
    pipe: Connection,
    parents: Connection,
    scratch: str,
    started: Any,
    search: Any,
    domain: Domains,
    limits: Limits,
    allowance: Allowance,
) -> None:
    parents.close()  # or this end would never see the parent die
    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, stops_work(lambda *_: ring()))
    budgets: list[Budget] = []  # that of the problem at hand
    threading.Thread(target=_watch, args=(os.getppid(), scratch, started, budgets)).start()
    with suppress(EOFError, OSError, Interrupted):
        pipe.send(None)
        while file := pipe.recv():
            budgets.append(Budget(allowance.seconds))
            run, report = search, partial(_report, pipe, file, budgets[0])
            if allowance.anytime:
                run = partial(search, on_plan=report)
            outcome = _attempt(file, run, domain, limits, budgets[0])
            budgets.clear()
            pipe.send((outcome, True))


def _report(pipe: Connection, file: Path, budget: Budget, result: Result) -> None:
    pipe.send((Outcome(file, "solved", budget.spent, result), False))


def _watch(parent: int, scratch: str, started: Any, budgets: list[Budget]) -> None:
    """Tell the parent the time that counts, and die with it."""
    while os.getppid() == parent:
        for budget in budgets:
            started.value = time.monotonic() - budget.spent
        time.sleep(4 * POLL)
    Family(os.getpid()).kill(spare=os.getpid())
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)


def _attempt(
    file: Path, search: Search, domains: Domains, limits: Limits, budget: Budget
) -> Outcome:
    result, warnings = Result.gave_up(OutOfTime()), {}
    try:
        with cut_short_by(budget):
            domain = domain_of(file, domains, limits)
            problem = read_problem(file, domain, limits)
            warnings = problem.warnings
            if isinstance(search, Lama):
                result = search(domain, problem)
            else:
                result = search(make_task(domain, problem, limits))
        status = "solved" if result.solved else "no plan"
    except InputError as error:
        status = "too large" if isinstance(error, TooLarge) else "bad input"
        result = Result(None, reason=str(error))
    except MemoryError:
        status, result = "memory limit", Result(None, reason="out of memory")
    return Outcome(file, status, budget.spent, result, warnings)
