"""LAMA is the baseline. Fast Downward is GPL, so it runs as a separate program."""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from lightning_sketch.experiments.evaluation.processes import Family
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.runtime.clock import Budget, overtime
from lightning_sketch.runtime.errors import GaveUp, InputError, OutOfTime, Unsolvable
from lightning_sketch.solvers.result import Result

# These are Fast Downward's exit codes.
UNSOLVABLE = 10, 11
INCOMPLETE = 12
OUT_OF_MEMORY = 20, 22, 24
OUT_OF_TIME = 21, 23
BAD_INPUT = 31, 33, 34, 36, 37

_POLL_SECONDS = 0.002  # short, as it adds to the time that is measured
_LOG = "log"


class LamaCrashed(Exception):
    """LAMA ended in a way that says nothing about the problem."""


def lama_driver() -> Path:
    spec = find_spec("up_fast_downward")
    if spec is None or spec.origin is None:
        raise InputError("LAMA is not installed: pip install up-fast-downward (the extra 'lama')")
    return Path(spec.origin).parent / "downward" / "fast-downward.py"


def lama_command(domain: str | Path, problem: str | Path, alias: str = "lama-first") -> list[str]:
    """Return the command, which writes `sas_plan` or `sas_plan.N` into its working folder."""
    files = [str(Path(file).resolve()) for file in (domain, problem)]
    return [sys.executable, str(lama_driver()), "--alias", alias, *files]


def run_within(
    command: list[str],
    folder: str | Path,
    seconds: float | None,
    meanwhile: Callable[[], object] | None = None,
) -> int | None:
    """Return the command's exit code, or None if time ran out. Its output goes to `folder/log`."""
    with Path(folder, _LOG).open("wb") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    family = Family(process.pid)
    try:
        with Budget(seconds) as budget:
            while process.poll() is None and not budget.is_over:
                if meanwhile:
                    meanwhile()
                time.sleep(_POLL_SECONDS)
        return process.returncode
    finally:
        family.kill()
        process.wait()


@dataclass(frozen=True)
class Lama:
    """This is LAMA-first, or anytime LAMA, which goes on until the caller's budget ends."""

    anytime: bool = False

    def __call__(
        self, domain: Domain, problem: Problem, on_plan: Callable[[Result], object] | None = None
    ) -> Result:
        command = lama_command(domain.file, problem.file, "lama" if self.anytime else "lama-first")
        with tempfile.TemporaryDirectory() as folder:
            plans = _Plans(Path(folder), domain, problem, self.anytime, on_plan)
            code = run_within(command, folder, None, meanwhile=plans.collect)
            plans.collect()
            if plans.best:
                return plans.best
            return _failure(code, Path(folder, _LOG).read_text(errors="replace"), problem)


class _Plans:
    """LAMA writes its plans into a folder, and each is replayed as soon as it is whole."""

    def __init__(
        self,
        folder: Path,
        domain: Domain,
        problem: Problem,
        anytime: bool,
        on_plan: Callable[[Result], object] | None,
    ) -> None:
        self.best: Result | None = None
        self._folder = folder
        self._domain = domain
        self._problem = problem
        self._anytime = anytime
        self._on_plan = on_plan
        self._started = time.time()
        self._history: list[tuple[float, float]] = []

    def collect(self) -> None:
        while file := self._next_file():
            try:
                with overtime(math.inf):
                    plan = read_plan(file, self._domain)
                    cost = check_plan(self._domain, self._problem, plan)
            except InvalidPlan as fault:
                raise LamaCrashed(f"LAMA's plan is not valid: {fault}") from None
            self._history.append((file.stat().st_mtime - self._started, cost))
            history = list(self._history) if self._anytime else []
            self.best = Result(plan, cost=cost, found_by="lama", history=history)
            if self._on_plan:
                self._on_plan(self.best)

    def _next_file(self) -> Path | None:
        if self.best and not self._anytime:
            return None
        name = f"sas_plan.{len(self._history) + 1}" if self._anytime else "sas_plan"
        file = self._folder / name
        is_whole = file.exists() and b"; cost" in file.read_bytes()  # which is its last line
        return file if is_whole else None


def _failure(code: int | None, log: str, problem: Problem) -> Result:
    """Turn the exit code of a run without a plan into a result, or raise what it stands for."""
    if code is None or code in OUT_OF_TIME:
        return Result.gave_up(OutOfTime())
    if code in UNSOLVABLE:
        return Result.gave_up(Unsolvable("LAMA proved that there is no plan"))
    if code == INCOMPLETE:
        return Result.gave_up(GaveUp("LAMA's search ended without a plan or a proof"))
    if code in OUT_OF_MEMORY:
        raise MemoryError
    if code in BAD_INPUT:
        translators_log, _, _ = log.partition("translate exit code")
        lines = [line for line in translators_log.splitlines() if line.strip()]
        raise InputError(f"{problem.file}: LAMA refuses it: {' '.join(lines[-2:]).strip()}")
    raise LamaCrashed(f"LAMA exited with code {code}")
