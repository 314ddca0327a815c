"""Learning from the very problem that is to be solved, within the caller's budget."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from lightning_sketch.config.loading import make_config
from lightning_sketch.config.settings import Config
from lightning_sketch.policy.checkpoint import export_policy, load_policy
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import check_time, time_left
from lightning_sketch.runtime.errors import InputError, Interrupted, TrainingError, Unsolvable
from lightning_sketch.runtime.outputs import kept_in
from lightning_sketch.runtime.progress import hushed, say
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task

SEARCH_SHARE = 0.1  # of the time, for the search that may make learning needless
TRAINING_SHARE = 0.4  # of the time that is left then, so that most remains for solving
AMPLE_SECONDS = 300.0  # the shares are of this at most, so that they end under no limit too
TOO_FEW_SECONDS = 20.0  # importing torch and making problems would leave no time to train
FOCUS_SHARE = 0.25  # of the training time, for cutting small problems out of the task
VALIDATION_SHARE = 0.025  # of the training time, for each validation's rollouts
VALIDATION_STEPS = 500  # between validations, so that a short run has several
MAX_STATES = 5000  # a task that the search has failed on has more, so enumerating stops early
SEEDS = 2**31  # training takes only seeds below this


@dataclass(frozen=True)
class Learner:
    """A solver that searches briefly, then trains on the task, and solves with that policy.

    It keeps nothing from one task to the next.
    """

    search: Callable[..., Result]
    config: Config  # only its solver settings are used
    seed: int
    threads: int
    keep: Path | None  # where the policy goes; it is then learned even if `search` would do
    many: bool  # whether there are many tasks, so that `keep` is a folder and nothing is said

    def __call__(self, task: Task, progress: bool = False) -> Result:
        result, _ = self.solve(task, progress)
        return result

    def solve(self, task: Task, progress: bool = False) -> tuple[Result, Policy | None]:
        """Return the result, and the policy that was learned for it, if one was."""
        if not self.keep:
            seconds = min(time_left(), AMPLE_SECONDS)
            if seconds < TOO_FEW_SECONDS:
                return self.search(task, progress=progress), None
            result = self.search(task, time_limit=SEARCH_SHARE * seconds, progress=progress)
            if result.solved or result.cause is Unsolvable:
                return result, None
        check_time()
        try:
            policy = self._train(task)
        except (InputError, TrainingError) as cause:
            say(f"{task.problem.file}: nothing was learned, so the search goes on: {cause}")
            return self.search(task, progress=progress), None
        solver = self.config.solver
        result = policy.solve(task, solver, None, progress, self.seed, self.threads)
        return result, policy

    def _train(self, task: Task) -> Policy:
        from lightning_sketch.training.fit import fit  # importing it takes seconds

        seconds = TRAINING_SHARE * min(max(0, time_left()), AMPLE_SECONDS)
        if not self.many:
            say(f"Learning from {task.problem.file} for about {seconds:.0f} s")
        config = self._training_config(task, seconds)
        with tempfile.TemporaryDirectory() as folder, hushed(bars=self.many):
            try:
                checkpoint = fit(config, folder, tasks=[task], threads=self.threads).checkpoint
            except Interrupted as stop:  # its message tells how to resume, which this run cannot
                raise Interrupted(stop.signal) from None
            if self.keep:
                target = kept_in(self.keep, task.problem.file) if self.many else self.keep
                export_policy(checkpoint, target, lambda config: config)
            return load_policy(checkpoint)

    def _training_config(self, task: Task, seconds: float) -> Config:
        settings = [
            f"seed={self.seed % SEEDS}",
            f"data.seed={self.seed % SEEDS}",
            f"learning.minutes={seconds / 60}",
            f"data.max_states={MAX_STATES}",
            f"focus.seconds={FOCUS_SHARE * seconds}",
            f"validation.every={VALIDATION_STEPS}",
            f"validation.seconds={VALIDATION_SHARE * seconds}",
        ]
        if not self.keep:
            settings.append("focus.plans=0")  # the search that would find them has just failed
        # The files are not read again. Their names say what a kept policy was trained on.
        config = make_config(task.domain.file, [task.problem.file], settings)
        return replace(config, limits=task.limits)
