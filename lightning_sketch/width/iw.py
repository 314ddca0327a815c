"""IW(k): breadth-first search that prunes a state unless some set of k atoms is new in it.

Depth 1 is never pruned, so IW(0) gives the ordinary successors. The states that a complete search
keeps, other than its root s, are the candidates N_k(s).
"""

import copy
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.runtime.errors import InputError, OutOfRoom, TooLarge, TooManyActions
from lightning_sketch.tasks.adl import grounder_for
from lightning_sketch.tasks.grounding import EVERY_ACTION, Grounder, Grounding, ordered_schemas
from lightning_sketch.tasks.rows import RowSet
from lightning_sketch.tasks.task import State, Task
from lightning_sketch.width.abstraction import Abstraction, abstract_all
from lightning_sketch.width.ground import Tables, grow_tree, make_tables
from lightning_sketch.width.lifted import grow_lifted_tree, make_room
from lightning_sketch.width.marks import addable, no_marks
from lightning_sketch.width.symmetry import useful_symmetry
from lightning_sketch.width.tree import (
    OUT_OF_ACTIONS,
    OUT_OF_FACTS,
    OUT_OF_NODES,
    Tree,
    copy_tree,
    make_nodes,
)

SMALL = 5_000  # IW(1) runs on ground actions up to this many, and on the schemas beyond
CHANGES_PER_NODE = 16  # the room for differences that `limits.search_nodes` allows per node
PAIRS_PER_NODE = 2048  # and the room for the novelty table of IW(2), in bits


