"""What the network reads: states as graphs, and their candidates as changes or as graphs too.

The fields are NumPy arrays, or tensors of the same shapes. Objects, changes and candidates that
the network cannot tell apart share one row.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.merging import Classes
from lightning_sketch.width.differences import Differences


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


class Deltas(NamedTuple):
    """One state, for the `delta` scorer."""

    graph: Graph
    changes: Changes
    differences: Differences  # of the candidates, in changes that are not yet merged
    change_rows: np.ndarray  # the row in `changes` of each of those
    classes: Classes  # of the candidates
    paths: np.ndarray  # [classes, path inputs]

    def candidates(self) -> Candidates:
        (start, members), rows = self.differences.lists(self.classes.first), self.classes.of
        lengths = start[1:] - start[:-1]
        return Candidates(
            np.array([len(rows)]), rows, self.paths, lengths, self.change_rows[members]
        )


class Pairs(NamedTuple):
    """Each object's row in a state's graph, with its row in a candidate's."""

    before: Any  # [pairs]
    after: Any  # [pairs]
    copies: Any  # [pairs]: how many objects each stands for
    sizes: Any  # [candidates]: pairs of each


class Successor(NamedTuple):
    """One or more candidates as whole states."""

    graph: Graph
    pairs: Pairs


class WholeStates(NamedTuple):
    """One state, for the `per_state` scorer."""

    graph: Graph
    rows: np.ndarray  # [candidates]: the place of each among the distinct `successors`
    successors: list[Successor]


class DeltaBatch(NamedTuple):
    graph: Graph
    changes: Changes
    candidates: Candidates


Observation = Deltas | WholeStates
Batch = DeltaBatch | list[WholeStates]  # several states, as the network takes them
Part = TypeVar("Part", Graph, Changes, Candidates, Pairs)


def stack_graphs(graphs: Sequence[Graph], slots: int) -> Graph:
    objects = [len(graph.x) for graph in graphs]
    return _stack(graphs, senders=[count * slots for count in objects], arguments=objects)


def stack(observations: Sequence[Any], layout: Layout) -> Batch:
    if layout.model.scorer == "per_state":
        return list(observations)
    graphs, changes, *_, paths = zip(*observations, strict=True)
    parts = [observation.candidates() for observation in observations]
    return DeltaBatch(
        stack_graphs(graphs, layout.slots),
        _stack(changes, objects=[len(graph.x) for graph in graphs]),
        _stack(parts, rows=[*map(len, paths)], members=[len(part.kinds) for part in changes]),
    )


def in_chunks(batch: Sequence[WholeStates], most: int) -> Iterator[Successor]:
    """The successors, in chunks of about `most` objects. The first begins with the states."""
    graphs, parts = [observation.graph for observation in batch], list[Pairs]()
    *starts, objects = np.cumsum([0, *(len(graph.x) for graph in graphs)]).tolist()
    for start, observation in zip(starts, batch, strict=True):
        for graph, pairs in observation.successors:
            if parts and objects >= most:
                yield Successor(stack_graphs(graphs, 1), _stack(parts))
                graphs, parts, objects = [], [], 0
            graphs.append(graph)
            parts.append(pairs._replace(before=pairs.before + start, after=pairs.after + objects))
            objects += len(graph.x)
    yield Successor(stack_graphs(graphs, 1), _stack(parts))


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
