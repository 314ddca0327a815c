"""The search on the schemas, against brute force."""

import pickle

import numpy as np
import pytest
from puzzles import puzzles
from spaces import spaces
from support import files_of, task_of, write_task

from lightning_sketch import InputError, Limits, best_first, bfs, improve, load_policy, load_task
from lightning_sketch.lifted.goals import with_literal_goals
from lightning_sketch.lifted.relaxation import SplitRelaxation
from lightning_sketch.lifted.search import SchemaSearch
from lightning_sketch.lifted.successors import Expander
from lightning_sketch.lifted.task import LiftedTask
from lightning_sketch.runtime.errors import OutOfRoom, Unsolvable
from lightning_sketch.tasks import loading
from lightning_sketch.tasks.deferred import DeferredTask
from lightning_sketch.tasks.facts import Facts
from lightning_sketch.tasks.symbols import Symbols

KINDS = [("strips", 25), ("adl", 40), ("exchanges", 15)]


def facts_of(task):
    return Facts.of_problem(Symbols(*with_literal_goals(task.domain, task.problem)))


def numbered(facts, atoms):
    return np.sort(facts.numbers(facts.symbols.rows(atoms)))


@pytest.mark.parametrize(("kind", "count"), KINDS)
def test_successors_and_goals_are_those_of_brute_force(tmp_path, kind, count):
    transitions = 0
    for task, reference, states, _ in spaces(tmp_path, kind, range(count)):
        facts = facts_of(task)
        expander, goals = Expander(facts, 1000), facts.goal_literals()
        for state in sorted(states, key=sorted)[:12]:
            basic = numbered(facts, reference.basic(state))
            expansion = expander.expand(basic)
            true = np.append(basic, expansion.derived)
            assert {x for x in facts.symbols.names(facts.atoms[true]) if x[0][0] != "<"} == state
            assert (facts.truth(true)[goals >> 1] == goals & 1).all() == reference.is_goal(state)

            found = {}
            for i in range(len(expansion.actions.start) - 1):
                child = np.setxor1d(basic, expansion.changes.of(i) >> 1)
                action = expander.action_name(expansion.actions.of(i))
                found[action] = set(facts.symbols.names(facts.atoms[child]))
            children = {a: reference.basic(x) for a, x in reference.successors(state) if x != state}
            assert found == children
            transitions += len(found)
    assert transitions > 100


@pytest.mark.parametrize("arity", [1, 2])
@pytest.mark.parametrize(("kind", "count"), KINDS)
def test_the_split_relaxation_calls_no_solvable_state_dead(tmp_path, kind, count, arity):
    dead = 0
    for space in spaces(tmp_path, kind, range(count)):
        facts = facts_of(space.task)
        relaxation, expander = SplitRelaxation(facts, arity), Expander(facts, 1000)
        solvable = space.solvable_states()
        for state in sorted(space.states, key=sorted)[:12]:
            basic = numbered(facts, space.reference.basic(state))
            wanted = relaxation.wanted_in(np.append(basic, expander.expand(basic).derived))
            assert wanted is not None or state not in solvable
            dead += wanted is None
    assert dead > 0


def searched(task, commits, memory=10**9):
    search = SchemaSearch(LiftedTask(task.domain, task.problem, 1000), commits, memory)
    while (plan := search.step()) is None:
        pass
    return plan


@pytest.mark.parametrize(("kind", "commits"), [("strips", False), ("adl", True)])
def test_it_finds_a_plan_exactly_when_the_puzzle_has_one(tmp_path, kind, commits):
    for puzzle, task in puzzles(tmp_path, kind, 20):
        if puzzle.shortest is None:
            with pytest.raises(Unsolvable):
                searched(task, commits)
        else:
            assert puzzle.cost_of(searched(task, commits)) >= puzzle.cheapest - 1e-9


def test_past_its_memory_it_claims_no_proof():
    with pytest.raises(OutOfRoom):
        searched(task_of("gripper", "test/test-40"), True, memory=20_000)


