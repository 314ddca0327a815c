"""Grounding, relevance and the relaxed plan, against plain twins."""

import numpy as np
from reference import Reference
from support import search_on_schemas, tasks_in, walk, write_task

from lightning_sketch import IW, load_task
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.width.space import enumerate_space, goal_distances


def named(iw, numbers):
    return [iw.task.action_name(row) for row in iw.actions.grounding().actions[numbers]]


def test_grounding_gives_the_reachable_actions_in_order(tmp_path):
    for task in tasks_in(tmp_path, 100):
        expected = [action for action, *_ in Reference(task).relaxed_actions()]
        assert named(IW(task, 0), slice(None)) == expected


def test_pruning_keeps_optimal_lengths(tmp_path):
    pruned, lengths = 0, set()
    for task in tasks_in(tmp_path, 250):
        whole, relevant = IW(task, 0), IW(task, 0, relevance=True)
        if len(whole.actions.grounding().actions) > 40:
            continue
        spaces = [enumerate_space(iw, 10**6, 10**8) for iw in (whole, relevant)]
        first, second = (goal_distances(jumps, space.is_goal(), 0.0)[0] for space, jumps in spaces)
        assert first == second
        lengths.add(first)
        pruned += 0 < first < np.inf and len(spaces[1][0]) < len(spaces[0][0])
    assert pruned > 10 and {1, 2, 3, np.inf} <= lengths


def test_pruning_is_the_same_with_and_without_grounding(tmp_path, monkeypatch):
    searches = [(task, IW(task, 1, relevance=True)) for task in tasks_in(tmp_path, 60)]
    search_on_schemas(monkeypatch)
    for task, ground in searches:
        lifted = IW(task, 1, relevance=True)
        for state in walk(ground):
            one, other = ground(state), lifted(state)
            assert [*map(one.path, range(len(one)))] == [*map(other.path, range(len(other)))]


def test_an_atom_that_an_action_only_keeps_does_not_make_it_relevant(tmp_path):
    domain = """(define (domain d) (:predicates (line) (sent ?x))
        (:action send :parameters (?x) :precondition (line)
          :effect (and (not (line)) (line) (sent ?x))))"""
    problem = "(define (problem p) (:domain d) (:objects a b) (:init (line)) (:goal (sent b)))"
    task = load_task(*write_task(tmp_path, domain, problem))
    assert named(IW(task, 1, relevance=True), slice(None)) == [("send", "b")]


def test_the_relaxed_plan_equals_its_twin(tmp_path):
    sizes = []
    for task in tasks_in(tmp_path, 150):
        iw, reference = IW(task, 0), Reference(task)
        relaxation = Relaxation(iw.actions.grounding(), len(task.atoms))
        for state in walk(iw):
            plan = relaxation.plan(state, task.goal_literals)
            expected = reference.relaxed_plan(frozenset(task.names(state)))
            assert (plan and set(named(iw, plan.actions))) == expected
            sizes.append(-1 if plan is None else len(plan.actions))
    assert {-1, 0, 1, 2, 3} <= set(sizes) and max(sizes) > 5
