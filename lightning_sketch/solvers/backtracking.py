"""Search over a policy's jumps, for where its greedy run and the reruns have failed."""

import heapq
import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom
from lightning_sketch.runtime.stall import Stall
from lightning_sketch.solvers.guide import Guide
from lightning_sketch.solvers.reruns import Trail
from lightning_sketch.solvers.result import BACKTRACKING, Result, Subgoal
from lightning_sketch.tasks.facts import State, pack, unpack
from lightning_sketch.width.tree import Tree

FOLLOW = 4  # jumps that may fail to lower the distance, before a probe ends
STARTS = 100  # so many last states of the given run are queued, and as many earlier ones
RETRY = 2.0  # what each jump already tried adds to a state's place in the queue
NOVELTY = 3.0  # logits that a jump loses per e-fold of the times that its rarest atom was met
COUNTERS = 1 << 22  # of those times, hashed by atom and distance
NODE_BYTES = 256  # what `limits.search_nodes` allows for each node
STATE_BYTES = 400  # what a state takes beside its atoms
STATE_WORK = 30_000


@dataclass(slots=True)
class _Node:
    packed: bytes  # the state, in half the room
    parent: "_Node | None"
    distance: int
    subgoal: Subgoal | None = None  # worked out from the next two, once it is part of a plan
    choice: int = -1  # its number among the parent's candidates
    probability: float = 0.0
    tried: int = 0  # jumps from here that led to a new state
    is_queued: bool = False
    depth: int = 0

    def __post_init__(self) -> None:
        self.depth = self.parent.depth + 1 if self.parent else 0

    @property
    def state(self) -> State:
        return unpack(self.packed)


class Backtracking:
    """This worker makes probes, each of which follows the policy for as long as it progresses.

    A probe starts at the state of least distance. It prefers jumps to atoms that are rare at that
    distance, which gets it across plateaus. No state is entered twice, and no proven dead end.
    """

    def __init__(self, guide: Guide, trail: Trail, max_depth: float = math.inf) -> None:
        self.guide = guide
        self.task = guide.task
        self.max_depth = max_depth
        self.closed: set[bytes] = set()
        self.open_goals = self.task.open_goals(self.task.init)  # the fewest so far
        self.distance = math.inf  # the least so far
        self.never_reached = self.task.is_open_goal(self.task.init)  # [goal literals]
        self._trail = trail
        self._queue: list[tuple[float, int, _Node]] = []
        self._order = count()
        self._times_met = np.zeros(COUNTERS, np.int32)
        self._bytes = 0
        self._first_work = guide.work

    @property
    def work(self) -> int:
        return self.guide.work - self._first_work + STATE_WORK * len(self.closed)

    def advance(self, work: int) -> Result | None:
        """Make one probe."""
        if not self.open_goals:
            return Result.through([], BACKTRACKING)
        if not self.closed:
            self._enter_trail()
        if not self._queue:
            raise GaveUp(f"no jump of IW({self.guide.iw.width}) is left to try")
        _, _, node = heapq.heappop(self._queue)
        node.is_queued = False
        stall = Stall(node.distance)
        while stall.idle < FOLLOW:
            child = self._next_child(node)
            if child is None:
                return None
            self._push(node)
            self.open_goals = min(self.open_goals, self.task.open_goals(child.state))
            if not self.open_goals:
                return Result.through(self._subgoals_to(child), BACKTRACKING)
            stall.note(child.distance)
            node = child
        self._push(node)
        return None

    def _enter_trail(self) -> None:
        """Queue only some of the trail's states, as each takes a relaxed plan."""
        steps = [(None, self.task.init), *self._trail]
        stride = 1 + len(steps) // STARTS
        known: dict[bytes, _Node] = {}
        parent = None
        for number, (subgoal, state) in enumerate(steps):
            packed = pack(state)
            if packed not in known:
                is_start = number >= len(steps) - STARTS or number % stride == 0
                node = self._enter(state, parent) if is_start else _Node(packed, parent, -1)
                if node is None:
                    return
                node.subgoal = subgoal
                known[packed] = node
                if is_start:
                    self._push(node)
            parent = known[packed]

    def _next_child(self, node: _Node) -> _Node | None:
        """Enter the best candidate that is new and no dead end."""
        if node.depth >= self.max_depth:
            return None
        ranking = self.guide.rank(node.state)
        tree = ranking.tree
        if not len(tree):
            return None
        scores = ranking.logits - NOVELTY * np.log1p(self._times_rarest_met(tree, node.distance))
        for choice in np.argsort(-scores, kind="stable").tolist():
            child = self._enter(tree.state(choice), node)
            if child:
                child.choice = choice
                child.probability = ranking.probability(choice)
                node.tried += 1
                return child
        return None

    def _times_rarest_met(self, tree: Tree, distance: int) -> np.ndarray:
        """Return, for each candidate, how often its rarest added atom was met at this distance."""
        start, changes = tree.differences.lists()
        times = self._times_met[_counters(changes.astype(np.int64) >> 1, distance)]
        times[changes & 1 == 0] = len(self.closed)  # a delete is never rare
        return np.minimum.reduceat(times, start[:-1])

    def _enter(self, state: State, parent: _Node | None) -> _Node | None:
        """Make a node for the state, unless it is a dead end or has been entered before."""
        check_time()
        packed = pack(state)
        if packed in self.closed:
            return None
        self.closed.add(packed)
        self.never_reached &= self.task.is_open_goal(state)
        self._bytes += len(packed) + STATE_BYTES
        limit = self.task.limits.search_nodes
        if self._bytes > NODE_BYTES * limit:
            raise OutOfRoom(f"it needs more memory than limits.search_nodes={limit} allows")
        distance = self.guide.distance(state)
        if distance == math.inf:
            return None
        self.distance = min(self.distance, distance)
        self._times_met[_counters(state, int(distance))] += 1
        return _Node(packed, parent, int(distance))

    def _push(self, node: _Node) -> None:
        if not node.is_queued:
            rank = node.distance + RETRY * node.tried
            heapq.heappush(self._queue, (rank, next(self._order), node))
            node.is_queued = True

    def _subgoals_to(self, node: _Node) -> list[Subgoal]:
        subgoals = []
        while node.parent:
            if node.subgoal is None:
                tree = self.guide.iw(node.parent.state)
                node.subgoal = Subgoal.of(tree, node.choice, node.probability)
            subgoals.append(node.subgoal)
            node = node.parent
        return subgoals[::-1]


def _counters(atoms: np.ndarray, distance: int) -> np.ndarray:
    return (atoms + 2_654_435_761 * distance) % COUNTERS  # Knuth's multiplicative hash
