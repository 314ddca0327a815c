"""Choosing the objects over which a window is replanned: its own, and a few others of each kind."""

from itertools import permutations

import numpy as np

from lightning_sketch.kernels.arrays import Lists, distinct, grouped, taken
from lightning_sketch.tasks.facts import State
from lightning_sketch.tasks.task import Task

FULL_TIE = 4  # one atom ties two objects by at most 1 over this
STRANGERS = 1 / 16  # the weight of all the objects together for a choice without any tie


class Neighbours:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.kinds = _kinds(task)
        self.most_of_a_kind = int(np.bincount(self.kinds).max(initial=0))
        self._static_links = _links(task.facts.static, len(task.objects))

    def usable(
        self, actions: np.ndarray, state: State, others: int, rng: np.random.Generator
    ) -> np.ndarray | None:
        """Return whether each object may be used, or None if all may.

        The constants and the actions' objects may, and so many `others` of each kind. Those are
        drawn at random, and are likelier the more atoms they share with the first.
        """
        if others >= self.most_of_a_kind:
            return None
        usable = np.zeros(len(self.kinds), bool)
        usable[: len(self.task.domain.constants)] = True
        arguments = actions[:, 1:]
        usable[arguments[arguments >= 0]] = True

        weights = self._ties(usable, state) ** 2 + STRANGERS / len(usable)
        # Sorting by exponential noise over the weight draws by weight, without replacement.
        luck = rng.exponential(size=len(weights)) / weights
        order = np.lexsort([luck, usable, self.kinds])
        first_of_kind = self.kinds[order].searchsorted(self.kinds[order])
        rank_in_kind = np.arange(len(order)) - first_of_kind
        usable[order[rank_in_kind < others]] = True
        return usable

    def _ties(self, is_own: np.ndarray, state: State) -> np.ndarray:
        """Return how closely each object is tied to the own ones, by static and by true atoms."""
        objects = len(is_own)
        linked = taken(self._static_links, np.flatnonzero(is_own))
        # A link counts for less from an object that has many.
        strength = 1 / linked.sizes().clip(min=FULL_TIE)
        static_ties = np.bincount(linked.items, strength.repeat(linked.sizes()), objects)

        arguments = self.task.atoms[state[state >= self.task.facts.value_atoms], 1:]
        is_about_own = np.append(is_own, False)[arguments].any(axis=1)  # -1 pads
        near = arguments[is_about_own].ravel()
        return static_ties + np.bincount(near[near >= 0], minlength=objects) / FULL_TIE


def _kinds(task: Task) -> np.ndarray:
    """Return a number for each object, equal for those of the same types and static unary atoms."""
    static = task.facts.static
    unary = static[(static[:, 1:] >= 0).sum(axis=1) == 1]
    traits = np.zeros((len(task.objects), len(task.symbols.predicates) + 1), np.int64)
    traits[unary[:, 1], unary[:, 0]] = 1
    traits[:, -1] = task.symbols.object_kinds()
    return np.unique(traits, axis=0, return_inverse=True)[1]


def _links(atoms: np.ndarray, objects: int) -> Lists:
    """List, for each object, those that it shares an atom with."""
    columns = np.array([*permutations(range(1, atoms.shape[1]), 2)], int).reshape(-1, 2)
    pairs = atoms[:, columns].reshape(-1, 2)
    pairs = pairs[(pairs >= 0).all(axis=1)]
    return distinct(grouped(pairs[:, 0], pairs[:, 1], objects), objects)
