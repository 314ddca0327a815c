"""A complete best-first search on the schemas.

A state's *distance* is the number of literals that its relaxed plan has yet to achieve. A child
that achieves one is *preferred*. The search follows preferred children for as long as that gains.
Then two queues take turns: one of the preferred children, and one of all. The latter first has
those with a rarely met change, as in count-based novelty (Rosa and Lipovetzky).
"""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Lists
from lightning_sketch.lifted.task import LiftedTask
from lightning_sketch.pddl.model import Action
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.runtime.stall import Stall
from lightning_sketch.tasks.facts import Packed, State, pack, unpack
from lightning_sketch.tasks.grounding import EMPTY

PATIENCE = 8  # preferred children in a row that may fail to lower the distance
COUNTERS = 1 << 22  # of how often a literal was met among children of equal values, hashed
MOST_GOALS = 40_503  # that the hash of those two values tells apart
BYTES_PER_NODE = 1000  # beside its arrays
ATOM_BYTES = 150
# Work is counted in units of about a nanosecond.
STEP_WORK = 30_000
NODE_WORK = 250_000
CHILD_WORK = 300


@dataclass(slots=True)
class _Node:
    state: Packed
    parent: "_Node | None" = None
    action: Action = ()
    open_goals: int = 0
    wanted: np.ndarray = field(default_factory=lambda: EMPTY)  # by its relaxed plan


class _Children(NamedTuple):
    """These are a node's children that are still to be tried in one queue, the best first."""

    first_key: list[int]
    number: int  # which breaks ties
    parent: _Node
    places: np.ndarray  # in its expansion
    keys: np.ndarray  # [children, values]


