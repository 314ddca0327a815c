from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest
from reference import Reference
from support import open_task, random_task, search_on_schemas, task_of, tower_of, write_task

from lightning_sketch.config.settings import Limits
from lightning_sketch.experiments.study.generators import childsnack
from lightning_sketch.runtime.errors import GaveUp, TooLarge
from lightning_sketch.tasks.loading import load_task
from lightning_sketch.width import symmetry
from lightning_sketch.width.iw import IW
from lightning_sketch.width.nodes import NodeBuffer
from lightning_sketch.width.symmetry import Symmetry


def candidates(task, tree):
    return [(frozenset(task.names(tree.state(i))), tree.path(i)) for i in range(len(tree))]


def compare_along_a_walk(task, width, abstract=False):
    """Return the deepest candidate's depth, so that callers can tell that it was a real test."""
    reference, iw = Reference(task), IW(task, width, abstract=abstract)
    state, deepest, rng = task.init, 0, Random(0)
    for _ in range(3):
        tree, root = iw(state), frozenset(task.names(state))
        expected = reference.iw(root, width, reference.abstract_features if abstract else None)
        assert candidates(task, tree) == list(expected.items())
        assert tree.depth.tolist() == [len(path) for path in expected.values()]
        if not len(tree):
            break
        deepest = max(deepest, tree.depth.max())
        state = tree.state(rng.randrange(len(tree)))
    return deepest


@pytest.fixture(params=["ground", "lifted"])
def kernel(request, monkeypatch):
    if request.param == "lifted":
        search_on_schemas(monkeypatch)


@pytest.mark.parametrize(("width", "abstract"), [(0, False), (1, False), (2, False), (1, True)])
def test_kernel_equals_plain_iw_on_random_tasks(tmp_path, kernel, width, abstract):
    depths = [compare_along_a_walk(random_task(tmp_path, n), width, abstract) for n in range(60)]
    assert sum(depth > min(width, 1) for depth in depths) >= 15


@pytest.mark.parametrize("domain", ["blocks", "childsnack", "delivery", "spanner", "visitall"])
@pytest.mark.parametrize(("width", "abstract"), [(1, False), (2, False), (1, True)])
def test_kernel_equals_plain_iw_on_the_domains(kernel, domain, width, abstract):
    assert compare_along_a_walk(task_of(domain, "train/train-03"), width, abstract) > 1


@pytest.mark.parametrize("abstract", [False, True])
def test_leaves_far_from_the_root_are_kept_as_steps(monkeypatch, abstract):
    task = task_of("blocks", "test/test-30")
    ground = IW(task, 1, abstract=abstract)(tower := tower_of(task))
    search_on_schemas(monkeypatch)
    tree, reference = IW(task, 1, abstract=abstract)(tower), Reference(task)
    features = reference.abstract_features if abstract else None
    assert candidates(task, tree) == [
        *reference.iw(frozenset(task.names(tower)), 1, features).items()
    ]
    assert len(tree.differences.items) < len(ground.differences.items)
    assert all(map(np.array_equal, tree.differences.lists(), ground.differences.lists()))
    values = np.arange(2 * len(task.atoms)) ** 2
    totals = [values[ground.differences.of(i)].sum() for i in range(len(tree))]
    assert tree.differences.totals(values).tolist() == totals


def test_small_buffers_grow_and_drop_nothing():
    task = task_of("delivery", "test/test-20")
    iw = IW(task, 2)
    room = NodeBuffer(task, 2).capacity
    first, second = iw(task.init), iw(task.init)
    assert len(first) > room
    assert np.array_equal(first.differences.items, second.differences.items)
    exact = task_of("delivery", "test/test-20", limits=Limits(search_nodes=len(first)))
    assert len(IW(exact, 2)(exact.init)) == len(first)
    short = task_of("delivery", "test/test-20", limits=Limits(search_nodes=len(first) - 1))
    with pytest.raises(GaveUp, match="limits.search_nodes"):
        IW(short, 2)(short.init)


def test_high_arity(tmp_path):
    variables, objects = [f"?x{i}" for i in range(12)], [f"o{i}" for i in range(100)]
    row, turned = " ".join(variables), " ".join(variables[1:] + variables[:1])
    domain = f"""(define (domain d) (:predicates (seed {row}) (grown {row}))
        (:action grow :parameters ({row}) :precondition (seed {row}) :effect (grown {turned})))"""
    problem = f"""(define (problem p) (:domain d) (:objects {" ".join(objects)})
        (:init (seed {" ".join(objects[-12:])})) (:goal (and)))"""
    task = load_task(*write_task(tmp_path, domain, problem))
    assert task.names(IW(task, 1)(task.init).state(0)) == [("grown", *objects[-11:], "o88")]


def test_representatives_keep_a_few_of_each_class():
    task = task_of("gripper")
    holding = IW(task, 0)(task.init).state(9)
    (held,) = [atom[1] for atom in task.names(holding) if atom[0] == "carry"]
    usable = {task.objects[i] for i in np.flatnonzero(Symmetry(task, 2).usable(holding))}
    assert usable == {"rooma", "roomb", "left", "right", "ball1", "ball2", held}
    assert held not in ("ball1", "ball2")


