"""A ground task as the searches read it, with only the atoms that can change and that matter."""

from typing import NamedTuple

import numpy as np

from lightning_sketch.kernels.arrays import (
    NO_LISTS,
    Bools,
    Doubles,
    Ints,
    Ints32,
    Lists,
    grouped,
    owners,
    taken,
    translated,
)
from lightning_sketch.kernels.bits import packed, unpacked
from lightning_sketch.kernels.compiling import kernel
from lightning_sketch.search.negation import with_negations
from lightning_sketch.tasks.facts import State, renumber
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.relaxation import RelaxedTask, make_relaxed_task
from lightning_sketch.tasks.repetition import repeating_actions
from lightning_sketch.tasks.successors import Transitions, make_transitions, watchers_of
from lightning_sketch.tasks.task import Task


class SearchTask(NamedTuple):
    """No search changes these tables, so any number can share them. Atoms are numbered anew."""

    transitions: Transitions
    watchers: Lists
    achievers: Lists  # per literal: the actions and conditional effects that achieve it
    action_of: Ints32  # the action of each of those operators
    relaxed: RelaxedTask  # whose first operators are the grounding's
    atoms: int  # the relaxation may have further ones
    start: Ints  # as bits, with room for those too
    start_values: Doubles  # [variables]. Here they are no atoms.
    goals: Ints
    is_goal: Bools  # [literals]
    repeats: Bools  # [actions]: whether it can be taken many times as one step. It may be empty.
    predicates: Ints  # [atoms]
    dead_pairs: Lists = NO_LISTS  # per atom: those beside which it is a dead end, once known

    @property
    def grounding(self) -> Grounding:
        return self.transitions.grounding

    def weighted(self, weights: np.ndarray) -> "SearchTask":
        """Let the relaxation count each action by a whole weight of at least 1."""
        return self._replace(relaxed=self.relaxed.weighted(weights[self.action_of]))

    def pruned(self, grounding: Grounding, dead_pairs: Lists) -> "SearchTask":
        """Return the task of a part of its own grounding. The atoms are numbered anew."""
        true = np.isin(np.arange(self.atoms), unpacked(self.start))
        tables, new_number = _tables(
            grounding, self.predicates, true, self.start_values, self.goals
        )
        if not len(dead_pairs.items):
            return tables
        kept = taken(dead_pairs, np.flatnonzero(new_number >= 0))
        return tables._replace(dead_pairs=translated(kept, new_number))


def make_search_task(task: Task, whole: Grounding, start: State, goals: np.ndarray) -> SearchTask:
    """The actions of `whole` keep their numbers."""
    tables, _ = _tables(
        whole, task.atoms[:, 0], task.truth(start), task.facts.values_in(start), goals
    )
    return tables


def _tables(
    whole: Grounding, predicates: np.ndarray, true: Bools, start_values: Doubles, goals: np.ndarray
) -> tuple[SearchTask, np.ndarray]:
    """Return the tables, and each atom's new number or -1."""
    matters = _atoms_that_matter(whole, true, goals)
    atoms = int(matters.sum())
    new_number = np.where(matters, matters.cumsum() - 1, -1)
    grounding = whole._replace(
        preconditions=_renumbered(whole.preconditions, new_number),
        effects=_renumbered(whole.effects, new_number),
        numbers=whole.numbers.renumbered(new_number),
    )
    goals = np.unique(renumber(goals, new_number))

    predicates = predicates[matters]
    preconditions, effects, relaxed_atoms = with_negations(grounding, goals, predicates)
    action_of = grounding.action_of().astype(np.int32)
    before_rules = slice(grounding.effects.start[len(action_of)])
    achieved = grounding.effects.items[before_rules]
    tables = SearchTask(
        transitions=make_transitions(grounding, atoms),
        watchers=watchers_of(grounding, atoms),
        achievers=grouped(achieved, owners(grounding.effects)[before_rules], 2 * relaxed_atoms),
        action_of=action_of,
        relaxed=make_relaxed_task(grounding, preconditions, effects, relaxed_atoms),
        atoms=atoms,
        start=packed(np.flatnonzero(true[matters]), relaxed_atoms),
        start_values=start_values,
        goals=goals,
        is_goal=np.isin(np.arange(2 * atoms), goals),
        repeats=repeating_actions(grounding, atoms),
        predicates=predicates,
    )
    return tables, new_number


def _atoms_that_matter(whole: Grounding, true: Bools, goals: np.ndarray) -> Bools:
    needs_false, needs_true = _marked(whole.preconditions.items, len(true))
    is_deleted, is_added = _marked(whole.effects.items, len(true))
    changes = is_deleted | is_added
    changes[whole.numbers.atoms()] = True
    matters = (needs_false | needs_true) & changes
    # A precondition that fails at the start must stay, even if nothing changes it.
    matters |= np.where(true, needs_false, needs_true)
    matters[goals >> 1] = True
    matters[whole.heads()] = True
    return matters


def _marked(literals: np.ndarray, atoms: int) -> np.ndarray:
    """Return [2, atoms]: whether each atom is among the negative literals, and the positive."""
    marked = np.zeros(2 * atoms, bool)
    marked[literals] = True
    return marked.reshape(atoms, 2).T


@kernel
def _renumbered(lists: Lists, new_number: Ints) -> Lists:
    """Give the literals their atoms' new numbers, and drop those whose new number is -1."""
    start = np.zeros(len(lists.start), np.int64)
    items = np.empty(len(lists.items), np.int32)
    end = 0
    for operator in range(len(start) - 1):
        for i in range(lists.start[operator], lists.start[operator + 1]):
            atom = new_number[lists.items[i] >> 1]
            if atom >= 0:
                items[end] = 2 * atom + (lists.items[i] & 1)
                end += 1
        start[operator + 1] = end
    return Lists(start, items[:end])
