"""Merging what the network cannot tell apart, so that it is computed once.

A GNN that aggregates by maximum gives two objects the same embedding if as many rounds of colour
refinement, over sets, give them the same colour. A thousand cars waiting for a ferry are then a
few rows. Changes and candidates with the same inputs merge in turn. Classes are told apart by
64-bit hashes.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import FloatMatrix, Ints, Ints32, Lists, Matrix
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.kernels.rows import scramble, slots_for


class Classes(NamedTuple):
    of: Ints  # [items]: classes are numbered in the order of their first items
    first: Ints  # [classes]


@helper
def classes_by(hashes: Ints) -> Classes:
    table = np.full(slots_for(len(hashes)), -1, np.int32)
    of, first, count = np.empty(len(hashes), np.int64), np.empty(len(hashes), np.int64), 0
    for item in range(len(hashes)):
        slot = hashes[item] & (len(table) - 1)
        while table[slot] >= 0 and hashes[first[table[slot]]] != hashes[item]:
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            table[slot], first[count] = count, item
            count += 1
        of[item] = table[slot]
    return Classes(of, first[:count])


@helper
def first_colours(features: Matrix) -> Ints:
    hashes = np.zeros(len(features), np.int64)
    for item in range(len(features)):
        for word in range(features.shape[1]):
            hashes[item] = scramble(hashes[item] + features[item, word])
    return hashes


@helper
def _renamed_edges(classes: Ints, slots: int) -> Ints32:
    """[objects * slots]: each possible edge, with its sender replaced by the sender's class."""
    renamed = np.empty(len(classes) * slots, np.int32)
    for item in range(len(classes)):
        for slot in range(slots):
            renamed[item * slots + slot] = classes[item] * slots + slot
    return renamed


@inline
def _distinct_edges(
    edges: Lists, item: int, renamed: Ints32, met: Ints32, out: Ints, count: int
) -> int:
    """Append the renamed edges that `item` has not met yet, and return the new count."""
    for i in range(edges.start[item], edges.start[item + 1]):
        edge = renamed[edges.items[i]]
        if met[edge] != item:
            met[edge], out[count] = item, edge
            count += 1
    return count


@kernel
def colour(features: Matrix, static: Lists, edges: Lists, slots: int, rounds: int) -> Classes:
    hashes, distinct = first_colours(features), np.empty(len(features) * slots, np.int64)
    classes = classes_by(hashes)
    for _ in range(rounds):
        before, renamed = len(classes.first), _renamed_edges(classes.of, slots)
        met = np.full(before * slots, -1, np.int32)
        for item in range(len(features)):
            count = _distinct_edges(static, item, renamed, met, distinct, 0)
            total = scramble(classes.of[item] * slots)  # its self-loop
            for i in range(_distinct_edges(edges, item, renamed, met, distinct, count)):
                total += scramble(distinct[i])
            hashes[item] = total
        classes = classes_by(hashes)
        if len(classes.first) in (before, len(features)):
            break
    return classes


@kernel
def merged_edges(static: Lists, edges: Lists, slots: int, classes: Classes) -> tuple[Ints, Ints]:
    """Per class: the edges that it receives, and their number."""
    count, renamed = len(classes.first), _renamed_edges(classes.of, slots)
    degrees = np.empty(count, np.int64)
    senders = np.empty(count + len(static.items) + len(edges.items), np.int64)
    met, used = np.full(count * slots, -1, np.int32), 0
    for i in range(count):
        item, first = classes.first[i], used
        senders[used] = i * slots
        used = _distinct_edges(static, item, renamed, met, senders, used + 1)
        used = _distinct_edges(edges, item, renamed, met, senders, used)
        degrees[i] = used - first
    return senders[:used], degrees


@kernel
def merged_changes(
    rows: Matrix,
    literals: Ints,
    kinds: Ints,
    towards: FloatMatrix,
    tags: Lists,
    objects: Ints,
    arity: int,
) -> tuple[Classes, Ints, Matrix, Ints, Ints]:
    """The changes' classes and hashes; and per class, its arguments, tag count and tags."""
    hashes = np.empty(len(kinds), np.int64)
    for i in range(len(hashes)):
        row, total = rows[literals[i] >> 1], scramble(kinds[i])
        for j in range(1, 1 + arity):
            total = scramble(total + (objects[row[j]] if row[j] >= 0 else 0))
        for j in range(towards.shape[1]):
            total = scramble(total + int(towards[i, j]))
        for j in range(tags.start[i], tags.start[i + 1]):
            total = scramble(total + tags.items[j])
        hashes[i] = total
    classes = classes_by(hashes)
    arguments = np.empty((len(classes.first), arity), np.int64)
    sizes, items, used = np.empty(len(arguments), np.int64), np.empty(len(tags.items), np.int64), 0
    for i in range(len(arguments)):
        change = classes.first[i]
        for j in range(arity):
            arguments[i, j] = objects[max(rows[literals[change] >> 1, 1 + j], 0)]
        sizes[i] = tags.start[change + 1] - tags.start[change]
        for j in range(tags.start[change], tags.start[change + 1]):
            items[used] = tags.items[j]
            used += 1
    return classes, hashes, arguments, sizes, items[:used]


@kernel
def merged_candidates(hashes: Ints, paths: FloatMatrix) -> Classes:
    """`hashes` comes with the sum of each one's changes' hashes, and is overwritten."""
    for i in range(len(hashes)):
        for j in range(paths.shape[1]):
            hashes[i] = scramble(hashes[i] + int(paths[i, j] * 2.0**40))
    return classes_by(hashes)
