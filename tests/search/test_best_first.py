"""The complete search, against brute force."""

import pytest
from adl_reference import random_adl_files
from puzzles import puzzles
from support import files_of, pigeons, program, random_task, task_of, write_task

from lightning_sketch import Limits, best_first, bfs, load_task
from lightning_sketch.kernels.bits import unpacked
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.search import styles
from lightning_sketch.search.best_first import BestFirst
from lightning_sketch.solvers.searches import whole_search_task
from lightning_sketch.tasks.relaxation import make_relaxer, relax_state

STYLES = [x for x in vars(styles).values() if isinstance(x, styles.Style)]


def searched(task, style, seed=0, memory=10**7):
    """Return the search at its end, and its plan or None."""
    tables = whole_search_task(task)
    search = BestFirst(tables, style, memory, seed)
    while not search.is_exhausted:
        path = search.advance(10**5)
        if path is not None:
            return search, [task.action_name(row) for row in tables.grounding.actions[path]]
    return search, None


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_each_style_finds_a_plan_exactly_when_brute_force_does(tmp_path, kind):
    searched_out = 0
    for seed, (puzzle, task) in enumerate(puzzles(tmp_path, kind, 60)):
        result = best_first(task, seed=seed % 2)
        if puzzle.shortest is None:
            assert result.cause is Unsolvable
        else:
            assert result.cost == puzzle.cost_of(result.plan)
            assert len(bfs(task).plan) == puzzle.shortest
        for style in STYLES:
            search, plan = searched(task, style, seed % 2)
            assert (plan is None) == (puzzle.shortest is None)
            assert plan is None or puzzle.cost_of(plan) >= puzzle.cheapest - 1e-9
            searched_out += plan is None and search.states > 5
    assert len(STYLES) == 9 and searched_out >= 15


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_it_agrees_with_bfs_on_odd_little_tasks(tmp_path, kind):
    lengths = set()
    for seed in range(60):
        files = random_adl_files(tmp_path, seed) if kind == "adl" else None
        task = load_task(*files) if files else random_task(tmp_path, seed)
        expected, result = bfs(task), best_first(task)
        assert (result.solved, result.cause) == (expected.solved, expected.cause)
        lengths.add(len(expected.plan) if expected.solved else None)
    assert {None, 0, 1} <= lengths


@pytest.mark.parametrize("style", STYLES)
def test_a_proof_enters_every_state(tmp_path, style):
    search, plan = searched(load_task(*pigeons(tmp_path, 5)), style)
    assert plan is None and search.states == 462  # the sum over k of C(6, k) × C(5, k)


def test_a_style_is_data():
    task = task_of("gripper", "train/train-05")
    by_goals = styles.Style([styles.Queue(styles.ALL, ["goal_count"])])
    by_both = styles.Style([styles.Queue(styles.ALL, ["goal_count", "ff"])])
    (blind, plan), (informed, other) = searched(task, by_goals), searched(task, by_both)
    assert plan and other and informed.states < blind.states


def test_a_derived_atom_is_not_made_false_for_free(tmp_path):
    domain = """(define (domain d) (:predicates (p ?x) (key) (some) (loop))
        (:derived (some) (exists (?x) (p ?x))) (:derived (loop) (or (loop) (some)))
        (:action find :effect (key))
        (:action clear :parameters (?x) :precondition (key) :effect (not (p ?x))))"""
    problem = "(define (problem p) (:objects a b c) (:init (p a) (p b)) (:goal (not (loop))))"
    task = load_task(*write_task(tmp_path, domain, problem))
    tables = whole_search_task(task)
    relaxer = make_relaxer(tables.relaxed, tables.start[:0])
    assert relax_state(relaxer, unpacked(tables.start), tables.goals)
    plan = relaxer.plan_operators[: relaxer.counts["operators"].item()]
    assert (plan < len(tables.grounding.actions)).sum() == 3


def test_two_processes_give_the_same_plan():
    runs = [program("solve", *files_of("blocks", "test/test-40")) for _ in range(2)]
    assert runs[0].stdout == runs[1].stdout != "" and "Solved by best-first" in runs[0].stderr


def test_past_its_memory_it_goes_on_and_claims_no_proof(tmp_path):
    search, plan = searched(task_of("gripper", "test/test-40"), styles.BFWS, memory=10_000)
    assert plan and search.drops > 0
    result = best_first(load_task(*pigeons(tmp_path, 7), Limits(search_nodes=200)), time_limit=30)
    assert result.cause is OutOfRoom and "limits.search_nodes" in result.reason


@pytest.mark.parametrize("domain", ["gripper", "blocks", "miconic", "delivery"])
def test_a_task_too_large_to_ground_is_searched_on_its_schemas(domain):
    task = task_of(domain, "test/test-20", Limits(ground_actions=100))
    assert not task.relevant_actions.if_groundable() and best_first(task).solved
