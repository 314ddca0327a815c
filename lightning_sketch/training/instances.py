"""Reading and enumerating the training and validation problems."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lightning_sketch.errors import GaveUp, InputError, TooLarge
from lightning_sketch.pddl.model import Domain
from lightning_sketch.pddl.reader import read_domain, read_problem
from lightning_sketch.progress import bar, say
from lightning_sketch.search.grounding import Grounder
from lightning_sketch.search.iw import IW, Tree
from lightning_sketch.search.space import Space, enumerate_space
from lightning_sketch.search.task import Task
from lightning_sketch.settings import Config

SET_ASIDE = 5  # without validation problems, one training problem in this many becomes one
ROLLOUTS = 8  # without rollout problems, this many of those too large to enumerate serve


class Instance:
    """An enumerated problem with its optimal values."""

    def __init__(self, space: Space, action_cost: float) -> None:
        self.space = space
        self.distances = space.goal_distances()  # in subgoals
        self.values = space.goal_distances(action_cost) if action_cost else self.distances
        self.alive = np.flatnonzero(np.isfinite(self.distances) & ~space.is_goal)
        levels = self.distances[self.alive]
        self.by_distance = [self.alive[levels == level] for level in np.unique(levels)]

    def tree(self, number: int) -> Tree:
        return self.space.explorer.iw(self.space.explorer.state(number))

    def successors(self, number: int) -> np.ndarray:
        """The state numbers of the candidates in `tree(number)`."""
        return self.space.successors[self.space.start[number] : self.space.start[number + 1]]


@dataclass
class Instances:
    domain: Domain
    train: list[Instance]
    validation: list[Instance]
    rollout: list[Task]


def load_instances(config: Config) -> Instances:
    data = config.data
    domain = read_domain(data.domain_file(), config.limits)

    def read(files: list[Path]) -> list[Task]:
        problems = (read_problem(file, domain, config.limits) for file in bar("Reading", files))
        return [Task(domain, problem, config.limits) for problem in problems]

    held_out = data.files("validation"), data.files("rollout")
    taken = {file.resolve() for files in held_out for file in files}
    train_files = [file for file in data.files("train") if file.resolve() not in taken]
    if not train_files:
        raise InputError(f"data.train: no training problems under {data.root}")
    tasks, validation_tasks, rollout = read(train_files), *map(read, held_out)

    validation, _ = _enumerate(validation_tasks, config)
    train, too_large = _enumerate(tasks, config)
    if not train:
        raise InputError(
            f"{domain.file}: no training problem is usable. Each must have a plan of at least one"
            f" step, and at most data.max_states={data.max_states} reachable states"
        )
    if not validation:
        train, validation = _set_aside(train)
    if not rollout:
        rollout = _spread(too_large, ROLLOUTS)
    return Instances(domain, train, validation, rollout)


def _enumerate(tasks: list[Task], config: Config) -> tuple[list[Instance], list[Task]]:
    """The usable problems, smallest first, and those fit only for rollouts. Skips are named."""
    data, jumps = config.data, 0
    usable, too_large = [], []
    for task in bar("Enumerating", sorted(tasks, key=lambda task: len(task.objects))):
        file = task.problem.file
        try:
            Grounder(task).ground(task.init, data.max_actions)
        except TooLarge:
            say(f"Skipping {file}: more ground actions than data.max_actions={data.max_actions}")
            continue
        try:
            if jumps > data.total_jumps:
                raise TooLarge(f"the others have filled data.total_jumps={data.total_jumps}")
            iw = IW(task, config.width, abstract=config.abstract)
            space = enumerate_space(iw, data.max_states, data.max_jumps)
        except (TooLarge, GaveUp) as cause:
            say(f"Skipping {file}: {cause}")
            too_large.append(task)
            continue
        instance = Instance(space, config.learning.action_cost)
        if len(instance.alive):
            usable.append(instance)
            jumps += len(space.successors)
        else:
            say(f"Skipping {file}: no state in it is both short of the goal and able to reach it")
    return usable, too_large


def _spread(tasks: list[Task], count: int) -> list[Task]:
    picks = np.unique(np.linspace(0, len(tasks) - 1, min(count, len(tasks))).round())
    return [tasks[int(i)] for i in picks]


def _set_aside(instances: list[Instance]) -> tuple[list[Instance], list[Instance]]:
    if len(instances) == 1:
        say("Only one problem is usable, so it serves for validation too. Add more if you can.")
        return instances, instances
    # The largest teaches the most, so it stays.
    validation = sorted(instances, key=lambda instance: len(instance.space))[-2::-SET_ASIDE][:6]
    names = ", ".join(Path(instance.space.task.problem.file).name for instance in validation)
    say(f"Set aside for validation: {names}")
    return [instance for instance in instances if instance not in validation], validation
