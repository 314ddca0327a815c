"""State spaces: every reachable state, the graph of N_k over them, and exact goal distances."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numba import boolean, float64, int32, int64, uint16

from lightning_sketch.errors import TooLarge
from lightning_sketch.search.iw import IW
from lightning_sketch.search.kernel import flip, has, kernel
from lightning_sketch.search.novelty import NODES, TABLES, Nodes, Tables, grow_tree
from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.task import State, Task

CHUNK_WORDS = 1 << 19  # of successor states generated between two returns to Python


class Explorer:
    """Numbers the reachable states in breadth-first order. Each is a row of 64-bit words."""

    def __init__(self, iw: IW) -> None:
        self.iw = iw
        self.words = (len(iw.task.atoms) + 63) // 64
        self.states = RowSet(self.words)
        self.states.add(self.pack(iw.task.init)[None])

    def pack(self, state: State) -> np.ndarray:
        truth = np.zeros(64 * self.words, bool)
        truth[state] = True
        return np.packbits(truth, bitorder="little").view(np.int64)

    def state(self, number: int) -> State:
        bits = np.unpackbits(self.states.rows[number].view(np.uint8), bitorder="little")
        return bits.nonzero()[0]

    def is_goal(self, first: int = 0) -> np.ndarray:
        """Whether each state from `first` on is a goal."""
        rows, task = self.states.rows[first:], self.iw.task
        wrong = (~rows & self.pack(task.positive)) | (rows & self.pack(task.negative))
        return ~wrong.any(axis=1)

    def expand(self, width: int) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Run IW(width) from every state in turn, adding the new states, a chunk at a time.

        Yields the number of candidates of each state, and each candidate's number and depth.
        """
        done = 0
        while done < len(self.states):
            sizes, rows, depths, shortage = _successors(
                self.iw.tables, self.states.rows[done:], width, self.iw.nodes
            )
            if shortage:
                self.iw.enlarge(shortage)
            done += len(sizes)
            yield sizes, self.states.add(rows).astype(np.int32), depths


@dataclass(frozen=True)
class Space:
    """The graph of N_k. State i jumps to successors[start[i] : start[i + 1]], in tree order."""

    explorer: Explorer
    start: np.ndarray
    successors: np.ndarray
    depths: np.ndarray  # the actions in each jump
    is_goal: np.ndarray

    def __len__(self) -> int:
        return len(self.is_goal)

    @property
    def task(self) -> Task:
        return self.explorer.iw.task

    def goal_distances(self, action_cost: float = 0.0) -> np.ndarray:
        """The least cost to a goal, at 1 + action_cost * actions a jump; infinite at dead ends."""
        return _distances(self.start, self.successors, self.depths, self.is_goal, action_cost)


def enumerate_space(iw: IW, max_states: int, max_jumps: int) -> Space:
    explorer = Explorer(iw)
    for _ in explorer.expand(0):  # plain successors find out soonest that there are too many
        if len(explorer.states) > max_states:
            raise TooLarge(f"more states than data.max_states={max_states}")
    chunks, jumps = [], 0
    for chunk in explorer.expand(iw.width):
        chunks.append(chunk)
        jumps += len(chunk[1])
        if jumps > max_jumps:
            raise TooLarge(f"more jumps than data.max_jumps={max_jumps}")
    sizes, successors, depths = map(np.concatenate, zip(*chunks, strict=True))
    return Space(explorer, np.append(0, sizes.cumsum()), successors, depths, explorer.is_goal())


@kernel(TABLES, int64[:, ::1], int64, NODES)
def _successors(
    tables: Tables, states: np.ndarray, width: int, nodes: Nodes
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """The candidates of as many of `states` as fit in a chunk, and what IW ran out of, if any."""
    words, atoms = states.shape[1], len(tables.atom_features)
    rows = np.empty((CHUNK_WORDS // words, words), np.int64)
    depths = np.empty(len(rows), np.uint16)
    sizes = np.empty(len(states), np.int64)
    root = np.empty(atoms, np.int64)
    done, used, shortage = 0, 0, 0
    while done < len(states):
        state, true = states[done], 0
        for atom in range(atoms):
            root[true] = atom
            true += has(state, atom)
        count = grow_tree(tables, root[:true], width, nodes)
        if count < 0:
            shortage = count
            break
        if used + count > len(rows):
            if done > 0:
                break
            rows, depths = np.empty((count, words), np.int64), np.empty(count, np.uint16)
        for node in range(1, count):
            row = rows[used]
            for word in range(words):
                row[word] = state[word]
            for i in range(nodes.start[node], nodes.start[node + 1]):
                flip(row, nodes.changes[i] >> 1)
            depths[used] = min(nodes.depth[node], 65535)
            used += 1
        sizes[done] = count - 1
        done += 1
    return sizes[:done].copy(), rows[:used], depths[:used].copy(), shortage


@kernel(int64[::1], int32[::1], uint16[::1], boolean[::1], float64)
def _distances(
    start: np.ndarray,
    successors: np.ndarray,
    depths: np.ndarray,
    is_goal: np.ndarray,
    action_cost: float,
) -> np.ndarray:
    """Value iteration. It needs no reversed graph, and these graphs are shallow."""
    distance = np.empty(len(is_goal))
    for state in range(len(is_goal)):
        distance[state] = 0.0 if is_goal[state] else np.inf
    changed = True
    while changed:
        changed = False
        for state in range(len(is_goal) - 1, -1, -1):
            best = distance[state]
            for jump in range(start[state], start[state + 1]):
                best = min(best, 1 + action_cost * depths[jump] + distance[successors[jump]])
            changed |= best < distance[state]
            distance[state] = best
    return distance
