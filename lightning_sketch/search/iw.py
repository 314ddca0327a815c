"""IW(k): breadth-first search that prunes a state unless some set of k atoms is new in it.

Depth 1 is never pruned, so IW(0) gives the ordinary successors. The states that a complete search
keeps, other than its root s, are the candidates N_k(s).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lightning_sketch.errors import GaveUp, InputError, TooLarge
from lightning_sketch.pddl.model import Action
from lightning_sketch.search.grounding import Grounder, Grounding
from lightning_sketch.search.novelty import OUT_OF_NODES, Nodes, Tables, grow_tree
from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.symmetry import object_kinds, representatives
from lightning_sketch.search.task import FALSE, TRUE, State, Task

FEW_ACTIONS = 5_000  # a task with no more than this is always grounded whole
CHANGES_PER_NODE = 16  # the room for differences that `limits.search_nodes` allows per node
PAIRS_PER_NODE = 2048  # and the room for the novelty table of IW(2), in bits


@dataclass(frozen=True)
class Tree:
    """The candidates N_k(root), in breadth-first order, each kept as its difference from it."""

    grounding: Grounding
    root: State
    parent: np.ndarray  # -1 is the root
    action: np.ndarray
    depth: np.ndarray
    start: np.ndarray  # candidate i differs by changes[start[i] : start[i + 1]]
    changes: np.ndarray  # 2 * atom + 1 if it was added, 2 * atom if it was deleted

    def __len__(self) -> int:
        return len(self.parent)

    def difference(self, i: int) -> tuple[np.ndarray, np.ndarray]:
        """The atoms that candidate `i` adds to the root, and those that it deletes."""
        changes = self.changes[self.start[i] : self.start[i + 1]]
        return changes[changes & 1 == 1] >> 1, changes[changes & 1 == 0] >> 1

    def state(self, i: int) -> State:
        atoms = self.changes[self.start[i] : self.start[i + 1]] >> 1
        return np.setxor1d(self.root, atoms, assume_unique=True)

    def path(self, i: int) -> list[Action]:
        """The actions that lead from the root to candidate `i`."""
        actions = []
        while i >= 0:
            actions.append(self.grounding.action(self.action[i]))
            i = self.parent[i]
        return actions[::-1]


class IW:
    """Complete IW(width) searches in one task: `IW(task, 2)(task.init)` is a `Tree`.

    With `abstract`, it is Abstracted IW(1) (Aichmüller et al., arXiv 2605.18674). With `symmetry`,
    a large task that is full of interchangeable objects is grounded anew in each state, over a few
    of each kind. `order` names the schemas to try first.
    """

    def __init__(
        self,
        task: Task,
        width: int,
        *,
        abstract: bool = False,
        symmetry: bool = False,
        order: Sequence[str] = (),
    ) -> None:
        if width not in (0, 1, 2):
            raise InputError(f"width: must be 0, 1 or 2, not {width}")
        self.task, self.width, self.abstract = task, width, abstract
        self.nodes = _buffers(min(256, task.limits.search_nodes + 1), 2048)
        self._grounder = Grounder(task, order)
        self._copies = self._copies_to_keep() if symmetry else 0
        if not self._copies:
            self._ground(task.init, None)

    def __call__(self, state: State) -> Tree:
        # The kernel trusts its root, so a foreign one must not reach it.
        known = len(self.task.atoms if self._copies else self.tables.atom_features)
        if len(state) and (
            state[0] <= FALSE or state[-1] >= known or (state[1:] <= state[:-1]).any()
        ):
            raise ValueError("not a state of this task")
        if self._copies:
            self._ground(state, representatives(self.task, state, self._copies))
        while (count := grow_tree(self.tables, state, self.width, self.nodes)) < 0:
            self.enlarge(count)
        parent, action, depth, start, changes = self.nodes
        return Tree(
            self.grounding,
            state,
            parent[1:count] - 1,
            action[1:count].copy(),
            depth[1:count].copy(),
            start[1 : count + 1].copy(),
            changes[: start[count]].copy(),
        )

    def enlarge(self, shortage: int) -> None:
        """Make more room for what the kernel ran out of, or give up at the limit."""
        limit = self.task.limits.search_nodes
        old = nodes, changes = len(self.nodes.parent), len(self.nodes.changes)
        if shortage == OUT_OF_NODES:
            nodes = min(8 * nodes, limit + 1)
        else:
            changes = max(changes, min(8 * changes, CHANGES_PER_NODE * limit))
        if (nodes, changes) == old:
            raise GaveUp(f"IW({self.width}) needs more than limits.search_nodes={limit}")
        self.nodes = _buffers(nodes, changes)

    def _copies_to_keep(self) -> int:
        """How many of each set of interchangeable objects to ground, or 0 for all."""
        # One action may need a distinct copy for each parameter.
        needed = [np.max(sum(ranges.values()), initial=0) for ranges in self._grounder.ranges]
        copies = int(max([self.width + 1, *needed]))
        usable = representatives(self.task, self.task.init, copies)
        if usable.sum() >= 0.8 * len(usable):
            return 0
        try:
            self._grounder.ground(self.task.init, FEW_ACTIONS)
        except TooLarge:
            return copies
        return 0

    def _ground(self, state: State, usable: np.ndarray | None) -> None:
        limits = self.task.limits
        self.grounding = self._grounder.ground(state, limits.ground_actions, usable)
        effects, atoms = self.grounding.effects, len(self.task.atoms)
        if self.width == 2 and atoms**2 > PAIRS_PER_NODE * max(limits.search_nodes, 1000):
            raise GaveUp(
                f"IW(2) on {atoms} atoms needs more than limits.search_nodes={limits.search_nodes}"
            )
        uses = np.bincount(effects.positive.ravel(), minlength=atoms)
        uses[TRUE] = effects.positive.size + 1
        least_used = uses[effects.positive].argmin(axis=1, keepdims=True)
        watched = np.take_along_axis(effects.positive, least_used, axis=1)[:, 0]
        features = _abstract_features(self.task) if self.abstract else np.arange(atoms)[:, None]
        features = features.astype(np.int32)
        self.tables = Tables(
            *effects,
            atom_features=features,
            action_features=features[effects.add].reshape(
                len(watched), effects.add.shape[1] * features.shape[1]
            ),
            watch_start=np.append(0, np.bincount(watched, minlength=atoms).cumsum()),
            watchers=np.argsort(watched, kind="stable"),
            feature_count=int(features.max()) + 1,
        )


def _buffers(nodes: int, changes: int) -> Nodes:
    sizes = nodes, nodes, nodes, nodes + 1, changes
    return Nodes(*(np.empty(size, np.int64) for size in sizes))


def _abstract_features(task: Task) -> np.ndarray:
    """[atoms, *]: per argument, the atom with the other arguments replaced by their types.

    A goal atom also yields itself.
    """
    rows, features = task.atoms.rows, RowSet(1 + task.max_arity)
    objects = rows[:, 1:]
    kinds = np.append(object_kinds(task), [0, 0])  # padding reads the last entries
    typed = np.column_stack([rows[:, 0], np.where(objects >= 0, -3 - kinds[objects], objects)])
    columns = []
    for position in range(1, rows.shape[1]):
        keep = np.arange(rows.shape[1]) == position
        column = features.add(np.where(keep, rows, typed))
        columns.append(column if position == 1 else np.where(rows[:, position] < 0, TRUE, column))
    columns.append(np.full(len(rows), TRUE))
    columns[-1][task.positive] = features.add(rows[task.positive])
    return np.column_stack(columns)
