"""Cutting a small, *focused* problem out of a large one, by freezing most of its objects.

Nothing is deleted from the state, so it keeps the domain's invariants and its real size. Only the
actions over a few free objects remain, and only some of the goals.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lightning_sketch.config.settings import Config
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.tasks.relevance import EVERY_ACTION
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW

MAX_ACTIONS = 200_000  # of the part of a task from which goals and objects are picked
SHRINK = 0.8  # the share of each kind of object that stays, each time that part is too large
WALK = 40  # the most random actions before a cut
RELATED = 10  # a goal that shares an object with a chosen one is this many times as likely
KEEP = 0.8  # the chance that a further goal among the free objects is kept
FARTHER = 0.3  # the chance that a distracting action may free one more object than the least


class Site(NamedTuple):
    """A site says where to cut."""

    task: int  # its number among the training problems
    state: State
    around: Sequence[int] = ()  # objects that must be free
    goals: Sequence[int] = ()  # one of these must be kept, if there are any


class Recipe(NamedTuple):
    """A recipe defines a focused problem of a task, in plain lists that a checkpoint can hold."""

    changed: list[list[int]]  # the rows of the atoms in which its start differs from the task's
    free: list[int]  # objects
    goals: list[int]  # places among the task's goal literals


class Cutter:
    """This cuts focused problems out of one task. It raises `TooLarge` if no part is groundable."""

    def __init__(self, task: Task, config: Config) -> None:
        self.task = task
        self.config = config
        self.grounder = task.actions.grounder()
        self.grounding = self._ground_most()
        self.ground_task = task.with_only(self.grounding)
        self.steps = IW(self.ground_task, 0)
        self.relaxation = Relaxation(self.grounding, len(task.atoms))
        self.goal_objects = task.goal_objects()

    def walk(self, state: State, rng: np.random.Generator) -> State:
        """Take some random actions. Each schema is as likely as any, however many it has."""
        for _ in range(rng.integers(WALK + 1)):
            tree = self.steps(state)
            if len(tree):
                schemas = tree.action[:, 0]
                choices = np.flatnonzero(schemas == rng.choice(np.unique(schemas)))
                state = tree.state(rng.choice(choices))
        return state

    def choose(self, site: Site, size: int, rng: np.random.Generator) -> Recipe | None:
        """Choose a problem with about `size` goals, unless there is none to reach."""
        task = self.task
        goals = task.goal_literals
        state = site.state
        arguments = self.grounding.actions[:, 1:]
        # Random weights vary which objects the relaxed plan takes.
        self.relaxation.weigh(rng.integers(2, 5, len(arguments)))
        is_open = task.is_open_goal(state)
        is_reachable = self.relaxation.is_reachable(state, goals)

        is_free = np.zeros(len(task.objects) + 1, bool)  # the last entry is for the padding, -1
        is_free[[*site.around, -1]] = True
        is_chosen = self._pick_goals(is_reachable & is_open, size, is_free, rng)
        if site.goals:
            goal = rng.choice(site.goals)
            is_chosen[goal] = True
            is_free[self.goal_objects[goal]] = True
        plan = self.relaxation.plan(state, goals[is_chosen])
        if not is_chosen.any() or plan is None:
            return None
        is_free[: len(task.domain.constants)] = True
        is_free[arguments[plan.actions]] = True
        for _ in range(rng.integers(2 * size + 2)):
            _free_a_distraction(arguments, is_free, rng)

        effects = self.grounder.ground(state, self.config.data.max_actions, is_free[:-1]).effects
        is_in_play = np.isin(goals, effects.items) & is_free[self.goal_objects].all(axis=1)
        is_safe = ~is_open & ~np.isin(goals ^ 1, effects.items)
        is_chosen |= is_safe | (is_in_play & (rng.random(len(goals)) < KEEP))
        return Recipe(
            changed=task.changes_to(state),
            free=np.flatnonzero(is_free[:-1]).tolist(),
            goals=np.flatnonzero(is_chosen).tolist(),
        )

    def out_of_reach(self, state: State) -> list[int]:
        """Return the places among the task's goal literals of those that have no relaxed plan."""
        is_reachable = self.relaxation.is_reachable(state, self.task.goal_literals)
        return np.flatnonzero(~is_reachable).tolist()

    def cut(self, recipe: Recipe) -> Task:
        """Make the focused problem, which has only its own goals and the atoms in play."""
        task = self.task
        limit = self.config.data.max_actions
        goals = task.goal_literals[recipe.goals]
        state = task.state_with(recipe.changed)
        usable = np.isin(np.arange(len(task.objects)), recipe.free)
        needed = EVERY_ACTION
        if self.config.relevance:
            needed = self.grounder.needed(state, goals, limit, usable)
        return task.at(state, goals).part(self.grounder.ground(state, limit, usable, needed))

    def _pick_goals(
        self, is_candidate: np.ndarray, size: int, is_free: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Return a mask of `size` of the candidates. Their objects become free."""
        is_chosen = np.zeros(len(is_candidate), bool)
        for _ in range(min(size, is_candidate.sum())):
            is_related = (is_free[self.goal_objects] & (self.goal_objects >= 0)).any(axis=1)
            weights = np.where(is_candidate & ~is_chosen, np.where(is_related, RELATED, 1), 0)
            goal = rng.choice(len(weights), p=weights / weights.sum())
            is_chosen[goal] = True
            is_free[self.goal_objects[goal]] = True
        return is_chosen

    def _ground_most(self) -> Grounding:
        """Ground the task's actions; or if too many, those over a share of each kind of object."""
        task = self.task
        actions = task.relevant_actions if self.config.relevance else task.actions
        whole = actions.within(MAX_ACTIONS)
        if whole:
            return whole
        kinds = task.symbols.object_kinds()
        if isinstance(actions, SchemaActions):  # its ranges also reflect types that are predicates
            kinds = np.unique(actions.patterns.allowed, axis=1, return_inverse=True)[1]
        rank_in_kind = np.array([(kinds[:i] == kind).sum() for i, kind in enumerate(kinds)], int)
        rank_in_kind[: len(task.domain.constants)] = 0
        most = rank_in_kind.max(initial=0) + 1
        while True:
            try:
                usable = rank_in_kind < most
                return self.grounder.ground(task.init, MAX_ACTIONS, usable, actions.needed)
            except TooLarge:
                most = int(SHRINK * most)
                if most == 0:
                    raise


def _free_a_distraction(
    arguments: np.ndarray, is_free: np.ndarray, rng: np.random.Generator
) -> None:
    """Free the objects of a random action that lacks few, so that there is a choice to make."""
    lacking = (~is_free[arguments]).sum(axis=1)
    if lacking.any():
        most = lacking[lacking > 0].min() + (1 if rng.random() < FARTHER else 0)
        actions = np.flatnonzero((lacking > 0) & (lacking <= most))
        is_free[arguments[rng.choice(actions)]] = True
