"""IW(k): breadth-first search that prunes a state unless some set of k atoms is new in it.

Depth 1 is never pruned, so IW(0) gives the ordinary successors. The states that a complete search
keeps, other than its root s, are the candidates N_k(s).
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.tasks.actions import SchemaActions
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.grounders import Grounder
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.successors import Transitions
from lightning_sketch.tasks.task import Task
from lightning_sketch.width.ground import GroundSearch, Tables, make_tables
from lightning_sketch.width.lifted import LiftedSearch
from lightning_sketch.width.nodes import NodeBuffer
from lightning_sketch.width.symmetry import Symmetry, useful_symmetry
from lightning_sketch.width.tree import Tree

# Up to about so many ground actions, IW(1) is quicker on those than on the schemas.
SMALL = 5_000
SMALL_PER_SCHEMA = 10  # a domain that comes with thousands of schemas is ground already

Searcher = Callable[[State], Tree]


class IW:
    """This runs complete IW(width) searches in one task: `IW(task, 2)(task.init)` is a `Tree`.

    - `abstract` makes it Abstracted IW(1).
    - `symmetry` searches a large task over only a few of each set of interchangeable objects.
    - `relevance` leaves out the actions that cannot help towards the goal.
    - `negations` lets an atom that becomes false be novel too.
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
    ) -> None:
        if width not in (0, 1, 2):
            raise InputError(f"width: must be 0, 1 or 2, not {width}")
        self.task = task
        self.width = width
        self.abstract = abstract
        self.relevance = relevance
        self.negations = negations
        self.actions = task.relevant_actions if relevance else task.actions
        with task.facts.lock:
            self.symmetry = useful_symmetry(task, width) if symmetry else None
            # Each thread takes a search of its own. Making the first refuses a large task now.
            self._idle = [self._make_search()]

    def __call__(self, state: Any) -> Tree:
        root = self.task.checked(state)
        with self.task.facts.lock:
            try:
                search = self._idle.pop()
            except IndexError:
                search = self._make_search()
            try:
                return search(root)
            finally:
                self._idle.append(search)

    def abstracted(self) -> "IW":
        """Return Abstracted IW(1) over the same actions."""
        symmetry = self.symmetry is not None
        return IW(self.task, 1, abstract=True, symmetry=symmetry, relevance=self.relevance)

    def ground_search(self) -> GroundSearch:
        """Make a search on all the ground actions, whatever the task's size and its symmetry."""
        return GroundSearch(NodeBuffer(self.task, self.width), *self._tables)

    @cached_property
    def _tables(self) -> tuple[Transitions, Tables]:
        return self._tables_of(self.actions.grounding())

    def _tables_of(self, grounding: Grounding) -> tuple[Transitions, Tables]:
        return make_tables(self.task, grounding, self.width, self.abstract, self.negations)

    def _make_search(self) -> Searcher:
        actions = self.actions
        buffer = NodeBuffer(self.task, self.width)
        if isinstance(actions, SchemaActions) and self.width < 2 and not self.negations:
            if self.symmetry:
                search = LiftedSearch(buffer, actions, self.abstract)
                return partial(_reduced, search, self.symmetry)
            if not actions.within(SMALL + SMALL_PER_SCHEMA * len(actions.schemas)):
                return LiftedSearch(buffer, actions, self.abstract)
        if self.symmetry:
            return partial(self._ground_anew, buffer, actions.grounder(), self.symmetry)
        return self.ground_search()

    def _ground_anew(
        self, buffer: NodeBuffer, grounder: Grounder, symmetry: Symmetry, root: State
    ) -> Tree:
        """Search on the actions over the objects that are usable in this state."""
        limit = self.task.limits.ground_actions
        grounding = grounder.ground(root, limit, symmetry.usable(root), self.actions.needed)
        return GroundSearch(buffer, *self._tables_of(grounding))(root)


def _reduced(search: LiftedSearch, symmetry: Symmetry, root: State) -> Tree:
    return search(root, symmetry.usable(root))
