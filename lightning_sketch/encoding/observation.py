"""What the built-in network reads: states as graphs, with their candidates as changes or graphs.

The fields are NumPy arrays, or tensors of the same shapes. In the merged form, the objects,
changes and candidates that the network cannot tell apart share one row.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lightning_sketch.encoding.merging import Classes
from lightning_sketch.kernels.arrays import Lists
from lightning_sketch.width.differences import Differences


class Form(Enum):
    """A state with its candidates is given to what scores them in one of these forms."""

    MERGED = auto()  # an `Observation` in which what is alike shares a row
    WHOLE = auto()  # an `Observation` with a row for everything
    HETERO = auto()  # the `HeteroData` of hetero.py, for a network of one's own
    TREE = auto()  # the IW tree itself, for a function


class Graph(NamedTuple):
    """A graph holds one or more states. Objects are numbered through all of them."""

    x: Any  # [objects, inputs]: types, nullary and unary atoms, marks, and values
    copies: Any  # [objects]: how many of the task's objects each row stands for
    sizes: Any  # [states]: objects in each
    senders: Any  # [edges]: sender * slots + slot, grouped by receiver; slot 0 is a self-loop
    degrees: Any  # [objects]: edges that each receives
    relations: Any  # [joint atoms]
    arguments: Any  # [joint atoms, max arity], padded with any object


class Changes(NamedTuple):
    """The changes are the atoms that some candidate flips, and the numbers that it moves."""

    kinds: Any  # [changes]
    objects: Any  # [changes, max arity], padded with any object of the same state
    floats: Any  # [changes, layout.change_floats]: from connectivity.py, and of a number's change
    tag_counts: Any  # [changes]
    tags: Any  # [sum of tag_counts]


class UnmergedChanges(NamedTuple):
    """These are the changes of one tree, on their way to being `Changes`."""

    kinds: np.ndarray
    arguments: np.ndarray  # [changes, max arity], padded with -1
    floats: np.ndarray
    tags: Lists
    differences: Differences  # of the candidates, in these changes


class Candidates(NamedTuple):
    """These are the candidates N_k of each state of a `Graph`."""

    counts: Any  # [states]: candidates of each
    rows: Any  # [candidates]: the row of each, in the next two
    paths: Any  # [rows, path inputs]
    lengths: Any  # [rows]: changes in each
    members: Any  # [sum of lengths]: the changes of each row in turn


class Deltas(NamedTuple):
    """This is one state, as the `delta` scorer reads it."""

    graph: Graph
    changes: Changes
    differences: Differences  # of the candidates, in changes that are not yet merged
    change_rows: np.ndarray  # the row in `changes` of each of those
    classes: Classes  # of the candidates
    paths: np.ndarray  # [classes, path inputs]

    def candidates(self) -> Candidates:
        members = self.differences.lists(self.classes.first)
        return Candidates(
            counts=np.array([len(self.classes.of)]),
            rows=self.classes.of,
            paths=self.paths,
            lengths=members.start[1:] - members.start[:-1],
            members=self.change_rows[members.items],
        )


class Pairs(NamedTuple):
    """A pair is an object's row in a state's graph, with its row in a candidate's."""

    before: Any  # [pairs]
    after: Any  # [pairs]
    copies: Any  # [pairs]: how many objects each stands for
    sizes: Any  # [candidates]: pairs of each


class Successor(NamedTuple):
    """This holds one or more candidates as whole states."""

    graph: Graph
    pairs: Pairs


class WholeStates(NamedTuple):
    """This is one state, as the `per_state` scorer reads it."""

    graph: Graph
    rows: np.ndarray  # [candidates]: the place of each among the distinct `successors`
    successors: list[Successor]


class DeltaBatch(NamedTuple):
    """This is several states, as the `delta` scorer reads them."""

    graph: Graph
    changes: Changes
    candidates: Candidates


Observation = Deltas | WholeStates
Part = TypeVar("Part", Graph, Changes, Candidates, Pairs)


class Example(NamedTuple):
    """An example is a real state in each form that a network reads, to check the network on."""

    candidates: int
    merged: Observation
    whole: Observation
    hetero: Any


def stack_graphs(graphs: Sequence[Graph], slots: int) -> Graph:
    objects = [len(graph.x) for graph in graphs]
    return _stack(graphs, senders=[count * slots for count in objects], arguments=objects)


def stack_deltas(states: Sequence[Deltas], slots: int) -> DeltaBatch:
    objects = [len(state.graph.x) for state in states]
    changes = [len(state.changes.kinds) for state in states]
    rows = [len(state.paths) for state in states]
    return DeltaBatch(
        stack_graphs([state.graph for state in states], slots),
        _stack([state.changes for state in states], objects=objects),
        _stack([state.candidates() for state in states], rows=rows, members=changes),
    )


def in_chunks(batch: Sequence[WholeStates], most: int) -> Iterator[Successor]:
    """Give the successors in chunks of about `most` objects. The first begins with the states."""
    graphs = [state.graph for state in batch]
    parts: list[Pairs] = []
    *starts, objects = np.cumsum([0, *(len(graph.x) for graph in graphs)]).tolist()
    for start, state in zip(starts, batch, strict=True):
        for graph, pairs in state.successors:
            if parts and objects >= most:
                yield Successor(stack_graphs(graphs, slots=1), _stack(parts))
                graphs = []
                parts = []
                objects = 0
            graphs.append(graph)
            parts.append(pairs._replace(before=pairs.before + start, after=pairs.after + objects))
            objects += len(graph.x)
    yield Successor(stack_graphs(graphs, slots=1), _stack(parts))


def _stack(parts: Sequence[Part], **counts: list[int]) -> Part:
    """Concatenate each field. One in `counts` numbers things of which each part has so many.

    torch-geometric's `Batch` does this too, but takes 38 times as long on a batch of Logistics.
    """
    fields = {}
    for name, arrays in zip(parts[0]._fields, zip(*parts, strict=True), strict=True):
        fields[name] = np.concatenate(arrays)
        if name in counts:
            sizes = np.array(counts[name])
            shifts = (sizes.cumsum() - sizes).repeat([len(array) for array in arrays])
            fields[name].T[:] += shifts  # to each row, of a vector or a matrix
    return type(parts[0])(**fields)
