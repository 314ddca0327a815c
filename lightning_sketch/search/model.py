"""A ground task as the search reads it: only the atoms that can change and that matter."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    Bools,
    Ints,
    Ints32,
    Lists,
    grouped,
    owners,
    packed,
    trailing_zeros,
)
from lightning_sketch.kernels.compiling import inline, kernel
from lightning_sketch.search.negation import with_negations
from lightning_sketch.tasks.effects import (
    NOTHING,
    Rules,
    index_rules,
    lacking,
    room,
    take,
    watchers_of,
)
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relaxation import CHOSEN, WORK, Relaxed, make_relaxed
from lightning_sketch.tasks.task import State, Task


class Model(NamedTuple):
    grounding: Grounding
    rules: Rules
    watchers: Lists
    achievers: Lists  # per literal: the actions and conditional effects that set it
    row_actions: Ints32  # the action of each of those rows
    relaxed: Relaxed  # whose first rows are the grounding's
    init: Ints  # as bits
    goals: Ints
    is_goal: Bools  # [literals]
    atoms: int

    def weigh(self, weights: np.ndarray) -> None:
        self.relaxed.weigh(weights[self.row_actions])

    def scratch(self) -> tuple[Ints32, Ints, Ints]:
        """Room for the actions that apply, the literals that one flips, and the rows that fire."""
        return np.empty(len(self.grounding.actions) + 1, np.int32), *room(self.grounding, self.init)


def make_model(task: Task, whole: Grounding, state: State, goals: np.ndarray) -> Model:
    """From `state` to `goals`, by the actions of `whole`, which keep their numbers."""
    true = task.truth(state)
    needed, changed = np.zeros((2, len(true), 2), bool)
    needed.ravel()[whole.needs.items] = changed.ravel()[whole.sets.items] = True
    # A condition that fails at first must stay, even if nothing changes it.
    matters = (needed.any(1) & changed.any(1)) | np.where(true, needed[:, 0], needed[:, 1])
    matters[goals >> 1] = matters[whole.heads()] = True
    kept, atoms = np.flatnonzero(matters), int(matters.sum())
    number = np.where(matters, matters.cumsum() - 1, -1)
    needs, sets = (_renumbered(lists, number) for lists in (whole.needs, whole.sets))
    grounding = whole._replace(needs=needs, sets=sets)
    goals = np.unique(2 * number[goals >> 1] + (goals & 1))

    row_actions = grounding.row_actions().astype(np.int32)
    own = sets.start[len(row_actions)]
    relaxed_needs, relaxed_sets, relaxed_atoms = with_negations(
        grounding, goals, task.atoms[kept, 0]
    )
    return Model(
        grounding=grounding,
        rules=index_rules(grounding, atoms),
        watchers=watchers_of(grounding, atoms),
        achievers=grouped(sets.items[:own], owners(sets)[:own], 2 * relaxed_atoms),
        row_actions=row_actions,
        relaxed=make_relaxed(relaxed_needs, relaxed_sets, relaxed_atoms),
        init=packed(np.flatnonzero(true[kept]), relaxed_atoms),
        goals=goals,
        is_goal=np.isin(np.arange(2 * atoms), goals),
        atoms=atoms,
    )


@kernel
def _renumbered(lists: Lists, number: Ints) -> Lists:
    """The literals with their atoms' new numbers, without those whose number is -1."""
    start, items = np.zeros(len(lists.start), np.int64), np.empty(len(lists.items), np.int32)
    for row in range(len(start) - 1):
        end = start[row]
        for i in range(lists.start[row], lists.start[row + 1]):
            items[end] = 2 * number[lists.items[i] >> 1] + (lists.items[i] & 1)
            end += items[end] >= 0
        start[row + 1] = end
    return Lists(start, items[: start[-1]])


@inline
def list_ready(model: Model, bits: Ints, ready: Ints32) -> int:
    """Put the actions that apply into `ready`, and count them."""
    watchers, words, count = model.watchers, model.atoms // 64 + 1, 0
    for word in range(words):
        rest = bits[word] | (1 << (model.atoms & 63) if word == words - 1 else 0)
        while rest:
            atom = 64 * word + trailing_zeros(rest)
            rest &= rest - 1
            model.relaxed.counts[WORK] += 3 + 3 * (watchers.start[atom + 1] - watchers.start[atom])
            for i in range(watchers.start[atom], watchers.start[atom + 1]):
                ready[count] = watchers.items[i]
                count += lacking(model.grounding.needs, watchers.items[i], bits) == NOTHING
    return count


@inline
def take_action(model: Model, action: int, bits: Ints, flipped: Ints, fired: Ints) -> int:
    flips = take(model.grounding, model.rules, action, bits, flipped, fired)
    effects = model.grounding.effects
    model.relaxed.counts[WORK] += 30
    if len(effects):
        model.relaxed.counts[WORK] += 4 * (effects[action + 1] - effects[action]) + 40 * flips
    return flips


@inline
def is_preferred(model: Model, action: int, bits: Ints) -> bool:
    """Whether the action, or an effect of it that fires, is in the relaxed plan at hand."""
    pending, effects = model.relaxed.pending, model.grounding.effects
    found = pending[action, 0] == CHOSEN
    for row in range(effects[action], effects[action + 1]) if len(effects) else range(0, 0):
        found |= pending[row, 0] == CHOSEN and lacking(model.grounding.needs, row, bits) == NOTHING
    return found
