"""Durative tasks, from the files to a timed plan: solving, improving and planning again."""

from collections import Counter
from fractions import Fraction

import pytest
from support import SHARED, needs_shared, write_task
from val import needs_val, value_by_val

import lightning_sketch as ls

# Charging takes the longer, the emptier the battery is.
DOMAIN = """(define (domain survey)
  (:requirements :typing :durative-actions :fluents)
  (:types rover place)
  (:predicates (at ?r - rover ?p - place) (road ?a ?b - place) (seen ?p - place) (idle ?r - rover))
  (:functions (length ?a ?b - place) (charge ?r - rover))
  (:durative-action drive :parameters (?r - rover ?a ?b - place)
    :duration (= ?duration (/ (length ?a ?b) 3))
    :condition (at start (and (at ?r ?a) (road ?a ?b) (>= (charge ?r) (length ?a ?b))))
    :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))
                 (at end (decrease (charge ?r) (length ?a ?b)))))
  (:durative-action recharge :parameters (?r - rover ?p - place)
    :duration (= ?duration (/ (- 10 (charge ?r)) 2))
    :condition (and (at start (idle ?r)) (at start (< (charge ?r) 10)) (over all (at ?r ?p)))
    :effect (and (at start (not (idle ?r))) (at end (idle ?r))
                 (at end (increase (charge ?r) (* 2 ?duration)))))
  (:durative-action look :parameters (?r - rover ?p - place)
    :duration (= ?duration 5)
    :condition (over all (at ?r ?p))
    :effect (at end (seen ?p))))"""
PROBLEM = """(define (problem two) (:domain survey)
  (:objects ant bee - rover base east west - place)
  (:init (at ant base) (at bee base) (idle ant) (idle bee) (= (charge ant) 2) (= (charge bee) 2)
    (road base east) (road base west) (road east west)
    (= (length base east) 10) (= (length base west) 10) (= (length east west) 1))
  (:goal (and (seen east) (seen west)))
  (:metric minimize (total-time)))"""
ONE_ROVER = """0: (recharge ant base) [4]
5: (drive ant base east) [3.3333]
9: (look ant east) [5]
9: (recharge ant east) [5]
15: (drive ant east west) [0.3333]
16: (look ant west) [5]
"""
SHORTEST = 4 + 10 / 3 + 5  # Each rover charges, drives and looks.

GLUE = """(define (domain glue) (:requirements :durative-actions)
  (:predicates (tube) (wet) (stuck) (brush) (painted))
  (:durative-action spread :parameters () :duration (= ?duration 4) :condition (at start (tube))
    :effect (and (at start (not (tube))) (at start (wet)) (at end (not (wet)))))
  (:durative-action press :parameters () :duration (= ?duration 1) :condition (over all (wet))
    :effect (at end (stuck)))
  (:durative-action paint :parameters () :duration (= ?duration 1) :condition (at end (brush))
    :effect (at end (painted))))"""


def glue_problem(goal):
    return f"(define (problem p) (:domain glue) (:init (tube)) (:goal {goal}))"


@pytest.fixture(scope="module")
def task():
    return ls.parse_task(DOMAIN, PROBLEM)


def test_a_duration_follows_the_state_and_an_effect_the_duration(task):
    result = ls.best_first(task.changed(delete="(at bee base)", goal="(seen east)"))
    assert result.timed_plan == [
        (0, ("recharge", "ant", "base"), 4),
        (Fraction("4.001"), ("drive", "ant", "base", "east"), Fraction(10, 3)),
        (Fraction("7.336"), ("look", "ant", "east"), 5),
    ]
    assert result.cost == 12.336


def test_a_plan_file_has_times_and_is_read_back(cli, tmp_path):
    files = write_task(tmp_path, DOMAIN, PROBLEM)
    assert "one after another" in cli("solve", *files, "--plan", "out.plan").err
    first, *_, last = (tmp_path / "out.plan").read_text().splitlines()
    assert first in [f"0.000: (recharge {rover} base) [4.000]" for rover in ("ant", "bee")]
    cost = last.removeprefix("; cost = ").removesuffix(" (general cost)")
    assert cli("validate", *files, "out.plan").out == f"The plan is valid, and costs {cost}.\n"


@needs_val
def test_val_accepts_the_plans_of_a_test(cli, tmp_path):
    domain, problem = write_task(tmp_path, DOMAIN, PROBLEM)
    assert cli("test", "--domain", domain, "--problems", problem, "--out", "out").code == 0
    plan = tmp_path / "out/plans/problem.plan"
    cost = ls.validate(ls.load_task(domain, problem), plan).cost
    assert value_by_val(domain, problem, plan) == pytest.approx(cost)


