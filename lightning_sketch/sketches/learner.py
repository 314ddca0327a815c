"""A sketch is learned by counterexample-guided synthesis, after Bonet and Geffner (KR 2025).

Features are ranked so that the policy's jumps go down in that ranking, but for outliers. Then SIW_R
runs. Where it is stuck, one of the policy's jumps from there becomes needed. Where it leaves the
states that the policy can solve, that jump becomes a bad one. This repeats until it solves all.
"""

from dataclasses import replace
from random import Random

import numpy as np

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp
from lightning_sketch.runtime.progress import bar
from lightning_sketch.sketches.concepts import StateSample
from lightning_sketch.sketches.ordering import BAD, JumpTable, LevelRanking, best_ranking
from lightning_sketch.sketches.pool import Pool
from lightning_sketch.sketches.rules import Sketch, parse_sketch
from lightning_sketch.sketches.siw_r import siw_r
from lightning_sketch.sketches.teacher import Example, Situation, Teacher, Verdict
from lightning_sketch.sketches.termination import verdict
from lightning_sketch.sketches.writing import sketch_text
from lightning_sketch.tasks.task import Task

MAX_DEMONSTRATIONS = 300  # The time to make the pool and to rank it grows with their number.
CORRECTIONS_PER_ROUND = 3  # A sketch's further failures tend to have the same cause.


class SketchLearner:
    """A learner gathers examples from a teacher, and fits sketches to them."""

    def __init__(self, teacher: Teacher, tasks: list[Task], progress: bool) -> None:
        self._teacher = teacher
        self._tasks = tasks
        self._domain = tasks[0].domain
        self._progress = progress
        self._starts: list[Situation] = []  # of the tasks that the policy solves
        self._detours: list[tuple[Situation, StateSample]] = []  # a start, and a state off its run
        self._examples: list[Example] = []
        # For each example, this holds [its state and then its jumps' ends, features].
        self._values: list[np.ndarray] = []

    def learn(self) -> Sketch:
        """Return a sketch that solves the tasks that the policy solves, or raise `GaveUp`."""
        self._watch_the_policy()
        sketch = self._refine_until_solved(self._starts)
        try:
            return self._sturdier(sketch)
        except GaveUp:  # The time limit is one cause.
            return sketch

    def last_correction(self) -> Example | None:
        corrections = [example for example in self._examples if example.kind != Verdict.GOOD]
        return corrections[-1] if corrections else None

    def _watch_the_policy(self) -> None:
        """Make the pool of features, and the good examples, from states of the policy's runs."""
        steps = []
        for task in self._tasks:
            if subgoals := self._teacher.run(task):
                start = Situation.start_of(task)
                self._starts.append(start)
                steps += [(start, subgoals[:taken]) for taken in range(len(subgoals))]
        if not self._starts:
            raise GaveUp(
                "the policy solves none of the problems, so there is nothing to learn from"
            )

        rng = Random(0)
        examples = []
        samples = []
        for start, subgoals in rng.sample(steps, min(MAX_DEMONSTRATIONS, len(steps))):
            example, jumps = self._teacher.demonstration(start.after(subgoals))
            examples.append(example)
            # Features must be told apart on states that the policy avoids too.
            detour = rng.choice(jumps).end
            samples += [example.situation.sample, jumps[0].end, detour]
            self._detours.append((start, detour))
        self._pool = Pool(self._domain, samples)
        self._add(examples)

    def _sturdier(self, sketch: Sketch) -> Sketch:
        """Go on from states off the policy's runs, since a sketch can solve a few tasks by luck."""
        detours = (start.at(sample) for start, sample in self._detours)
        solvable = [detour for detour in detours if self._teacher.run(detour.task)]
        if self._correct(sketch, solvable) == 0:
            return sketch
        return self._refine_until_solved(self._starts + solvable)

    def _refine_until_solved(self, starts: list[Situation]) -> Sketch:
        with bar("Distilling", unit=" sketches", disable=not self._progress) as rounds:
            while True:
                ranking, fits_all_needs = best_ranking(self._jumps(), self._pool.sizes)
                if not fits_all_needs:
                    raise GaveUp(self._why_none_fits(ranking))
                sketch = self._sketch(ranking)
                if self._correct(sketch, starts) == 0:
                    return sketch
                rounds.update()

    def _correct(self, sketch: Sketch, starts: list[Situation]) -> int:
        """Add an example for the smallest few starts that SIW_R fails from, and count them."""
        corrections = 0
        for start in sorted(starts, key=lambda situation: len(situation.task.objects)):
            result = siw_r(start.task, sketch, self._teacher.solver)
            if result.solved:
                continue
            check_time()  # A run that was cut short has not failed.
            self._add([self._teacher.correction(start, result.subgoals)])
            corrections += 1
            if corrections == CORRECTIONS_PER_ROUND:
                break
        return corrections

    def _add(self, examples: list[Example]) -> None:
        samples = []
        ends = []
        for example in examples:
            samples += [example.situation.sample, *(jump.end for jump in example.jumps)]
            ends.append(len(samples))
        self._values += np.split(self._pool.values(samples), ends[:-1])
        self._examples += examples

    def _are(self, kind: Verdict) -> np.ndarray:
        return np.array([example.kind == kind for example in self._examples])

    def _jumps(self) -> JumpTable:
        counts = [len(example.jumps) for example in self._examples]
        numbers = np.where(self._are(Verdict.BAD), BAD, np.arange(len(self._examples)))
        return JumpTable(
            before=np.stack([values[0] for values in self._values]).repeat(counts, axis=0),
            after=np.concatenate([values[1:] for values in self._values]),
            example=numbers.repeat(counts),
            needed=self._are(Verdict.NEEDED),
        )

    def _sketch(self, ranking: LevelRanking) -> Sketch:
        features = [self._pool.feature(level.feature) for level in ranking.levels]
        guards = [level.guard for level in ranking.levels]
        width = self._teacher.width
        sketch = parse_sketch(sketch_text(features, guards, width, self._domain), self._domain)
        fit = ranking.fit[self._are(Verdict.GOOD)]
        note = (
            f"Distilled from a policy for {self._domain.name}. SIW_R solves the"
            f" {len(self._starts)} problems that it was learned on, and one of the policy's best"
            f" jumps satisfies a rule in {fit.mean():.0%} of {len(fit)} states. {verdict(sketch)}"
        )
        return replace(sketch, text=sketch_text(features, guards, width, self._domain, note))

    def _why_none_fits(self, closest: LevelRanking) -> str:
        unmet = np.flatnonzero(self._are(Verdict.NEEDED) & ~closest.fit)
        bad = np.flatnonzero(self._are(Verdict.BAD))
        message = f"no order of the {len(self._pool.sizes)} features fits"
        if len(unmet):
            message += f": {self._examples[unmet[-1]].describe()}"
            if len(bad):
                message += f"; nor apart from this: {self._examples[bad[-1]].describe()}"
        return message
