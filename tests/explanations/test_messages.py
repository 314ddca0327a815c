"""Each slip in one small model must be named."""

import json
from dataclasses import replace

import pytest
from support import SHARED, needs_shared, pigeons, task_of, write_task

from lightning_sketch import Limits, Solver, best_first, bfs, load_policy, load_task
from lightning_sketch.explanations import conflicts, unreachable
from lightning_sketch.planner import first_plan
from lightning_sketch.runtime.clock import ring
from lightning_sketch.tasks.loading import make_task

DOMAIN = """(define (domain clinic) (:types cart room sample - object lab - room)
  (:predicates (at ?c - cart ?r - room) (door ?a ?b - room) (doors ?a ?b - room) (sealed ?r - room)
    (lies ?s - sample ?r - room) (carries ?c - cart ?s - sample) (free ?c - cart)
    (powered ?r - room) (wired ?a ?b - room) (on ?r - room) (generator ?r - room)
    (tested ?s - sample) (fuel) (heated))
  (:functions (total-cost) (length ?a ?b - room))
  (:derived (powered ?r - room)
    (or (on ?r) (exists (?o - room) (and (wired ?o ?r) (powered ?o)))))
  (:action roll :parameters (?c - cart ?a ?b - room)
    :precondition (and (at ?c ?a) (door ?a ?b) (not (sealed ?b)))
    :effect (and (not (at ?c ?a)) (at ?c ?b) (increase (total-cost) (length ?a ?b))))
  (:action load :parameters (?c - cart ?s - sample ?r - room)
    :precondition (and (at ?c ?r) (lies ?s ?r) (free ?c))
    :effect (and (carries ?c ?s) (not (lies ?s ?r)) (not (free ?c))))
  (:action unload :parameters (?c - cart ?s - sample ?r - room)
    :precondition (and (at ?c ?r) (carries ?c ?s))
    :effect (and (lies ?s ?r) (free ?c) (not (carries ?c ?s))))
  (:action start :parameters (?r - room) :precondition (and (generator ?r) (fuel))
    :effect (and (on ?r) (not (fuel))))
  (:action heat :precondition (fuel) :effect (and (heated) (not (fuel))))
  (:action seal :parameters (?r - room) :precondition (heated) :effect (sealed ?r))
  (:action test :parameters (?l - lab) :precondition (powered ?l)
    :effect (forall (?s - sample) (when (lies ?s ?l) (tested ?s)))))"""
PROBLEM = """(define (problem p) (:domain clinic)
  (:objects c1 - cart ward hall cellar - room lab1 - lab s1 s2 - sample)
  (:init (at c1 ward) (free c1) (lies s1 ward) (lies s2 ward) (fuel) (generator cellar)
    (door ward hall) (door hall ward) (door hall lab1) (wired cellar hall) (wired hall lab1)
    (= (length ward hall) 1) (= (length hall ward) 1) (= (length hall lab1) 2))
  (:goal (and (tested s1) (at c1 lab1))) (:metric minimize (total-cost)))"""
GOAL = "(tested s1) (at c1 lab1)"


def clinic(folder, old="", new=""):
    assert old in DOMAIN + PROBLEM
    return write_task(folder, DOMAIN.replace(old, new, 1), PROBLEM.replace(old, new, 1))


def test_the_model_without_a_slip_has_a_plan(tmp_path):
    result = best_first(load_task(*clinic(tmp_path)))
    assert (result.status, result.explanation) == ("solved", None)


