"""LPG is the peer for durative actions. It runs as a separate program, to its first plan."""

import shutil
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

from benchmarks.rows import Row
from lightning_sketch.experiments.evaluation.lama import run_within
from lightning_sketch.experiments.evaluation.outcomes import Status
from lightning_sketch.pddl.plan_files import read_plan_lines
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.pddl.validation import judge


def lpg_program() -> str:
    """This is the program in the wheel up-lpg, or else the one on PATH."""
    spec = find_spec("up_lpg")
    folder = Path(spec.origin).parent if spec and spec.origin else None
    program = shutil.which("lpg", path=folder)
    if program is None:
        raise SystemExit("LPG is not installed: pip install up-lpg, or put lpg on PATH")
    return program


def run_lpg(domain_file: Path, problem_file: Path, seconds: float) -> Row:
    """A plan counts only if `validate` accepts it, and costs what that says."""
    command = [lpg_program(), "-o", str(domain_file), "-f", str(problem_file)]
    command += ["-speed", "-seed", "1", "-out", "plan"]
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        code = run_within(command, folder, seconds)
        row = {"seconds": f"{time.perf_counter() - started:.3f}"}
        plan_file = Path(folder, "plan")
        if code is None:
            return row | {"status": Status.TIME_LIMIT}
        if not plan_file.exists():
            return row | {"status": Status.CRASHED if code < 0 else Status.NO_PLAN}
        domain = read_domain(domain_file)
        plan = read_plan_lines(plan_file, domain)
    verdict = judge(domain, read_problem(problem_file, domain), plan)
    if not verdict.valid:
        return row | {"status": "invalid plan"}
    figures = {"length": str(len(plan)), "cost": str(verdict.cost)}
    return row | figures | {"status": Status.SOLVED, "found_by": "lpg"}
