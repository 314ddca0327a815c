"""The result of an IW search: the candidate subgoals N_k(root), with a path to each."""

from dataclasses import dataclass, replace

import numpy as np

from lightning_sketch.kernels.arrays import owners
from lightning_sketch.pddl.model import Action
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.numbers import BITS
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.differences import Differences


@dataclass(frozen=True)
class Tree:
    """The candidates are in breadth-first order. The root is none of them.

    In a numeric task, `parent` and `action` go on with the nodes that only lie on their paths.
    """

    task: Task
    root: State
    parent: np.ndarray  # -1 is the root
    action: np.ndarray  # [nodes, 1 + parameters]: the last on its path, as (schema, *objects)
    depth: np.ndarray
    cost: np.ndarray  # of its path, by the domain's action costs
    differences: Differences
    work: int  # that the search took, in units of about a nanosecond

    def __len__(self) -> int:
        return len(self.depth)

    def difference(self, i: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the atoms that candidate `i` adds to the root, and those that it deletes."""
        changes = self.differences.of(self._place(i))
        return changes[changes & 1 == 1] >> 1, changes[changes & 1 == 0] >> 1

    def state(self, i: int) -> State:
        flipped = self.differences.of(self._place(i)) >> 1
        return np.setxor1d(self.root, flipped, assume_unique=True)

    def values(self) -> np.ndarray:
        """Return [1 + candidates, variables]: the root's values, and then each candidate's."""
        facts = self.task.facts
        words = np.tile(facts.values_in(self.root).view(np.int64), (1 + len(self), 1))
        changes = self.differences.lists()
        is_of_value = changes.items >> 1 < facts.value_atoms
        variable, bit = np.divmod(changes.items[is_of_value] >> 1, BITS)
        np.bitwise_xor.at(words, (1 + owners(changes)[is_of_value], variable), np.int64(1) << bit)
        return words.view(np.float64)

    def path(self, i: int) -> list[Action]:
        """Return the actions that lead from the root to candidate `i`."""
        actions = []
        i = self._place(i)
        while i >= 0:
            actions.append(self.task.action_name(self.action[i]))
            i = self.parent[i]
        return actions[::-1]

    def without_paths(self) -> "Tree":
        """Return a smaller tree, which lacks the nodes that are no candidates."""
        return replace(self, parent=self.parent[:0].copy(), action=self.action[: len(self)].copy())

    def goals_gained(self) -> np.ndarray:
        """Return how many fewer open goals each candidate has than the root."""
        goals = self.task.goal_literals
        gain = np.zeros(2 * len(self.task.atoms), np.int64)  # of each possible change
        gain[goals] += 1
        gain[goals ^ 1] -= 1
        return self.differences.totals(gain)

    def _place(self, i: int) -> int:
        """Read an index as a list does: it may count from the end, or raise `IndexError`."""
        return range(len(self))[i]
