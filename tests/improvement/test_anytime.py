"""Improvement, against Dijkstra's algorithm on the plain twin."""

import heapq
import re
from itertools import count, pairwise
from random import Random

import numpy as np
import pytest
from adl_reference import AdlReference, random_adl_files
from support import random_task, task_of, write_task

from lightning_sketch import IW, InputError, Limits, best_first, improve, load_policy, load_task
from lightning_sketch.improvement import improver
from lightning_sketch.improvement.course import Course
from lightning_sketch.improvement.windows import Shape, Windows
from lightning_sketch.pddl.model import show
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.tasks.plans import Plans

COSTS = [1], [0, 0, 1, 2], [0.1, 0.2, 0.3, 1.75], [1, 3_000_000_000, 3_000_000_001]


def walked_task(folder, kind, seed):
    """A random task with costs, a random walk as its plan, and what that changes as its goal."""
    rng = Random(seed)
    task = (
        random_task(folder, seed)
        if kind == "strips"
        else load_task(*random_adl_files(folder, seed))
    )
    twin, plan = AdlReference(task.domain, task.problem), []
    state = twin.init
    while len(plan) < 14 and (
        steps := [x for x in twin.successors(state) if x[1] != state or len(plan) == 3]
    ):
        action, state = rng.choice(steps)
        plan.append(action)
    goal = [
        *map(show, sorted(state - twin.init)),
        *(f"(not {show(x)})" for x in sorted(twin.init - state)),
    ]
    costs = {name: rng.choice(COSTS[seed % len(COSTS)]) for name in task.domain.schemas}
    domain, problem = ((folder / name).read_text() for name in ("domain.pddl", "problem.pddl"))
    each = iter(costs.values())
    domain = re.sub(
        r":effect \(and", lambda x: f"{x[0]} (increase (total-cost) {next(each)})", domain
    )
    domain = domain.replace("(:predicates", "(:functions (total-cost)) (:predicates")
    problem = problem.partition("(:goal")[0]
    problem += f"(:goal (and {' '.join(goal)})) (:metric minimize (total-cost)))"
    return load_task(*write_task(folder, domain, problem)), plan, costs


def least_cost(task, costs, most=150):
    twin, order, closed = AdlReference(task.domain, task.problem), count(1), set()
    queue = [(0, 0, twin.init)]
    while len(closed) < most:
        cost, _, state = heapq.heappop(queue)
        if twin.is_goal(state):
            return cost
        if state not in closed:
            closed.add(state)
            for action, child in twin.successors(state):
                heapq.heappush(queue, (cost + costs[action[0]], next(order), child))
    return None


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_each_plan_is_valid_and_cheaper_and_an_optimal_one_is_the_cheapest(tmp_path, kind):
    lowered = 0
    for seed in range(60):
        task, plan, costs = walked_task(tmp_path, kind, seed)
        if (least := least_cost(task, costs)) is None:
            continue
        given = []
        result = improve(task, plan, time_limit=60, seed=seed, on_plan=given.append)
        found = [check_plan(task.domain, task.problem, x.plan) for x in given]
        assert found == [cost for _, cost in result.history] and given[0].plan == plan
        assert all(after < before for before, after in pairwise(found))
        assert result.optimal and result.cost == pytest.approx(least, rel=1e-14)
        lowered += len(found) > 1 and len(result.plan) > 1
    assert lowered > 5


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_a_window_alone_keeps_a_plan_valid(tmp_path, kind):
    lowered = 0
    for seed in range(40):
        task, plan, _ = walked_task(tmp_path, kind, seed)
        plans, rng = Plans(task), np.random.default_rng(seed)
        first = course = Course(plans, plans.rows(plan))
        for number in range(8):
            if course.cost:
                shape = Shape(5, number % 3, 10**6, strict=number % 2 == 1)
                course = Windows(plans, rng).replan(course, shape)
                assert (
                    check_plan(task.domain, task.problem, plans.names(course.rows)) == course.cost
                )
        lowered += course.cost < first.cost
    assert lowered > 5


def test_in_strips_a_window_can_always_be_made_consecutive():
    task, apart = task_of("logistics", "test/test-40"), 0
    plans = Plans(task)
    course = Course(plans, plans.rows(best_first(task).plan))
    windows = Windows(plans, np.random.default_rng(0))
    for size in [3, 6, 12] * 30:
        front, window, back = windows._cut(course, Shape(size, 0, 0))
        check_plan(task.domain, task.problem, plans.names(course.rows[[*front, *window, *back]]))
        assert len(window) <= size
        apart += window[-1] - window[0] >= len(window)
    assert apart > 30


def until(cost, task, plan, **options):
    """Improve until the plan costs no more than this."""

    def stop(result):
        if result.cost <= cost:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        improve(task, plan, time_limit=120, on_plan=stop, **options)


def one_ball_at_a_time(task):
    moves = "pick {} rooma left", "move rooma roomb", "drop {} roomb left", "move roomb rooma"
    return [tuple(x.format(ball).split()) for _, ball, _ in task.problem.positive for x in moves]


def test_a_task_too_large_to_ground_is_improved():
    task = task_of("gripper", "test/test-10", Limits(ground_actions=100))
    assert not IW(task, 1).grounds_within(100)
    until(0.85 * len(plan := one_ball_at_a_time(task)), task, plan)


def test_a_policys_runs_are_tried(monkeypatch):
    monkeypatch.setattr(improver, "SHARES", dict.fromkeys(improver.SHARES, 0) | {"policy": 1})
    task = task_of("gripper", "test/test-10")
    plan = one_ball_at_a_time(task)
    until(0.77 * len(plan), task, plan, policy=load_policy("gripper_k1"))


def test_a_wrong_plan_is_refused_and_no_plan_is_passed_on():
    task = task_of("gripper", "train/train-02")
    with pytest.raises(InputError, match=r"step 2, \(move rooma roomb\): \(at-robby rooma\) must"):
        improve(task, [("MOVE", "rooma", "roomb")] * 2)
    unsolved = best_first(task, time_limit=0)
    assert improve(task, unsolved) is unsolved