def swapped(atoms, a, b):
    return {tuple({a: b, b: a}.get(term, term) for term in atom) for atom in atoms}


@pytest.mark.parametrize("domain", ["gripper", "childsnack", "spanner", "logistics"])
def test_the_classes_are_those_of_brute_force(domain):
    task, rng, spare = task_of(domain, "test/test-10"), Random(0), 0
    state, types, step = task.init, task.problem.objects, IW(task, 0)
    for _ in range(6):
        true, goal = {*task.static, *task.names(state)}, set(task.problem.positive)
        free = [x for x in task.objects if x not in task.domain.constants]
        copies = {
            b
            for a, b in combinations(free, 2)
            if types[a] == types[b] and (swapped(true, a, b), swapped(goal, a, b)) == (true, goal)
        }
        assert {task.objects[i] for i in np.flatnonzero(~Symmetry(task, 1).usable(state))} == copies
        spare, state = spare + len(copies), (tree := step(state)).state(rng.randrange(len(tree)))
    assert spare or domain == "logistics"


@pytest.mark.parametrize("width", [0, 1])
def test_a_reduced_search_loses_only_renamed_successors(monkeypatch, width):
    monkeypatch.setattr(symmetry, "FEW_ACTIONS", 0)
    task = task_of("gripper", "train/train-06")
    reduced, balls = IW(task, width, symmetry=True), [x for x in task.objects if "ball" in x]
    reference, state = Reference(task), task.init

    def renamings(atoms):
        orders = (dict(zip(balls, order, strict=True)) for order in permutations(balls))
        return {frozenset(tuple(x.get(term, term) for term in a) for a in atoms) for x in orders}

    for choice in 1, 0:
        found = dict(candidates(task, tree := reduced(state)))
        whole = reference.iw(frozenset(task.names(state)), width)
        assert len(found) < len(whole) and all(renamings(x) & set(found) for x in whole)
        assert all(renamings(x) & set(whole) for x in found)
        state = tree.state(choice)


def test_symmetry_searches_a_task_too_large_to_ground(tmp_path):
    problem = childsnack(Random(1), children=200, trays=3, tables=3, spare=50).pddl("p", "")
    (tmp_path / "p.pddl").write_text(problem)
    task = load_task(task_of("childsnack").domain.file, tmp_path / "p.pddl")
    with pytest.raises(TooLarge, match="limits.ground_actions"):
        IW(task, 1)(task.init)
    tree = IW(task, 1, symmetry=True)(task.init)
    last = {tree.path(i)[-1][0] for i in range(len(tree))}
    assert last == {"make_sandwich", "make_sandwich_no_gluten", "put_on_tray", "move_tray"}


@pytest.mark.parametrize("width", [1, 2])
def test_with_negations_a_false_atom_is_a_feature_too(tmp_path, width):
    more = 0
    for task in (random_task(tmp_path, seed) for seed in range(60)):
        reference, tree = Reference(task), IW(task, width, negations=True)(task.init)
        atoms = task.names(np.arange(len(task.atoms)))

        def features(state, atoms=atoms):
            literals = [(atom, atom in state) for atom in atoms]
            return {c for n in range(1, width + 1) for c in combinations(literals, n)}

        assert candidates(task, tree) == list(reference.iw(reference.init, width, features).items())
        more += len(tree) > len(IW(task, width)(task.init))
    assert more > 3


@pytest.mark.parametrize("wages", ["(= (wage w8) 1)", "{same} (= (wage w8) 1)"])
def test_objects_that_differ_in_a_cost_are_not_interchangeable(tmp_path, wages):
    domain = """(define (domain d) (:predicates (done)) (:functions (wage ?w))
        (:action hire :parameters (?w) :effect (and (done) (increase (total-cost) (wage ?w)))))"""
    names = [f"w{i}" for i in range(9)]
    init = wages.format(same=" ".join(f"(= (wage {name}) 9)" for name in names[:-1]))
    problem = f"""(define (problem p) (:objects {" ".join(names)}) (:init {init}) (:goal (done))
        (:metric minimize (total-cost)))"""
    task = load_task(*write_task(tmp_path, domain, problem))
    assert np.flatnonzero(Symmetry(task, 2).usable(task.init)).tolist() == [0, 1, 8]


@pytest.mark.parametrize("abstract", [False, True])
def test_a_task_with_too_many_atoms_to_list_numbers_them_as_it_goes(monkeypatch, abstract):
    listed = task_of("blocks", "test/test-40")
    task = open_task(monkeypatch, "blocks", "test/test-40")
    trees = [IW(x, 1, abstract=abstract)(x.init) for x in (task, listed)]
    assert candidates(task, trees[0]) == candidates(listed, trees[1])
    assert len(task.atoms) > 2 * len(task.init)
