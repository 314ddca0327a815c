import math

import pytest
from jugs import Jugs
from reference import Reference
from support import small_spaces, task_of

from lightning_sketch import parse_task
from lightning_sketch.config.settings import Limits
from lightning_sketch.planner.solving import bfs, siw
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import enumerate_space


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


def test_bfs_is_optimal_with_numbers_too():
    for seed in range(16):
        jugs = Jugs(seed)
        result = bfs(jugs.task())
        assert (len(result.plan) if result.solved else None) == jugs.shortest, seed
        assert jugs.is_plan(result.plan) if result.solved else result.status == "unsolvable"


@pytest.mark.parametrize(
    ("effect", "status"),
    [
        ("(assign (x) (/ 15 (+ (x) 1.0000000000001)))", "gave up"),
        ("(scale-up (x) (x))", "gave up"),
        ("(increase (x) 2)", "memory limit"),
    ],
)
def test_bfs_proves_nothing_from_values_that_are_rounded_or_endless(effect, status):
    action = f"(:action a :precondition (not (= (x) 5)) :effect {effect})"
    domain = f"(define (domain d) (:functions (x)) {action})"
    problem = "(define (problem p) (:domain d) (:init (= (x) 2)) (:goal (= (x) 5)))"
    assert bfs(parse_task(domain, problem, Limits(search_nodes=1000))).status == status
