"""Taking a numeric action many times in a row, as one step.

An action *repeats* if it adds the same amounts each time, and only linear comparisons can stop it.
Then it applies r times in a row just if it applies the first time and the last.
"""

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Bools, Lists, owners, taken
from lightning_sketch.kernels.compiling import inline, subroutine
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import (
    Numbers,
    Registers,
    commit,
    comparison_in,
    forget,
    margin,
    prepare,
    restore,
)

MOST_TIMES = 1 << 20


def repeating_actions(grounding: Grounding, atoms: int) -> Bools:
    """Return whether each action repeats. Without variables, the result is empty."""
    numbers = grounding.numbers
    if not numbers.variables:
        return np.zeros(0, bool)
    actions = np.arange(len(grounding.actions))
    updates = taken(grounding.updates, actions)
    rows = numbers.updates[updates.items]
    repeats = (updates.sizes() > 0) & (np.diff(grounding.first_conditional) == 0)
    repeats[owners(updates)[~rows["is_additive"]]] = False

    # An amount stays the same only if the action writes no variable that the amount reads.
    reads = taken(numbers.reads, updates.items)
    reader = owners(updates)[owners(reads)]
    # A steady update reads its own variable, if at all, only to see that it has a value.
    is_own = reads.items == rows["variable"][owners(reads)]
    is_operand = ~is_own | ~rows["is_steady"][owners(reads)]
    written = _pairs(owners(updates), rows["variable"])
    repeats[reader[is_operand & _is_among(_pairs(reader, reads.items), written)]] = False

    preconditions = taken(grounding.preconditions, actions)
    effects = taken(grounding.effects, actions)
    needs = _pairs(owners(preconditions), preconditions.items)
    is_undone = _is_among(needs, _pairs(owners(effects), effects.items ^ 1))
    # A derived atom or a nonlinear comparison may fail between the first time and the last.
    is_erratic = np.zeros(atoms, bool)
    is_erratic[grounding.heads()] = True
    compared = numbers.atoms()
    is_erratic[compared] = ~numbers.comparisons["is_linear"][numbers.comparison_of[compared]]
    repeats[owners(preconditions)[is_undone | is_erratic[preconditions.items >> 1]]] = False
    return repeats


def _pairs(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Pack each pair into one number."""
    return first.astype(np.int64) << 32 | second


def _is_among(pairs: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Do `np.isin`, which takes seconds for millions of pairs."""
    ordered = np.sort(others)
    return ordered.searchsorted(pairs, "right") > ordered.searchsorted(pairs, "left")


@inline
def margin_after(
    numbers: Numbers, updates: Lists, registers: Registers, operator: int, comparison: int
) -> float:
    """Return the comparison's margin after the operator's updates, which are then taken back."""
    forget(registers)
    prepare(numbers, updates, registers, operator)
    commit(numbers, registers, 1)
    after = margin(numbers, registers, comparison)
    restore(registers)
    return after


@subroutine
def move_of(
    numbers: Numbers, updates: Lists, registers: Registers, operator: int, comparison: int
) -> float:
    """Return by how much the operator's updates raise the comparison's margin.

    The values stay as they are, but the latest step's changes can no longer be taken back.
    """
    before = margin(numbers, registers, comparison)
    after = margin_after(numbers, updates, registers, operator, comparison)
    return after - before


@inline
def is_progress(numbers: Numbers, move: float) -> bool:
    """Tell whether a move is positive by more than rounding."""
    return move * numbers.precision.scale > numbers.precision.tolerance


@inline
def times_to_close(gap: float, move: float) -> int:
    return int(min(np.ceil(gap / move), MOST_TIMES))


@subroutine
def most_times(grounding: Grounding, registers: Registers, action: int) -> int:
    """Return how often in a row an action applies that repeats, and that applies now."""
    numbers = grounding.numbers
    preconditions = grounding.preconditions
    most = float(MOST_TIMES)
    for i in range(preconditions.start[action], preconditions.start[action + 1]):
        comparison = comparison_in(numbers, preconditions.items[i])
        if comparison != NONE:
            loss = -move_of(numbers, grounding.updates, registers, action, comparison)
            if is_progress(numbers, loss):
                most = min(most, 1 + np.floor(margin(numbers, registers, comparison) / loss))
    return max(1, int(most))