def test_a_side_effect_that_the_goal_forbids_can_be_undone(tmp_path):
    domain = """(define (domain d) (:predicates (done) (dirty))
      (:action work :effect (and (done) (dirty))) (:action clean :effect (not (dirty))))"""
    problem = "(define (problem p) (:init) (:goal (and (done) (not (dirty)))))"
    task = load_task(*write_task(tmp_path, domain, problem))
    assert searched(task, commits=False) == [("work",), ("clean",)]


def test_an_effect_on_billions_of_atoms_ends_at_the_memory_limit(tmp_path, impatient):
    domain = """(define (domain d) (:predicates (p ?a ?b ?c ?d))
      (:action all :effect (forall (?a ?b ?c ?d) (p ?a ?b ?c ?d))))"""
    objects = " ".join(f"o{i}" for i in range(200))
    problem = f"(define (problem p) (:objects {objects}) (:init) (:goal (p o1 o2 o3 o4)))"
    limits = Limits(ground_actions=1000, search_nodes=10_000)
    assert best_first(load_task(*write_task(tmp_path, domain, problem), limits)).cause is OutOfRoom


def dials(folder, further="", start="loose", limits=None):
    """Any five of 30 dials that are set may be combined, which gives 24 million actions."""
    domain = f"""(define (domain safe)
      (:predicates (loose ?d) (set ?d) (bent ?d) (tried ?a ?b ?c ?d ?e))
      (:action turn :parameters (?d) :precondition (loose ?d)
        :effect (and (set ?d) (not (loose ?d))))
      (:action force :parameters (?d) :precondition (set ?d) :effect (and (bent ?d) (not (set ?d))))
      (:action try :parameters (?a ?b ?c ?d ?e)
        :precondition (and (set ?a) (set ?b) (set ?c) (set ?d) (set ?e) {further})
        :effect (tried ?a ?b ?c ?d ?e)))"""
    names = [f"d{i}" for i in range(30)]
    problem = f"""(define (problem p) (:objects {" ".join(names)})
      (:init {" ".join(f"({start} {name})" for name in names)})
      (:goal (tried d29 d7 d29 d18 d7)))"""
    return load_task(*write_task(folder, domain, problem), limits)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(loading, "QUICK_SIZE", 20)


@pytest.mark.parametrize("further", ["", "(not (exists (?x) (bent ?x)))"])
def test_a_short_plan_needs_no_grounding(tmp_path, impatient, further):
    task = pickle.loads(pickle.dumps(dials(tmp_path, further)))
    result = best_first(task)
    assert len(result.plan) == 4 and result.found_by == "best-first"
    assert "_outcome" not in vars(task)


def test_of_too_many_actions_in_one_state_it_lists_those_that_add_a_goal(tmp_path, impatient):
    task = dials(tmp_path, start="set", limits=Limits(search_nodes=20_000))
    assert len(best_first(task).plan) == 1


def test_what_needs_the_grounding_of_too_large_a_task_says_so(tmp_path):
    task = dials(tmp_path, "(not (exists (?x) (bent ?x)))", limits=Limits(ground_actions=500))
    for use in bfs, lambda task: task.init, lambda task: improve(task, best_first(task)):
        with pytest.raises(InputError, match="passes limits.ground_actions=500"):
            use(task)


def test_a_deferred_task_serves_as_any_other(monkeypatch):
    policy, plain = load_policy("gripper_k1"), task_of("gripper", "test/test-10")
    expected = policy.solve(plain)
    monkeypatch.setattr(loading, "QUICK_SIZE", 1)
    task = load_task(*files_of("gripper", "test/test-10"))
    assert isinstance(task, DeferredTask) and policy.solve(task) == expected
    assert task.names(task.after(expected.plan[:3]).init) == plain.names(
        plain.after(expected.plan[:3]).init
    )

    monkeypatch.setattr("lightning_sketch.planner.deferred.FIRST_WORK", 0)
    assert best_first(task) == best_first(plain)


def test_a_deferred_task_without_a_plan_is_explained(tmp_path, impatient):
    result = best_first(dials(tmp_path, "(loose ?a)", start="bent"))
    assert result.cause is Unsolvable and result.explanation.unreachable_goals