@pytest.mark.parametrize(
    ("old", "new", "missing", "told"),
    [
        ("(free c1)", "", "(free c1)", "is not in :init, and only 'unload' adds it"),
        ("(at c1 ward)", "", None, "No (at c1 ?) is in :init at all"),
        ("(lies s1 ward)", "", None, "No (lies s1 ?) is in :init at all"),
        (
            "(door hall lab1)",
            "(door lab1 hall)",
            "(door hall lab1)",
            "(door lab1 hall) is in :init",
        ),
        ("(door hall lab1)", "(doors hall lab1)", "(door hall lab1)", "misspelt"),
        ("(= (length hall lab1) 2)", "", "a value for (length hall lab1)", "(roll c1 hall lab1)"),
        ("(free c1)", "(free c1) (sealed hall)", "(not (sealed hall))", "no action deletes it"),
        ("(wired hall lab1)", "", None, "after (powered lab1)"),
        ("(fuel) (generator", "(generator", "(fuel)", "can never apply: start, heat, seal, test."),
        ("lab1 - lab", "lab1 - room", "an object of type lab", "has no object of type lab"),
        ("(tested ?s))", "(heated))", "(tested s1)", "no action adds it"),
        ("(carries ?c ?s))\n", "(carries ?s ?c))\n", "(carries s1 c1)", "arguments swapped?"),
        (GOAL, "(exists (?s - sample) (lies ?s cellar))", None, "No (door ? cellar) is in"),
    ],
)
def test_a_goal_is_followed_back_to_the_slip(tmp_path, old, new, missing, told):
    result = best_first(load_task(*clinic(tmp_path, old, new)))
    assert result.status == "unsolvable" and told in str(result.explanation)
    assert missing in (None, result.explanation.goal_obstacles[0].missing)


@pytest.mark.parametrize(
    ("goal", "told"),
    [
        ("(at c1 hall) (at c1 lab1)", "together: at most one (at c1 ?) holds at a time"),
        ("(lies s1 hall) (carries c1 s1)", "at most one (carries ? s1) or (lies s1 ?) holds"),
        ("(heated) (not (heated))", "the goals (heated) and (not (heated)) cannot hold together"),
        ("(heated) (powered hall)", "the goals (heated) and (powered hall) cannot hold together"),
        ("(at c1 lab1) (or (at c1 ward) (at c1 hall))", "and (or (at c1 ward) (at c1 hall)) can"),
    ],
)
def test_goals_that_conflict_are_named(tmp_path, goal, told):
    task = load_task(*clinic(tmp_path, GOAL, goal))
    for result in best_first(task), bfs(task):
        assert result.status == "unsolvable" and told in result.reason
        assert len(result.explanation.conflicting_goals) == 1


def test_preconditions_that_conflict_are_named(tmp_path):
    files = clinic(
        tmp_path, ":precondition (powered ?l)", ":precondition (and (powered ?l) (fuel))"
    )
    explanation = best_first(load_task(*files)).explanation
    assert explanation.unreachable_goals == ("(tested s1)",)
    assert "(test lab1), which needs (fuel) and (powered lab1)." in str(explanation)


def with_goals(task, *goals):
    return make_task(task.domain, replace(task.problem, positive=(*task.problem.positive, *goals)))


def test_a_task_too_large_for_h2_is_proved_with_a_policy_too(monkeypatch):
    monkeypatch.setattr(conflicts, "MOST_ATOMS", 0)
    task = task_of("blocks", "test/test-40")
    _, top, below = next(goal for goal in task.problem.positive if goal[0] == "on")
    task = with_goals(task, ("clear", below))
    for result in best_first(task), load_policy("blocks_k1").solve(task):
        (pair,) = result.explanation.conflicting_goals
        assert set(pair) == {f"(on {top} {below})", f"(clear {below})"}


def test_h2_ends_a_search_that_would_not_end():
    task = task_of("blocks", "test/test-10")
    _, top, below = next(goal for goal in task.problem.positive if goal[0] == "on")
    goals = ("on", top, below), ("on", below, top)
    result = best_first(make_task(task.domain, replace(task.problem, positive=goals)))
    assert result.reason.endswith("cannot hold together")


def test_a_policy_takes_no_step_where_a_goal_is_out_of_reach():
    task = task_of("gripper", "test/test-40")
    init = tuple(atom for atom in task.problem.init if atom[0] != "free")
    result = load_policy("gripper_k1").solve(
        make_task(task.domain, replace(task.problem, init=init))
    )
    assert result.status == "unsolvable" and not result.subgoals
    assert result.explanation.goal_obstacles[0].missing.startswith("(free ")
    assert " more" in result.reason and len(str(result.explanation).splitlines()) < 10


