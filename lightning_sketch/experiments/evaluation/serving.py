"""A worker process attempts the problems that its parent sends, one by one."""

import gc
import os
import shutil
import signal
import tempfile
import threading
import time
from ctypes import c_double
from multiprocessing.connection import Connection
from typing import NamedTuple

from lightning_sketch.experiments.evaluation.attempts import Trial
from lightning_sketch.experiments.evaluation.outcomes import Outcome
from lightning_sketch.experiments.evaluation.processes import Family
from lightning_sketch.runtime.clock import Budget, ring
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.interrupts import stops_work

_WATCH_SECONDS = 0.2  # between looks at the parent and the clock; well under the parent's grace


class Report(NamedTuple):
    """A report is a worker's message to its parent."""

    outcome: Outcome
    is_final: bool  # or else the search goes on


def serve(
    trial: Trial, pipe: Connection, parents_end: Connection, scratch: str, started: c_double
) -> None:
    """Answer each file that comes through the pipe with reports, until the parent is gone.

    `started` is shared with the parent. It is when the problem at hand began, on the monotonic
    clock, and is moved on while kernels are compiled.
    """
    parents_end.close()  # or the pipe would stay open after the parent's death
    gc.freeze()  # A collection would copy every page that it has from its parent.
    tempfile.tempdir = scratch
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, stops_work(lambda *_: ring()))
    watcher = _Watcher(scratch, started)
    watcher.start()

    def report(outcome: Outcome) -> None:
        pipe.send(Report(outcome, is_final=False))

    try:
        pipe.send("ready")
        while True:
            file = pipe.recv()
            watcher.budget = Budget(trial.allowance.seconds)
            outcome = trial.attempt(file, watcher.budget, report)
            watcher.budget = None
            pipe.send(Report(outcome, is_final=True))
    except (EOFError, ConnectionError, Interrupted):
        pass
    finally:
        watcher.clean_up()


class _Watcher(threading.Thread):
    """It tells the parent the time that counts, and ends the family if the parent dies."""

    def __init__(self, scratch: str, started: c_double) -> None:
        super().__init__(daemon=True)
        self.budget: Budget | None = None  # of the problem at hand
        self._parent = os.getppid()
        self._scratch = scratch
        self._problem_started = started
        self._cleaning = threading.Lock()

    def run(self) -> None:
        while os.getppid() == self._parent:
            budget = self.budget  # once, as the main thread changes it
            if budget:
                self._problem_started.value = time.monotonic() - budget.spent
            time.sleep(_WATCH_SECONDS)
        self.clean_up()
        os._exit(1)

    def clean_up(self) -> None:
        with self._cleaning:  # or the main thread could exit with half of the family killed
            Family(os.getpid()).kill(spare=os.getpid())
            shutil.rmtree(self._scratch, ignore_errors=True)