class IW:
    """Complete IW(width) searches in one task: `IW(task, 2)(task.init)` is a `Tree`.

    With `abstract`, it is Abstracted IW(1) (Aichmüller et al., arXiv 2605.18674). With `symmetry`,
    a large task that is full of interchangeable objects is searched over a few of each kind. With
    `relevance`, actions that cannot help towards the goal are left out. With `negations`, an atom
    that becomes false can be novel too. `order` names the schemas to try first, and `grounding`
    gives the actions, if they are known already.
    """

    def __init__(
        self,
        task: Task,
        width: int,
        *,
        abstract: bool = False,
        symmetry: bool = False,
        relevance: bool = False,
        negations: bool = False,
        order: Sequence[str] = (),
        grounding: Grounding | None = None,
    ) -> None:
        if width not in (0, 1, 2):
            raise InputError(f"width: must be 0, 1 or 2, not {width}")
        self.task, self.width, self.abstract, self.negations = task, width, abstract, negations
        self.schemas, self.needed, self.symmetry = ordered_schemas(task, order), EVERY_ACTION, None
        self.nodes = make_nodes(min(256, task.limits.search_nodes + 1), 2048)
        self._features = RowSet(1 + task.max_arity)
        self._abstraction: Abstraction | None = None
        self._lifted, self._fewest = False, 0  # the task is known to have more actions than that
        self.work = 0  # of its searches so far
        if grounding is not None:
            self.grounding = grounding
        else:
            with task.lock:
                self._prepare(symmetry, relevance)

    def _prepare(self, symmetry: bool, relevance: bool) -> None:
        task, width = self.task, self.width
        self.grounder, limit = grounder_for(task, self.schemas), task.limits.ground_actions
        if relevance:
            with suppress(TooLarge):  # then nothing is pruned
                self.needed = self.grounder.needed(task.init, task.goals, limit)
        if isinstance(self.grounder, Grounder):
            self.symmetry = useful_symmetry(self.grounder, width) if symmetry else None
            if width < 2 and not self.negations and (self.symmetry or not self._is_small()):
                self._lifted, self._join = True, self.grounder.join
                self._addable = addable(self._join, self.abstract)
                self._room = make_room(self._join, len(self.nodes.cost), min(256, limit))
        if not (self._lifted or self.symmetry):
            self.tables if width == 2 else self.grounding  # noqa: B018, to refuse a large task now

    @cached_property
    def grounding(self) -> Grounding:
        """All the actions of the task. It raises `TooLarge` past the limit."""
        task = self.task
        return self.grounder.ground(task.init, task.limits.ground_actions, None, self.needed)

    def grounds_within(self, most: int) -> bool:
        """Whether the task has at most so many actions. If so, `grounding` is at hand."""
        most = min(most, self.task.limits.ground_actions)
        if "grounding" not in vars(self) and most > self._fewest:
            try:
                self.grounding = self.grounder.ground(self.task.init, most, None, self.needed)
            except TooLarge:
                self._fewest = most
        return "grounding" in vars(self) and len(self.grounding.actions) <= most

    @cached_property
    def tables(self) -> Tables:
        return self._tables(self.grounding)

    def abstracted(self) -> "IW":
        """Abstracted IW(1) over the same actions."""
        other = copy.copy(self)
        vars(other).pop("tables", None)
        other.abstract, other._abstraction, other.work = True, None, 0
        if self._lifted:
            other._addable = addable(self._join, abstracted=True)
        return other

    def __call__(self, state: State) -> Tree:
        with self.task.lock:
            return self._search(state)

    def _search(self, state: State) -> Tree:
        # The kernels trust their root, so a foreign one must not reach them.
        known = len(self.task.atoms) if self._lifted or self.symmetry else self.tables.atoms
        if len(state) and (
            state[0] < 0 or state[-1] >= known or np.count_nonzero(state[1:] <= state[:-1])
        ):
            raise ValueError("not a state of this task")
        usable = self.symmetry(state) if self.symmetry else None
        if self._lifted:
            while (count := self._grow_lifted(state, usable)) < 0:
                self.enlarge(count)
            actions = self._room.actions
            self.work += 30 * self._join.cursor.work.item() + 2 * len(self._join.known.heads)
        else:
            limit = self.task.limits.ground_actions
            if usable is None:
                tables = self.tables
            else:
                tables = self._tables(self.grounder.ground(state, limit, usable, self.needed))
            while (count := grow_tree(tables, state, self.width, self.nodes, alarm())) < 0:
                self.enlarge(count)
            actions = tables.grounding.actions
            self.work += count * (len(state) + len(actions) // 64) * 4**self.width // 4
        self.work += 30_000 + 150 * count + 40 * len(state)
        return Tree(self.task, self.schemas, state, *copy_tree(self.nodes, count, actions))

    def enlarge(self, shortage: int) -> None:
        """Make more room for what a kernel ran out of, or give up at the limit."""
        check_time()
        limits = self.task.limits
        old = nodes, changes = len(self.nodes.cost), len(self.nodes.changes)
        ready = len(self._room.ready) if self._lifted else 0
        if shortage == OUT_OF_FACTS:
            self._join.enlarge()
            self._features.reserve(4 * len(self._features) + 4096 if self.abstract else 0)
        elif shortage == OUT_OF_ACTIONS:
            if ready >= limits.ground_actions:
                raise TooManyActions(
                    f"{self.task.problem.file}: more actions apply in one state than"
                    f" limits.ground_actions={limits.ground_actions}"
                )
            ready = min(8 * ready, limits.ground_actions)
        else:
            if shortage == OUT_OF_NODES:
                nodes = min(8 * nodes, limits.search_nodes + 1)
            else:
                changes = max(changes, min(8 * changes, CHANGES_PER_NODE * limits.search_nodes))
            if (nodes, changes) == old:
                limit = f"limits.search_nodes={limits.search_nodes}"
                raise OutOfRoom(f"IW({self.width}) needs more than {limit}")
            self.nodes = make_nodes(nodes, changes)
        if self._lifted:
            self._room = make_room(self._join, nodes, ready)

    def _is_small(self) -> bool:
        return self.grounds_within(SMALL + 10 * len(self.schemas))

    def _grow_lifted(self, state: State, usable: np.ndarray | None) -> int:
        join = self._join(usable, relaxed=False)
        atoms = 64 * len(join.known.bits)
        marks = no_marks(self._abstracted(atoms), self._addable, atoms)
        return grow_lifted_tree(join, marks, self.needed, state, self.width, self.nodes, self._room)

    def _tables(self, grounding: Grounding) -> Tables:
        atoms, limit = self.task.atoms, self.task.limits.search_nodes
        if self.width == 2 and (len(atoms) << self.negations) ** 2 > PAIRS_PER_NODE * max(
            limit, 1000
        ):
            raise OutOfRoom(
                f"IW(2) on {len(atoms)} atoms needs more than limits.search_nodes={limit}"
            )
        self._features.reserve(atoms.size * self.abstract)
        abstraction = self._abstracted(len(atoms))
        abstract_all(abstraction, atoms)
        return make_tables(grounding, len(atoms), abstraction, self.negations)

    def _abstracted(self, atoms: int) -> Abstraction:
        """The abstraction, with room for this many atoms. What it has worked out is kept."""
        task, atoms, old = self.task, atoms * self.abstract, self._abstraction
        if old is None or len(old.of_atom) < atoms or old.features is not self._features.table:
            of_atom = np.full((atoms, (1 + task.max_arity) * self.abstract), -1, np.int32)
            is_goal = task.truth(task.goals[task.goals & 1 == 1] >> 1)
            row = np.zeros(1 + task.max_arity, np.int64)
            old = Abstraction(of_atom, self._features.table, task.object_kinds(), is_goal, row)
            self._abstraction = old
        return old
