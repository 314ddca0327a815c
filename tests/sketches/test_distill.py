from itertools import product
from random import Random

import numpy as np
import pytest
from support import DATA, files_of, task_of, write_task

from lightning_sketch import IW, distill, explain, load_sketch, load_task, siw_r
from lightning_sketch.runtime.errors import GaveUp, OutOfTime
from lightning_sketch.sketches import pool
from lightning_sketch.sketches.concepts import StateSample
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.features import parse_feature
from lightning_sketch.sketches.learner import SketchLearner
from lightning_sketch.sketches.ordering import ALWAYS, NEVER
from lightning_sketch.sketches.rules import parse_sketch
from lightning_sketch.sketches.termination import terminates
from lightning_sketch.sketches.writing import sketch_text


def small(domain, *numbers):
    return [DATA / domain / f"train/train-{n:02}.pddl" for n in numbers]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(count (?x) (closure (on ?x c)))", 2),
        ("(count (?x) (closure* (on ?x c)))", 3),
        ("(count (?x ?y) (closure (on ?x ?y)))", 3 + 4),  # d and e are on each other
        ("(count (?x) (closure (on ?x ?x)))", 2),
        ("(count (?y) (closure (goal (on c ?y))))", 2),
        ("(count (?x) (closure (on ?x ?y)) (open-goal (on ?y ?z)))", 2),
        ("(count (?x) (object ?x) (not (on ?x ?y) (on ?y ?z)))", 2),
        ("(exists (closure a))", 1),  # a predicate may have that name
    ],
)
def test_closures_by_hand(tmp_path, text, value):
    domain = "(define (domain d) (:predicates (on ?x ?y) (closure ?x)))"
    problem = """(define (problem p) (:objects a b c d e) (:goal (and (on c a) (on a b)))
        (:init (on a b) (on b c) (on d e) (on e d) (closure a)))"""
    task = load_task(*write_task(tmp_path, domain, problem))
    assert (
        Interpretation(task.domain, task.problem).value(parse_feature(text, task.domain)) == value
    )


@pytest.mark.parametrize("domain", ["blocks", "logistics", "childsnack"])
def test_the_pool_counts_what_its_written_features_count(domain, monkeypatch):
    monkeypatch.setattr(pool, "MAX_CONCEPTS", 1500)
    task, rng = task_of(domain, "train/train-05"), Random(0)
    tree, start = IW(task, 2)(task.init), Interpretation(task.domain, task.problem)
    changes = [[*map(task.names, tree.difference(rng.randrange(len(tree))))] for _ in range(8)]
    samples = [StateSample(start, *map(frozenset, change)) for change in changes]
    features = pool.Pool(task.domain, samples)
    values, numbers = features.values(samples), range(len(features.sizes) - 1, -1, -5)
    guards = [ALWAYS] + [NEVER] * (len(numbers) - 1)
    text = sketch_text([*map(features.feature, numbers)], guards, 1, task.domain)
    sketch = parse_sketch(text, task.domain)
    for row, change in zip(values, changes, strict=True):
        facts = Interpretation(task.domain, task.problem)
        facts.apply(*change)
        assert list(sketch.values(facts).values()) == row[numbers].tolist()
    assert len(np.unique(values, axis=1).T) > 20


def sketch_of(rules):
    lines = [f"  - {{if: [{conditions}], then: [{effects}]}}" for conditions, effects in rules]
    features = "features:\n  H: (exists (free ?x))\n  M: 1\n  N: 1\nrules:\n"
    return parse_sketch(features + "\n".join(lines), task_of("gripper").domain)


@pytest.mark.parametrize(
    ("rules", "proved"),
    [
        ([("not H", "H"), ("H, N > 0", "not H, N down")], True),
        ([("not H", "H"), ("H", "not H")], False),
        ([("", "N down, M any"), ("", "M down")], True),
        ([("", "N down, M any"), ("", "M down, N up")], False),
        ([("H", "N down, M up"), ("not H", "M down, N up")], True),  # H never changes
        ([("", "")], False),
    ],
)
def test_sieve_by_hand(rules, proved):
    assert terminates(sketch_of(rules)) == proved


def test_a_proved_sketch_has_no_cycle_over_small_numbers():
    rng, proofs = Random(0), []
    states = [dict(zip("HMN", row, strict=True)) for row in product(range(2), range(3), range(3))]
    conditions = ["H", "not H"], ["M > 0", "M = 0"], ["N > 0", "N = 0"]
    effects = ["H", "not H", "H any"], ["M down", "M up", "M any"], ["N down", "N down", "N up"]

    def some(choices):
        return ", ".join(rng.choice(x) for x in choices if rng.random() < 0.6)

    for _ in range(150):
        sketch = sketch_of([(some(conditions), some(effects)) for _ in range(rng.randint(1, 3))])
        steps = np.array([[bool(sketch.satisfied(a, b)) for b in states] for a in states], float)
        proofs.append(terminates(sketch))
        assert not (proofs[-1] and np.linalg.matrix_power(steps, len(states)).any())
    assert 30 < sum(proofs) < 120


@pytest.mark.parametrize("domain", ["gripper", "spanner"])
def test_a_distilled_sketch_solves_larger_problems(cli, tmp_path, domain):
    problems = small(domain, 3, 5, 7, 9)
    code, out, _ = cli(
        "distill", "--ckpt", f"{domain}_k1", "--out", "s.yaml", "--problems", *problems
    )
    assert code == 0 and out == (tmp_path / "s.yaml").read_text()
    assert "# The number of objects ?x for which" in out and "proved to" in out
    task = task_of(domain, "test/test-25")
    sketch = load_sketch("s.yaml", task.domain)
    result = siw_r(task, sketch)
    report = explain([(task.problem, result)], sketch)
    assert result.solved and report.terminates and "is proved to terminate" in str(report)
    assert distill(f"{domain}_k1", problems=problems).text == out


def test_states_beside_the_runs_mend_a_lucky_sketch(monkeypatch):
    def out_of_time(*_):
        raise OutOfTime

    sturdy = distill("childsnack_k1", problems=small("childsnack", 4))
    monkeypatch.setattr(SketchLearner, "_sturdier", out_of_time)
    lucky = distill("childsnack_k1", problems=small("childsnack", 4))  # the first sketch stands
    tasks = {n: task_of("childsnack", f"train/train-{n:02}") for n in range(2, 8)}
    before, after = ({n for n in tasks if siw_r(tasks[n], x).solved} for x in (lucky, sturdy))
    assert 4 in before and before < after


def test_it_says_what_it_could_not_tell_apart(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "MAX_CONCEPTS", 3)
    problems = small("blocks", 3, 4, 5, 6)
    code, _, err = cli("distill", "--ckpt", "blocks_k1", "--out", "s.yaml", "--problems", *problems)
    assert code == 1 and "could not be told apart" in err and "train-0" in err
    assert not (tmp_path / "s.yaml").exists()


def test_it_gives_up_at_the_time_limit(tmp_path):
    with pytest.raises(GaveUp, match="the time limit passed"):
        distill("gripper_k1", tmp_path / "s.yaml", problems=small("gripper", 3), time_limit=0)
    assert not (tmp_path / "s.yaml").exists()


def test_explain_says_when_there_is_no_proof(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(sketch_of([("not H", "H"), ("H", "not H")]).text)
    options = ["--ckpt", "gripper_k1", "--sketch", "s.yaml", "--problems", files_of("gripper")[1]]
    assert "not proved to terminate" in cli("explain", *options).out
