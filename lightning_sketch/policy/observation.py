"""What the network reads: states as graphs, and their candidates as changes.

The fields are NumPy arrays, or tensors of the same shapes. Objects, changes and candidates that
the network cannot tell apart share one row.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np


class Graph(NamedTuple):
    """One or more states. Objects are numbered through all of them."""

    x: Any  # [objects, inputs]: types, nullary and unary atoms, and marks
    copies: Any  # [objects]: how many of the task's objects each row stands for
    sizes: Any  # [states]: objects in each
    senders: Any  # [edges]: sender * slots + slot, grouped by receiver; slot 0 is a self-loop
    degrees: Any  # [objects]: edges that each receives
    relations: Any  # [joint atoms]
    arguments: Any  # [joint atoms, max arity], padded with any object


class Candidates(NamedTuple):
    """N_k of each state of a `Graph`. A change is an atom that some candidate flips."""

    counts: Any  # [states]: candidates of each
    rows: Any  # [candidates]: the row of each, in the next two
    paths: Any  # [rows, path inputs]
    lengths: Any  # [rows]: changes in each
    members: Any  # [sum of lengths]: the changes of each row in turn
    # Empty for a flat tree, the only kind that torch reads. Otherwise [rows]: an earlier row whose
    # changes it has too, or -1; and a member ~c takes the change c away from those.
    bases: Any
    kinds: Any  # [changes]
    objects: Any  # [changes, max arity], padded with any object of the same state
    towards: Any  # [changes, 2] from `connectivity.connect`, or [changes, 0] without it
    tag_counts: Any  # [changes]
    tags: Any  # [sum of tag_counts]


class Observation(NamedTuple):
    graph: Graph
    candidates: Candidates
    # For the per_state scorer, per state: gives the graphs of its candidates, a chunk at a time.
    chunks: list[Callable[[], Iterator[Graph]]]


Part = TypeVar("Part", Graph, Candidates)


def stack_graphs(graphs: Sequence[Graph], slots: int) -> Graph:
    objects = np.array([len(graph.x) for graph in graphs])
    return _stack(graphs, senders=objects * slots, arguments=objects)


def stack(observations: Sequence[Observation], slots: int) -> Observation:
    graphs, parts, chunks = zip(*observations, strict=True)
    candidates = _stack(
        parts,
        rows=np.array([len(part.lengths) for part in parts]),
        members=np.array([len(part.kinds) for part in parts]),
        objects=np.array([len(graph.x) for graph in graphs]),
    )
    return Observation(stack_graphs(graphs, slots), candidates, sum(chunks, []))


def _stack(parts: Sequence[Part], **counts: np.ndarray) -> Part:
    """Concatenate each field. One in `counts` numbers things of which each part has so many."""
    fields = {}
    for name, arrays in zip(parts[0]._fields, zip(*parts, strict=True), strict=True):
        fields[name] = np.concatenate(arrays)
        if name in counts:
            shifts = (counts[name].cumsum() - counts[name]).repeat([len(x) for x in arrays])
            fields[name].T[:] += shifts
    return type(parts[0])(**fields)
