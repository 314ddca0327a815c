"""What the network reads: states as graphs, and their candidates as changes.

The fields are NumPy arrays, or tensors of the same shapes. Objects, changes and candidates that
the network cannot tell apart share one row.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lightning_sketch.encoding.merging import Classes
from lightning_sketch.width.tree import Differences


class Graph(NamedTuple):
    """One or more states. Objects are numbered through all of them."""

    x: Any  # [objects, inputs]: types, nullary and unary atoms, and marks
    copies: Any  # [objects]: how many of the task's objects each row stands for
    sizes: Any  # [states]: objects in each
    senders: Any  # [edges]: sender * slots + slot, grouped by receiver; slot 0 is a self-loop
    degrees: Any  # [objects]: edges that each receives
    relations: Any  # [joint atoms]
    arguments: Any  # [joint atoms, max arity], padded with any object


class Changes(NamedTuple):
    """The atoms that some candidate flips."""

    kinds: Any  # [changes]
    objects: Any  # [changes, max arity], padded with any object of the same state
    towards: Any  # [changes, 2] from `connectivity.connect`, or [changes, 0] without it
    tag_counts: Any  # [changes]
    tags: Any  # [sum of tag_counts]


class Candidates(NamedTuple):
    """N_k of each state of a `Graph`."""

    counts: Any  # [states]: candidates of each
    rows: Any  # [candidates]: the row of each, in the next two
    paths: Any  # [rows, path inputs]
    lengths: Any  # [rows]: changes in each
    members: Any  # [sum of lengths]: the changes of each row in turn


Chunks = Callable[[], Iterator[Graph]]  # for the per_state scorer: the candidates' own graphs


class Observation(NamedTuple):
    """One state."""

    graph: Graph
    changes: Changes
    differences: Differences  # of the candidates, in changes that are not yet merged
    change_rows: np.ndarray  # the row in `changes` of each of those
    classes: Classes  # of the candidates
    paths: np.ndarray  # [classes, path inputs]
    chunks: Chunks

    def candidates(self) -> Candidates:
        (start, members), rows = self.differences.lists(self.classes.first), self.classes.of
        lengths = start[1:] - start[:-1]
        return Candidates(
            np.array([len(rows)]), rows, self.paths, lengths, self.change_rows[members]
        )


class Batch(NamedTuple):
    """Several states, as torch reads them."""

    graph: Graph
    changes: Changes
    candidates: Candidates
    chunks: list[Chunks]


Part = TypeVar("Part", Graph, Changes, Candidates)


def stack_graphs(graphs: Sequence[Graph], slots: int) -> Graph:
    objects = [len(graph.x) for graph in graphs]
    return _stack(graphs, senders=[count * slots for count in objects], arguments=objects)


def stack(observations: Sequence[Observation], slots: int) -> Batch:
    graphs, changes, *_, paths, chunks = zip(*observations, strict=True)
    parts = [observation.candidates() for observation in observations]
    return Batch(
        stack_graphs(graphs, slots),
        _stack(changes, objects=[len(graph.x) for graph in graphs]),
        _stack(parts, rows=[*map(len, paths)], members=[len(part.kinds) for part in changes]),
        list(chunks),
    )


def _stack(parts: Sequence[Part], **counts: Any) -> Part:
    """Concatenate each field. One in `counts` numbers things of which each part has so many.

    torch-geometric's `Batch` does this too, but takes 38 times as long on a batch of Logistics.
    """
    fields = {}
    for name, arrays in zip(parts[0]._fields, zip(*parts, strict=True), strict=True):
        fields[name] = np.concatenate(arrays)
        if name in counts:
            sizes = np.array(counts[name])
            fields[name].T[:] += (sizes.cumsum() - sizes).repeat([len(x) for x in arrays])
    return type(parts[0])(**fields)
