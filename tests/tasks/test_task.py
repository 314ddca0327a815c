"""The task's public face: states by name, and a numbering that nothing changes."""

import re
from dataclasses import replace

import numpy as np
import pytest
import torch
from adl_reference import AdlReference, random_adl_files
from support import FIXTURES, random_task, search_on_schemas, task_of, walk, write_task

from lightning_sketch import IW, InputError, Limits, best_first, bfs, load_task
from lightning_sketch.tasks.loading import make_task


def lamps():
    return load_task(FIXTURES / "lamps/domain.pddl", FIXTURES / "lamps/train/p4.pddl")


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_state_is_the_inverse_of_names(tmp_path, kind):
    states = 0
    for seed in range(60):
        files = random_adl_files(tmp_path, seed) if kind == "adl" else None
        task = load_task(*files) if files else random_task(tmp_path, seed)
        twin = AdlReference(task.domain, task.problem)
        for state in walk(IW(task, 1)):
            names = task.names(state)
            basic = twin.basic(frozenset(names))
            for given in names, basic, [*task.static, *basic]:
                assert np.array_equal(task.state(given), state)
            states += not np.array_equal(state, task.init)
    assert states > 50


def test_a_state_means_the_same_in_every_load(monkeypatch):
    search_on_schemas(monkeypatch)
    used, fresh = task_of("delivery", "test/test-30"), task_of("delivery", "test/test-30")
    limited = task_of("delivery", "test/test-30", Limits(ground_actions=10))
    shuffled = make_task(used.domain, replace(used.problem, init=used.problem.init[::-1]))
    best_first(used)
    for state in walk(IW(used, 1), 10):
        assert used.names(state) == fresh.names(state) == limited.names(state)
        assert used.names(state) == shuffled.names(state)
    assert np.array_equal(used.atoms, fresh.atoms)


def test_static_and_goal(tmp_path):
    domain = """(define (domain d) (:predicates (road ?x ?y) (at ?x) (seen ?x))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
          :effect (and (not (at ?x)) (at ?y) (seen ?y))))"""
    problem = """(define (problem p) (:objects a b) (:init (at a) (road a b))
        (:goal (and (at b) (not (seen a)) (or (at a) (seen b)))))"""
    task = load_task(*write_task(tmp_path, domain, problem))
    assert task.static == [("road", "a", "b")]
    assert task.goal == [("at", "b"), ("not", ("seen", "a")), ("or", ("at", "a"), ("seen", "b"))]


@pytest.mark.parametrize(
    "dress",
    [
        list,
        lambda state: tuple(state.tolist()),
        lambda state: set(state.tolist()),
        lambda state: state[::-1],
        lambda state: state.astype(np.int32),
        lambda state: np.frombuffer(state.tobytes(), np.int64),
        torch.tensor,
        lambda state: torch.tensor(state, dtype=torch.int16),
    ],
)
def test_a_list_or_a_tensor_works_as_a_state(dress):
    task = task_of("gripper")
    iw = IW(task, 1)
    state = iw(task.init).state(7)
    assert np.array_equal(iw(dress(state)).state(3), iw(state).state(3))
    assert task.names(dress(state)) == task.names(state)
    assert task.open_goals(dress(state)) == task.open_goals(state)


@pytest.mark.parametrize(
    "state",
    [[10**6], [-1], [0.5], [[1, 2]], [("at-robby", "rooma")], "abc", None, 3, torch.ones(4) > 0],
)
def test_anything_else_gets_a_clear_error(state):
    task = task_of("gripper")
    for use in IW(task, 1), task.names, task.open_goals:
        with pytest.raises(InputError, match="test-01.pddl: not a state of this task: "):
            use(state)


@pytest.mark.parametrize(
    ("atom", "cause"),
    [
        (("at", "ball1"), "no predicate that fits (at ball1)"),
        (("at", "ball1", "attic"), "no object 'attic'"),
        (("at", "rooma", "ball1"), "(at rooma ball1) can never be true"),
        (("room", "ball1"), "(room ball1) can never be true"),
        ("(at ball1 rooma)", "an atom is a tuple of names"),
    ],
)
def test_an_atom_that_no_state_can_have_is_named(atom, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        task_of("gripper").state([atom])


def test_a_state_that_the_grounding_does_not_cover_is_refused(tmp_path):
    domain = """(define (domain d) (:predicates (key) (open) (gold))
        (:action find :effect (key)) (:action mint :precondition (gold) :effect (gold))
        (:action turn :effect (when (key) (open))))"""
    problem = "(define (problem p) (:init (key)) (:goal (and (open) (gold))))"
    task = load_task(*write_task(tmp_path, domain, problem))
    with pytest.raises(InputError, match=r"\(key\) can never be false"):
        task.state([("open",)])
    with pytest.raises(InputError, match=r"\(gold\) can never be true"):
        task.state([("key",), ("gold",)])


@pytest.mark.parametrize("load", [lambda: task_of("gripper", "train/train-04"), lamps])
def test_a_task_from_another_start_shares_the_grounding(load):
    task = load()
    *_, state = walk(IW(task, 1))
    moved = task.at(state)
    anew = make_task(task.domain, moved.problem)
    assert moved.relevant_actions.grounding() is task.relevant_actions.grounding()
    assert sorted(anew.names(anew.init)) == sorted(task.names(state)) != task.names(task.init)
    assert len(bfs(moved).plan) == len(bfs(anew).plan) and best_first(moved).solved


def test_whether_a_task_is_small_does_not_depend_on_what_was_asked_before():
    count = len(task_of("logistics").relevant_actions.grounding().actions)
    for bounds in [count, count - 1, count], [count - 1, count, count - 1]:
        actions = task_of("logistics").relevant_actions
        assert [actions.within(most) is not None for most in bounds] == [x == count for x in bounds]