def test_the_verdict_stands_if_there_is_no_time_to_explain_it(tmp_path, monkeypatch):
    monkeypatch.setattr(unreachable, "SECONDS", 0)
    result = best_first(load_task(*clinic(tmp_path, "(free c1)", "")))
    assert result.reason == "unsolvable: the goal can never hold"


def test_three_goals_that_conflict_only_all_together(tmp_path):
    result = best_first(load_task(*pigeons(tmp_path, 2)))
    assert result.status == "unsolvable" and result.reason.endswith("but never all together")


def crowded(folder, limits=None):
    """To cheer, every pigeon must be at home. They cannot be, but no check shows that."""
    domain, problem = pigeons(folder, 12)
    cheer = "(cheered) (quiet)) (:action cheer :precondition (forall (?p) (not (out ?p)))"
    cheer += " :effect (and (cheered) (not (quiet))))"
    domain.write_text(domain.read_text().replace("(home ?p))", f"(home ?p) {cheer}", 1))
    text = problem.read_text().replace("(:init", "(:init (quiet)")
    problem.write_text(text.replace("(:goal (and", "(:goal (and (cheered) (not (quiet))"))
    return load_task(domain, problem, limits)


def test_a_time_out_names_the_goals_never_reached(tmp_path, monkeypatch):
    rounds = iter(range(10))  # after which one search has restarted
    monkeypatch.setattr("lightning_sketch.solvers.searches.STALL_WORK", 10**6)
    monkeypatch.setattr(
        first_plan.FirstPlan, "_show_progress", lambda _: next(rounds, None) is None and ring()
    )
    result = best_first(crowded(tmp_path), time_limit=1000)
    assert (result.status, result.reason) == ("time limit", "gave up: the time limit passed")
    assert result.explanation.never_reached == ("(cheered)", "(not (quiet))")


def test_goals_reached_in_dropped_states_count(tmp_path):
    result = best_first(crowded(tmp_path, Limits(search_nodes=100)))
    assert result.status == "memory limit"
    assert result.explanation.never_reached == ("(cheered)", "(not (quiet))")


def test_a_policy_that_gives_up_names_the_goals_that_it_never_reached():
    task = task_of("gripper", "test/test-05")
    result = load_policy("gripper_k1").solve(task, Solver(backtracking=False, max_calls=6))
    added = {atom for subgoal in result.subgoals for atom in subgoal.added}
    never = [
        goal
        for goal in task.problem.positive
        if goal not in added and goal not in task.problem.init
    ]
    assert result.status == "gave up" and 0 < len(never) < len(task.goal_literals)
    assert result.explanation.never_reached == tuple(f"({' '.join(goal)})" for goal in never)


def test_solve_shows_the_explanation_and_writes_it_as_data(cli, tmp_path):
    code, out, err = cli("solve", *clinic(tmp_path, "(free c1)", ""), "--trace-json", "t.json")
    assert (code, out) == (1, "") and "(load c1 s1 ward), which needs (free c1)." in err
    trace = json.loads((tmp_path / "t.json").read_text())
    assert trace["status"] == "unsolvable"
    assert trace["explanation"]["inapplicable_actions"] == ["load", "unload"]


@needs_shared
@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("conflicting-goals", "(at amr0 c1-1) and (at amr0 c2-2) cannot hold together"),
        ("distance-missing", "needs a value for (dist s2 pack1)"),
        ("fact-missing", "(pick amr1 t1 s1), which needs (empty amr1)"),
        ("start-not-given", "No (stands g1 ?) is in :init"),
        ("swapped-arguments", "(at amr1 dock) is in :init; are the arguments swapped?"),
    ],
)
def test_the_shared_cases(name, told):
    folder = SHARED / "cases" / f"no-plan-{name}"
    result = best_first(load_task(folder / "domain.pddl", folder / "problem.pddl"))
    assert result.status == "unsolvable" and told in str(result.explanation)
