"""State spaces: every reachable state, the graph of N_k over them, and exact goal distances."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Floats,
    Ints,
    Ints32,
    packed,
    trailing_zeros,
    unpacked,
)
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.runtime.clock import alarm
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.rows import RowSet, Table, look_up, room
from lightning_sketch.tasks.task import State
from lightning_sketch.width.ground import Tables, grow_tree
from lightning_sketch.width.iw import IW
from lightning_sketch.width.tree import Nodes, Tree, toggle

CHUNK = 1 << 17  # jumps generated between two returns to Python


class Jumps(NamedTuple):
    """The graph of N_k, or a part of it. State i has the next sizes[i] jumps, in tree order."""

    sizes: Ints
    successors: Ints32
    lengths: Floats  # the weights of each jump's actions, summed


class Weights(NamedTuple):
    """What an action weighs: `fixed`, plus `per_cost` times its cost in the domain."""

    fixed: float = 1.0
    per_cost: float = 0.0

    def of(self, actions: Any, cost: Any) -> Any:
        """The weight of so many actions with this total cost, for numbers or arrays."""
        return self.fixed * actions + self.per_cost * cost


class Space:
    """Numbers the reachable states in breadth-first order. Each is a row of 64-bit words."""

    def __init__(self, iw: IW) -> None:
        self.iw, self.task = iw, iw.task
        self.words = iw.tables.atoms // 64 + 1
        self.states = RowSet(self.words)
        self.states.add(packed(iw.task.init, iw.tables.atoms)[None])

    def __len__(self) -> int:
        return len(self.states)

    def state(self, number: int) -> State:
        return unpacked(self.states.table.rows[number])

    def successors(self, number: int, tree: Tree) -> np.ndarray:
        """The state numbers of the candidates in the tree of state `number`."""
        return _successors(self.states.table, number, *tree.differences.lists())

    def is_goal(self, first: int = 0) -> np.ndarray:
        """Whether each state from `first` on is a goal."""
        rows, goals = self.states.rows[first:], self.task.goals
        true, false = (packed(goals[goals & 1 == x] >> 1, self.iw.tables.atoms) for x in (1, 0))
        return ~((~rows & true) | (rows & false)).any(axis=1)

    def expand(self, width: int, weights: Weights = Weights()) -> Iterator[Jumps]:  # noqa: B008
        """Run IW(width) from every state in turn, adding the new states, a chunk at a time."""
        done, iw = 0, self.iw
        while done < len(self):
            chunk, outcome = _expand(
                iw.tables, self.states.table, done, width, weights, iw.nodes, alarm()
            )
            if outcome < 0:
                iw.enlarge(outcome)
            self.states.reserve(outcome)
            done += len(chunk.sizes)
            yield chunk


def enumerate_space(
    iw: IW,
    max_states: int,
    max_jumps: int,
    weights: Weights = Weights(),  # noqa: B008
) -> tuple[Space, Jumps]:
    space = Space(iw)
    for width in sorted({0, iw.width}):  # plain successors find out soonest that there are too many
        chunks, jumps = [], 0
        for chunk in space.expand(width, weights):
            chunks.append(chunk)
            jumps += len(chunk.successors)
            if len(space) > max_states:
                raise TooLarge(f"more states than data.max_states={max_states}")
            if jumps > max_jumps:
                raise TooLarge(f"more jumps than data.max_jumps={max_jumps}")
    return space, Jumps(*map(np.concatenate, zip(*chunks, strict=True)))


@kernel
def _successors(states: Table, number: int, start: Ints, changes: Ints32) -> Ints:
    row, numbers = states.rows[number].copy(), np.empty(len(start) - 1, np.int64)
    for i in range(len(numbers)):
        toggle(start, changes, i, row)
        numbers[i] = look_up(states, row, False)
        toggle(start, changes, i, row)
    return numbers


@kernel
def _expand(
    tables: Tables,
    states: Table,
    first: int,
    width: int,
    weights: Weights,
    nodes: Nodes,
    alarm: Ints,
) -> tuple[Jumps, int]:
    """A chunk of jumps from state `first` on; and what ran out, or the states to make room for."""
    sizes = np.empty(CHUNK, np.int64)
    successors = np.empty(CHUNK + len(nodes.cost), np.int32)
    lengths = np.empty(len(successors), np.float32)
    root, row = np.empty(tables.atoms, np.int64), np.empty(states.rows.shape[1], np.int64)
    done = used = outcome = 0
    while first + done < states.size[0] and max(done, used) < CHUNK:
        true = 0
        for word in range(len(row)):
            bits = row[word] = states.rows[first + done, word]
            while bits:
                root[true] = 64 * word + trailing_zeros(bits)
                bits &= bits - 1
                true += 1
        count = grow_tree(tables, root[:true], width, nodes, alarm)
        if count < 0 or count > room(states):
            outcome = count
            break
        for node in range(1, count):
            toggle(nodes.start, nodes.changes, node, row)
            successors[used] = look_up(states, row, True)
            toggle(nodes.start, nodes.changes, node, row)
            lengths[used] = weights.fixed * nodes.depth[node] + weights.per_cost * nodes.cost[node]
            used += 1
        sizes[done] = count - 1
        done += 1
    return Jumps(sizes[:done].copy(), successors[:used].copy(), lengths[:used].copy()), outcome


@kernel
def goal_distances(jumps: Jumps, is_goal: Bools, action_cost: float) -> np.ndarray:
    """The least cost to a goal, at 1 + action_cost * length a jump; infinite at dead ends.

    This is value iteration. It needs no reversed graph, and these graphs are shallow.
    """
    distance = np.empty(len(is_goal))
    for state in range(len(is_goal)):
        distance[state] = 0.0 if is_goal[state] else np.inf
    changed = True
    while changed:
        changed, end = False, len(jumps.successors)
        for state in range(len(is_goal) - 1, -1, -1):
            best = distance[state]
            for jump in range(end - jumps.sizes[state], end):
                cost = 1 + action_cost * jumps.lengths[jump]
                best = min(best, cost + distance[jumps.successors[jump]])
            changed |= best < distance[state]
            distance[state] = best
            end -= jumps.sizes[state]
    return distance
