"""`SubgoalEnv` is a Gymnasium environment in which an action is a jump to a candidate of IW(k)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import InvalidAction, ResetNeeded

from lightning_sketch.config.settings import check_number
from lightning_sketch.encoding.hetero import GraphEncoder
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.episodes.spaces import GraphObservation, GraphSpace
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.solvers.serialization import default_max_calls
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Tree


@dataclass(frozen=True)
class Transition:
    """A transition is a jump as a reward function sees it."""

    task: Task
    before: State
    after: State
    actions: list[Action]
    cost: float  # of those actions, in the domain
    goals_gained: int  # less those that it undoes
    goal: bool
    dead_end: bool  # there is no candidate after it; other dead states go unnoticed


def one_per_jump(jump: Transition) -> float:
    """Charge for each subgoal, as the paper does."""
    return -1.0


class SubgoalEnv(gymnasium.Env):
    """An episode starts in one of the tasks, at random, and ends at its goal or with no candidate.

    An observation is the graph that a policy reads, and action i is its candidate i. So the size
    of `action_space` changes from step to step. An episode is truncated after `max_steps`, by
    default where a solver would give up.

    `dead_end_reward` is added to the reward of a jump that leaves no candidate. The default is -1
    for each of `max_steps`, or else an agent would learn to end its costs in the nearest dead end.
    """

    action_space: gymnasium.spaces.Discrete
    candidates: Tree  # of the state that was observed last

    def __init__(
        self,
        tasks: Iterable[Task],
        width: int = 1,
        reward: Callable[[Transition], float] = one_per_jump,
        *,
        dead_end_reward: float | None = None,
        max_steps: int | None = None,
        vocabulary: Vocabulary | None = None,
    ) -> None:
        self.tasks = list(tasks)
        if not self.tasks:
            raise InputError("SubgoalEnv needs at least one task")
        if max_steps is not None:
            check_number("max_steps", max_steps, 1, whole=True)
        self.vocabulary = vocabulary or Vocabulary.of(self.tasks)
        self._reward = reward
        self._dead_end_reward = dead_end_reward
        self._max_steps = [max_steps or default_max_calls(task) for task in self.tasks]
        self._searches = [self._search(task, width) for task in self.tasks]
        self._encoders = [GraphEncoder(self.vocabulary, iw.task) for iw in self._searches]
        self._starts = [_start(iw) for iw in self._searches]

        self._number = 0  # of the episode's task
        self._steps = 0
        self._is_running = False
        self.action_space = gymnasium.spaces.Discrete(1)
        self.observation_space = GraphSpace(self._move_to(self._starts[0]))

    @property
    def task(self) -> Task:
        return self.candidates.task

    @property
    def state(self) -> State:
        return self.candidates.root

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[GraphObservation, dict[str, Any]]:
        """Start an episode. `options={"task": i}` chooses its task."""
        super().reset(seed=seed)
        options = options or {}
        if options.keys() - {"task"}:
            raise InputError(f"reset takes only the option 'task', not {list(options)}")
        number = options.get("task", self.np_random.integers(len(self.tasks)))
        check_number("task", number, 0, len(self.tasks) - 1, whole=True)
        self._number = int(number)
        self._steps = 0
        self._is_running = True
        return self._move_to(self._starts[number]), self._info()

    def step(self, action: Any) -> tuple[GraphObservation, float, bool, bool, dict[str, Any]]:
        if not self._is_running:
            raise ResetNeeded("no episode is under way: call reset")
        tree = self.candidates
        if action not in range(len(tree)):
            raise InvalidAction(f"the candidates are 0 to {len(tree) - 1}, and not {action!r}")
        choice = int(action)
        graph = self._move_to(self._searches[self._number](tree.state(choice)))
        self._steps += 1
        info = self._info()
        jump = Transition(
            task=self.task,
            before=tree.root,
            after=self.state,
            actions=tree.path(choice),
            cost=float(tree.cost[choice] if self.task.problem.has_costs else tree.depth[choice]),
            goals_gained=self.task.open_goals(tree.root) - info["open_goals"],
            goal=info["is_success"],
            dead_end=info["dead_end"],
        )

        max_steps = self._max_steps[self._number]
        reward = float(self._reward(jump))
        if jump.dead_end:
            reward += -max_steps if self._dead_end_reward is None else self._dead_end_reward
        terminated = jump.goal or jump.dead_end
        truncated = not terminated and self._steps == max_steps
        self._is_running = not (terminated or truncated)
        return graph, reward, terminated, truncated, info

    def _search(self, task: Task, width: int) -> IW:
        """Make the search that a policy makes, so that both have the same candidates.

        That holds for a policy with the default `abstract`, `relevance` and `solver.symmetry`.
        """
        self.vocabulary.check(task.domain)
        task = task.private().reordered(self.vocabulary.actions)
        return IW(task, width, symmetry=True, relevance=True)

    def _move_to(self, candidates: Tree) -> GraphObservation:
        self.candidates = candidates
        self.action_space.n = np.int64(max(1, len(candidates)))  # a space cannot be empty
        return GraphObservation.from_dict(self._encoders[self._number](candidates).to_dict())

    def _info(self) -> dict[str, Any]:
        open_goals = self.task.open_goals(self.state)
        return {
            "task": self._number,
            "open_goals": open_goals,
            "is_success": open_goals == 0,
            "dead_end": open_goals > 0 and len(self.candidates) == 0,
        }


def _start(iw: IW) -> Tree:
    task = iw.task
    if not task.open_goals(task.init):
        raise InputError(f"{task.problem.file}: its goal holds at the start, so it has no episode")
    tree = iw(task.init)
    if not len(tree):
        raise InputError(f"{task.problem.file}: no useful action applies, so it has no episode")
    return tree
