"""Further jumps from one ranking, for a large STRIPS task in which many goals are near at once.

A runner-up gains a goal, was ranked close to the best, and neither reads nor writes an atom that
has changed since. So its path still applies, and still makes the same difference.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lightning_sketch.pddl.model import Atom, substitute
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.solvers.serialization import Jump
from lightning_sketch.tasks.facts import State

MARGIN = 1.5  # logits below the best
MOST = 48


class RunnersUp:
    def __init__(self, ranking: Ranking) -> None:
        self.ranking = ranking
        tree, logits = ranking
        good = np.flatnonzero((logits > logits.max() - MARGIN) & (tree.goals_gained() > 0))
        best_first = good[np.argsort(-logits[good], kind="stable")]
        self.waiting = deque(best_first[:MOST].tolist())

    def next(self, state: State) -> Jump | None:
        if not self.waiting:
            return None
        tree = self.ranking.tree
        changed = set(tree.task.names(np.setxor1d(tree.root, state, assume_unique=True)))
        while self.waiting:
            choice = self.waiting.popleft()
            if changed.isdisjoint(self._touched(choice)):
                return Jump(replace(tree, root=state), choice, self.ranking.probability(choice))
        return None

    def _touched(self, node: int) -> Iterator[Atom]:
        """Yield the atoms that the actions on the path to a candidate read or write."""
        tree = self.ranking.tree
        while node >= 0:
            schema = tree.task.schemas[tree.action[node, 0]]
            _, *objects = tree.task.action_name(tree.action[node])
            binding = dict(zip(schema.parameters, objects, strict=True))
            for atom in *schema.positive, *schema.negative, *schema.add, *schema.delete:
                yield substitute(atom, binding)
            node = tree.parent[node]
