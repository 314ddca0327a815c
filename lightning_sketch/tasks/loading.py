"""From PDDL files to a task."""

from pathlib import Path

from lightning_sketch.config.settings import Limits
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.pddl.model import Domain, Problem
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.runtime.progress import warn
from lightning_sketch.tasks.adl import AdlTask
from lightning_sketch.tasks.task import Task


def make_task(domain: Domain, problem: Problem, limits: Limits | None = None) -> Task:
    compile_ahead(*bundles.LOADING)
    strips = domain.is_strips and not problem.conditions
    return (Task if strips else AdlTask)(domain, problem, limits)


def read_task(domain: Domain, file: str | Path, limits: Limits | None = None) -> Task:
    problem = read_problem(file, domain, limits)
    warn(problem.warnings)
    return make_task(domain, problem, limits)


def load_task(domain: str | Path, problem: str | Path, limits: Limits | None = None) -> Task:
    """Read and validate a domain file and a problem file."""
    return read_task(read_domain(domain, limits), problem, limits)
