"""The complete search, against breadth-first search."""

import pytest
from adl_reference import random_adl_files
from support import files_of, pigeons, program, random_task, task_of, write_task

from lightning_sketch import IW, Limits, best_first, bfs, load_task
from lightning_sketch.kernels.arrays import unpacked
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.search.model import make_model
from lightning_sketch.solvers import portfolio
from lightning_sketch.tasks.relaxation import _relax


def random_tasks(folder, kind, count):
    for seed in range(count):
        yield (
            random_task(folder, seed)
            if kind == "strips"
            else load_task(*random_adl_files(folder, seed))
        )


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_each_style_finds_a_plan_exactly_when_bfs_does(tmp_path, monkeypatch, kind):
    lengths, styles = [], portfolio.STYLES
    for seed, task in enumerate(random_tasks(tmp_path, kind, 150)):
        if (expected := bfs(task, time_limit=1)).cause not in (None, Unsolvable):
            continue
        for style in styles:
            monkeypatch.setattr(portfolio, "STYLES", [style])
            result = best_first(task, seed=seed % 2)
            assert (result.solved, result.cause) == (expected.solved, expected.cause)
        lengths.append(len(expected.plan) if expected.solved else None)
    assert {None, 0, 1, 2} <= set(lengths) and len(lengths) > 140


@pytest.mark.parametrize("style", portfolio.STYLES)
def test_a_proof_enters_every_state(tmp_path, style):
    task = load_task(*pigeons(tmp_path, 5))
    search = BestFirst(make_model(task, IW(task, 0).grounding, task.init, task.goals), style, 10**7)
    while not search.exhausted:
        assert search.advance(10**5) is None
    assert search.states == 462  # the sum over k of C(6, k) × C(5, k)


def test_a_derived_atom_is_not_made_false_for_free(tmp_path):
    domain = """(define (domain d) (:predicates (p ?x) (key) (some) (loop))
        (:derived (some) (exists (?x) (p ?x))) (:derived (loop) (or (loop) (some)))
        (:action find :effect (key))
        (:action clear :parameters (?x) :precondition (key) :effect (not (p ?x))))"""
    problem = "(define (problem p) (:objects a b c) (:init (p a) (p b)) (:goal (not (loop))))"
    task = load_task(*write_task(tmp_path, domain, problem))
    model = make_model(task, task.grounding, task.init, task.goals)
    assert _relax(model.relaxed, unpacked(model.init), model.goals)
    assert (model.relaxed.rows[: model.relaxed.counts[0]] < len(task.grounding.actions)).sum() == 3


def test_two_processes_give_the_same_plan():
    runs = [program("solve", *files_of("blocks", "test/test-40")) for _ in range(2)]
    assert runs[0].stdout == runs[1].stdout != "" and "Solved by best-first" in runs[0].stderr


def test_past_its_memory_it_goes_on_and_claims_no_proof(tmp_path, monkeypatch):
    drops, make_room = [], BestFirst._make_room
    monkeypatch.setattr(BestFirst, "_make_room", lambda x: (make_room(x), drops.append(x.drops)))
    monkeypatch.setattr(portfolio, "STYLES", [portfolio.BFWS])
    assert best_first(task_of("visitall", "test/test-40", Limits(search_nodes=200))).solved
    assert max(drops) > 0
    result = best_first(load_task(*pigeons(tmp_path, 7), Limits(search_nodes=200)), time_limit=30)
    assert result.cause is OutOfRoom and "limits.search_nodes" in result.reason


@pytest.mark.parametrize("domain", ["gripper", "logistics", "miconic", "delivery"])
def test_a_task_too_large_to_ground_is_searched_on_its_schemas(domain):
    task = task_of(domain, "test/test-20", Limits(ground_actions=100))
    assert not IW(task, 1).grounds_within(100) and best_first(task).solved
