"""SIW_R is the sequence of IW searches that a sketch R guides."""

from functools import cache

from lightning_sketch.config.settings import Solver
from lightning_sketch.kernels import bundles
from lightning_sketch.pddl.model import Atom
from lightning_sketch.planner.solving import solve
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.features import words_in
from lightning_sketch.sketches.rules import Sketch
from lightning_sketch.solvers.result import Result
from lightning_sketch.solvers.serialization import serialize
from lightning_sketch.solvers.siw import closest_step
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.tree import Tree


def siw_r(
    task: Task,
    sketch: Sketch,
    solver: Solver | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """Solve a task by going each time to the closest state that satisfies a rule or is a goal."""
    settings = solver or Solver()
    widths = range(1, sketch.width + 1) if sketch.width else [0]

    def search(task: Task) -> Result:
        closest = _Follower(task, sketch).advance
        step = closest_step(task, settings, widths, closest, "satisfies a rule of the sketch")
        return serialize(task, step, settings, progress, "sketch")

    return solve(task, search, settings, time_limit, progress, bundles.WIDTH)


class _Follower:
    """A follower chooses the subgoals of one run, and keeps its facts at the latest of them."""

    def __init__(self, task: Task, sketch: Sketch) -> None:
        self._task = task
        self._sketch = sketch
        self._facts = Interpretation(task.domain, task.problem)
        self._words = {name: set(words_in([feature])) for name, feature in sketch.features.items()}

    def advance(self, tree: Tree) -> int | None:
        """Move to the tree's first node that is a subgoal, if there is one, and return it."""
        before = self._sketch.values(self._facts)
        is_goal = tree.goals_gained() == self._task.open_goals(tree.root)
        # Many nodes differ only in atoms that a feature does not read.
        value_after = cache(self._value_after)
        for node in range(len(tree)):
            check_time()
            added, deleted = map(self._task.names, tree.difference(node))
            after = {
                name: value_after(name, self._read_by(name, added), self._read_by(name, deleted))
                for name in self._sketch.features
            }
            if is_goal[node] or self._sketch.satisfied(before, after):
                self._facts.apply(added, deleted)
                return node
        return None

    def _read_by(self, feature: str, atoms: list[Atom]) -> frozenset[Atom]:
        return frozenset(atom for atom in atoms if atom[0] in self._words[feature])

    def _value_after(self, feature: str, added: frozenset[Atom], deleted: frozenset[Atom]) -> int:
        self._facts.apply(added, deleted)
        value = self._facts.value(self._sketch.features[feature])
        self._facts.apply(deleted, added)
        return value
