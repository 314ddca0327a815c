"""What can help towards the goals.

A literal is needed if it is a goal, or a precondition of something reachable that achieves a needed
one. An action is relevant if it achieves a needed literal. Leaving out the others keeps optimal
plans. In a numeric task, a rise or a fall of a variable is needed likewise.
"""

from collections.abc import Callable

import numpy as np

from lightning_sketch.kernels.arrays import NONE, Lists, grouped, owners, taken
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.numbers import BITS

EVERY_ACTION = np.zeros(0, bool)  # in place of the needed literals, where nothing is left out

StepBack = Callable[[np.ndarray], np.ndarray]  # from literals to their achievers' preconditions


def needed_literals(goals: np.ndarray, step_back: StepBack, atoms: int) -> np.ndarray:
    """Return whether each literal is needed. A spare entry tells the result from EVERY_ACTION."""
    needed = np.zeros(2 * atoms + 1, bool)
    new = goals
    while len(new):
        needed[new] = True
        preconditions = step_back(new)
        check_time()
        new = preconditions[~needed[preconditions]]
    return needed


def with_directions(grounding: Grounding) -> tuple[Lists, Lists]:
    """Return the preconditions and the effects of the operators, with the numbers as literals.

    The first atom of a variable's value stands for its rise if true, and for its fall if false. An
    operator has the directions of its updates as effects, and both directions of what those read as
    preconditions. For each comparison there is one more operator, like a rule, from the directions
    that help it.
    """
    numbers = grounding.numbers
    if not numbers.variables:
        return grounding.preconditions, grounding.effects
    operators = grounding.operator_count
    directions = np.arange(2 * numbers.variables)
    literal_of = 2 * BITS * (directions >> 1) + (directions & 1)
    updater = owners(grounding.updates)
    updates = numbers.updates[grounding.updates.items]
    reads = taken(numbers.reads, grounding.updates.items)
    compared = np.flatnonzero(numbers.comparisons["atom"] != NONE)

    preconditions = [
        (owners(grounding.preconditions), grounding.preconditions.items),
        (operators + numbers.helped.items, literal_of[owners(numbers.helped)]),
    ]
    effects = [
        (owners(grounding.effects), grounding.effects.items),
        (operators + compared, 2 * numbers.comparisons["atom"][compared] + 1),
    ]
    for rises, moves in enumerate([updates["may_lower"], updates["may_raise"]]):
        preconditions.append((updater[owners(reads)], literal_of[2 * reads.items + rises]))
        effects.append((updater[moves], literal_of[2 * updates["variable"][moves] + rises]))
    count = operators + len(numbers.comparisons)
    return _gathered(preconditions, count), _gathered(effects, count)


def _gathered(parts: list[tuple[np.ndarray, np.ndarray]], count: int) -> Lists:
    operators, literals = map(np.concatenate, zip(*parts, strict=True))
    return grouped(operators, literals, count)
