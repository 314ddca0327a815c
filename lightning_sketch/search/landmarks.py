"""Finding landmarks: literals that hold at some point of every plan.

Each literal gets a *label*, the set of those that must have held by the time that it does (Zhu and
Givan, 2003). An operator passes on its preconditions' labels and its own effects, and a literal
keeps what all its achievers agree on. The goals' labels are the landmarks. Every landmark is in any
relaxed plan, so labels are taken over the literals of one, which keeps them short.
"""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NONE,
    Bools,
    Ints,
    Lists,
    Matrix,
    fill,
    grouped,
    owners,
    span,
    taken,
)
from lightning_sketch.kernels.bits import insert, literal_mask, unpacked, words_for
from lightning_sketch.kernels.borrow import borrow
from lightning_sketch.kernels.compiling import in_place, inline
from lightning_sketch.runtime.clock import alarm, check_time
from lightning_sketch.search.task import SearchTask
from lightning_sketch.tasks.grounding import EMPTY
from lightning_sketch.tasks.relaxation import RelaxedTask, make_relaxer, relax_state

MOST_BITS = 1 << 29  # in all the labels together, which is 64 MB


class LandmarkGraph(NamedTuple):
    literals: Ints  # the landmarks, sorted, with the goals among them
    # Per landmark: the places of those that need it to hold just before they first do. The
    # literature calls this order greedy-necessary.
    needed_by: Lists


class _Labelling(NamedTuple):
    relaxed: RelaxedTask
    place: Ints  # [literals]: in a label, or NONE
    labels: Matrix  # [literals, words]; full until the literal is reached
    is_reached: Bools  # [literals]
    changed_in: Ints  # [literals]: the last sweep that changed it
    offered: Ints  # scratch for one label


def find_landmarks(task: SearchTask) -> LandmarkGraph:
    """A task with variables has only its goals, as a comparison has no achievers to agree."""
    relaxed = task.relaxed
    if len(task.start_values) or not len(task.goals):
        return _just_the_goals(task)
    relaxer = make_relaxer(relaxed, EMPTY)
    if not relax_state(relaxer, unpacked(task.start), task.goals):
        return _just_the_goals(task)
    literals = len(relaxer.cost)
    candidates = relaxer.plan_literals[: relaxer.counts["literals"].item()].astype(np.int64)
    candidates = candidates[candidates >> 1 < task.atoms][: MOST_BITS // literals]

    holds = literal_mask(np.isin(np.arange(literals // 2), unpacked(task.start)))
    place = np.full(literals, NONE)
    place[candidates] = np.arange(len(candidates))
    labels = np.full((literals, words_for(len(candidates))), -1)
    labels[holds] = 0
    changed_in = np.zeros(literals, np.int64)
    _label(_Labelling(relaxed, place, labels, holds.copy(), changed_in, labels[0].copy()), alarm())
    check_time()

    found = candidates[unpacked(np.bitwise_or.reduce(labels[task.goals]))]
    found = found[~holds[found]]
    needed, needing = _shared_preconditions(task, found, place, labels)
    landmarks = np.unique(np.concatenate([task.goals, found, needed]))
    needed_by = grouped(
        landmarks.searchsorted(needed), landmarks.searchsorted(needing), len(landmarks)
    )
    return LandmarkGraph(landmarks, needed_by)


def _just_the_goals(task: SearchTask) -> LandmarkGraph:
    return LandmarkGraph(task.goals, grouped(EMPTY, EMPTY, len(task.goals)))


def _shared_preconditions(
    task: SearchTask, landmarks: np.ndarray, place: np.ndarray, labels: Matrix
) -> tuple[np.ndarray, np.ndarray]:
    """Pair each precondition that all of a landmark's first achievers have with that landmark."""
    achievers = taken(task.achievers, landmarks)
    landmark_of = landmarks[owners(achievers)]  # [achievers]
    preconditions = taken(task.relaxed.preconditions, achievers.items)
    achiever_of = owners(preconditions)

    # An achiever cannot be the first if the landmark is in the label of one of its preconditions.
    bit = place[landmark_of[achiever_of]]
    is_after = labels[preconditions.items, bit >> 6] >> (bit & 63) & 1 == 1
    is_first = np.bincount(achiever_of[is_after], minlength=len(landmark_of)) == 0
    first_achievers = np.bincount(landmark_of[is_first], minlength=len(place))

    pairs = landmark_of[achiever_of] * len(place) + preconditions.items
    pairs, counts = np.unique(pairs[is_first[achiever_of]], return_counts=True)
    needing, needed = np.divmod(pairs, len(place))
    is_shared = counts == first_achievers[needing]
    return needed[is_shared], needing[is_shared]


@in_place
def _label(labelling: _Labelling, alarm: Ints) -> None:
    """Sweep to and fro over the operators, until no label changes."""
    labelling = borrow(labelling)
    operators = len(labelling.relaxed.at_start)
    sweep = 0
    has_changed = True
    while has_changed and not alarm[0]:
        sweep += 1
        has_changed = False
        for turn in range(operators):
            operator = turn if sweep & 1 else operators - 1 - turn
            if _has_news(labelling, operator, sweep):
                has_changed |= _pass_on(labelling, operator, sweep)


@inline
def _has_news(labelling: _Labelling, operator: int, sweep: int) -> bool:
    """Tell whether its preconditions are reached, and one may have changed since its last turn."""
    preconditions = labelling.relaxed.preconditions
    has_news = sweep == 1
    for i in span(preconditions, operator):
        if not labelling.is_reached[preconditions.items[i]]:
            return False
        has_news |= labelling.changed_in[preconditions.items[i]] >= sweep - 1
    return has_news


@inline
def _pass_on(labelling: _Labelling, operator: int, sweep: int) -> bool:
    """Narrow the labels of the operator's effects, and tell whether any has changed."""
    preconditions = labelling.relaxed.preconditions
    effects = labelling.relaxed.effects
    offered = labelling.offered
    fill(offered, 0)
    for i in span(preconditions, operator):
        label = labelling.labels[preconditions.items[i]]
        for word in range(len(offered)):
            offered[word] |= label[word]
    for i in span(effects, operator):
        if labelling.place[effects.items[i]] != NONE:
            insert(offered, labelling.place[effects.items[i]])

    has_changed = False
    for i in span(effects, operator):
        label = labelling.labels[effects.items[i]]
        lost = 0
        for word in range(len(offered)):
            lost |= label[word] & ~offered[word]
            label[word] &= offered[word]
        if lost:  # as always at first, since `words_for` leaves a spare bit
            labelling.is_reached[effects.items[i]] = True
            labelling.changed_in[effects.items[i]] = sweep
            has_changed = True
    return has_changed
