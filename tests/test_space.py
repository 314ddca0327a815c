import math

import pytest
from reference import Reference
from support import random_task, task_of

from lightning_sketch.errors import TooLarge
from lightning_sketch.search.bfs import bfs
from lightning_sketch.search.iw import IW
from lightning_sketch.search.siw import siw
from lightning_sketch.search.space import enumerate_space, goal_distances
from lightning_sketch.settings import Limits


def small_spaces(folder, width, most):
    for seed in range(120):
        task = random_task(folder, seed)
        try:
            yield task, *enumerate_space(IW(task, width), most, 10**6)
        except TooLarge:
            continue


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


def test_bfs_is_optimal_and_only_it_says_unsolvable(tmp_path):
    lengths = []
    for task, *_ in small_spaces(tmp_path, 0, 200):
        reference, result, greedy = Reference(task), bfs(task), siw(task)
        lengths.append(len(result.plan) if result.solved else math.inf)
        assert lengths[-1] == reference.goal_distance(reference.init, 0)
        assert result.solved or result.reason.startswith("unsolvable")
        assert greedy.solved or greedy.reason.startswith("gave up")
        for plan in filter(None, (result.plan, greedy.plan)):
            state = reference.init
            for action in plan:
                state = dict(reference.successors(state))[action]
            assert reference.is_goal(state)
    assert {0, 1, 2, math.inf} <= set(lengths)


def test_bfs_over_many_chunks():
    assert len(bfs(task_of("gripper", "validation/validation-01")).plan) == 3 * 10 - 1


def test_limits_name_their_setting():
    result = bfs(task_of("gripper", limits=Limits(search_nodes=1000)))
    assert result.reason == "gave up: the search needs more than limits.search_nodes=1000"
    assert bfs(task_of("gripper"), time_limit=1e-9).reason == "gave up: the time limit passed"
    with pytest.raises(TooLarge, match="data.max_jumps=10"):
        enumerate_space(IW(task_of("gripper", "train/train-02"), 1), 100, 10)
