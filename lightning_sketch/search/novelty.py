"""The IW(k) kernel. Its plain twin is `iw` in tests/reference.py."""

from typing import Any, NamedTuple

import numpy as np
from numba import int32, int64, types
from numba.cpython.unsafe import numbers

from lightning_sketch.search.kernel import flip, has, inline, kernel, scramble
from lightning_sketch.search.task import TRUE


class Tables(NamedTuple):
    """Ground actions as the kernel reads them."""

    positive: np.ndarray  # these four are the `Effects`
    negative: np.ndarray
    add: np.ndarray
    delete: np.ndarray
    atom_features: np.ndarray  # [atoms, *]: what IW(1) marks as seen; plainly, the atom itself
    action_features: np.ndarray  # [actions, *]: the features of the add effects
    watch_start: np.ndarray  # [atoms + 1]: where each atom's actions start in `watchers`
    watchers: np.ndarray  # [actions]: each is listed under its least used precondition
    feature_count: int


class Nodes(NamedTuple):
    """A search tree in breadth-first order. Node 0 is the root."""

    parent: np.ndarray
    action: np.ndarray
    depth: np.ndarray
    start: np.ndarray  # node i differs from the root by changes[start[i] : start[i + 1]]
    changes: np.ndarray  # 2 * atom + 1 if it was added, 2 * atom if it was deleted


TABLES = types.NamedTuple([int32[:, ::1]] * 6 + [int64[::1]] * 2 + [int64], Tables)
NODES = types.NamedUniTuple(int64[::1], 5, Nodes)
OUT_OF_NODES, OUT_OF_CHANGES = -1, -2
APPLICABLE = -1
trailing_zeros: Any = numbers.trailing_zeros


@inline
def _blocker(positive: np.ndarray, negative: np.ndarray, action: int, bits: np.ndarray) -> int:
    """A precondition that is false, or TRUE if a negative one fails, or else APPLICABLE."""
    for i in range(positive.shape[1]):
        if not has(bits, positive[action, i]):
            return positive[action, i]
    for i in range(negative.shape[1]):
        if has(bits, negative[action, i]):
            return TRUE
    return APPLICABLE


@inline
def _all_seen(features: np.ndarray, action: int, seen: np.ndarray) -> bool:
    result = True
    for i in range(features.shape[1]):
        result &= seen[features[action, i]]
    return result


@inline
def _mark_pairs(pairs: np.ndarray, atom: int, bits: np.ndarray) -> bool:
    """Record `atom` beside every true atom, and tell whether any of these pairs is new."""
    novel = False
    for word in range(len(bits)):
        new = bits[word] & ~pairs[atom, word]
        pairs[atom, word] |= new
        while new:
            novel = True
            pairs[64 * word + trailing_zeros(new), atom >> 6] |= 1 << (atom & 63)
            new &= new - 1
    return novel


@inline
def _is_repeat(
    siblings: np.ndarray, start: np.ndarray, changes: np.ndarray, node: int, bits: np.ndarray
) -> bool:
    """Tell whether a sibling of `node`, whose state is `bits`, equals it. If not, record it."""
    slot = 0
    for i in range(start[node], start[node + 1]):
        slot += scramble(changes[i])
    slot &= len(siblings) - 1
    repeat = False
    while siblings[slot] and not repeat:
        other = siblings[slot]
        repeat = start[other + 1] - start[other] == start[node + 1] - start[node]
        for i in range(start[other], start[other + 1]):
            repeat &= has(bits, changes[i] >> 1) == (changes[i] & 1)
        slot = (slot + 1) & (len(siblings) - 1)
    if not repeat:
        siblings[slot] = node
    return repeat


