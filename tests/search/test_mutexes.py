from itertools import product

import numpy as np
import pytest
from spaces import spaces
from support import task_of

from lightning_sketch.search.pruning.mutexes import Mutexes


def mutexes_of(task, step=10**9):
    literals = np.arange(2 * len(task.atoms))
    mutexes = Mutexes(task.actions.grounding(), task.truth(task.init), literals)
    while not mutexes.advance(step):
        pass
    return mutexes, mutexes.among(literals)


def reachable_pairs(task):
    """This is h² for STRIPS, over all literals."""
    grounding = task.actions.grounding()
    start = [2 * atom + true for atom, true in enumerate(task.truth(task.init).tolist())]
    pairs, known = set(product(start, start)), 0
    while known < len(pairs):
        known = len(pairs)
        for action in range(len(grounding.actions)):
            needs = grounding.preconditions.of(action).tolist()
            effects = grounding.effects.of(action).tolist()
            if pairs.issuperset(product(needs, needs)):
                kept = [
                    literal
                    for literal in range(2 * len(task.atoms))
                    if literal ^ 1 not in effects
                    and pairs.issuperset(product([literal], [literal, *needs]))
                ]
                pairs.update(product(effects, effects + kept), product(kept, effects))
    return pairs


@pytest.mark.parametrize("name", ["blocks", "gripper", "spanner"])
def test_it_agrees_with_plain_h2_however_its_work_is_sliced(name):
    task = task_of(name, "train/train-03")
    mutexes, are_mutex = mutexes_of(task, step=50)
    assert set(map(tuple, np.argwhere(~are_mutex).tolist())) == reachable_pairs(task)
    assert are_mutex[1::2, 1::2].any() and not mutexes.any_among(2 * task.init + 1)


@pytest.mark.parametrize(("kind", "count"), [("exchanges", 30), ("adl", 14), ("puzzles", 1)])
def test_no_reachable_state_has_a_mutex_or_applies_a_pruned_action(tmp_path, kind, count):
    assert check_mutexes(spaces(tmp_path, kind, range(count))) >= count / 4


def check_mutexes(some_spaces):
    """Return the number of tasks that have a mutex of two true atoms."""
    found = 0
    for task, _, states, applied in some_spaces:
        mutexes, are_mutex = mutexes_of(task)
        for state in states:
            true = task.truth(task.state(state))
            holding = 2 * np.arange(len(true)) + true
            assert not are_mutex[np.ix_(holding, holding)].any()
        actions = task.actions.grounding().actions
        pruned = np.delete(actions, mutexes.applicable_actions(), axis=0)
        assert not applied & set(map(task.action_name, pruned))
        can_be_true = 2 * np.flatnonzero(~are_mutex.diagonal()[1::2]) + 1
        found += mutexes.any_among(can_be_true)
    return found
