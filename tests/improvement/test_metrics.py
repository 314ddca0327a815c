"""Improving and repairing numeric plans, against brute force in fractions."""

import math
from functools import cache
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from jugs import Jugs
from support import SHARED, needs_shared

import lightning_sketch as ls
from lightning_sketch.improvement.annotated import AnnotatedPlan
from lightning_sketch.improvement.astar import BoundedAStar
from lightning_sketch.improvement.floors import floors_before, search_task_with
from lightning_sketch.improvement.incumbent import Incumbent
from lightning_sketch.improvement.neighbours import Neighbours
from lightning_sketch.improvement.restarts import LONGEST
from lightning_sketch.improvement.windows import Shape, WindowReplanner
from lightning_sketch.planner.solving import solve
from lightning_sketch.solvers.result import Result
from lightning_sketch.tasks.plans import plan_rows

# Each is PDDL, and a function of the last levels and of the plan's length.
METRICS = {
    "": lambda x, steps: steps,
    "maximize (- 3 (* 2 (total-time)))": lambda x, steps: 3 - 2 * steps,
    "maximize (- (x j1) (x j2))": lambda x, steps: x[1] - x[2],
    "minimize (* (x j1) (- (x j2) 4))": lambda x, steps: x[1] * (x[2] - 4),
    "minimize (- (total-time) (* 3 (x j1)))": lambda x, steps: steps - 3 * x[1],
}


@cache
def loose_jugs(seed):
    """Its goal names only the first jug, so that plans end in many states."""
    jugs = Jugs(seed)
    level = list(jugs.lengths)[-1].levels[0]
    jugs.goal_text = f"(= (x j0) {float(level):g})"
    jugs.is_goal = lambda state: state.levels[0] == level
    return jugs


def wandering_plan(jugs):
    paths, waiting = {jugs.init: []}, [jugs.init]
    while not jugs.is_goal(state := waiting.pop()):
        for name in jugs.actions:
            child = jugs.successor(state, name)
            if child is not None and child not in paths:
                paths[child] = [*paths[state], (name,)]
                waiting.append(child)
    return paths[state]


def end_of(jugs, plan):
    state = jugs.init
    for (name,) in plan:
        state = jugs.successor(state, name)
    return state


def merit(metric, state, steps):
    """More is better, and no value is worst."""
    try:
        return (1 if metric.startswith("max") else -1) * METRICS[metric](state.levels, steps)
    except TypeError:
        return -math.inf


def task_of(actions, init, goal, metric):
    domain = f"(define (domain d) (:predicates (done)) (:functions (x) (y)) {actions})"
    problem = f"(define (problem p) (:domain d) (:init {init}) (:goal {goal}) (:metric {metric}))"
    return ls.parse_task(domain, problem)


@pytest.mark.parametrize("metric", METRICS)
def test_each_plan_is_better_and_the_last_is_the_best_of_brute_force(metric):
    bettered = 0
    for seed in range(9):
        jugs = loose_jugs(seed)
        best = max(merit(metric, s, n) for s, n in jugs.lengths.items() if jugs.is_goal(s))
        given = []

        def note(result, jugs=jugs, best=best, given=given):
            assert jugs.is_plan(result.plan)
            given.append(merit(metric, end_of(jugs, result.plan), len(result.plan)))
            assert abs(result.cost) == pytest.approx(abs(given[-1])) or given[-1] == -math.inf
            if given[-1] == best and "(- (total-time)" in metric:
                raise KeyboardInterrupt  # There is no proof, as the steps never run out.

        try:
            result = ls.improve(jugs.task(metric), wandering_plan(jugs), None, 20, on_plan=note)
            assert result.optimal or not jugs.task(metric).is_exact or "(* (x" in metric, seed
        except KeyboardInterrupt:
            pass
        assert all(before < after for before, after in pairwise(given)), seed
        assert given[-1] == best, seed
        bettered += len(given) > 1
    assert bettered >= 3


def test_a_window_leaves_the_later_steps_what_they_need():
    actions = """(:action small :effect (increase (x) 1)) (:action large :effect (increase (x) 4))
        (:action spend :precondition (>= (x) 3) :effect (and (decrease (x) 3) (increase (y) 1)))"""
    task = task_of(actions, "(= (x) 0) (= (y) 0)", "(>= (y) 8)", "minimize (total-time)")
    rows = plan_rows(task, [("small",)] * 24 + [("spend",)] * 8)
    incumbent = Incumbent(AnnotatedPlan(task, rows, task.actions.grounder()))
    worker = WindowReplanner(
        incumbent, Shape(6, 0, 10**6), Neighbours(task), np.random.default_rng(0)
    )
    for _ in range(60):
        incumbent.offer(worker.advance(0))
    assert ls.validate(task, incumbent.best.names()).cost == 6 + 8


