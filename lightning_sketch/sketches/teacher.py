"""A teacher is a policy that answers the questions of a sketch's learner, with examples."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lightning_sketch.pddl.model import Action, Atom, Domain, show
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.sketches.concepts import StateSample
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.solvers.result import Subgoal
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW

# A policy often has several jumps that are about as good, and a sketch may fit any one of them.
TIE_MARGIN = 1.5  # logits below the best, so at least a fifth as likely
MAX_TIES = 4
MAX_JUMPS = 80  # Where SIW_R is stuck, even a mediocre jump of the policy's is a way out.


class Situation(NamedTuple):
    """A situation is a state, both as a task that starts there and as a sample for features."""

    task: Task
    sample: StateSample

    @classmethod
    def start_of(cls, task: Task) -> "Situation":
        return cls(task, StateSample(Interpretation(task.domain, task.problem)))

    def after(self, subgoals: Sequence[Subgoal]) -> "Situation":
        sample = self.sample
        for subgoal in subgoals:
            sample = sample.moved(subgoal.added, subgoal.deleted)
        return self.at(sample)

    def at(self, sample: StateSample) -> "Situation":
        """Return another state of the same problem."""
        true = {atom for atom in sample.true() if _is_basic(atom, self.task.domain)}
        init = set(self.task.problem.init)
        return Situation(self.task.changed(add=sorted(true - init), delete=init - true), sample)

    def describe(self) -> str:
        return f"in a state of {Path(self.task.problem.file).name}"


class TaughtJump(NamedTuple):
    actions: list[Action]
    end: StateSample


class Verdict(Enum):
    GOOD = auto()  # A rule should accept one of the jumps.
    NEEDED = auto()  # A rule must accept one of the jumps.
    BAD = auto()  # No rule may accept the jump.


class Example(NamedTuple):
    kind: Verdict
    situation: Situation
    jumps: list[TaughtJump]

    def describe(self) -> str:
        """Say why no sketch fits, if this example is to blame."""
        jump = f"{self.situation.describe()}, the jump {' '.join(map(show, self.jumps[0].actions))}"
        if self.kind == Verdict.BAD:
            return f"{jump} leads to a dead end, and could not be told apart from progress"
        return f"{jump} is progress, and could not be told apart from jumps that undo progress"


class Teacher:
    """A teacher runs its policy greedily, and without action elimination."""

    def __init__(self, policy: Policy) -> None:
        self._policy = policy
        self.width = policy.config.width
        self.solver = replace(policy.config.solver, backtracking=False, eliminate=False)

    def run(self, task: Task) -> list[Subgoal] | None:
        """Return the subgoals by which the policy solves a task, or None if it fails."""
        result = self._policy.solve(task, self.solver, threads=1)
        check_time()  # A run that was cut short has not failed.
        return result.subgoals if result.solved else None

    def demonstration(self, situation: Situation) -> tuple[Example, list[TaughtJump]]:
        """Return the policy's best jumps as a good example, and a longer list of its jumps."""
        jumps, logits = self._best_jumps(situation)
        ties = np.count_nonzero(logits[:MAX_TIES] > logits[0] - TIE_MARGIN)
        return Example(Verdict.GOOD, situation, jumps[:ties]), jumps

    def correction(self, start: Situation, failed_run: list[Subgoal]) -> Example:
        """Say what went wrong in a run of SIW_R: it lacked a jump at its end, or took a bad one."""
        end = start.after(failed_run)
        if self.run(end.task) is not None:
            jumps, _ = self._best_jumps(end, open_to_siw_r=True)
            return Example(Verdict.NEEDED, end, jumps)

        # Bisect for a jump from a state that the policy solves to one that it does not.
        solved = 0
        unsolved = len(failed_run)
        while unsolved - solved > 1:
            middle = (solved + unsolved) // 2
            if self.run(start.after(failed_run[:middle]).task) is None:
                unsolved = middle
            else:
                solved = middle
        situation = start.after(failed_run[:solved])
        fatal = failed_run[solved]
        jump = TaughtJump(fatal.actions, situation.sample.moved(fatal.added, fatal.deleted))
        return Example(Verdict.BAD, situation, [jump])

    def _best_jumps(
        self, situation: Situation, open_to_siw_r: bool = False
    ) -> tuple[list[TaughtJump], np.ndarray]:
        """Return the policy's best jumps and their logits, perhaps of only those that IW(k) has."""
        task = situation.task
        tree, logits = self._policy.guide(task, self.solver).rank(task.init)
        ranked = np.argsort(-logits, kind="stable").tolist()
        if open_to_siw_r:
            plain_tree = IW(task, self.width, symmetry=self.solver.symmetry)(task.init)
            reached = {plain_tree.state(node).tobytes() for node in range(len(plain_tree))}
            ranked = [node for node in ranked if tree.state(node).tobytes() in reached]
        if not ranked:
            where = situation.describe()
            raise GaveUp(f"IW({self.width}) reaches none of the policy's jumps {where}")

        best = ranked[:MAX_JUMPS]
        jumps = []
        for node in best:
            added, deleted = map(task.names, tree.difference(node))
            jumps.append(TaughtJump(tree.path(node), situation.sample.moved(added, deleted)))
        return jumps, logits[best]


def _is_basic(atom: Atom, domain: Domain) -> bool:
    """Tell an atom that :init may hold from a derived one, and from one that gives a type."""
    predicate, *objects = atom
    return domain.predicates.get(predicate) == len(objects) and predicate not in domain.strata
