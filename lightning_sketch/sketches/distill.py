"""Learning a sketch from a policy's jumps, after Bonet and Geffner (KR 2025).

Features are ordered so that the policy's jumps go down in that order, but for outliers. Then SIW_R
runs. Where it is stuck, one of the policy's jumps from there becomes a need; where it leaves the
states that the policy can solve, that jump becomes a bad one. This repeats until it solves all.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from lightning_sketch.pddl.model import Action, show
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import Budget, check_time, cut_short_by
from lightning_sketch.runtime.errors import GaveUp, InputError
from lightning_sketch.runtime.folders import problem_files
from lightning_sketch.runtime.outputs import check_outputs
from lightning_sketch.runtime.progress import bar
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.sketches.facts import Facts
from lightning_sketch.sketches.ordering import Order, Pairs, best_order
from lightning_sketch.sketches.pool import Pool, Sample
from lightning_sketch.sketches.rules import Sketch, parse_sketch
from lightning_sketch.sketches.siw_r import siw_r
from lightning_sketch.sketches.termination import verdict
from lightning_sketch.sketches.writing import sketch_text
from lightning_sketch.solvers.result import Result, Subgoal
from lightning_sketch.tasks.loading import make_task, read_task
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW

EXAMPLES = 300  # states of the policy's runs
MARGIN = 1.5  # a jump within so many logits of the best is as good, up to
EQUALS = 4  # this many
CHOICES = 80  # where SIW_R is stuck, any of the policy's best so many jumps will do
FAILURES = 3  # of SIW_R, that are learned from at a time


class Place(NamedTuple):
    """A state, as a task that starts there and as a sample."""

    task: Task
    sample: Sample

    def after(self, subgoals: Sequence[Subgoal]) -> "Place":
        sample = self.sample
        for subgoal in subgoals:
            sample = sample.moved(subgoal.added, subgoal.deleted)
        return self.at(sample)

    def at(self, sample: Sample) -> "Place":
        """Another state of the same problem."""
        task = self.task
        arities, derived = task.domain.predicates, task.domain.strata
        init = [a for a in sample.true() if arities.get(a[0]) == len(a) - 1 and a[0] not in derived]
        problem = replace(task.problem, init=(*sorted(init),))
        return Place(make_task(task.domain, problem, task.limits), sample)


Jump = tuple[list[Action], Sample]


class Example(NamedTuple):
    kind: str  # "good": the policy's jumps; "needed": one of them must fit; "bad": none may
    place: Place
    jumps: list[Jump]


def distill(
    policy: Policy | str | Path,
    out: str | Path | None = None,
    domain: str | Path | None = None,
    problems: Sequence[str | Path] | None = None,
    time_limit: float | None = 240,
    progress: bool = False,
) -> Sketch:
    """A terminating sketch with which SIW_R solves each of the problems that the policy solves.

    They are by default those of its training and validation. `GaveUp` says why there is none.
    """
    check_outputs([Path(out) if out else None], [])
    policy = policy if isinstance(policy, Policy) else load_policy(policy)
    distiller = _Distiller(policy, _tasks(policy, domain, problems))
    with cut_short_by(Budget(time_limit)):
        sketch = distiller.run(progress)
        if out:
            write_atomically(out, sketch.text)
        return sketch
    raise GaveUp(f"the time limit passed{distiller.latest_trouble()}")


def _tasks(
    policy: Policy, file: str | Path | None, paths: Sequence[str | Path] | None
) -> list[Task]:
    data, limits = policy.config.data, policy.config.limits
    if not (data.domain_file().is_file() or (file and paths)):
        raise InputError(
            "the policy's problems are not here: give --domain FILE and --problems DIR"
        )
    domain = read_domain(file or data.domain_file(), limits)
    policy.vocabulary.check(domain)
    own = (x for split in ("train", "validation", "rollout") for x in data.files(split))
    tasks = [read_task(domain, x, limits) for x in (problem_files(paths) if paths else own)]
    return sorted(tasks, key=lambda task: len(task.objects))


class _Distiller:
    def __init__(self, policy: Policy, tasks: list[Task]) -> None:
        self.policy, self.tasks, self.width = policy, tasks, policy.config.width
        self.solver = replace(policy.config.solver, backtracking=False, eliminate=False)
        self.examples: list[Example] = []
        self.values: list[np.ndarray] = []  # per example: [its state and its jumps, features]

    def run(self, progress: bool) -> Sketch:
        starts, asides = self._learn_from_runs()
        sketch = self._solving(starts, progress)
        # A sketch can solve a few problems by luck. It stands only if no sturdier one is found.
        with suppress(GaveUp):
            others = [x for start, sample in asides if self._solve((x := start.at(sample)).task)]
            if self._learns_from_failures(sketch, others):
                sketch = self._solving(starts + others, progress)
        return sketch

    def _solving(self, starts: list[Place], progress: bool) -> Sketch:
        with bar("Distilling", unit=" sketches", disable=not progress) as rounds:
            while True:
                order, complete = best_order(pairs := self._pairs(), self.pool.sizes)
                if not complete:
                    raise GaveUp(self._trouble(order, pairs))
                if not self._learns_from_failures(sketch := self._sketch(order), starts):
                    return sketch
                rounds.update()

    def _learns_from_failures(self, sketch: Sketch, starts: list[Place]) -> bool:
        """Add a lesson from each of the smallest few starts that SIW_R fails from, if any."""
        known = len(self.examples)
        for start in sorted(starts, key=lambda place: len(place.task.objects)):
            if not (result := siw_r(start.task, sketch, self.solver)).solved:
                check_time()
                self._add([self._lesson(start, result)])
            if len(self.examples) == known + FAILURES:
                break
        return len(self.examples) > known

    def latest_trouble(self) -> str:
        lessons = [example for example in self.examples if example.kind != "good"]
        return f"; the last sketch failed so: {_describe(lessons[-1])}" if lessons else ""

    def _learn_from_runs(self) -> tuple[list[Place], list[tuple[Place, Sample]]]:
        """Make the pool and the good examples. Return the runs' starts, and states beside them."""
        rng, runs = Random(0), []
        for task in self.tasks:
            if subgoals := self._solve(task):
                runs.append((Place(task, Sample(Facts(task.domain, task.problem))), subgoals))
        if not runs:
            raise GaveUp(
                "the policy solves none of the problems, so there is nothing to learn from"
            )
        self.solved = len(runs)
        steps = [(start, subgoals[:i]) for start, subgoals in runs for i in range(len(subgoals))]
        # Features must be told apart on states that the policy avoids too.
        examples, samples, asides = [], [], []
        for start, subgoals in rng.sample(steps, min(EXAMPLES, len(steps))):
            jumps, logits = self._jumps(place := start.after(subgoals))
            equals = (logits[:EQUALS] > logits[0] - MARGIN).sum()
            examples.append(Example("good", place, jumps[:equals]))
            samples += [place.sample, jumps[0][1], other := rng.choice(jumps)[1]]
            asides.append((start, other))
        self.pool = Pool(self.tasks[0].domain, samples)
        self._add(examples)
        return [start for start, _ in runs], asides

    def _solve(self, task: Task) -> list[Subgoal] | None:
        result = self.policy.solve(task, self.solver)
        check_time()
        return result.subgoals if result.solved else None

    def _jumps(self, place: Place, plain: bool = False) -> tuple[list[Jump], np.ndarray]:
        """The policy's best jumps and their logits; with `plain`, those that SIW_R has too."""
        task = place.task
        tree, logits = self.policy.guide(task, self.solver).rank(task.init)
        choices = np.argsort(-logits, kind="stable").tolist()
        if plain:
            own = IW(task, self.width, symmetry=self.solver.symmetry)(task.init)
            states = {own.state(i).tobytes() for i in range(len(own))}
            choices = [i for i in choices if tree.state(i).tobytes() in states]
        best, moved = choices[:CHOICES], place.sample.moved
        jumps = [(tree.path(i), moved(*map(task.names, tree.difference(i)))) for i in best]
        return jumps, logits[best]

    def _lesson(self, start: Place, failed: Result) -> Example:
        """Go back along a failed run of SIW_R to the last state that the policy can solve."""
        subgoals, low, high = failed.subgoals, 0, len(failed.subgoals)
        if self._solve((place := start.after(subgoals)).task) is not None:
            return Example("needed", place, self._jumps(place, plain=True)[0])
        while high - low > 1:
            middle = (low + high) // 2
            solved = self._solve(start.after(subgoals[:middle]).task) is not None
            low, high = (middle, high) if solved else (low, middle)
        place, jump = start.after(subgoals[:low]), subgoals[low]
        return Example("bad", place, [(jump.actions, place.sample.moved(jump.added, jump.deleted))])

    def _add(self, examples: list[Example]) -> None:
        for example in examples:
            if not example.jumps:
                raise GaveUp(
                    f"IW({self.width}) reaches none of the policy's jumps {_where(example)}"
                )
        samples = [x for e in examples for x in (e.place.sample, *(x for _, x in e.jumps))]
        ends = np.cumsum([1 + len(example.jumps) for example in examples])
        self.values += np.split(self.pool.values(samples), ends[:-1])
        self.examples += examples

    def _pairs(self) -> Pairs:
        sizes, kinds = [len(x) - 1 for x in self.values], np.array([e.kind for e in self.examples])
        return Pairs(
            before=np.stack([x[0] for x in self.values]).repeat(sizes, axis=0),
            after=np.concatenate([x[1:] for x in self.values]),
            group=np.where(kinds == "bad", -1, np.arange(len(kinds))).repeat(sizes),
            needed=kinds == "needed",
        )

    def _sketch(self, order: Order) -> Sketch:
        domain, guards = self.tasks[0].domain, [level.guard for level in order.levels]
        features = [self.pool.feature(level.feature) for level in order.levels]
        good = [example.kind == "good" for example in self.examples]
        sketch = parse_sketch(sketch_text(features, guards, self.width, domain), domain)
        note = (
            f"Distilled from a policy for {domain.name}. SIW_R solves the {self.solved} problems"
            f" that it was learned on, and one of the policy's best jumps satisfies a rule in"
            f" {order.met[good].mean():.0%} of {sum(good)} states. {verdict(sketch)}"
        )
        return replace(sketch, text=sketch_text(features, guards, self.width, domain, note))

    def _trouble(self, closest: Order, pairs: Pairs) -> str:
        unmet = np.flatnonzero(pairs.needed & ~closest.met)
        text = f"no order of the {len(self.pool.sizes)} features fits"
        with suppress(IndexError):
            text += f": {_describe(self.examples[unmet[-1]])}"
            bad = [example for example in self.examples if example.kind == "bad"]
            text += f"; nor apart from this: {_describe(bad[-1])}"
        return text


def _where(example: Example) -> str:
    return f"in a state of {Path(example.place.task.problem.file).name}"


def _describe(example: Example) -> str:
    jump = f"{_where(example)}, the jump {' '.join(map(show, example.jumps[0][0]))}"
    if example.kind == "bad":
        return f"{jump} leads to a dead end, and could not be told apart from progress"
    return f"{jump} is progress, and could not be told apart from jumps that undo progress"