@pytest.mark.parametrize("bonus", [0, 100])  # With the bonus, the metric is negative.
def test_improving_hands_work_to_the_idle_rover(tmp_path, bonus):
    class GoodEnough(Exception):
        pass

    def stop_at_the_shortest(result):
        assert not result.optimal and ls.validate(task, result).cost == result.cost
        costs.append(result.cost)
        if result.cost + bonus < SHORTEST + 0.01:
            raise GoodEnough

    task = ls.parse_task(DOMAIN, PROBLEM.replace("(total-time)", f"(- (total-time) {bonus})"))
    costs = []
    (tmp_path / "given.plan").write_text(ONE_ROVER)
    with pytest.raises(GoodEnough):
        ls.improve(task, tmp_path / "given.plan", time_limit=60, on_plan=stop_at_the_shortest)
    assert costs[0] + bonus == 21 and costs == sorted(set(costs), reverse=True)


def test_the_same_actions_with_earlier_starts_replace_the_plan_file(cli, tmp_path):
    files = write_task(tmp_path, GLUE, glue_problem("(not (tube))"))
    (tmp_path / "late.plan").write_text("7: (spread) [4]")
    assert cli("improve", *files, "late.plan", "--plan", "out", "--time-limit", 1).code == 0
    assert (tmp_path / "out").read_text() == "0.000: (spread) [4.000]\n; cost = 4 (general cost)\n"


def test_replanning_keeps_the_rest_or_mends_it(task):
    old = ls.best_first(task)
    now = task.after(old.plan[:1])
    for plan in old, old.timed_plan:
        kept = ls.replan(now, plan)
        assert kept.found_by == "old plan" and Counter(kept.plan) == Counter(old.plan[1:])
        assert ls.validate(now, kept.timed_plan).cost == kept.cost

    flat = now.changed(values={"(charge ant)": 0, "(charge bee)": 0})
    assert not ls.validate(flat, kept)
    assert ls.validate(flat, ls.replan(flat, kept))


def test_a_task_that_needs_overlap_is_not_called_unsolvable():
    task = ls.parse_task(GLUE, glue_problem("(stuck)"))
    for result in ls.best_first(task), ls.bfs(task), ls.replan(task, []):
        assert result.status == "gave up"
        assert "plans that need actions to overlap were not tried" in result.reason
    assert "no action adds it for good" in str(result.explanation)

    overlapping = [(0, ("spread",), 4), (1, ("press",), 1)]
    assert ls.validate(task, overlapping).cost == ls.improve(task, overlapping).cost == 4
    late = ls.validate(task, [(0, ("spread",), 4), (3.5, ("press",), 1)])
    assert (late.step, late.conditions[0].text, late.conditions[0].undone_by) == (2, "(wet)", 1)


def test_a_goal_that_no_start_or_end_can_reach_is_unsolvable():
    result = ls.best_first(ls.parse_task(GLUE, glue_problem("(and (stuck) (painted))")))
    assert result.status == "unsolvable"
    assert result.explanation.unreachable_goals == ("(painted)",)
    assert result.explanation.goal_obstacles[0].missing == "(brush)"


def test_an_action_never_overlaps_itself():
    domain = """(define (domain d) (:functions (ore)) (:durative-action dig :parameters ()
        :duration (= ?duration 2) :effect (at end (increase (ore) 1))))"""
    problem = "(define (problem p) (:domain d) (:init (= (ore) 0)) (:goal (>= (ore) 2)))"
    assert ls.best_first(ls.parse_task(domain, problem)).cost == 4.001


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("(at end (seen ?p))", "(decrease (charge ?r) (* #t 1))", "continuous effects"),
        ("(idle ant)", "(at 3 (idle ant))", "timed initial literals"),
        ("(:durative-action look", "(:process look", "processes and events"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(old, new, name):
    with pytest.raises(ls.InputError, match=name):
        ls.parse_task(DOMAIN.replace(old, new), PROBLEM.replace(old, new))


@needs_shared
@pytest.mark.parametrize(("case", "cost"), [("in-sequence", 17.001), ("one-after-another", 10.002)])
def test_public_models_of_robots(case, cost):
    folder = SHARED / "cases" / f"durative-{case}"
    assert ls.best_first(ls.load_task(folder / "domain.pddl", folder / "problem.pddl")).cost == cost
