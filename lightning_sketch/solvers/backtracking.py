"""Search over a policy's jumps, for where its greedy run fails or stalls."""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import GaveUp, OutOfRoom
from lightning_sketch.solvers.guide import Guide, Stall
from lightning_sketch.solvers.result import Subgoal
from lightning_sketch.tasks.task import State
from lightning_sketch.width.tree import Tree

FOLLOW = 4  # jumps of the policy that may fail to shorten the relaxed plan, before another state
STARTS = 100  # see `_begin`
RETRY = 2.0  # what each jump already tried adds to a state's rank
NOVELTY = 3.0  # logits that a jump loses per e-fold of the times that its rarest atom was met
COUNTERS = 1 << 22  # of those times, hashed by atom and distance
NODE_BYTES, OVERHEAD = 256, 400  # what limits.search_nodes allows a node; a state's, beside atoms


@dataclass(slots=True)
class _Node:
    packed: bytes
    parent: "_Node | None"
    distance: int
    subgoal: Subgoal | None = None  # known for the greedy run's states, and else rebuilt from
    choice: int = -1  # its number among the parent's candidates
    probability: float = 0.0
    tried: int = 0  # jumps from here that led to a new state
    queued: bool = False
    depth: int = 0

    def __post_init__(self) -> None:
        self.depth = self.parent.depth + 1 if self.parent else 0

    @property
    def state(self) -> State:
        return np.frombuffer(self.packed, np.int32).astype(np.int64)