def test_a_strict_window_keeps_the_values_that_later_updates_read():
    actions = """(:action slow :effect (increase (y) 1)) (:action fast :effect (increase (y) 3))
        (:action sail :effect (increase (x) (y)))"""
    task = task_of(actions, "(= (x) 0) (= (y) 0)", "(= (x) 120)", "minimize (total-time)")
    rows = plan_rows(task, [("slow",)] * 6 + [("sail",)] * 20)
    plan = AnnotatedPlan(task, rows, task.actions.grounder())
    state = plan.ground.state_after(slice(6))
    floors = floors_before(plan, state, np.arange(6, 26), is_strict=True)
    whole = task.actions.grounding()
    tables = search_task_with(floors, task, whole, task.init, np.zeros(0, np.int64))
    path = BoundedAStar(tables, whole.costs, 1.0, 0.0, 1000).advance(3, 10**7)
    assert [task.action_name(whole.actions[action]) for action in path] == [("fast",)] * 2


def test_elimination_keeps_a_step_that_only_the_metric_needs():
    actions = """(:action earn :precondition (< (x) 1) :effect (and (increase (x) 1)))
        (:action end :effect (done))"""
    task = task_of(actions, "(= (x) 0)", "(done)", "maximize (x)")
    result = ls.improve(task, [("earn",), ("end",)], time_limit=20)
    assert (result.cost, result.optimal) == (1, True)
    found = solve(task, lambda _: Result([("earn",), ("end",)]), ls.Solver())
    assert found.cost == 1


def test_costs_may_be_negative_or_depend_on_the_state():
    actions = """(:action load :precondition (< (x) 3)
            :effect (and (increase (x) 1) (decrease (y) 4)))
        (:action go :precondition (not (done))
            :effect (and (done) (increase (y) (* (x) (x))) (assign (x) 3)))"""
    task = task_of(actions, "(= (x) 0) (= (y) 0)", "(done)", "minimize (y)")
    result = ls.improve(task, [("go",)], time_limit=20)
    assert (result.plan, result.cost, result.optimal) == ([("load",)] * 2 + [("go",)], -4, True)


def test_a_shorter_plan_that_holds_only_by_rounding_is_not_taken_and_nothing_is_proved():
    near = "(:action near :effect (assign (x) (/ (y) 3.0000000000001)))"
    slow = "(:action up :effect (increase (x) 0.5)) (:action more :effect (increase (y) 0))"
    task = task_of(near + slow, "(= (x) 0) (= (y) 3)", "(= (x) 1)", "minimize (total-time)")
    result = ls.improve(task, [("up",), ("up",)], time_limit=20)
    assert (result.cost, result.optimal) == (2, False)


def test_a_metric_that_grows_without_end_gives_plans_of_a_bounded_length():
    task = task_of("(:action up :effect (increase (x) 1))", "(= (x) 1e9)", "(and)", "maximize (x)")
    result = ls.improve(task, [], time_limit=0.3)
    assert len(result.plan) < 2 * LONGEST
    assert not result.optimal


def test_an_undefined_metric_gives_way_to_any_value():
    actions = "(:action set :effect (assign (y) -2)) (:action end :effect (done))"
    result = ls.improve(task_of(actions, "", "(done)", "maximize (y)"), [("end",)], time_limit=20)
    assert math.isnan(result.history[0][1])
    assert (result.cost, result.optimal) == (-2, True)


def test_after_a_change_of_value_replanning_has_the_verdict_of_brute_force():
    found_by = set()
    for seed in range(12):
        jugs, rng = Jugs(seed), Random(seed)
        if jugs.shortest is None:
            continue
        task = jugs.task()
        plan = ls.best_first(task).plan
        now = task.after(plan[:1])
        jugs.init = end_of(jugs, plan[:1])
        assert now.actions is task.actions
        assert jugs.is_plan(ls.replan(now, plan).plan)

        level = jugs.init.levels[0] + jugs.unit / rng.choice([1, 1, -1, 2])
        jugs.init = jugs.init._replace(levels=(level, *jugs.init.levels[1:]))
        result = ls.replan(now.changed(values={"(x j0)": level}), plan)
        assert result.solved == any(map(jugs.is_goal, jugs._lengths())), seed
        assert not result.solved or jugs.is_plan(result.plan), seed
        found_by.add(result.found_by)
    assert found_by >= {"repair", ""}


@needs_shared
@pytest.mark.parametrize("name", ["maximize-what-is-left", "metric-over-two-values"])
def test_the_reported_cases_get_their_optimal_costs(name):
    case = SHARED / "cases" / f"numeric-{name}"
    task = ls.load_task(case / "domain.pddl", case / "problem.pddl")
    result = ls.improve(task, ls.best_first(task), time_limit=20)
    assert result.optimal
    assert f"optimal_cost {result.cost:g}\n" in (case / "expected.txt").read_text()
