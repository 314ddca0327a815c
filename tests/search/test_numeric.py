"""Numeric tasks: the ground steps and the searches against brute force in fractions."""

from functools import cache
from random import Random

import pytest
from jugs import Jugs
from support import SHARED, needs_shared

import lightning_sketch as ls
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.solvers.searches import whole_search_task
from lightning_sketch.tasks.successors import make_transitions, state_after

SEEDS = range(40)


@cache
def jugs_and_task(seed):
    jugs = Jugs(seed)
    return jugs, jugs.task()


def counter_task(actions, init, goal):
    domain = f"(define (domain d) (:predicates (done)) (:functions (x) (y)) {actions})"
    return ls.parse_task(domain, f"(define (problem p) (:domain d) (:init {init}) (:goal {goal}))")


def test_the_random_tasks_need_long_plans_or_have_none():
    lengths = [jugs_and_task(seed)[0].shortest for seed in SEEDS]
    assert lengths.count(None) >= 4
    assert sum(length is not None and length >= 5 for length in lengths) > len(SEEDS) / 2


def test_ground_steps_give_the_values_of_brute_force():
    for seed in SEEDS:
        jugs, task = jugs_and_task(seed)
        grounding = task.actions.grounding()
        transitions = make_transitions(grounding, len(task.atoms))
        rng = Random(seed)
        plain, state = jugs.init, task.init
        for _ in range(30 if len(grounding.actions) else 0):
            action = rng.randrange(len(grounding.actions))
            (name,) = task.action_name(grounding.actions[action])
            plain = jugs.successor(plain, name) or plain
            state = state_after(transitions, len(task.atoms), state, [action])
            for _, jug in task.facts.variables:
                level = plain.levels[int(jug[1])]
                assert task.values(state).get(("x", jug)) == (level and float(level)), seed
            assert (task.open_goals(state) == 0) == jugs.is_goal(plain), seed
            assert task.state(task.names(state), task.values(state)).tolist() == state.tolist()


@pytest.mark.parametrize("style", ["ALTERNATION_WITH_LOOKAHEAD", "BFWS", "GAPS"])
def test_each_style_finds_a_plan_just_when_brute_force_does(style):
    for seed in SEEDS:
        jugs, task = jugs_and_task(seed)
        tables = whole_search_task(task)
        search = BestFirst(tables, getattr(styles, style), memory=1 << 22, seed=seed)
        path = None
        while path is None and not search.is_exhausted:
            path = search.advance(10**7)
        assert (path is None) == (jugs.shortest is None), seed
        if path is not None:
            assert jugs.is_plan(map(task.action_name, tables.grounding.actions[path])), seed


def test_the_planner_gives_the_verdict_of_brute_force():
    for seed in SEEDS:
        jugs, task = jugs_and_task(seed)
        result = ls.best_first(task)
        assert result.status == ("unsolvable" if jugs.shortest is None else "solved"), seed
        assert result.plan is None or jugs.is_plan(result.plan), seed


def test_a_long_repetition_is_one_step_of_the_search():
    task = counter_task("(:action up :effect (increase (x) 0.1))", "(= (x) 0)", "(= (x) 500)")
    search = BestFirst(whole_search_task(task), styles.LAZY_FF, memory=1 << 22)
    path = None
    while path is None:
        path = search.advance(10**7)
    assert len(path) == 5000
    assert search.states < 5


def test_a_plan_that_holds_only_by_rounding_is_passed_over():
    near = "(:action near :effect (assign (x) (/ (y) 3.0000000000001)))"
    slow = "(:action up :effect (increase (x) 0.5)) (:action more :effect (increase (y) 0))"
    task = counter_task(near + slow, "(= (x) 0) (= (y) 3)", "(and (>= (x) 1) (<= (x) 1))")
    assert ls.best_first(task).plan == [("up",), ("up",)]


def test_running_out_of_rounded_states_proves_nothing():
    third = "(:action third :precondition (> (x) 0.2) :effect (scale-down (x) 3))"
    result = ls.best_first(counter_task(third, "(= (x) 1)", "(= (x) 0.5)"))
    assert result.status == "gave up"
    assert "rounded" in result.reason


def test_an_overflow_is_named_and_proves_nothing():
    square = "(:action square :effect (scale-up (x) (x)))"
    result = ls.best_first(counter_task(square, "(= (x) 2)", "(= (x) 5)"))
    assert result.status == "gave up"
    assert "overflowed" in result.reason


def test_a_value_that_only_the_metric_reads_is_a_cost():
    domain = """(define (domain d) (:predicates (there)) (:functions (fare) (hours))
        (:action taxi :effect (and (there) (increase (fare) 30) (increase (hours) 1)))
        (:action walk :effect (and (there) (increase (hours) 20))))"""
    problem = """(define (problem p) (:domain d) (:init (= (fare) 0) (= (hours) 0))
        (:goal (there)) (:metric minimize (+ (fare) (* 2 (hours)))))"""
    task = ls.parse_task(domain, problem)
    assert task.values(task.init) == {}
    assert task.actions.grounding().costs.tolist() == [32, 40]
    assert task.has_exact_costs


@needs_shared
@pytest.mark.parametrize("kind", ["numeric-*", "no-plan-value-*"])
def test_the_reported_cases_get_their_verdicts(kind):
    for case in sorted((SHARED / "cases").glob(kind)):
        verdict, *length = (case / "expected.txt").read_text().splitlines()[0].split()
        result = ls.best_first(ls.load_task(case / "domain.pddl", case / "problem.pddl"))
        if verdict == "unsolvable":
            assert result.status == "unsolvable", case.name
        else:
            assert len(result.plan) >= int(*length), case.name


ROADS = """(define (domain roads) (:predicates (at ?car ?town))
    (:functions (fuel ?car) (distance ?from ?to))
    (:action drive :parameters (?car ?from ?to)
        :precondition (and (at ?car ?from) (>= (fuel ?car) (distance ?from ?to)))
        :effect (and (not (at ?car ?from)) (at ?car ?to)
                     (decrease (fuel ?car) (distance ?from ?to)))))"""


def test_roads_of_one_length_share_a_comparison_and_each_still_takes_its_own_fuel():
    rng = Random(0)
    towns = "abcdef"
    distances = {(a, b): rng.randint(1, 3) for a in towns for b in towns if rng.random() < 0.8}
    values = " ".join(f"(= (distance {a} {b}) {length})" for (a, b), length in distances.items())
    task = ls.parse_task(
        ROADS,
        f"""(define (problem p) (:domain roads) (:objects van bus {" ".join(towns)})
        (:init (at van a) (at bus b) (= (fuel van) 5) (= (fuel bus) 4) {values})
        (:goal (at van f)))""",
    )
    assert len(task.actions.grounding().numbers.atoms()) == 2 * 3

    steps = ls.IW(task, 0)
    states = [task.init]
    for state in states:
        town_of = {car: town for _, car, town in task.names(state)}
        fuel = {car: task.values(state)["fuel", car] for car in town_of}
        expected = {
            ("drive", car, a, b): fuel[car] - length
            for car in town_of
            for (a, b), length in distances.items()
            if a == town_of[car] and length <= fuel[car]
        }
        tree = steps(state)
        children = {tree.path(i)[0]: tree.state(i) for i in range(len(tree))}
        left = {action: task.values(x)["fuel", action[1]] for action, x in children.items()}
        assert left == expected
        states += rng.sample(list(children.values()), min(2, len(children)))
