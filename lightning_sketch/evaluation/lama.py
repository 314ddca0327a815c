"""LAMA-first as a baseline. Fast Downward is GPL, so it runs as a separate program."""

import os
import signal
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from lightning_sketch.errors import InputError
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.search.serialization import Result
from lightning_sketch.search.task import Task


def lama_driver() -> Path:
    spec = find_spec("up_fast_downward")
    if spec is None or spec.origin is None:
        raise InputError("LAMA is not installed: pip install up-fast-downward (the extra 'lama')")
    return Path(spec.origin).parent / "downward" / "fast-downward.py"


def lama_command(domain: str | Path, problem: str | Path) -> list[str]:
    """The command, which writes `sas_plan` into its working folder."""
    files = [str(Path(file).resolve()) for file in (domain, problem)]
    return [sys.executable, str(lama_driver()), "--alias", "lama-first", *files]


def run_within(command: list[str], folder: str | Path, seconds: float | None) -> int | None:
    """The command's exit code, or None if it and its children had to be killed."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet, process_group=0)
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        return None
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def lama(task: Task, time_limit: float | None = None) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        code = run_within(lama_command(task.domain.file, task.problem.file), folder, time_limit)
        if code != 0:
            cause = "the time limit passed" if code is None else f"LAMA exited with code {code}"
            return Result(None, reason=f"gave up: {cause}")
        lines = (Path(folder) / "sas_plan").read_text().splitlines()
    plan = [tuple(line.strip("()").split()) for line in lines if line.startswith("(")]
    return Result(plan, cost=check_plan(task.domain, task.problem, plan))