@kernel(TABLES, int64[::1], int64, NODES)
def grow_tree(tables: Tables, root: np.ndarray, width: int, nodes: Nodes) -> int:
    """Run IW(width) from `root` to completion. Return the node count, or what ran out."""
    positive, negative, add, delete, atom_features, features, watch_start, watchers, _ = tables
    parent, via, depth, start, changes = nodes
    words = (len(atom_features) + 63) // 64
    bits = np.zeros(words, np.int64)  # the state of the node at hand
    seen = np.zeros(tables.feature_count, np.bool_)
    exhausted = np.zeros(len(atom_features), np.bool_)  # every action under the atom is spent
    pairs = np.zeros((len(atom_features) if width == 2 else 0, words), np.int64)
    live = np.empty(len(add), np.int64)  # actions watched by the root's atoms, sorted
    ready = np.empty(len(add), np.int64)  # actions applicable in the node at hand, sorted
    flipped = np.empty(add.shape[1] + delete.shape[1], np.int64)

    live_count = 0
    for i in range(-1, len(root)):
        atom = root[i] if i >= 0 else TRUE
        flip(bits, atom)
        for j in range(atom_features.shape[1]):
            seen[atom_features[atom, j]] = True
        if width == 2:
            _mark_pairs(pairs, atom, bits)
        for j in range(watch_start[atom], watch_start[atom + 1]):
            live[live_count] = watchers[j]
            live_count += 1
    live[:live_count].sort()
    blockers = np.full(live_count, TRUE)  # what each lacked last time; it mostly still does
    root_bits = bits.copy()
    slots = 2
    while slots <= 2 * live_count:
        slots *= 2
    siblings = np.zeros(slots, np.int64)

    parent[0], via[0], depth[0], start[0], start[1] = -1, -1, 0, 0, 0
    node, count = 0, 1
    while node < count and (width > 0 or node == 0):
        for i in range(start[node], start[node + 1]):
            flip(bits, changes[i] >> 1)
        # IW(1) never needs an action again once it has seen all that the action adds.
        spent = width == 1 and node > 0
        ready_count, kept = 0, 0
        for i in range(live_count):
            action, blocker = live[i], blockers[i]
            if has(bits, blocker):
                if spent and _all_seen(features, action, seen):
                    continue
                blocker = _blocker(positive, negative, action, bits)
                if blocker == APPLICABLE:
                    ready[ready_count], blocker = action, TRUE
                    ready_count += 1
            live[kept], blockers[kept] = action, blocker
            kept += 1
        live_count = kept
        for i in range(start[node], start[node + 1]):
            atom = changes[i] >> 1
            if changes[i] & 1 and not exhausted[atom]:
                exhausted[atom] = spent
                for j in range(watch_start[atom], watch_start[atom + 1]):
                    action = watchers[j]
                    if spent and _all_seen(features, action, seen):
                        continue
                    exhausted[atom] = False
                    if _blocker(positive, negative, action, bits) == APPLICABLE:
                        place = ready_count
                        while place > 0 and ready[place - 1] > action:
                            ready[place] = ready[place - 1]
                            place -= 1
                        ready[place] = action
                        ready_count += 1

        for i in range(ready_count):
            action = ready[i]
            if spent and _all_seen(features, action, seen):
                continue
            flips = 0
            for j in range(delete.shape[1]):
                if has(bits, delete[action, j]):
                    flip(bits, delete[action, j])
                    flipped[flips] = delete[action, j]
                    flips += 1
            deletes = flips
            for j in range(add.shape[1]):
                if not has(bits, add[action, j]):
                    flip(bits, add[action, j])
                    flipped[flips] = add[action, j]
                    flips += 1

            keep = spent or (node == 0 and flips > 0)
            if width == 2:
                for j in range(deletes, flips):
                    keep |= _mark_pairs(pairs, flipped[j], bits)
            if keep:
                if count >= len(parent):
                    return OUT_OF_NODES
                end = start[count]
                if end + start[node + 1] - start[node] + flips > len(changes):
                    return OUT_OF_CHANGES
                for j in range(start[node], start[node + 1]):
                    changes[end] = changes[j]
                    end += has(bits, changes[j] >> 1) == (changes[j] & 1)
                for j in range(flips):
                    changes[end] = 2 * flipped[j] + (j >= deletes)
                    end += has(root_bits, flipped[j]) != (j >= deletes)
                parent[count], via[count], depth[count] = node, action, depth[node] + 1
                start[count + 1] = end
                for j in range(features.shape[1]):
                    seen[features[action, j]] = True
                # A novel state is a new one, so only depth 1 can repeat itself.
                if node > 0 or not _is_repeat(siblings, start, changes, count, bits):
                    count += 1
            for j in range(flips):
                flip(bits, flipped[j])

        for i in range(start[node], start[node + 1]):
            flip(bits, changes[i] >> 1)
        node += 1
    return count
