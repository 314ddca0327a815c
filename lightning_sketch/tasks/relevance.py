"""What can help towards the goals.

A literal is needed if it is a goal, or a condition of something reachable that sets a needed one.
An action is relevant if it sets a needed literal. Leaving out the others keeps optimal plans.
"""

from collections.abc import Callable

import numpy as np

from lightning_sketch.runtime.clock import check_time

Step = Callable[[np.ndarray], np.ndarray]  # from literals to the conditions of what sets one


def needed_literals(goals: np.ndarray, step_back: Step, atoms: int) -> np.ndarray:
    """[literals]: whether each is needed. A grounder gives the step, from schemas or from rows."""
    needed, new = np.zeros(2 * atoms + 1, bool), goals
    while len(new):
        needed[new] = True
        conditions = step_back(new)
        check_time()
        new = conditions[~needed[conditions]]
    return needed
