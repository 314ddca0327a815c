"""State spaces: every reachable state, the graph of N_k over them, and exact goal distances."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import Bools, Floats, Ints, Ints32
from lightning_sketch.kernels.bits import packed, trailing_zeros, unpacked, words_for
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.kernels.rows import RowSet, Table, free_rows, look_up
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.successors import Walker
from lightning_sketch.width.ground import Tables, grow_tree
from lightning_sketch.width.iw import IW
from lightning_sketch.width.nodes import TreeNodes, toggle
from lightning_sketch.width.tree import Tree

CHUNK = 1 << 17  # jumps generated between two returns to Python


class Jumps(NamedTuple):
    """This is the graph of N_k, or a part of it. State i has the next sizes[i] jumps."""

    sizes: Ints
    successors: Ints32  # in the order of each state's tree
    lengths: Floats  # the weights of each jump's actions, summed


class Weights(NamedTuple):
    """An action weighs `fixed`, plus `per_cost` times its cost in the domain."""

    fixed: float = 1.0
    per_cost: float = 0.0

    def of(self, actions: Any, cost: Any) -> Any:
        """Return the weight of so many actions with this total cost, for numbers or arrays."""
        return self.fixed * actions + self.per_cost * cost


UNIT_WEIGHTS = Weights()


def jump_cost(length: Any, action_cost: float) -> Any:
    """Return the cost of jumps whose actions weigh `length` in all, for numbers or arrays.

    Training, the optimal values and L_V/L_V* all count by this.
    """
    return 1 + action_cost * length


class Space:
    """This numbers the reachable states in breadth-first order. Each is a row of 64-bit words."""

    def __init__(self, iw: IW) -> None:
        self.iw = iw
        self.task = iw.task
        self.atoms = iw.ground_search().tables.atoms
        self.states = RowSet(words_for(self.atoms))
        self.states.add(packed(iw.task.init, self.atoms)[None])
        self.has_overflowed = False  # some value has been too large to compute exactly

    def __len__(self) -> int:
        return len(self.states)

    def state(self, number: int) -> State:
        return unpacked(self.states.table.rows[number])

    def successors(self, number: int, tree: Tree) -> np.ndarray:
        """Return the state numbers of the candidates in the tree of state `number`."""
        return _successors(self.states.table, number, *tree.differences.lists())

    def is_goal(self, first: int = 0) -> np.ndarray:
        """Return whether each state from `first` on is a goal."""
        rows = self.states.rows[first:]
        goals = self.task.goal_literals
        must_be_true = packed(goals[goals & 1 == 1] >> 1, self.atoms)
        must_be_false = packed(goals[goals & 1 == 0] >> 1, self.atoms)
        return ~((~rows & must_be_true) | (rows & must_be_false)).any(axis=1)

    def expand(self, width: int, weights: Weights = UNIT_WEIGHTS) -> Iterator[Jumps]:
        """Run IW(width) from every state in turn, and add the new states, a chunk at a time."""
        search = self.iw.ground_search()
        expanded = 0
        while expanded < len(self):
            tree_search = search.tables, search.walker, width, search.buffer.nodes
            chunk, wanted = _expand(*tree_search, self.states.table, expanded, weights, alarm())
            if wanted < 0:
                check_time()
                search.buffer.enlarge(wanted)
            else:
                self.states.reserve(wanted)
            expanded += len(chunk.sizes)
            self.has_overflowed |= search.walker.registers.has_overflowed
            yield chunk


def enumerate_space(
    iw: IW, max_states: int, max_jumps: int, weights: Weights = UNIT_WEIGHTS
) -> tuple[Space, Jumps]:
    space = Space(iw)
    for width in sorted({0, iw.width}):  # plain successors find out soonest that there are too many
        chunks = []
        jumps = 0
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
    bits = states.rows[number].copy()
    numbers = np.empty(len(start) - 1, np.int64)
    for i in range(len(numbers)):
        toggle(start, changes, i, bits)
        numbers[i] = look_up(states, bits, False)
        toggle(start, changes, i, bits)
    return numbers


@kernel
def _expand(
    tables: Tables,
    walker: Walker,
    width: int,
    nodes: TreeNodes,
    states: Table,
    first: int,
    weights: Weights,
    alarm: Ints,
) -> tuple[Jumps, int]:
    """Return a chunk of jumps from state `first` on, and a shortage or the room that it wants."""
    sizes = np.empty(CHUNK, np.int64)
    successors = np.empty(CHUNK + len(nodes.cost), np.int32)
    lengths = np.empty(len(successors), np.float32)
    root = np.empty(tables.atoms, np.int64)
    bits = np.empty(states.rows.shape[1], np.int64)
    expanded = 0
    jumps = 0
    wanted = 0
    while first + expanded < states.size[0] and max(expanded, jumps) < CHUNK:
        true = 0
        for word in range(len(bits)):
            bits[word] = states.rows[first + expanded, word]
            rest = bits[word]
            while rest:
                root[true] = 64 * word + trailing_zeros(rest)
                rest &= rest - 1
                true += 1
        count = grow_tree(tables, walker, root[:true], width, nodes, alarm)
        if count < 0 or count > free_rows(states):
            wanted = count
            break
        first_jump = jumps
        for node in range(1, count):
            if nodes.is_passed[node]:
                continue
            toggle(nodes.start, nodes.changes, node, bits)
            successors[jumps] = look_up(states, bits, True)
            toggle(nodes.start, nodes.changes, node, bits)
            lengths[jumps] = weights.fixed * nodes.depth[node] + weights.per_cost * nodes.cost[node]
            jumps += 1
        sizes[expanded] = jumps - first_jump
        expanded += 1
    chunk = Jumps(sizes[:expanded].copy(), successors[:jumps].copy(), lengths[:jumps].copy())
    return chunk, wanted


def goal_distances(jumps: Jumps, is_goal: Bools, action_cost: float) -> np.ndarray:
    """Return each state's least cost to a goal, by `jump_cost`. It is infinite at a dead end."""
    return _value_iteration(jumps, jump_cost(jumps.lengths, float(action_cost)), is_goal)


@kernel
def _value_iteration(jumps: Jumps, costs: Floats, is_goal: Bools) -> np.ndarray:
    """Return the least costs to a goal. It needs no reversed graph, and these are shallow."""
    distance = np.empty(len(is_goal))
    for state in range(len(is_goal)):
        distance[state] = 0.0 if is_goal[state] else np.inf
    has_changed = True
    while has_changed:
        has_changed = False
        end = len(jumps.successors)
        for state in range(len(is_goal) - 1, -1, -1):
            best = distance[state]
            for jump in range(end - jumps.sizes[state], end):
                best = min(best, costs[jump] + distance[jumps.successors[jump]])
            has_changed |= best < distance[state]
            distance[state] = best
            end -= jumps.sizes[state]
    return distance
