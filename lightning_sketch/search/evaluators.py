"""The evaluators that a queue may be ordered by.

To add one, write a NamedTuple in `heuristics/`, and give it a line in `Evaluators`. A style can
then name it. Its fields are its tables and its scratch, and it has three methods:

- `of(task)`, a class method, makes it for one search. Where the style does not name it, it is given
  the task without goals, and should then be quick.
- `evaluate(visit, node)` gives the value of the node at hand, from 0 up, or DEAD_END. The values of
  a queue's order share 29 bits, and larger ones count as the largest that fits.
- `preview(visit, value)` gives a quick guess for a child, from the node's value and the step to it.

If its value depends on the path, it can have a field `per_node`, in which the search keeps a row
for each node. Evaluators run in the order below, and only in a style that names them.

Preferred children and lookahead rest on the relaxed plan. So a node has them only if one of its
evaluators has called `compute_relaxed_plan`.

A *milestone* is a node that has gained a goal or a landmark over its parent, or the start. An
evaluator that notes one stands before those that take a new relaxed plan there.
"""

from collections.abc import Collection
from typing import NamedTuple

from lightning_sketch.kernels.methods import dispatcher
from lightning_sketch.search.heuristics.ff import FF
from lightning_sketch.search.heuristics.goal_count import GoalCount
from lightning_sketch.search.heuristics.goal_gaps import GoalGaps
from lightning_sketch.search.heuristics.landmark_count import LandmarkCount
from lightning_sketch.search.heuristics.relaxed_atoms_left import RelaxedAtomsLeft
from lightning_sketch.search.heuristics.unsettled_goals import UnsettledGoals
from lightning_sketch.search.task import SearchTask


class Evaluators(NamedTuple):
    goal_count: GoalCount  # this one must be the first
    ff: FF
    landmark_count: LandmarkCount
    unsettled_goals: UnsettledGoals
    relaxed_atoms_left: RelaxedAtomsLeft
    goal_gaps: GoalGaps


def make_evaluators(task: SearchTask, named: Collection[str]) -> Evaluators:
    without_goals = task._replace(goals=task.goals[:0])
    kinds = Evaluators.__annotations__
    return Evaluators(*(kinds[name].of(task if name in named else without_goals) for name in kinds))


evaluate = dispatcher(Evaluators, "evaluate")
preview = dispatcher(Evaluators, "preview")