class SchemaSearch:
    """It raises `Unsolvable` if it runs out of states, and `OutOfRoom` past `memory` bytes.

    If it `commits`, it keeps a relaxed plan until a goal is gained, as BFWS does, and puts open
    goals before distance. Otherwise each state has a relaxed plan of its own, as with h_FF.
    """

    def __init__(self, task: LiftedTask, commits: bool, memory: int) -> None:
        self.task = task
        self.commits = commits
        self.memory = memory
        self.work = 0
        self.closed: set[Packed] = set()
        self.fewest_open_goals = len(task.goals)
        self.never_reached = np.ones(len(task.goals), bool)

        self._next: _Node | None = _Node(task.start)  # which is entered before any that is queued
        self._probe: Stall | None = Stall(math.inf)  # of the preferred children being followed
        self._preferred: list[_Children] = []
        self._all: list[_Children] = []
        self._turns = count()
        self._numbers = count()
        self._times_met = np.zeros(COUNTERS, np.int32)
        self._has_lost_children = False
        self._bytes = 0

    def step(self) -> list[Action] | None:
        """Try one more state, and return a plan if it is a goal."""
        work_before = self.task.work
        node = self._next or self._pop()
        self._next = None
        is_goal = node.state not in self.closed and self._enter(node)
        self.work += STEP_WORK + self.task.work - work_before
        return _path_to(node) if is_goal else None

    def _pop(self) -> _Node:
        """Take the best child of the queue whose turn it is. A preferred one begins a probe."""
        is_preferred = next(self._turns) % 2 == 0 and len(self._preferred) > 0
        queue = self._preferred if is_preferred else self._all
        if not queue and self._has_lost_children:
            raise OutOfRoom("more actions apply in one state than the search has room for")
        if not queue:
            raise Unsolvable(f"no goal can be reached from any of {len(self.closed)} states")
        _, _, parent, places, keys = heapq.heappop(queue)
        self._push(queue, parent, places[1:], keys[1:])
        self._probe = Stall(len(parent.wanted)) if is_preferred else None
        return self._child(parent, places[0])

    def _child(self, parent: _Node, place: int) -> _Node:
        expansion = self.task.expand(parent.state)
        changed = expansion.changes.of(place) >> 1
        state = np.setxor1d(unpack(parent.state), changed, assume_unique=True)
        action = self.task.expander.action_name(expansion.actions.of(place))
        return _Node(pack(state), parent, action)

    def _enter(self, node: _Node) -> bool:
        """Tell whether a new node is a goal. If it is none, nor a dead end, queue its children."""
        self.closed.add(node.state)
        expansion = self.task.expand(node.state)
        state = np.append(unpack(node.state), expansion.derived)
        is_open = self.task.is_open_goal(state)
        self.never_reached &= is_open
        node.open_goals = int(is_open.sum())
        if not node.open_goals:
            return True

        self.work += NODE_WORK + CHILD_WORK * len(expansion.changes.start)
        self._charge(BYTES_PER_NODE + len(node.state))
        wanted = self._wanted_at(node, state)
        if wanted is not None:
            node.wanted = wanted
            self._charge(wanted.nbytes)
            self.fewest_open_goals = min(self.fewest_open_goals, node.open_goals)
            self._has_lost_children |= not expansion.is_complete
            self._queue_children(node, expansion.changes)
        return False

    def _wanted_at(self, node: _Node, state: State) -> np.ndarray | None:
        relaxation = self.task.relaxation
        if relaxation is None:
            return EMPTY
        parent = node.parent
        if self.commits and parent and len(parent.wanted) and node.open_goals >= parent.open_goals:
            return relaxation.unmet(parent.wanted, state)
        return relaxation.wanted_in(state)

    def _queue_children(self, node: _Node, changes: Lists) -> None:
        """A child's values are guessed from its changes, which leave out the derived atoms."""
        literals = changes.items.astype(np.int64)
        if not len(literals):
            return
        firsts = changes.start[:-1]
        open_goals = node.open_goals - np.add.reduceat(self.task.goals_gained(literals), firsts)
        distance = np.full(len(firsts), len(node.wanted))
        if self.task.relaxation:
            distance -= np.add.reduceat(
                self.task.relaxation.achieved(literals, node.wanted), firsts
            )
        partitions = (open_goals + MOST_GOALS * distance).repeat(changes.sizes())
        rarity = np.minimum.reduceat(self._count_as_met(literals, partitions), firsts)

        preferred = np.flatnonzero(distance < len(node.wanted))
        order = [open_goals, distance] if self.commits else [distance, open_goals]
        self._queue(self._preferred, node, preferred, order)
        self._queue(self._all, node, np.arange(len(firsts)), [rarity, open_goals, distance])
        if len(preferred) and self._probe and self._probe.note(len(node.wanted)) < PATIENCE:
            best = np.lexsort((open_goals[preferred], distance[preferred]))[0]
            self._next = self._child(node, preferred[best])

    def _count_as_met(self, literals: np.ndarray, partitions: np.ndarray) -> np.ndarray:
        """Return how often each literal has been met in its partition, and count it once more.

        Where several children have it, the first of them counts as a meeting for the others.
        """
        counters = (literals + 2_654_435_761 * partitions) % COUNTERS  # Knuth's hash
        _, first_places = np.unique(counters, return_index=True)
        times = self._times_met[counters] + 1
        times[first_places] -= 1
        self._times_met[counters] += 1
        return times

    def _queue(
        self, queue: list[_Children], parent: _Node, places: np.ndarray, values: list[np.ndarray]
    ) -> None:
        """Each of the `values` has an entry for every child, and the later ones break ties."""
        keys = np.stack(values, axis=1)[places].astype(np.int32)
        order = np.lexsort(keys.T[::-1])
        self._charge(keys.nbytes + 4 * len(order))
        self._push(queue, parent, places[order].astype(np.int32), keys[order])

    def _push(
        self, queue: list[_Children], parent: _Node, places: np.ndarray, keys: np.ndarray
    ) -> None:
        if len(places):
            entry = _Children(keys[0].tolist(), next(self._numbers), parent, places, keys)
            heapq.heappush(queue, entry)

    def _charge(self, size: int) -> None:
        self._bytes += size
        if self._bytes + ATOM_BYTES * len(self.task.facts.atoms) > self.memory:
            raise OutOfRoom("the search on the schemas has filled its memory")


def _path_to(node: _Node) -> list[Action]:
    plan = []
    while node.parent:
        plan.append(node.action)
        node = node.parent
    return plan[::-1]
