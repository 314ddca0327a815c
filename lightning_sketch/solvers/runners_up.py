"""Further jumps from one ranking, for a large STRIPS task in which many goals are near at once.

A runner-up gains a goal, was ranked close to the best, and neither reads nor writes an atom that
has changed since. So its path still applies, and still makes the same difference.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lightning_sketch.pddl.model import Atom
from lightning_sketch.pddl.plans import bind
from lightning_sketch.pddl.truth import substitute
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.solvers.siw import goals_gained
from lightning_sketch.tasks.task import State
from lightning_sketch.width.tree import Tree

MARGIN = 1.5  # logits
MOST = 48


class RunnersUp:
    def __init__(self, ranking: Ranking) -> None:
        (self.tree, logits), self.ranking = ranking, ranking
        good = np.flatnonzero(
            (logits > logits.max() - MARGIN) & (goals_gained(self.tree.task, self.tree) > 0)
        )
        self.waiting = deque(good[np.argsort(-logits[good], kind="stable")][:MOST].tolist())

    def next(self, state: State) -> tuple[Tree, int, float] | None:
        if not self.waiting:
            return None
        changed = set(self.tree.task.names(np.setxor1d(self.tree.root, state, assume_unique=True)))
        while self.waiting:
            if changed.isdisjoint(self._touched(choice := self.waiting.popleft())):
                return replace(self.tree, root=state), choice, self.ranking.probability(choice)
        return None

    def _touched(self, node: int) -> Iterator[Atom]:
        tree = self.tree
        while node >= 0:
            schema = tree.schemas[tree.action[node, 0]]
            binding = bind(schema, tree.task.action_name(tree.schemas, tree.action[node]))
            for atom in *schema.positive, *schema.negative, *schema.add, *schema.delete:
                yield substitute(atom, binding)
            node = tree.parent[node]
