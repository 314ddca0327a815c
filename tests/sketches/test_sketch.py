import re

import pytest
from support import DATA, ROOT, files_of, task_of

from lightning_sketch import explain, load_sketch, load_task, siw_r
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.sketches.facts import Interpretation
from lightning_sketch.sketches.features import parse_feature

WRITTEN = sorted(path.stem for path in (ROOT / "conf" / "sketches").glob("*.yaml"))
LEARNED = [name for name in WRITTEN if "_k" in name]
WRITTEN = [name for name in WRITTEN if name not in LEARNED]


@pytest.mark.parametrize("domain", WRITTEN)
def test_a_written_sketch_solves_its_test_problems(domain):
    for problem in sorted((DATA / domain / "test").iterdir())[::6]:
        task = load_task(files_of(domain)[0], problem)
        sketch = load_sketch(domain, task.domain)
        result = siw_r(task, sketch)
        assert result.solved, problem
        assert explain([(task.problem, result)], sketch).conformity == 1


def test_every_bundled_sketch_terminates_and_a_learned_one_solves_a_test_problem():
    for name in WRITTEN + LEARNED:
        task = task_of(name.partition("_k")[0], "test/test-10")
        sketch = load_sketch(name, task.domain)
        report = explain([(task.problem, siw_r(task, sketch))], sketch)
        assert report.terminates and report.solved == 1, name


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(count (?b) (ball ?b))", 3),
        ("(count (?b) (open-goal (at ?b ?r)))", 2),
        ("(count (?b) (goal (at ?b ?r)) (at ?b ?r))", 1),
        ("(count (?r) (at ?b ?r))", 2),
        ("(count (?b ?g) (ball ?b) (gripper ?g))", 6),
        ("(count (?b) (not (carry ?b ?g)) (ball ?b))", 2),
        ("(count (?x) (at ?x ?x))", 0),
        ("(count (?x) (object ?x))", 7),
        ("(exists (carry ?b left))", 1),
        ("(exists (carry ?b right))", 0),
        ("(min (count (?b) (ball ?b)) (+ 1 (count (?g) (free ?g))))", 2),
        ("(max 1 (- 2 5))", 1),
        ("(- 2 5)", 0),
    ],
)
def test_features_by_hand(text, value):
    task = task_of("gripper", "train/train-03")
    facts = Interpretation(task.domain, task.problem)
    facts.apply(
        [("at", "ball1", "roomb"), ("carry", "ball2", "left")],
        [("at", "ball1", "rooma"), ("at", "ball2", "rooma"), ("free", "left")],
    )
    assert facts.value(parse_feature(text, task.domain)) == value


def test_a_feature_that_a_rule_omits_must_stay_the_same():
    sketch = load_sketch("delivery", task_of("delivery").domain)
    assert sketch.satisfied({"H": 0, "N": 3}, {"H": 1, "N": 3}) == sketch.rules[:1]
    assert sketch.satisfied({"H": 0, "N": 3}, {"H": 1, "N": 2}) == []
    assert sketch.satisfied({"H": 0, "N": 0}, {"H": 1, "N": 0}) == []
    assert sketch.satisfied({"H": 1, "N": 3}, {"H": 0, "N": 2}) == sketch.rules[1:]


def test_conformity_accepts_the_right_sketch_and_rejects_a_wrong_one(cli, tmp_path):
    right = ROOT / "conf" / "sketches" / "delivery.yaml"
    (tmp_path / "wrong.yaml").write_text(right.read_text().replace("N down", "N up"))
    command = ["explain", "--ckpt", "delivery_k1", "--problems", files_of("delivery")[1]]
    assert re.search(r" 0\.0% +0  no rule", cli(*command, "--sketch", right).out)
    report = cli(*command, "--sketch", "wrong.yaml").out
    assert re.search(r"50\.0% +2  no rule", report) and re.search(
        r"50\.0% +2  \+carrying\n", report
    )
    assert "test-01.pddl, subgoal 2: H 1 -> 0, N 2 -> 1" in report


@pytest.mark.parametrize(
    ("feature", "rule", "message"),
    [
        ("__import__('os').getpid()", "{if: [], then: [N down]}", "feature N: expected one"),
        ("(count (?b) (balls ?b))", "{if: [], then: [N down]}", "has no predicate balls/1"),
        ("(count (?c) (ball ?b))", "{if: [], then: [N down]}", "variables that its literals bind"),
        ("(* 2 2)", "{if: [], then: [N down]}", "feature N: expected count, exists"),
        ("(count (?b) (ball ?b))", "{if: [N], then: []}", "rule 1: expected 'N > 0' or 'N = 0'"),
        ("(count (?b) (ball ?b))", "{if: [], then: [M down]}", "'M down' must name a feature"),
        ("(count (?b) (ball ?b))", "{then: [N down]}", "rule 1: expected the two lists"),
    ],
)
def test_a_bad_sketch_is_refused(tmp_path, feature, rule, message):
    (tmp_path / "s.yaml").write_text(f"features:\n  N: {feature}\nrules:\n  - {rule}\n")
    with pytest.raises(InputError, match=f"s.yaml: .*{re.escape(message)}"):
        load_sketch(tmp_path / "s.yaml", task_of("gripper").domain)