class Backtracking:
    """Two kinds of probe share the effort. Each follows the policy for as long as it progresses.

    One starts at the state with the shortest relaxed plan, and prefers jumps to atoms that are
    rare at that distance, which gets it across plateaus. The other starts at a random state of a
    random distance, and samples its jumps, which undoes early mistakes. No state is entered twice,
    and none that has no relaxed plan.
    """

    def __init__(self, guide: Guide, run: Sequence[tuple[Subgoal, State]], most: float) -> None:
        """It starts with states of the greedy `run`, and looks `most` subgoals deep."""
        self.guide, self.task, self.most = guide, guide.iw.task, most
        self.closed: set[bytes] = set()
        self.queue: list[tuple[float, int, _Node]] = []
        self.by_distance: dict[int, list[_Node]] = {}
        self.met = np.zeros(COUNTERS, np.int32)
        self.order, self.bytes, self.rng = count(), 0, np.random.default_rng(0)
        self.lead = 0  # how many more states the first kind of probe has had
        self.root = _Node(_pack(self.task.init), None, -1)
        self._begin(run)

    @property
    def work(self) -> int:
        return self.guide.work + 30_000 * len(self.closed)

    def advance(self) -> list[Subgoal] | None:
        """Make one probe, and return the subgoals if it reaches the goal."""
        if not self.queue:
            raise GaveUp(f"no jump of IW({self.guide.iw.width}) is left to try")
        before, first_kind = len(self.closed), self.lead <= 0
        if first_kind:
            goal = self._probe(self._pop(), self._novelty)
        else:
            goal = self._probe(self._random_node(), self._noise)
        self.lead += (1 + len(self.closed) - before) * (1 if first_kind else -1)
        return self._subgoals(goal) if goal else None

    def offer(self, subgoal: Subgoal, state: State) -> None:
        """Take in a state that one subgoal leads to from the start."""
        if node := self._enter(state, self.root):
            node.subgoal = subgoal
            self._push(node)

    def best(self) -> list[Subgoal]:
        """The subgoals to the latest state of the least distance."""
        return (
            self._subgoals(self.by_distance[min(self.by_distance)][-1]) if self.by_distance else []
        )

    def _begin(self, run: Sequence[tuple[Subgoal, State]]) -> None:
        """Enter the run's last states and as many earlier ones, as each takes a relaxed plan."""
        steps, node = [(None, self.task.init), *run], None
        known: dict[bytes, _Node] = {}
        for number, (subgoal, state) in enumerate(steps):
            if (packed := _pack(state)) not in known:
                chosen = number >= len(steps) - STARTS or number % (1 + len(steps) // STARTS) == 0
                if not (child := self._enter(state, node) if chosen else _Node(packed, node, -1)):
                    return
                child.subgoal, known[packed] = subgoal, child
                if chosen:
                    self._push(child)
            node = known[packed]

    def _probe(self, node: _Node, bonus: Callable[[_Node, Tree], np.ndarray]) -> _Node | None:
        """Follow the policy from `node`, and return the goal if that reaches it."""
        stall = Stall(node.distance)
        while stall.idle < FOLLOW:
            if (child := self._next_child(node, bonus)) is None:
                return None
            self._push(node)
            if child.distance == 0 and not self.task.open_goals(child.state):
                return child
            stall.note(child.distance)
            node = child
        self._push(node)
        return None

    def _next_child(self, node: _Node, bonus: Callable[[_Node, Tree], np.ndarray]) -> _Node | None:
        if node.depth >= self.most:
            return None
        state = self.state if node is self.latest else node.state  # its relaxed plan is at hand
        ranking = self.guide.rank(state)
        if not len(tree := ranking.tree):
            return None
        for choice in np.argsort(-ranking.logits - bonus(node, tree), kind="stable").tolist():
            if child := self._enter(tree.state(choice), node):
                child.choice, child.probability = choice, ranking.probability(choice)
                node.tried += 1
                return child
        return None

    def _novelty(self, node: _Node, tree: Tree) -> np.ndarray:
        start, changes = tree.differences.lists()
        met = self.met[_counters(changes.astype(np.int64) >> 1, node.distance)]
        met[changes & 1 == 0] = len(self.closed)
        return -NOVELTY * np.log1p(np.minimum.reduceat(met, start[:-1]))

    def _noise(self, node: _Node, tree: Tree) -> np.ndarray:
        return self.rng.gumbel(size=len(tree))

    def _enter(self, state: State, parent: _Node | None) -> _Node | None:
        """A node for the state, unless it is a dead end or has been entered before."""
        check_time()
        if (packed := _pack(state)) in self.closed:
            return None
        self.closed.add(packed)
        self.bytes += len(packed) + OVERHEAD
        if self.bytes > NODE_BYTES * (limit := self.task.limits.search_nodes):
            raise OutOfRoom(f"it needs more memory than limits.search_nodes={limit} allows")
        if (distance := self.guide.distance(state)) == math.inf:
            return None
        self.latest, self.state = _Node(packed, parent, int(distance)), state
        self.by_distance.setdefault(self.latest.distance, []).append(self.latest)
        self.met[_counters(state, self.latest.distance)] += 1
        return self.latest

    def _push(self, node: _Node) -> None:
        if not node.queued:
            heapq.heappush(self.queue, (node.distance + RETRY * node.tried, next(self.order), node))
        node.queued = True

    def _pop(self) -> _Node:
        node = heapq.heappop(self.queue)[2]
        node.queued = False
        return node

    def _random_node(self) -> _Node:
        nodes = list(self.by_distance.values())[self.rng.integers(len(self.by_distance))]
        return nodes[self.rng.integers(len(nodes))]

    def _subgoals(self, node: _Node) -> list[Subgoal]:
        subgoals = []
        while node.parent:
            if node.subgoal is None:
                tree = self.guide.iw(node.parent.state)
                node.subgoal = Subgoal.of(tree, node.choice, node.probability)
            subgoals.append(node.subgoal)
            node = node.parent
        return subgoals[::-1]


def _pack(state: State) -> bytes:
    return state.astype(np.int32).tobytes()


def _counters(atoms: np.ndarray, distance: int) -> np.ndarray:
    return (atoms + 2_654_435_761 * distance) % COUNTERS
