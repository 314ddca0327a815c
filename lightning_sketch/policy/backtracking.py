"""Best-first search over a policy's jumps, for where its greedy run fails or stalls."""

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from lightning_sketch.clock import check_time
from lightning_sketch.errors import GaveUp
from lightning_sketch.policy.ranking import Observer, Score, rank
from lightning_sketch.progress import bar
from lightning_sketch.search.serialization import Subgoal
from lightning_sketch.search.task import State

FOLLOW = 4  # jumps of the policy that may fail to shorten the relaxed plan, before another state
RETRY = 2.0  # what each jump already tried adds to a state's rank
NODE_BYTES, OVERHEAD = 256, 400  # what limits.search_nodes allows a node; a state's, beside atoms


@dataclass(slots=True)
class _Node:
    packed: bytes
    parent: "_Node | None"
    distance: float
    subgoal: Subgoal | None = None  # known for the greedy run's states, and else rebuilt from
    choice: int = -1  # its number among the parent's candidates
    probability: float = 0.0
    tried: int = 0  # jumps from here that led to a new state
    passed: int = 0  # candidates, in the policy's order, that need no further look

    @property
    def state(self) -> State:
        return np.frombuffer(self.packed, np.int32).astype(np.int64)


class Backtracking:
    """States are ranked by their relaxed plans, and their jumps tried in the policy's order.

    From a state taken off the queue, the policy is followed for as long as it makes progress. No
    state is entered twice, and none that has no relaxed plan.
    """

    def __init__(self, observer: Observer, score: Score, seconds: float = math.inf) -> None:
        self.observer, self.score, self.task = observer, score, observer.task
        self.seconds, self.end = seconds, time.monotonic() + seconds
        self.closed: set[bytes] = set()
        self.queue: list[tuple[float, int, _Node]] = []
        self.order, self.bytes = count(), 0

    def search(self, run: Sequence[tuple[Subgoal, State]], progress: bool) -> list[Subgoal]:
        """Subgoals that reach the goal. The search starts with the states of the greedy `run`."""
        known: dict[bytes, _Node | None] = {}
        node = None
        for subgoal, state in [(None, self.task.init), *run]:
            if _pack(state) not in known and (child := self._enter(state, node)):
                child.subgoal, known[child.packed] = subgoal, child
                self._push(child)
            if (node := known.get(_pack(state))) is None:
                break
        with bar("Backtracking", unit=" states", disable=not progress) as states:
            while self.queue:
                if goal := self._probe(heapq.heappop(self.queue)[2]):
                    return self._subgoals(goal)
                states.update(len(self.closed) - states.n)
        raise GaveUp(f"no jump of IW({self.observer.iw.width}) is left to try")

    def _probe(self, node: _Node) -> _Node | None:
        """Follow the policy from `node`, and return the goal if that reaches it."""
        best, credit = node.distance, FOLLOW
        while credit:
            if (child := self._next_child(node)) is None:
                return None
            self._push(node)
            if child.distance == 0 and not self.task.open_goals(child.state):
                return child
            credit = FOLLOW if child.distance < best else credit - 1
            node, best = child, min(best, child.distance)
        self._push(node)
        return None

    def _next_child(self, node: _Node) -> _Node | None:
        state = self.state if node is self.latest else node.state
        ranking = rank(self.observer, self.score, state)
        for choice in np.argsort(-ranking.logits, kind="stable")[node.passed :].tolist():
            node.passed += 1
            if child := self._enter(ranking.tree.state(choice), node):
                child.choice, child.probability = choice, ranking.probability(choice)
                node.tried += 1
                return child
        return None

    def _enter(self, state: State, parent: _Node | None) -> _Node | None:
        """A node for the state, unless it is a dead end or has been entered before."""
        check_time()
        if time.monotonic() > self.end:
            raise GaveUp(f"solver.backtracking_seconds={self.seconds:g} passed")
        if (packed := _pack(state)) in self.closed:
            return None
        self.closed.add(packed)
        self.bytes += len(packed) + OVERHEAD
        if self.bytes > NODE_BYTES * (limit := self.task.limits.search_nodes):
            raise GaveUp(f"it needs more memory than limits.search_nodes={limit} allows")
        if (distance := self.observer.distance(state)) == math.inf:
            return None
        self.latest, self.state = _Node(packed, parent, distance), state
        return self.latest

    def _push(self, node: _Node) -> None:
        heapq.heappush(self.queue, (node.distance + RETRY * node.tried, next(self.order), node))

    def _subgoals(self, node: _Node) -> list[Subgoal]:
        subgoals = []
        while node.parent:
            subgoals.append(
                node.subgoal
                or Subgoal.of(self.observer.iw(node.parent.state), node.choice, node.probability)
            )
            node = node.parent
        return subgoals[::-1]


def _pack(state: State) -> bytes:
    return state.astype(np.int32).tobytes()
