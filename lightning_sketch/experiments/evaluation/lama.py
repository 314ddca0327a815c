"""LAMA as a baseline. Fast Downward is GPL, so it runs as a separate program."""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from lightning_sketch.experiments.evaluation.processes import Family
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.solvers.result import Result

# Fast Downward's exit codes
UNSOLVABLE, OUT_OF_MEMORY, BAD_INPUT = (10, 11), (20, 22, 24), (31, 33, 34, 36, 37)


def lama_driver() -> Path:
    spec = find_spec("up_fast_downward")
    if spec is None or spec.origin is None:
        raise InputError("LAMA is not installed: pip install up-fast-downward (the extra 'lama')")
    return Path(spec.origin).parent / "downward" / "fast-downward.py"


def lama_command(domain: str | Path, problem: str | Path, alias: str = "lama-first") -> list[str]:
    """The command, which writes `sas_plan` or `sas_plan.N` into its working folder."""
    files = [str(Path(file).resolve()) for file in (domain, problem)]
    return [sys.executable, str(lama_driver()), "--alias", alias, *files]


def run_within(command: list[str], folder: str | Path, seconds: float | None) -> int | None:
    """The command's exit code, or None if it had to be killed. Its output goes to `folder/log`."""
    with Path(folder, "log").open("wb") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    family = Family(process.pid)
    try:
        with Budget(seconds) as budget:
            while process.poll() is None and not budget.is_over:
                time.sleep(0.002)
        return process.returncode
    finally:
        family.kill()
        process.wait()


@dataclass(frozen=True)
class Lama:
    """LAMA-first; or with `seconds`, anytime LAMA, which gives its best plan by then."""

    seconds: float | None = None

    def __call__(self, domain: Domain, problem: Problem) -> Result:
        command = lama_command(domain.file, problem.file, "lama" if self.seconds else "lama-first")
        with tempfile.TemporaryDirectory() as folder:
            started, code = time.time(), run_within(command, folder, self.seconds)
            files = sorted(Path(folder).glob("sas_plan*"), key=lambda x: int(x.suffix[1:] or 0))
            # A whole plan ends with a comment on its cost.
            plans = [(x.stat().st_mtime - started, x.read_text()) for x in files]
            plans = [(seconds, text) for seconds, text in plans if "; cost" in text]
            if not plans:
                return _failure(code, Path(folder, "log").read_text(errors="replace"), problem)
        history = []
        for seconds, text in plans:
            plan = [tuple(x.strip("()").split()) for x in text.splitlines() if x[0] == "("]
            history.append((seconds, cost := check_plan(domain, problem, plan)))
        return Result(plan, cost=cost, found_by="lama", history=history if self.seconds else [])


def _failure(code: int | None, log: str, problem: Problem) -> Result:
    if code in UNSOLVABLE:
        return Result(None, reason="unsolvable: LAMA proved that there is no plan")
    if code in OUT_OF_MEMORY:
        raise MemoryError
    if code in BAD_INPUT:
        said = [*filter(str.strip, log.partition("translate exit code")[0].splitlines())]
        raise InputError(f"{problem.file}: LAMA refuses it: {' '.join(said[-2:]).strip()}")
    cause = "the time limit passed" if code is None else f"LAMA exited with code {code}"
    return Result(None, reason=f"gave up: {cause}")
