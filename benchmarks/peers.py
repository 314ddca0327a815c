"""LPG is the peer for durative actions, and ENHSP for numbers. Each runs to its first plan."""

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

PLAN = "plan"


def run_lpg(domain: Path, problem: Path, seconds: float) -> Row:
    command = [_in_wheel("up_lpg", "lpg"), "-speed", "-seed", "1", "-out", PLAN]
    return _run("lpg", command, domain, problem, seconds)


def run_enhsp(domain: Path, problem: Path, seconds: float) -> Row:
    if shutil.which("java") is None:
        raise SystemExit("ENHSP needs Java")
    command = ["java", "-Xmx8g", "-XX:+UseSerialGC", "-jar", _in_wheel("up_enhsp", "enhsp.jar")]
    command += ["-planner", "sat-hmrphj", "-npm", "-sp", PLAN]
    return _run("enhsp", command, domain, problem, seconds)


def _in_wheel(package: str, name: str) -> str:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise SystemExit(f"{name} is not installed: pip install {package.replace('_', '-')}")
    return str(next(Path(spec.origin).parent.rglob(name)))


def _run(
    name: str, command: list[str], domain_file: Path, problem_file: Path, seconds: float
) -> Row:
    """A plan counts only if `validate` accepts it, and costs what that says."""
    command = [*command, "-o", str(domain_file), "-f", str(problem_file)]
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        code = run_within(command, folder, seconds)
        row = {"seconds": f"{time.perf_counter() - started:.3f}"}
        plan_file = Path(folder, PLAN)
        if code is None:
            return row | {"status": Status.TIME_LIMIT}
        if not plan_file.exists():
            return row | {"status": Status.CRASHED if code else Status.NO_PLAN}
        domain = read_domain(domain_file)
        plan = read_plan_lines(plan_file, domain)
    verdict = judge(domain, read_problem(problem_file, domain), plan)
    if not verdict.valid:
        return row | {"status": "invalid plan"}
    figures = {"length": str(len(plan)), "cost": str(verdict.cost)}
    return row | figures | {"status": Status.SOLVED, "found_by": name}
