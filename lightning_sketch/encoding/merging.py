"""Merging what the network cannot tell apart, so that it is computed once.

A GNN that aggregates by maximum gives two objects the same embedding if as many rounds of colour
refinement, over sets, give them the same colour. A thousand cars waiting for a ferry are then a
few rows. Changes and candidates with the same inputs merge in turn. Classes are told apart by
64-bit hashes.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import NONE, FloatMatrix, Ints, Ints32, Lists, Matrix
from lightning_sketch.kernels.compiling import helper, inline, kernel
from lightning_sketch.kernels.rows import scramble, slots_for

FLOAT_STEPS = 2.0**40  # to the unit, when a float32 is hashed as an integer


class Classes(NamedTuple):
    """This is a partition of items. Its classes are numbered in the order of their first items."""

    of: Ints  # [items]
    first: Ints  # [classes]


def singletons(count: int) -> Classes:
    return Classes(np.arange(count), np.arange(count))


@helper
def classes_by(hashes: Ints) -> Classes:
    """Put the items that have the same hash in a class."""
    table = np.full(slots_for(len(hashes)), NONE, np.int32)
    of = np.empty(len(hashes), np.int64)
    first = np.empty(len(hashes), np.int64)
    count = 0
    for item in range(len(hashes)):
        slot = hashes[item] & (len(table) - 1)
        while table[slot] != NONE and hashes[first[table[slot]]] != hashes[item]:
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] == NONE:
            table[slot] = count
            first[count] = item
            count += 1
        of[item] = table[slot]
    return Classes(of, first[:count])


@helper
def first_colours(features: Matrix) -> Ints:
    """Hash each object's features."""
    hashes = np.zeros(len(features), np.int64)
    for item in range(len(features)):
        for word in range(features.shape[1]):
            hashes[item] = scramble(hashes[item] + features[item, word])
    return hashes


@inline
def _append_new(
    edges: Lists, item: int, renamed: Ints32, met_by: Ints32, messages: Ints32, end: int
) -> int:
    """Append the messages of an item's edges that it has not met yet, and return the new end."""
    for i in range(edges.start[item], edges.start[item + 1]):
        message = renamed[edges.items[i]]
        if met_by[message] != item:
            met_by[message] = item
            messages[end] = message
            end += 1
    return end


@helper
def inboxes(static: Lists, edges: Lists, slots: int, classes: Classes, receivers: Ints) -> Lists:
    """List the distinct messages that each receiver gets, beginning with its self-loop's.

    A message is class * slots + slot: an edge, with its sender replaced by the sender's class.
    """
    renamed = np.empty(len(classes.of) * slots, np.int32)  # the message of each possible edge
    for item in range(len(classes.of)):
        for slot in range(slots):
            renamed[item * slots + slot] = classes.of[item] * slots + slot
    met_by = np.full(len(classes.first) * slots, NONE, np.int32)
    start = np.zeros(len(receivers) + 1, np.int64)
    messages = np.empty(len(receivers) + len(static.items) + len(edges.items), np.int32)
    end = 0
    for i in range(len(receivers)):
        item = receivers[i]
        messages[end] = renamed[item * slots]
        met_by[messages[end]] = item
        end = _append_new(static, item, renamed, met_by, messages, end + 1)
        end = _append_new(edges, item, renamed, met_by, messages, end)
        start[i + 1] = end
    return Lists(start, messages[:end])


@helper
def refined(received: Lists) -> Classes:
    """Do a round of colour refinement: those with equal inboxes are a class."""
    hashes = np.zeros(len(received.start) - 1, np.int64)
    for item in range(len(hashes)):
        for i in range(received.start[item], received.start[item + 1]):
            hashes[item] += scramble(received.items[i])
    return classes_by(hashes)


@helper
def numbers_below(count: int) -> Ints:
    """Do what `np.arange` does, which is slow to compile."""
    numbers = np.empty(count, np.int64)
    for i in range(count):
        numbers[i] = i
    return numbers


@kernel
def colour(features: Matrix, static: Lists, edges: Lists, slots: int, rounds: int) -> Classes:
    """Return the classes of objects that so many rounds of colour refinement leave."""
    objects = numbers_below(len(features))
    classes = classes_by(first_colours(features))
    for _ in range(rounds):
        before = len(classes.first)
        classes = refined(inboxes(static, edges, slots, classes, objects))
        if len(classes.first) == before or len(classes.first) == len(objects):
            break
    return classes


@kernel
def merged_edges(static: Lists, edges: Lists, slots: int, classes: Classes) -> Lists:
    """List the edges that each class receives, in the graph whose nodes are the classes."""
    return inboxes(static, edges, slots, classes, classes.first)


@kernel
def merged_changes(
    kinds: Ints, objects: Matrix, floats: FloatMatrix, tags: Lists, object_class: Ints
) -> tuple[Classes, Ints, Matrix, Ints, Ints]:
    """Return the changes' classes and hashes, and each class's arguments, tag count and tags."""
    arity = objects.shape[1]
    hashes = np.empty(len(kinds), np.int64)
    for i in range(len(hashes)):
        total = scramble(kinds[i])
        for item in objects[i]:
            total = scramble(total + (object_class[item] if item >= 0 else 0))
        for j in range(floats.shape[1]):
            total = scramble(total + int(floats[i, j] * FLOAT_STEPS))
        for j in range(tags.start[i], tags.start[i + 1]):
            total = scramble(total + tags.items[j])
        hashes[i] = total
    classes = classes_by(hashes)

    arguments = np.empty((len(classes.first), arity), np.int64)
    tag_counts = np.empty(len(classes.first), np.int64)
    kept_tags = np.empty(len(tags.items), np.int64)
    end = 0
    for i in range(len(classes.first)):
        change = classes.first[i]
        for j in range(arity):
            arguments[i, j] = object_class[max(objects[change, j], 0)]
        tag_counts[i] = tags.start[change + 1] - tags.start[change]
        for j in range(tags.start[change], tags.start[change + 1]):
            kept_tags[end] = tags.items[j]
            end += 1
    return classes, hashes, arguments, tag_counts, kept_tags[:end]


@kernel
def merged_candidates(hashes: Ints, paths: FloatMatrix) -> Classes:
    """Return the candidates' classes. `hashes` sums each one's changes', and is overwritten."""
    for i in range(len(hashes)):
        for j in range(paths.shape[1]):
            hashes[i] = scramble(hashes[i] + int(paths[i, j] * FLOAT_STEPS))
    return classes_by(hashes)
