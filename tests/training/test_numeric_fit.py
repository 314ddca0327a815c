"""Training on numeric and durative domains, and the bundled numeric policy."""

import json

import pytest
from support import DATA, files_of, task_of

import lightning_sketch as ls
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.training.sources import plan_finding

SMALL = ["model.features=16", "model.layers=2", "focus.problems=0", "focus.failures=0"]

ERRANDS = """(define (domain errands) (:requirements :durative-actions)
  (:predicates (at ?p) (served ?p)) (:functions (walk ?p))
  (:durative-action go :parameters (?from ?to) :duration (= ?duration (walk ?to))
    :condition (at start (at ?from)) :effect (and (at start (not (at ?from))) (at end (at ?to))))
  (:durative-action serve :parameters (?p) :duration (= ?duration 2)
    :condition (over all (at ?p)) :effect (at end (served ?p))))"""


def errands(places):
    names = [f"p{i}" for i in range(places)]
    walks = " ".join(f"(= (walk {name}) {1 + i % 3})" for i, name in enumerate(names))
    goals = " ".join(f"(served {name})" for name in names)
    return f"""(define (problem p) (:domain errands) (:objects {" ".join(names)})
      (:init (at p0) {walks}) (:goal (and {goals})) (:metric minimize (total-time)))"""


@pytest.fixture
def few_plans(monkeypatch):
    monkeypatch.setattr(plan_finding, "MOST_FURTHER_PLANS", 9)
    monkeypatch.setattr(plan_finding, "MOST_IMPROVING", 0.02)
    monkeypatch.setattr(plan_finding, "FURTHER_IMPROVING", 0.02)


def test_a_numeric_run_resumes_with_its_plans_and_solves_a_larger_problem(cli, few_plans):
    problems = [DATA / f"orchard/train/train-{number:02}.pddl" for number in (2, 4, 6)]
    fit = ["fit", "--domain", files_of("orchard")[0], "--train", *problems, "--out", "run", *SMALL]
    fit += ["data.max_states=10", "learning.steps=80", "learning.batch_size=16"]
    assert cli(*fit, "trainer.max_steps=5").code == 0
    plans = read_checkpoint("run/last.ckpt")["problems"]["plans"]
    assert sum(len(record) == 3 for record in plans) > 3  # these have starts of their own

    assert "after 80 steps" in cli(*fit, "--resume").err
    assert read_checkpoint("run/last.ckpt")["problems"]["plans"] == plans
    policy = ls.load_policy("run/best.ckpt")
    assert policy.record.compiled
    assert policy.rollout(task_of("orchard", "rollout/rollout-01")).solved


def test_a_durative_domain_is_learned(cli, tmp_path):
    files = {"domain": ERRANDS, "small": errands(3), "medium": errands(4), "large": errands(12)}
    for name, text in files.items():
        (tmp_path / f"{name}.pddl").write_text(text)
    problems = ["--domain", "domain.pddl", "--train", "small.pddl", "medium.pddl"]
    assert cli("fit", *problems, "--out", "run", *SMALL, "learning.steps=40").code == 0
    code, out, err = cli("solve", "domain.pddl", "large.pddl", "--ckpt", "run/best.ckpt")
    assert code == 0 and "Solved by policy" in err
    assert out.startswith("0.000: (") and out.count("(serve") == 12


def test_the_bundled_policy_traces_its_changes_of_value(cli, tmp_path):
    files = files_of("orchard", "test/test-05")
    code, _, err = cli("solve", *files, "--ckpt", "orchard_k1", "--trace", "--trace-json", "t.json")
    assert code == 0 and "Solved by policy" in err
    assert " x (east)" in err and "=  (x) 0 -> " in err

    values = {f"({' '.join(term)})": x for term, x in ls.load_task(*files).problem.values.items()}
    for subgoal in json.loads((tmp_path / "t.json").read_text())["subgoals"]:
        for term, (old, new) in subgoal["values"].items():
            assert values[term] == old != new
            values[term] = new
    assert not any(value for term, value in values.items() if term.startswith("(apples"))


def test_distill_refuses_a_numeric_policy(cli):
    code, _, err = cli("distill", "--ckpt", "orchard_k1", "--out", "s.yaml")
    assert code == 2 and "numeric" in err
