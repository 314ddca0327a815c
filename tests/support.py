"""What several test files share: paths, random tasks and ways to run the program."""

import csv
import subprocess
import sys
import time
from pathlib import Path
from random import Random

import numpy as np
import pytest

from lightning_sketch.encoding.observation import Form
from lightning_sketch.policy.checkpoint import load_policy, read_checkpoint
from lightning_sketch.policy.scores import Score
from lightning_sketch.runtime.errors import TooLarge
from lightning_sketch.tasks.loading import load_task
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import enumerate_space

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
PROGRAM = [sys.executable, "-m", "lightning_sketch"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public benchmarks")

# A real run on the smallest Gripper problems, of a second or two.
TINY = [
    "data.train=[train/train-02.pddl,train/train-03.pddl,train/train-04.pddl]",
    "data.validation=[train/train-05.pddl]",
    "data.rollout=[train/train-06.pddl]",
    "focus.problems=0",
    "focus.failures=0",
    "model.features=16",
    "model.layers=2",
    "learning.batch_size=8",
    "learning.steps=20",
    "validation.every=10",
    "validation.starts=30",
]
FIT = ["fit", "--config", "gripper_k1", *TINY]


def files_of(domain, problem="test/test-01"):
    return DATA / domain / "domain.pddl", DATA / domain / f"{problem}.pddl"


def task_of(domain, problem="test/test-01", limits=None):
    return load_task(*files_of(domain, problem), limits)


def made_up_task(folder, vocabulary):
    """A small task over a policy's predicates and types, in which any atom can be flipped."""
    rng = Random(0)
    arities, types = vocabulary.predicates, [t for t in vocabulary.types if t != "object"]
    objects = {f"o{i}": kind for i, kind in enumerate([*types, *["object"] * 3])}

    def variables(name):
        return " ".join(f"?x{i}" for i in range(arities[name]))

    def atoms(names):
        return " ".join(f"({p} {' '.join(rng.sample([*objects], arities[p]))})" for p in names)

    actions = [
        f"(:action {verb}-{p} :parameters ({variables(p)}) :effect {effect})"
        for p in arities
        for verb, effect in [
            ("add", f"({p} {variables(p)})"),
            ("delete", f"(not ({p} {variables(p)}))"),
        ]
    ]
    domain = f"""(define (domain d) (:requirements :typing) (:types {" ".join(types)})
        (:predicates {" ".join(f"({p} {variables(p)})" for p in arities)}) {" ".join(actions)})"""
    problem = f"""(define (problem p) (:domain d)
        (:objects {" ".join(f"{name} - {kind}" for name, kind in objects.items())})
        (:init {atoms([*arities] * 2)}) (:goal (and {atoms(vocabulary.positive_goals * 3)})))"""
    return load_task(*write_task(folder, domain, problem))


def write_task(folder, domain, problem):
    paths = folder / "domain.pddl", folder / "problem.pddl"
    for path, text in zip(paths, (domain, problem), strict=True):
        path.write_text(text)
    return paths


def _ties(observation):
    return np.zeros(len(observation.classes.of), np.float32)


indifferent = Score(Form.MERGED, _ties)  # in place of a policy's: every candidate ties


def program(*arguments, **options):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.05)
    return value


