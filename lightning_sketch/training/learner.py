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

SEARCH, TRAINING = 0.1, 0.4  # shares of the time
AMPLE = 300.0  # seconds, past which neither gets more
TOO_SHORT = 20.0  # seconds, in which nothing would be learned


@dataclass
class Learner:
    """`search` briefly, then train on the task, then solve with that policy."""

    search: Callable[..., Result]
    config: Config  # for its solver and its limits
    seed: int
    keep: Path | None  # where the policy goes. It is then learned even if `search` would do.
    many: bool  # `keep` is a folder, and nothing is said
    policy: Policy | None  # the latest

    def __call__(self, task: Task, progress: bool = False) -> Result:
        if not self.keep:
            if (seconds := min(time_left(), AMPLE)) < TOO_SHORT:
                return self.search(task, progress=progress)
            result = self.search(task, time_limit=SEARCH * seconds, progress=progress)
            if result.solved or result.cause is Unsolvable:
                return result
        check_time()
        try:
            self.policy = self._train(task)
        except (InputError, TrainingError) as cause:
            say(f"{task.problem.file}: nothing was learned, so the search goes on: {cause}")
            return self.search(task, progress=progress)
        return self.policy.solve(task, self.config.solver, progress=progress, seed=self.seed)

    def _train(self, task: Task) -> Policy:
        from lightning_sketch.training.fit import fit  # which takes seconds

        seconds = TRAINING * min(max(0, time_left()), AMPLE)
        if not self.many:
            say(f"Learning from {task.problem.file} for about {seconds:.0f} s")
        settings = [
            f"seed={self.seed % 2**31}",
            f"learning.minutes={seconds / 60}",
            "data.max_states=5000",
        ]
        settings += [
            f"focus.seconds={seconds / 4}",
            "validation.every=500",
            f"validation.seconds={seconds / 40}",
        ]
        settings += [] if self.keep else ["focus.plans=0"]  # the search has just failed
        config = replace(
            make_config(task.domain.file, [task.problem.file], settings), limits=task.limits
        )
        with tempfile.TemporaryDirectory() as folder, hushed(bars=self.many):
            try:
                checkpoint = fit(config, folder).checkpoint
            except Interrupted as stop:  # whose message tells how to resume
                raise Interrupted(stop.signal) from None
            if target := self.keep:
                target = kept_in(target, task.problem.file) if self.many else target
                export_policy(checkpoint, target, lambda config: config)
            return load_policy(checkpoint)
