from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from support import files_of, indifferent, write_task

from lightning_sketch import make_config
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.policy.distances import RelaxedPlans
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.problems import Problems
from lightning_sketch.training.sources import cutting
from lightning_sketch.training.sources.failures import failure_sites

FEW = ["focus.problems=12", "focus.max_states=1000", "data.max_states=10"]


def config_for(domain, *settings):
    domain, problem = files_of(domain, "rollout/rollout-03")
    return make_config(domain, [problem], [*FEW, *settings])


def optimal_plan(instance):
    number, plan = instance.by_distance[-1][0], []
    start = instance.space.state(number)
    while not instance.is_goal[number]:
        tree = instance.tree(number)
        successors = instance.space.successors(number, tree)
        choice = instance.distances[successors].argmin()
        plan, number = plan + tree.path(choice), successors[choice]
    return start, plan


@pytest.mark.parametrize("domain", ["blocks", "logistics", "childsnack"])
def test_a_plan_of_a_focused_problem_replays_in_the_whole_domain(domain):
    problems = Problems(config_for(domain))
    (whole,), frozen = problems.tasks, 0
    assert len(problems.focused) == 12
    for focused in problems.focused:
        task, (start, plan) = focused.instance.task, optimal_plan(focused.instance)
        init = (*whole.static, *whole.names(whole.whole_state(task, start)))
        problem = replace(task.problem, init=init)
        assert check_plan(whole.domain, problem, plan) == len(plan) > 1
        assert problem.objects == whole.problem.objects
        assert set(problem.positive) <= set(whole.problem.positive)
        frozen += len(task.facts.static) - len(whole.facts.static)
    assert frozen > 12


def test_they_are_seeded_and_a_record_rebuilds_them():
    first = Problems(config_for("logistics"))
    again = Problems(config_for("logistics", "seed=1"))
    other = Problems(config_for("logistics", "data.seed=1"))
    assert first.record() == again.record() != other.record()
    resumed = Problems(config_for("logistics", "focus.seconds=0"), first.vocabulary, first.record())
    for one, same in zip(first.focused, resumed.focused, strict=True):
        assert np.array_equal(one.instance.values, same.instance.values)


def test_the_time_budget_ends_the_making():
    config = config_for("logistics", "focus.problems=100000", "focus.seconds=0.5")
    assert 0 < len(Problems(config).focused) < 100000


def test_a_problem_too_large_to_ground_is_cut_from_a_part(monkeypatch):
    monkeypatch.setattr(cutting, "MAX_ACTIONS", 60)
    problems = Problems(config_for("gripper", f"data.train=[{files_of('gripper')[1]}]"))
    assert len(problems.cutters[0].grounding.actions) <= 60 and len(problems.focused) == 12


def test_a_poor_policy_gets_problems_where_it_fails():
    config = config_for("blocks", "learning.steps=100", "validation.every=50", "focus.failures=6")
    data = SketchData(config)
    data.problems.learn_from_failures(SketchModule(config, data.vocabulary).policy(), 50)
    assert len(data.problems.drawable()[1]) == 4


def test_a_fatal_jump_is_cut_out_with_a_goal_that_it_loses():
    config = config_for("spanner")
    data, rng = SketchData(config), np.random.default_rng(0)
    policy, cutter = SketchModule(config, data.vocabulary).policy(), data.problems.cutters[0]
    policy.score = indifferent  # it walks past the spanners
    sites = [site for site in failure_sites(policy, {0: cutter}, rng) if site.goals][:5]
    assert len(sites) == 5
    for site in sites:
        assert not cutter.out_of_reach(site.state)
        chosen = cutter.choose(site, 1, rng)
        assert {*site.around} <= {*chosen.free} and {*site.goals} & {*chosen.goals}


def test_a_large_static_table_is_hidden(tmp_path):
    domain = """(define (domain count) (:predicates (at ?n) (sum ?a ?b ?c) (small ?n) (next ?a ?b))
        (:action add :parameters (?a ?b ?c) :precondition (and (at ?a) (small ?b) (sum ?a ?b ?c))
                     :effect (and (at ?c) (not (at ?a)))))"""
    sums = " ".join(f"(sum n{a} n{b} n{a + b})" for a in range(40) for b in range(40 - a))
    problem = f"""(define (problem p) (:domain count)
        (:objects {" ".join(f"n{i}" for i in range(40))})
        (:init (at n0) (small n3) (next n0 n1) {sums}) (:goal (at n9)))"""
    domain, problem = write_task(tmp_path, domain, problem)
    data = SketchData(make_config(domain, [problem], ["focus.problems=0"]))
    assert data.vocabulary.hidden == ["sum"]
    assert len(data.batch(data.draw(0)[:1]).inputs.graph.senders) <= 42


def test_the_jump_cost_follows_action_costs(tmp_path):
    domain = """(define (domain toll) (:predicates (at ?x) (road ?x ?y)) (:functions (toll ?x ?y))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
          :effect (and (at ?y) (not (at ?x)) (increase (total-cost) (toll ?x ?y)))))"""
    problem = """(define (problem p) (:domain toll) (:objects a b c) (:goal (at c))
        (:metric minimize (total-cost))
        (:init (at a) (road a b) (road b c) (road a c)
               (= (toll a b) 1) (= (toll b c) 1) (= (toll a c) 50)))"""
    domain, problem = write_task(tmp_path, domain, problem)
    settings = ["focus.problems=0", "width=0", "learning.action_cost=3"]
    for share, expected in (1, 2 * (1 + 3 / 50)), (0, 1 + 3):  # the relaxed plan's mean cost is 50
        problems = Problems(
            make_config(domain, [problem], [*settings, f"learning.cost_share={share}"])
        )
        assert problems.train[0].values[0] == pytest.approx(expected)


def test_dead_ends_are_found_where_the_greedy_run_skips_its_relaxed_plans(monkeypatch):
    config = config_for("spanner")
    data = SketchData(config)
    policy, cutter = SketchModule(config, data.vocabulary).policy(), data.problems.cutters[0]
    policy.score = indifferent

    def sites():
        found = failure_sites(policy, {0: cutter}, np.random.default_rng(0))
        return [(site.state.tolist(), site.goals) for site in islice(found, 12)]

    expected = sites()
    monkeypatch.setattr(RelaxedPlans, "are_cheap_beside", lambda *_: False)
    assert sites() == expected and any(goals for _, goals in expected)
