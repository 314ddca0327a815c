"""Focused problems: small ones cut out of a large one, by freezing most of its objects.

Nothing is deleted from the state, so it keeps the domain's invariants and its real size. Only the
actions over a few free objects remain, and only some of the goals.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.adl import grounder_for
from lightning_sketch.tasks.grounding import EVERY_ACTION, Grounder, Grounding
from lightning_sketch.tasks.relaxation import UNREACHED, Relaxation
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.iw import IW

MAX_ACTIONS = 200_000  # of the part of a task from which goals and objects are picked
WALK = 40  # the most random actions before a cut
RELATED = 10  # a goal that shares an object with a chosen one is this many times as likely
KEEP = 0.8  # the chance that a further goal among the free objects is kept


class Site(NamedTuple):
    """Where to cut."""

    task: int  # its number among the training problems
    state: State
    around: Sequence[int] = ()  # objects that must be free
    goals: Sequence[int] = ()  # one of these must be kept, if there are any


class Focus(NamedTuple):
    """What defines a focused problem of a task, as plain lists that a checkpoint can hold."""

    changed: list[list[int]]  # the rows of the atoms in which its start differs from the task's
    free: list[int]  # objects
    goals: list[int]  # places among the task's goals


class Cutter:
    """Cuts focused problems out of one task. It raises `TooLarge` if no part can be grounded."""

    def __init__(self, task: Task, config: Config) -> None:
        self.task, self.config, self.grounder = task, config, grounder_for(task)
        self.grounding = self._ground_most()
        self.steps = IW(task, 0, grounding=self.grounding)
        self.relaxation = Relaxation(self.grounding, len(task.atoms))
        self.goal_objects = task.goal_objects()

    def walk(self, state: State, rng: np.random.Generator) -> State:
        for _ in range(rng.integers(WALK + 1)):
            if len(tree := self.steps(state)):
                # Each schema is as likely as any other, however many actions it has.
                schemas = tree.action[:, 0]
                choices = np.flatnonzero(schemas == rng.choice(np.unique(schemas)))
                state = tree.state(rng.choice(choices))
        return state

    def choose(self, site: Site, size: int, rng: np.random.Generator) -> Focus | None:
        """A problem with about `size` goals."""
        task, state, actions = self.task, site.state, self.grounding.actions[:, 1:]
        # Random weights vary which objects the relaxed plan takes.
        self.relaxation.weigh(rng.integers(2, 5, len(actions)))
        best = self.relaxation.supporters(state, task.goals)
        holds, reachable = best < 0, best < UNREACHED
        free = np.zeros(len(task.objects) + 1, bool)  # the last entry is for padding
        free[[*site.around, -1]] = True
        chosen = self._pick_goals(reachable & ~holds, size, free, rng)
        if site.goals:
            goal = rng.choice(site.goals)
            chosen[goal] = free[self.goal_objects[goal]] = True
        plan = self.relaxation.plan(state, task.goals[chosen])
        if not chosen.any() or plan is None:
            return None
        free[: len(task.domain.constants)] = free[actions[plan.actions]] = True
        for _ in range(rng.integers(2 * size + 2)):  # choices and distractions
            missing = (~free[actions]).sum(axis=1)
            if missing.any():
                few = (missing > 0) & (missing <= missing[missing > 0].min() + (rng.random() < 0.3))
                free[actions[rng.choice(np.flatnonzero(few))]] = True

        part = self.grounder.ground(state, self.config.data.max_actions, free[:-1])
        among = np.isin(task.goals, part.sets.items) & free[self.goal_objects].all(axis=1)
        endangered = np.isin(task.goals ^ 1, part.sets.items)
        chosen |= (holds & ~endangered) | (among & (rng.random(len(among)) < KEEP))
        changed = task.atoms[np.setxor1d(state, task.init)]
        return Focus(changed.tolist(), *(np.flatnonzero(x).tolist() for x in (free[:-1], chosen)))

    def out_of_reach(self, state: State) -> list[int]:
        """The places among the task's goals of those that have no relaxed plan."""
        goals = self.task.goals
        return np.flatnonzero(self.relaxation.supporters(state, goals) == UNREACHED).tolist()

    def search(self, focus: Focus) -> IW:
        """IW in the focused problem, whose task has only its goals and the atoms in play."""
        task, config, goals = self.task, self.config, self.task.goals[focus.goals]
        rows = np.array(focus.changed, np.int64).reshape(-1, task.atoms.shape[1])
        state = np.setxor1d(task.init, task.facts.add(rows) - task.first_fluent)
        usable, limit = np.isin(np.arange(len(task.objects)), focus.free), config.data.max_actions
        needed = EVERY_ACTION
        if config.relevance:
            needed = self.grounder.needed(state, goals, limit, usable)
        whole = self.grounder.ground(state, limit, usable, needed)
        atoms = np.union1d(whole.atoms(), np.append(goals, task.leaves_of(goals)) >> 1)
        part, grounding = task.part(atoms, state, goals), whole.renumbered(atoms)
        return IW(part, config.width, abstract=config.abstract, grounding=grounding)

    def _pick_goals(
        self, candidates: np.ndarray, size: int, free: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """A mask of `size` of the candidates. Their objects become free."""
        chosen = np.zeros(len(candidates), bool)
        for _ in range(min(size, candidates.sum())):
            related = (free[self.goal_objects] & (self.goal_objects >= 0)).any(axis=1)
            weights = (candidates & ~chosen) * np.where(related, RELATED, 1)
            goal = rng.choice(len(weights), p=weights / weights.sum())
            chosen[goal] = free[self.goal_objects[goal]] = True
        return chosen

    def _ground_most(self) -> Grounding:
        """The relevant actions; or if too many, those over a share of each kind of object."""
        task, needed = self.task, EVERY_ACTION
        if self.config.relevance:
            with suppress(TooLarge):
                needed = self.grounder.needed(task.init, task.goals, MAX_ACTIONS)
        kinds = task.object_kinds()
        if isinstance(self.grounder, Grounder):  # its ranges also reflect types that are predicates
            kinds = np.unique(self.grounder.join.patterns.allowed, axis=1, return_inverse=True)[1]
        place = np.array([(kinds[:i] == kind).sum() for i, kind in enumerate(kinds)], int)
        place[: len(task.domain.constants)] = 0
        most = place.max(initial=0) + 1
        while True:
            try:
                return self.grounder.ground(task.init, MAX_ACTIONS, place < most, needed)
            except TooLarge:
                if (most := int(0.8 * most)) == 0:
                    raise
