import subprocess
from itertools import chain, combinations, compress
from random import Random

import numpy as np
import pytest
from adl_reference import AdlReference, random_adl_files
from support import FIXTURES, walk, write_task

from lightning_sketch import IW, InputError, Limits, bfs, load_policy, load_task, make_config
from lightning_sketch.experiments.evaluation.lama import lama_command
from lightning_sketch.improvement.elimination import eliminate_actions
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.tasks.adl import normal
from lightning_sketch.tasks.relaxation import Relaxation
from lightning_sketch.training.problems import Problems
from lightning_sketch.width.space import enumerate_space, goal_distances

LAMPS = FIXTURES / "lamps"


def random_tasks(folder, seeds):
    for seed in seeds:
        task = load_task(*random_adl_files(folder, seed))
        yield task, AdlReference(task.domain, task.problem)


@pytest.mark.parametrize(("width", "abstract"), [(0, False), (1, False), (2, False), (1, True)])
def test_the_trees_equal_the_twins(tmp_path, width, abstract):
    deep = derived = 0
    for task, twin in random_tasks(tmp_path, range(40 * width, 40 * width + 60)):

        def features(state, twin=twin):
            if abstract:
                return twin.abstract_features(twin.basic(state))
            atoms = sorted(twin.basic(state))
            return {c for n in range(1, width + 1) for c in combinations(atoms, n)}

        if abstract and task.problem.conditions:
            continue  # the twin knows only the goal's plain atoms
        iw, state, rng = IW(task, width, abstract=abstract), task.init, Random(0)
        assert frozenset(task.names(state)) == twin.init
        for _ in range(2):
            tree, root = iw(state), frozenset(task.names(state))
            found = [(frozenset(task.names(tree.state(i))), tree.path(i)) for i in range(len(tree))]
            assert found == list(twin.iw(root, width, features).items())
            for i, (child, _) in enumerate(found):
                assert (task.open_goals(tree.state(i)) == 0) == twin.is_goal(child)
                derived += child - twin.basic(child) != root - twin.basic(root)
            if len(tree):
                deep += tree.depth.max() > min(width, 1)
                state = tree.state(rng.randrange(len(tree)))
    assert deep >= 5 and derived >= 5


def test_pruning_and_the_relaxation_lose_no_plan(tmp_path):
    pruned = dead = 0
    for task, _ in random_tasks(tmp_path, range(200)):
        searches = IW(task, 0), IW(task, 0, relevance=True)
        spaces = [enumerate_space(iw, 10**6, 10**8) for iw in searches]
        whole, relevant = (goal_distances(jumps, space.is_goal(), 0.0) for space, jumps in spaces)
        assert whole[0] == relevant[0]
        pruned += 0 < whole[0] < np.inf and len(relevant) < len(whole)
        relaxation = Relaxation(task.actions.grounding(), len(task.atoms))
        for number, distance in enumerate(whole[:20]):
            plan = relaxation.plan(spaces[0][0].state(number), task.goal_literals)
            assert plan or distance == np.inf
            dead += not plan
    assert pruned > 3 and dead > 50


def test_the_checker_and_elimination_agree_with_the_twin(tmp_path):
    removed = rejected = 0
    for task, twin in random_tasks(tmp_path, range(100)):
        rng, plan, state = Random(0), [], twin.init
        while len(plan) < 6 and (options := list(twin.successors(state))):
            wrong = {(name, *objects[::-1]) for (name, *objects), _ in options} - {*dict(options)}
            for action in wrong:
                with pytest.raises(InvalidPlan, match=f"step {len(plan) + 1},"):
                    check_plan(task.domain, task.problem, [*plan, action])
            action, state = rng.choice(options)
            plan.append(action)
        if twin.is_goal(state):
            assert check_plan(task.domain, task.problem, plan) == len(plan)
            short = list(compress(plan, eliminate_actions(task, plan)))
            assert short == twin.eliminate(plan)
            removed += len(plan) - len(short)
        else:
            rejected += 1
            with pytest.raises(InvalidPlan, match="the goal"):
                check_plan(task.domain, task.problem, plan)
    assert removed > 30 and rejected > 20