def random_task(folder, seed):
    """A small task with types, a constant, equality, negation, statics and arities up to 3."""
    rng = Random(seed)
    arities = {"p": 0, "q": 1, "r": 1, "s": 2, "t": rng.choice([2, 3]), "fixed": rng.choice([1, 2])}
    objects = ["k", "a", "b", "c"][: rng.randint(3, 4)]

    def atom(terms, names=tuple(arities)):
        name = rng.choice(names)
        return f"({' '.join([name, *rng.choices(terms, k=arities[name])])})"

    actions = []
    for number in range(rng.randint(4, 7)):
        variables = ["?x", "?y", "?z"][: rng.choice([0, 1, 2, 2, 3])]
        terms, fluents = [*variables * 3, "k"], tuple(arities)[:-1]
        needs = [atom(terms) for _ in range(rng.randint(1, 2))]
        effects = [atom(terms, fluents) for _ in range(rng.randint(1, 2))]
        effects += [f"(not {need})" for need in needs if "fixed" not in need and rng.random() < 0.8]
        if rng.random() < 0.3:
            needs.append(f"(not {atom(terms)})")
        if rng.random() < 0.3:
            needs.append(
                rng.choice(["{}", "(not {})"]).format(f"(= {rng.choice(terms)} {terms[0]})")
            )
        typed = [f"{x} - {rng.choice(['object', 'object', 'big', 'small'])}" for x in variables]
        actions.append(
            f"(:action act{number} :parameters ({' '.join(typed)})"
            f" :precondition (and {' '.join(needs)}) :effect (and {' '.join(effects)}))"
        )
    declared = " ".join(f"({name} {' '.join(['?v'] * n)})" for name, n in arities.items())
    domain = (
        "(define (domain random) (:types small - big) (:constants k - small)"
        f" (:predicates {declared}) {' '.join(actions)})"
    )
    typed = [f"{name} - {rng.choice(['object', 'big', 'small'])}" for name in objects[1:]]
    init = " ".join(atom(objects) for _ in range(rng.randint(8, 16)))
    goal = [atom(objects) for _ in range(rng.randint(1, 2))]
    goal += [f"(not {atom(objects)})"] * (rng.random() < 0.3)
    problem = (
        f"(define (problem p) (:domain random) (:objects {' '.join(typed)})"
        f" (:init {init}) (:goal (and {' '.join(goal)})))"
    )
    return load_task(*write_task(folder, domain, problem))


def tower_of(task):
    """The goal state of a Blocks task with one tower, whose IW(1) tree is as deep as any."""
    plan, state, step = load_policy("blocks_k1").solve(task).plan, task.init, IW(task, 0)
    for action in plan:
        tree = step(state)
        state = next(tree.state(i) for i in range(len(tree)) if tree.path(i) == [action])
    return state


def rows_in(folder):
    return list(csv.DictReader(Path(folder, "results.csv").read_text().splitlines()))


def same_weights(first, second):
    a, b = (read_checkpoint(path)["state_dict"] for path in (first, second))
    return all(np.array_equal(a[key], b[key]) for key in a)


def small_spaces(folder, width, most):
    for seed in range(120):
        task = random_task(folder, seed)
        try:
            yield task, *enumerate_space(IW(task, width), most, 10**6)
        except TooLarge:
            continue


def tasks_in(folder, count):
    yield from (task_of(name, "train/train-03") for name in ("blocks", "logistics", "spanner"))
    yield from (random_task(folder, seed) for seed in range(count))


def walk(iw, steps=4):
    state, rng = iw.task.init, Random(0)
    for _ in range(steps):
        yield state
        if len(tree := iw(state)):
            state = tree.state(rng.randrange(len(tree)))


def pigeons(folder, holes=40):
    """One pigeon too many. With many, no search proves that, and one IW(2) takes minutes."""
    domain = """(define (domain d) (:predicates (out ?p) (free ?h) (in ?p ?h) (home ?p))
        (:action enter :parameters (?p ?h) :precondition (and (out ?p) (free ?h))
          :effect (and (in ?p ?h) (home ?p) (not (out ?p)) (not (free ?h)))))"""
    birds, places = [f"p{i}" for i in range(holes + 1)], [f"h{i}" for i in range(holes)]
    init = [f"(out {p})" for p in birds] + [f"(free {h})" for h in places]
    problem = f"""(define (problem p) (:domain d) (:objects {" ".join(birds + places)})
        (:init {" ".join(init)}) (:goal (and {" ".join(f"(home {p})" for p in birds)})))"""
    return write_task(folder, domain, problem)


def search_on_schemas(monkeypatch):
    """Have IW(1) treat every STRIPS task as too large to be worth grounding."""
    monkeypatch.setattr("lightning_sketch.width.iw.SMALL", -(10**9))


def open_task(monkeypatch, domain, problem):
    """Load a task as if it had too many actions to find its atoms."""
    with monkeypatch.context() as patch:
        patch.setattr("lightning_sketch.tasks.loading.UNSTORED", 0)
        task = task_of(domain, problem).grounded
    assert task.facts.is_open
    return task
