"""Objects that are interchangeable in a state, such as a hundred identical slices of bread."""

import numpy as np

from lightning_sketch.search.rows import RowSet
from lightning_sketch.search.task import FALSE, State, Task


def object_kinds(task: Task) -> np.ndarray:
    """A number per object, equal for objects of the same types."""
    kinds: dict[frozenset[str], int] = {}
    numbers = [kinds.setdefault(types, len(kinds)) for types in task.problem.objects.values()]
    return np.array(numbers, np.int64)


def representatives(task: Task, state: State, copies: int) -> np.ndarray:
    """A mask of the first `copies` objects of each class.

    Two objects share a class if swapping them leaves the state, the static atoms and the goal as
    they are. Actions on the others lead to renamed copies of states that these reach too.
    """
    rows, goals = task.atoms.rows, task.positive[task.positive != FALSE]
    parts = [np.concatenate([task.static, rows[state]]), rows[goals], rows[task.negative]]
    facts = np.concatenate(parts)
    role = np.repeat(np.arange(3), [len(part) for part in parts])

    # An object's signature sums a random number for each atom about it, with itself blanked.
    fact, position = np.nonzero(facts[:, 1:] >= 0)
    owner = facts[fact, 1 + position]
    blanked = np.where(facts[fact, 1:] == owner[:, None], -2, facts[fact, 1:])
    contexts = np.column_stack([role[fact], facts[fact, 0], blanked])
    context = RowSet(contexts.shape[1]).add(contexts)
    signature = object_kinds(task)
    constants = len(task.domain.constants)  # a schema names them, so each is a class of its own
    signature[:constants] = -1 - np.arange(constants)
    np.add.at(signature, owner, np.random.default_rng(0).integers(2**63, size=len(fact))[context])

    order = np.argsort(signature, kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(signature[order], signature[order])
    usable = np.zeros(len(order), bool)
    usable[order[rank < copies]] = True
    return usable