def test_bfs_agrees_with_fast_downward(tmp_path):
    pytest.importorskip("up_fast_downward")
    # It fails on a forall inside a when, so Lamps has that effect unnested here.
    flat = "(closed ?r)) (forall (?l - lamp) (when (and (not (closed ?r)) (in ?l ?r)) (on ?l))))))"
    domain = tmp_path / "lamps.pddl"
    domain.write_text((LAMPS / "domain.pddl").read_text().rpartition("(and (closed ?r)")[0] + flat)
    lamps = (load_task(domain, LAMPS / f"train/p{n}.pddl") for n in (1, 3, 4))
    lengths = []
    for task in chain(lamps, (task for task, _ in random_tasks(tmp_path, range(200)))):
        length = len(result.plan) if (result := bfs(task)).solved else None
        if lengths.count(length) == (6 if length else 3):
            continue
        python, driver, _, _, *files = lama_command(task.domain.file, task.problem.file)
        command = [python, driver, *files, "--search", "astar(blind())"]
        code = subprocess.run(command, cwd=tmp_path, capture_output=True).returncode
        if code < 30:  # it refuses recursion through a universal
            theirs = (tmp_path / "sas_plan").read_text().count("\n") - 1 if code == 0 else None
            assert length == theirs
            lengths.append(length)
    assert {None, 0, 1, 2, 3, 7, 13} <= set(lengths)


def task_with(folder, parts, objects, goal, limits=None):
    domain = f"(define (domain d) (:predicates (p ?x) (q ?x) (done)) {parts})"
    names = " ".join(f"o{i}" for i in range(objects))
    problem = f"(define (problem p) (:objects {names}) (:init (p o0)) (:goal {goal}))"
    return load_task(*write_task(folder, domain, problem), limits)


MARK = (
    "(:action mark :parameters (?x) :effect (q ?x)) (:action put :parameters (?x) :effect (p ?x))"
)


def test_a_formula_is_not_multiplied_out(tmp_path):
    wide = " ".join(f"(or (p o{i}) (q o{i}))" for i in range(40))
    for needs in f"(and {wide})", "(forall (?x) (or (p ?x) (q ?x)))":
        task = task_with(
            tmp_path, f"{MARK} (:action end :precondition {needs} :effect (done))", 40, "(done)"
        )
        assert len(task.actions.whole.actions) == 81 and len(task.actions.whole.rules()) == 78


@pytest.mark.parametrize("shared", [False, True])
def test_grounding_only_what_can_matter_changes_no_successor(tmp_path, monkeypatch, shared):
    monkeypatch.setattr(normal, "MANY", 0)
    monkeypatch.setattr(normal.NormalForm.__init__, "__defaults__", (shared, ()))
    states = 0
    for task, twin in random_tasks(tmp_path, range(150)):
        for state in walk(iw := IW(task, 0), 3):
            tree, root = iw(state), frozenset(task.names(state))
            found = [frozenset(task.names(tree.state(i))) for i in range(len(tree))]
            assert found == list(twin.iw(root, 0))
            assert (task.open_goals(state) == 0) == twin.is_goal(root)
            states += len(found)
    assert states > 300


@pytest.mark.parametrize(
    "needs",
    [
        "(not (exists (?a ?b ?c ?d) (and (p ?a) (p ?b) (p ?c) (p ?d) (q ?d))))",
        "(forall (?a ?b ?c ?d) (imply (and (p ?a) (p ?b)) (or (q ?a) (not (p ?c)) (not (p ?d)))))",
        "(forall (?a ?b) (imply (and (p ?a) (p ?b)) (exists (?c) (or (q ?c) (= ?a ?b)))))",
    ],
)
def test_a_formula_over_many_tuples_is_grounded_where_it_can_fail(tmp_path, needs):
    parts = "(:action flip :parameters (?x) :precondition (p ?x) :effect (and (q ?x) (not (p ?x))))"
    parts += f"(:action end :precondition {needs} :effect (done))"
    assert bfs(task_with(tmp_path, parts, 400, "(done)", Limits(ground_actions=1000))).solved


