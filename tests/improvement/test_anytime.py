"""Improvement, against Dijkstra's algorithm on the plain twin."""

import heapq
import re
from itertools import count, pairwise
from random import Random

import numpy as np
import pytest
from adl_reference import AdlReference, random_adl_files
from puzzles import puzzles
from support import random_task, task_of, write_task

from lightning_sketch import InputError, Limits, best_first, improve, load_policy, load_task
from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.incumbent import Incumbent
from lightning_sketch.improvement.neighbours import Neighbours
from lightning_sketch.improvement.restarts import PolicyRestarts
from lightning_sketch.improvement.windows import Shape, WindowReplanner, cut_window
from lightning_sketch.pddl.model import show
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.planner import anytime, improving
from lightning_sketch.runtime.errors import OutOfTime
from lightning_sketch.tasks.plans import plan_rows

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
    for seed in range(40):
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
    assert lowered > 3


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_a_long_plan_is_improved_to_the_least_cost_of_brute_force(tmp_path, kind):
    lowered = 0
    for seed, (puzzle, task) in enumerate(puzzles(tmp_path, kind, 40)):
        if puzzle.shortest is not None:
            given = []
            result = improve(
                task, wandering_plan(puzzle), None, 60, seed=seed, on_plan=given.append
            )
            assert [x.cost for x in given] == [puzzle.cost_of(x.plan) for x in given]
            assert result.optimal and result.cost == pytest.approx(puzzle.cheapest, rel=1e-14)
            lowered += result.cost < given[0].cost
    assert lowered > 15


def wandering_plan(puzzle):
    """Search depth first, which gives a plan with many detours."""
    paths, waiting = {puzzle.init: []}, [puzzle.init]
    while (state := waiting.pop()).at != puzzle.goal:
        for action, _, child in puzzle.successors(state):
            if child not in paths:
                paths[child] = [*paths[state], action]
                waiting.append(child)
    return paths[state]


def annotated(task, plan):
    return AnnotatedPlan(task, plan_rows(task, plan), task.actions.grounder())


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_a_window_alone_keeps_a_plan_valid(tmp_path, kind):
    lowered = 0
    for seed, (puzzle, task) in enumerate(puzzles(tmp_path, kind, 40)):
        if puzzle.shortest is None:
            continue
        first = annotated(task, wandering_plan(puzzle))
        incumbent, rng = Incumbent(first), np.random.default_rng(seed)
        for number in range(8):
            if incumbent.current.cost:
                shape = Shape(5, number % 3, 10**6, is_strict=number % 2 == 1)
                plan = WindowReplanner(incumbent, shape, Neighbours(task), rng).advance(0)
                assert puzzle.cost_of(plan.names()) == plan.cost <= incumbent.current.cost
                incumbent.offer(plan)
        lowered += incumbent.best.cost < first.cost
    assert lowered > 10


def test_in_strips_a_window_can_always_be_made_consecutive():
    task, apart = task_of("logistics", "test/test-40"), 0
    plan, rng = annotated(task, best_first(task).plan), np.random.default_rng(0)
    for size in [3, 6, 12] * 30:
        front, window, back = cut_window(plan, Shape(size, 0, 0), rng)
        check_plan(task.domain, task.problem, [plan.names()[i] for i in (*front, *window, *back)])
        assert len(window) <= size
        apart += window[-1] - window[0] >= len(window)
    assert apart > 30


@pytest.mark.parametrize("conditional", [False, True])
def test_where_the_start_is_a_goal_the_empty_plan_is_the_optimal_one(tmp_path, conditional):
    move = "(and (not (at ?x)) (at ?y))"
    action = f":parameters (?x ?y) :precondition (and (at ?x) (next ?x ?y)) :effect {move}"
    plan = [("tick", f"p{i}", f"p{(i + 1) % 24}") for i in range(24)]
    if conditional:
        action = f":effect (forall (?x ?y) (when (and (at ?x) (next ?x ?y)) {move}))"
    domain = f"(define (domain d) (:predicates (at ?x) (next ?x ?y)) (:action tick {action}))"
    problem = f"""(define (problem p) (:objects {" ".join(x for _, x, _ in plan)})
        (:init (at p0) {" ".join(f"(next {x} {y})" for _, x, y in plan)}) (:goal (at p0)))"""
    task = load_task(*write_task(tmp_path, domain, problem))
    result = improve(task, [("tick",)] * 24 if conditional else plan, time_limit=60)
    assert (result.plan, result.cost, result.optimal) == ([], 0, True)


@pytest.mark.parametrize("costs", [(10, 5), (5, 10)])
def test_a_proof_is_of_the_cheaper_of_two_actions_with_one_name(tmp_path, costs):
    actions = [f"(:action {name} :effect (and (done) (increase (total-cost) {cost})))"
               for name, cost in zip(["go", "go", "crawl"], [*costs, 7], strict=True)]  # fmt: skip
    domain = f"(define (domain d) (:predicates (done)) {' '.join(actions)})"
    problem = "(define (problem p) (:init) (:goal (done)) (:metric minimize (total-cost)))"
    task = load_task(*write_task(tmp_path, domain, problem))
    for first in [("go",)], [("crawl",)], best_first(task):
        result = improve(task, first, time_limit=60)
        assert (result.plan, result.cost, result.optimal) == ([("go",)], 5, True)


def test_a_plan_that_could_not_be_replayed_in_time_takes_its_proof_with_it(monkeypatch):
    task, replay = task_of("gripper", "train/train-02"), anytime.checked
    plan = one_ball_at_a_time(task)

    def only_the_given_one(task, result):
        if result.plan != plan:
            raise OutOfTime
        return replay(task, result)

    monkeypatch.setattr(anytime, "checked", only_the_given_one)
    result = improve(task, plan, time_limit=60)
    assert result.plan == plan and not result.optimal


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
    assert not task.relevant_actions.if_groundable()
    until(0.85 * len(plan := one_ball_at_a_time(task)), task, plan)


def test_a_policys_runs_are_tried(monkeypatch):
    monkeypatch.setattr(
        improving, "SHARES", dict.fromkeys(improving.SHARES, 0) | {PolicyRestarts: 1}
    )
    task = task_of("gripper", "test/test-10")
    plan = one_ball_at_a_time(task)
    until(0.77 * len(plan), task, plan, policy=load_policy("gripper_k1"), threads=1)


def test_a_wrong_plan_is_refused_and_no_plan_is_passed_on():
    task = task_of("gripper", "train/train-02")
    with pytest.raises(InputError, match=r"step 2, \(move rooma roomb\): \(at-robby rooma\) must"):
        improve(task, [("MOVE", "rooma", "roomb")] * 2)
    for step in (), ("move", 1, 2):
        with pytest.raises(InputError, match="the plan: cannot read"):
            improve(task, [step])
    unsolved = best_first(task, time_limit=0)
    assert improve(task, unsolved) is unsolved
