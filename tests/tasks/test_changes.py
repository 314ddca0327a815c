"""Tasks that are made in memory, against fresh loads and the plain twins."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import pddl
import pytest
from adl_reference import AdlReference, random_adl_files
from pddl.action import Action
from pddl.core import Domain, Problem
from pddl.logic import Constant, Predicate, Variable
from pddl.logic.base import ForallCondition, Or
from support import files_of, open_task, random_task, task_of

from lightning_sketch import IW, InputError, best_first, bfs, load_task, parse_task
from lightning_sketch.pddl.model import show

SPILL = """(define (domain d) (:predicates (dirty) (done) (mop))
    (:action spill :effect (dirty))
    (:action clean :precondition (mop) :effect (not (dirty)))
    (:action work :precondition (not (dirty)) :effect (done)))"""


def random_of(kind, folder, seed):
    if kind == "adl":
        return load_task(*random_adl_files(folder, seed))
    return random_task(folder, seed)


def shortest(twin):
    """Return the length of a shortest plan by brute force, or None."""
    layer = seen = {twin.init}
    length = 0
    while layer:
        if any(map(twin.is_goal, layer)):
            return length
        layer = {child for state in layer for _, child in twin.successors(state)} - seen
        seen = seen | layer
        length += 1
    return None


def random_change(task, rng):
    """Return the arguments of `changed`, and the problem that they should give."""
    domain, problem = task.domain, task.problem
    every_atom = [
        (name, *objects)
        for name, arity in domain.predicates.items()
        for objects in product(problem.objects, repeat=arity)
    ]
    # Mostly take the task's own atoms, with which it can share its grounding.
    atoms = rng.random() < 0.8 and task.symbols.names(task.atoms) or every_atom
    basic = [atom for atom in atoms if atom[0] not in domain.strata]
    flipped = rng.sample(basic, min(len(basic), rng.randint(1, 2)))
    change = {
        "add": [atom for atom in flipped if atom not in problem.init],
        "delete": [show(atom).upper() for atom in flipped if atom in problem.init],
    }
    problem = replace(problem, init=tuple(set(problem.init) ^ set(flipped)))
    if rng.random() < 0.5:
        true, false = rng.choices(atoms, k=2)
        change["goal"] = [true, ("not", false)]
        problem = replace(problem, positive=(true,), negative=(false,), conditions=())
    return change, problem


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_a_changed_task_has_the_successors_and_the_plans_of_its_problem(tmp_path, kind):
    shared = grounded_again = solvable = 0
    for seed in range(25):
        rng = Random(seed)
        task = random_of(kind, tmp_path, seed)
        for _ in range(4):
            change, problem = random_change(task, rng)
            new = task.changed(**change)
            twin = AdlReference(task.domain, problem)
            tree = IW(new, 0)(new.init)
            children = {frozenset(new.names(tree.state(i))) for i in range(len(tree))}
            assert frozenset(new.names(new.init)) == twin.init
            assert children == {child for _, child in twin.successors(twin.init)} - {twin.init}
            if len(new.atoms) < 12:
                result = bfs(new)
                assert best_first(new, explain=False).solved == result.solved
                assert (len(result.plan) if result.solved else None) == shortest(twin)
                solvable += result.solved
            shared += new.actions is task.actions
            grounded_again += new.actions is not task.actions
            task = new
    assert min(shared, grounded_again, solvable) >= 10


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_a_task_after_some_actions_starts_where_they_lead(tmp_path, kind):
    steps = 0
    for seed in range(20):
        first = task = random_of(kind, tmp_path, seed)
        twin = AdlReference(task.domain, task.problem)
        state, plan, rng = twin.init, [], Random(seed)
        while len(plan) < 4 and (successors := list(twin.successors(state))):
            action, state = rng.choice(successors)
            plan.append(action)
            task = task.after(action)
            assert frozenset(task.names(task.init)) == state
            assert task.actions is first.actions
        assert set(first.after(map(show, plan)).problem.init) == set(task.problem.init)
        steps += len(plan)
    assert steps > 40


@pytest.mark.parametrize("goal", ["(done)", "(or (done) (and (done) (dirty)))"])
def test_what_a_needless_action_did_is_not_overlooked(goal):
    task = parse_task(SPILL, f"(define (problem p) (:domain d) (:init (mop)) (:goal {goal}))")
    assert best_first(task).plan == [("work",)]
    for dirty in task.changed(add="(dirty)"), task.at(task.state([("dirty",)])):
        assert dirty.actions is task.actions
        assert best_first(dirty).plan == [("clean",), ("work",)]


def test_a_displaced_object_needs_no_grounding_and_leaves_the_old_task_alone():
    task = task_of("gripper")
    init = task.problem.init
    _, ball, room = next(atom for atom in init if atom[0] == "at")
    other = next(atom[1] for atom in init if atom[0] == "room" and atom[1] != room)
    new = task.changed(add=("at", ball, other), delete=f"(at {ball} {room})")
    assert new.relevant_actions is task.relevant_actions
    assert task.problem.init == init
    assert ("at", ball, room) in task.names(task.init)


def test_a_task_that_is_too_large_to_number_can_be_changed(monkeypatch):
    task = open_task(monkeypatch, "gripper", "train/train-02")
    _, ball, room = next(atom for atom in task.problem.init if atom[0] == "at")
    gripper = next(atom[1] for atom in task.problem.init if atom[0] == "free")
    new = task.changed(
        add=[("carry", ball, gripper)], delete=f"(at {ball} {room}) (free {gripper})"
    )
    assert new.facts is task.facts
    assert len(best_first(new.changed(goal=("at", ball, room))).plan) <= 2


def test_a_goal_can_be_given_as_the_task_lists_it(tmp_path):
    for seed in range(15):
        task = load_task(*random_adl_files(tmp_path, seed))
        assert task.changed(goal=[]).changed(goal=task.goal).goal == task.goal


def test_values_are_exact_and_change_the_costs():
    task = parse_task(
        """(define (domain d) (:predicates (done)) (:functions (total-cost) (toll ?x))
           (:action go :parameters (?x) :effect (and (done) (increase (total-cost) (toll ?x)))))""",
        """(define (problem p) (:domain d) (:objects a b) (:init (= (toll a) 3))
           (:goal (done)) (:metric minimize (total-cost)))""",
    )
    new = task.changed(values={("toll", "a"): None, "(toll b)": 0.1})
    assert new.problem.values["toll", "b"] == Fraction(1, 10)
    assert (bfs(new).plan, bfs(new).cost) == ([("go", "b")], 0.1)
    with pytest.raises(InputError, match="cannot set .toll b.: its value must be a finite number"):
        task.changed(values={"(toll b)": float("nan")})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"add": "(dirt)"}, r"cannot add \(dirt\): there is no predicate 'dirt'; .*'dirty'"),
        ({"delete": [("mop", "x")]}, "cannot delete .*'mop' takes 0 objects, not 1"),
        ({"add": "(mop"}, r"cannot add '\(mop': write it as"),
        ({"add": [7]}, "cannot add 7: write it as"),
        ({"goal": "(and (done) (dirt))"}, "<goal>.*'dirt'"),
        ({"goal": "(done"}, "<goal>"),
        ({"values": {"(fuel)": 1}}, "there is no function 'fuel'"),
    ],
)
def test_a_wrong_change_is_refused_with_its_cause(change, message):
    task = parse_task(SPILL, "(define (problem p) (:domain d) (:init) (:goal (done)))")
    with pytest.raises(InputError, match=message):
        task.changed(**change)


def test_an_action_that_does_not_apply_is_refused_with_what_it_lacks():
    task = parse_task(SPILL, "(define (problem p) (:domain d) (:init) (:goal (done)))")
    with pytest.raises(InputError, match=r"step 2, \(work\): .*\(dirty\)"):
        task.after("(spill) (work)")


def test_text_and_objects_give_the_task_of_the_files():
    files = files_of("logistics", "train/train-03")
    task = load_task(*files)
    parsed = parse_task(*(file.read_text() for file in files))
    of_objects = load_task(pddl.parse_domain(files[0]), pddl.parse_problem(files[1]))
    assert best_first(parsed).plan == best_first(task).plan
    assert set(of_objects.problem.init) == set(task.problem.init)
    assert of_objects.domain.schemas == task.domain.schemas
    with pytest.raises(InputError, match="give PDDL text to parse_task"):
        load_task(*(file.read_text() for file in files))
    with pytest.raises(InputError, match="a file or a pddl.core.Domain, and not a Problem"):
        load_task(pddl.parse_problem(files[1]), files[1])


def test_objects_keep_the_meaning_that_their_own_printer_loses():
    anything, cup, vessel = Variable("x"), Variable("c", ["cup"]), Variable("v", ["cup", "pot"])
    wipe = Action("wipe", [anything, cup], Or(), Predicate("clean", anything))
    all_clean = ForallCondition(Predicate("clean", vessel), [vessel])
    domain = Domain(
        "d",
        requirements=[pddl.requirements.Requirements.TYPING],
        types={"cup": None, "pot": None, "table": None},
        predicates=[Predicate("clean", anything)],
        actions=[wipe],
    )
    objects = [Constant("c", "cup"), Constant("p", "pot"), Constant("t", "table")]
    problem = Problem("p", domain=domain, objects=objects, init=[], goal=all_clean)
    plan = bfs(load_task(domain, problem)).plan
    assert sorted(plan) == [("wipe", "c", "c"), ("wipe", "p", "c")]