def test_many_actions_share_one_universal_rather_than_pass_the_limit(tmp_path):
    parts = (
        MARK + "(:action end :parameters (?x ?y) :precondition (forall (?z) (q ?z)) :effect (done))"
    )
    task = task_with(tmp_path, parts, 50, "(done)", Limits(ground_actions=5000))
    assert len(task.actions.whole.actions) == 2600 and len(task.actions.whole.rules()) == 1


def test_a_formula_past_the_limit_is_refused(tmp_path):
    goal = "(forall (?a ?b ?c ?d ?e) (or (q ?a) (q ?b) (q ?c) (q ?d) (q ?e)))"
    with pytest.raises(InputError, match="'the goal' passes limits.ground_actions=50000"):
        task_with(tmp_path, MARK, 100, goal, Limits(ground_actions=50_000)).actions.grounding()


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ("(:derived (done) (not (done)))", "cannot be stratified: 'done' depends on its own neg"),
        (
            "(:derived (done) (exists (?x) (q ?x))) (:derived (q ?x) (imply (done) (p ?x)))",
            "cannot be stratified",
        ),
        (f"(:derived (q ?x) (done)) {MARK}", "'q' is a derived predicate, which no effect may"),
        ("(:derived (p ?x) (done))", "'p' is a derived predicate, which :init may not set"),
        ("(:action a :effect (probabilistic 0.5 (done)))", "probabilistic effects"),
    ],
)
def test_what_has_no_meaning_here_is_refused_by_name(tmp_path, parts, message):
    with pytest.raises(InputError, match=f".pddl:1: .*{message}"):
        task_with(tmp_path, parts, 2, "(done)")


def test_an_open_formula_shows_all_that_it_wants(tmp_path):
    task = task_with(tmp_path, MARK, 3, "(forall (?x) (or (q ?x) (and (p ?x) (not (= ?x o2)))))")
    after = IW(task, 0)(task.init).state(1)  # (mark o1)
    wanted = [set(task.names(task.goals_in_view(task.truth(s)) >> 1)) for s in (task.init, after)]
    assert wanted == [{("q", "o1"), ("p", "o1"), ("q", "o2")}, {("q", "o1"), ("q", "o2")}]


def test_a_focused_problem_steps_as_the_whole_task_does():
    config = make_config(LAMPS / "domain.pddl", [LAMPS / "train/p4.pddl"], ["focus.problems=8"])
    problems = Problems(config)
    (whole,), steps = problems.tasks, 0
    twin = AdlReference(whole.domain, whole.problem)
    for instance in (focused.instance for focused in problems.focused):
        part, tree = instance.task, instance.tree(instance.alive[0])
        for i in range(len(tree)):
            state = frozenset(whole.names(whole.whole_state(part, tree.root)))
            for action in tree.path(i):
                state, steps = dict(twin.successors(state))[action], steps + 1
            assert state == frozenset(whole.names(whole.whole_state(part, tree.state(i))))
    assert steps > 30


@pytest.mark.parametrize("critic", ["exact", "learned"])
def test_an_adl_domain_is_learned(cli, tmp_path, critic):
    domain, large = LAMPS / "domain.pddl", LAMPS / "large/p1.pddl"
    short = ["learning.steps=300", "focus.problems=20", "focus.failures=0", "model.layers=2"]
    short += ["model.features=16", "learning.batch_size=16"]
    fit = ["fit", "--domain", domain, "--train", LAMPS / "train", "--out", "run"]
    assert cli(*fit, *short, f"learning.critic={critic}").code == 0
    policy = load_policy("run/best.ckpt")
    assert {"lit", "powered"} <= set(policy.vocabulary.predicates)
    code, _, err = cli("solve", domain, large, "--ckpt", "run/best.ckpt", "--trace")
    assert code == 0 and "without backtracking" in err and "(powered " in err and "<" not in err


def test_siw_and_a_sketch_over_derived_atoms(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "width: 2\nfeatures:\n  dark: (count (?r) (room ?r) (not (powered ?r)))\n"
        "rules: [{if: [dark > 0], then: [dark down]}]"
    )
    files = LAMPS / "domain.pddl", LAMPS / "large/p1.pddl"
    assert (
        cli("solve", *files, "--sketch", "s.yaml").code
        == cli("solve", *files, "--search", "siw").code
        == 0
    )
