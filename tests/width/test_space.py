import math

import pytest
from reference import Reference
from support import small_spaces, task_of

from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import enumerate_space, goal_distances


@pytest.mark.parametrize("width", [0, 1, 2])
def test_goal_distances_equal_brute_force(tmp_path, width):
    spanner = task_of("spanner", "train/train-03")
    found = set()
    for task, space, jumps in [
        *small_spaces(tmp_path, width, 20),
        (spanner, *enumerate_space(IW(spanner, width), 10**3, 10**6)),
    ]:
        reference = Reference(task)
        states = [frozenset(task.names(space.state(i))) for i in range(len(space))]
        assert sorted(map(sorted, states)) == sorted(map(sorted, reference.reachable()))
        expected = [reference.goal_distance(state, width) for state in states]
        assert goal_distances(jumps, space.is_goal(), 0.0).tolist() == expected
        found |= set(expected)
    assert {0, 1, 2, math.inf} <= found


def test_a_jump_cost_counts_actions():
    space, jumps = enumerate_space(IW(task_of("gripper", "train/train-01"), 1), 100, 1000)
    assert goal_distances(jumps, space.is_goal(), 0.0)[0] == 2  # pick; move and drop
    assert goal_distances(jumps, space.is_goal(), 0.5)[0] == 2 + 0.5 * 3
