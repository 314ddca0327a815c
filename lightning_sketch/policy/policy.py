"""A trained policy: its settings, what it knows of its domain, and its weights."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lightning_sketch.config.settings import Config, Solver, check_number
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.kernels import bundles
from lightning_sketch.kernels.compiling import compile_ahead
from lightning_sketch.network.forward import Forward, can_compile
from lightning_sketch.planner.first_plan import FirstPlan
from lightning_sketch.planner.solving import solve
from lightning_sketch.policy.guide import PolicyGuide, Score
from lightning_sketch.runtime.errors import Unsolvable
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW


class Policy:
    def __init__(
        self, config: Config, vocabulary: Vocabulary, weights: Mapping[str, np.ndarray]
    ) -> None:
        compile_ahead(*bundles.POLICY)
        self.config = config
        self.vocabulary = vocabulary
        self.weights = weights
        self.layout = Layout(vocabulary, config)
        self.score: Score
        if can_compile(self.layout):
            self.score = Forward(self.layout, weights)
        else:
            from lightning_sketch.network.network import Network  # torch is slow to import

            self.score = Network.with_weights(self.layout, config, weights).logits

    def solve(
        self,
        task: Task,
        solver: Solver | None = None,
        time_limit: float | None = None,
        progress: bool = False,
        seed: int = 0,
    ) -> Result:
        """Run SIW^π(k), with the policy's own solver settings unless others are given."""
        settings = solver or self.config.solver
        check_number("seed", seed, 0, whole=True)

        def search(task: Task) -> Result:
            task = task.reordered(self.vocabulary.actions)  # here, so that all share its grounding
            make_guide = partial(self.guide, task, settings)
            return FirstPlan(task, make_guide, settings, seed, progress).find()

        result = solve(task, search, settings, time_limit, progress)
        unseen = self.vocabulary.unseen_goals(task)
        if unseen and result.cause not in (None, Unsolvable):
            note = f"the policy cannot see goals on {', '.join(unseen)}, as training had none"
            return replace(result, reason=f"{result.reason}; {note}")
        return result

    def guide(self, task: Task, solver: Solver) -> PolicyGuide:
        """Make a guide for the task, with the schemas in the order of training."""
        self.vocabulary.check(task.domain)
        iw = IW(
            task.reordered(self.vocabulary.actions),
            self.config.width,
            abstract=self.config.abstract,
            symmetry=solver.symmetry,
            relevance=self.config.relevance,
        )
        return PolicyGuide(self.layout, iw).scored(self.score)
