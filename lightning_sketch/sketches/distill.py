"""`distill` learns a sketch from a policy and its problems, and writes it to a file."""

from collections.abc import Sequence
from pathlib import Path

from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time
from lightning_sketch.runtime.errors import GaveUp, InputError, OutOfTime
from lightning_sketch.runtime.folders import problem_files
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.sketches.learner import SketchLearner
from lightning_sketch.sketches.rules import Sketch
from lightning_sketch.sketches.teacher import Teacher
from lightning_sketch.tasks.loading import read_task
from lightning_sketch.tasks.task import Task


def distill(
    policy: Policy | str | Path,
    out: str | Path | None = None,
    domain: str | Path | None = None,
    problems: Sequence[str | Path] | None = None,
    time_limit: float | None = 240,
    progress: bool = False,
) -> Sketch:
    """Learn a terminating sketch with which SIW_R solves each problem that the policy solves.

    The problems are by default those of its training and validation. If no sketch is found,
    `GaveUp` says why.
    """
    check_outputs([Path(out) if out else None], [])
    if not isinstance(policy, Policy):
        policy = load_policy(policy)
    if policy.vocabulary.functions:
        raise InputError("a numeric policy cannot be distilled, as a sketch reads no values")
    learner = SketchLearner(Teacher(policy), _tasks(policy, domain, problems), progress)
    try:
        with Budget(time_limit):
            sketch = learner.learn()
    except OutOfTime:
        check_time()  # The end of the caller's own budget is the caller's to handle.
        correction = learner.last_correction()
        trouble = f"; the last sketch failed so: {correction.describe()}" if correction else ""
        raise GaveUp(f"the time limit passed{trouble}") from None
    if out:
        write_atomically(out, sketch.text)
    return sketch


def _tasks(
    policy: Policy, domain_file: str | Path | None, problems: Sequence[str | Path] | None
) -> list[Task]:
    """Read the given problems, or else the policy's own, and sort them by size."""
    data = policy.config.data
    limits = policy.config.limits
    if not (data.domain_file().is_file() or (domain_file and problems)):
        raise InputError(
            "the policy's problems are not here: give --domain FILE and --problems DIR"
        )
    domain = read_domain(domain_file or data.domain_file(), limits)
    policy.check(domain)
    if problems:
        files = problem_files(problems)
    else:
        files = [file for split in ("train", "validation", "rollout") for file in data.files(split)]
    tasks = [read_task(domain, file, limits) for file in files]
    return sorted(tasks, key=lambda task: len(task.objects))
