"""What can help towards the goals.

A literal is needed if it is a goal, or a precondition of something reachable that achieves a needed
one. An action is relevant if it achieves a needed literal. Leaving out the others keeps optimal
plans.
"""

from collections.abc import Callable

import numpy as np

from lightning_sketch.runtime.clock import check_time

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
