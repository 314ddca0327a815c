"""`evaluate` gives a policy's results on many problems, in this process or on an executor."""

import multiprocessing
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import cloudpickle

from lightning_sketch.config.settings import check_number
from lightning_sketch.experiments.evaluation.attempts import Trial
from lightning_sketch.experiments.evaluation.names import problem_names
from lightning_sketch.experiments.evaluation.outcomes import Allowance, Outcome, Status
from lightning_sketch.experiments.evaluation.reference import Reference, references
from lightning_sketch.experiments.evaluation.results import Row
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import problem_files
from lightning_sketch.runtime.progress import warn


def evaluate(
    policy: Policy,
    domain: str | Path,
    problems: Iterable[str | Path] | str | Path,
    *,
    greedy: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    threads: int | None = 1,
    **solver_settings: Any,
) -> list[dict[str, Any]]:
    """Solve the problems in these files and folders, and return the rows of results.csv in order.

    With `greedy`, nothing goes on where the policy's greedy run fails. `time_limit` is for each
    problem. Further keywords change single solver settings, as in `policy.solve`. An executor's
    workers must find the problem files at the same paths.
    """
    check_number("time_limit", time_limit or 0, 0)
    check_number("seed", seed, 0, whole=True)
    if greedy and solver_settings.setdefault("backtracking", False):
        raise InputError("greedy=True does not go with backtracking=True")
    if isinstance(problems, str | PathLike):
        problems = [Path(problems)]
    files = [file.absolute() for file in problem_files(problems)]
    if not files:
        raise InputError("no problems to solve: give files or folders")
    known = references(files)

    limits = policy.config.limits
    search = partial(policy.solve, seed=seed, threads=threads, **solver_settings)
    job = _Job(Trial(search, read_domain(domain, limits), limits, Allowance(time_limit)))
    outcomes = list(executor.map(job, files) if executor else map(job, files))
    return _table(outcomes, known)


def _table(outcomes: Sequence[Outcome], known: dict[Path, Reference]) -> list[dict[str, Any]]:
    if all(outcome.status == Status.BAD_INPUT for outcome in outcomes):
        raise InputError(outcomes[0].result.reason)  # as with a policy for another domain
    names = problem_names([outcome.file for outcome in outcomes])
    rows = []
    for outcome in outcomes:
        warn(outcome.warnings)
        row = Row.of(outcome, names[outcome.file], known.get(outcome.file, Reference()))
        rows.append(asdict(row))
    return rows


@dataclass(frozen=True)
class _Job:
    """A job attempts one problem. It travels by cloudpickle, so that a policy may hold a lambda."""

    trial: Trial

    def __call__(self, file: Path) -> Outcome:
        budget = Budget(self.trial.allowance.seconds)
        return self.trial.attempt(file, budget, report=lambda _: None)

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (cloudpickle.dumps(self.trial),)


def _arrive(pickled_trial: bytes) -> _Job:
    # In a forked worker, torch would wait for ever for its parent's threads.
    if multiprocessing.parent_process() and "torch" in sys.modules:
        sys.modules["torch"].set_num_threads(1)
    return _Job(cloudpickle.loads(pickled_trial))
