"""No name changes the meaning of a task, or of a plan file."""

import pytest
from models import model_of

from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.runtime.errors import InputError

DOMAIN = """(:types {type}) (:functions ({function} ?x))
    (:predicates ({fluent} ?x - {type}) ({static} ?x) ({flag}) (sent ?x))
    (:action {action} :parameters (?x - {type}) :precondition ({static} ?x)
      :effect (and ({fluent} ?x) (increase (total-cost) ({function} ?x))))
    (:action {bare_action} :effect (and ({flag}) (increase (total-cost) 10)))
    (:action send :parameters (?x ?y) :precondition ({fluent} ?x)
      :effect (and (sent ?x) (increase (total-cost) 100)))"""
PROBLEM = """(:objects {object} - {type} far)
    (:init ({static} {object}) (= ({function} {object}) 1))
    (:goal (and (sent {object}) ({flag}))) (:metric minimize (total-cost))"""
PLAIN = {
    "type": "parcel",
    "function": "weight",
    "fluent": "packed",
    "static": "small",
    "flag": "paid",
    "action": "pack",
    "bare_action": "pay",
    "object": "box",
}
KEYWORDS = ["in-package", "increase", "when", "forall", "oneof", "either", "define", "number"]
NEAR_KEYWORDS = ["in-package-x", "total-cost-2", "a:task", "a:init", "a:length", "a#|b|#c", "a|b"]
PLAN_SYNTAX = ["c[1]", "[1]", "x,y", "#a", "1", "1.", "1e5", "nan", "step", "reach-goal"]
PLAN_LINES = {
    "plain": lambda step, name, objects: f"({name} {' '.join(objects)})",
    "timed": lambda step, name, objects: f"{step}.000: ({name} {' '.join(objects)}) [1.000]",
    "lpg": lambda step, name, objects: f" {step}.00: ({name} {' '.join(objects)}) [D:1.0; C:0.1]",
    "lpg 1.4": lambda step, name, objects: f"{step}:   ({name} {' '.join(objects)}) [1])",
    "ff": lambda step, name, objects: f"step {step}: {name} {' '.join(objects)}",
    "downward": lambda step, name, objects: f"{name} {' '.join(objects)} (1)",
    "bare": lambda step, name, objects: f"{name} {' '.join(objects)}",
    "call": lambda step, name, objects: f"{name}({', '.join(objects)})",
}


@pytest.mark.parametrize("word", KEYWORDS + NEAR_KEYWORDS + PLAN_SYNTAX)
def test_an_awkward_name_means_what_a_plain_one_does(tmp_path, word):
    for role in PLAIN:
        names = PLAIN | {role: word}
        domain, problem = model_of(tmp_path, DOMAIN.format(**names), PROBLEM.format(**names))
        plan = [
            (names["action"], names["object"]),
            (names["bare_action"],),
            ("send", names["object"], "far"),
        ]
        assert check_plan(domain, problem, plan) == 111, role
        for left_out in range(len(plan)):
            with pytest.raises(InvalidPlan):
                check_plan(domain, problem, plan[:left_out] + plan[left_out + 1 :])
        with pytest.raises(InvalidPlan):
            check_plan(domain, problem, [(names["action"], "far"), *plan])

        for style, line in PLAN_LINES.items():
            lines = [line(step, name, objects) for step, (name, *objects) in enumerate(plan)]
            (tmp_path / "plan").write_text("\n".join(lines).upper())
            assert read_plan(tmp_path / "plan", domain) == plan, (role, style)


@pytest.mark.parametrize(
    "text",
    [
        "(pack box)\n(send box far)\n; cost = 2 (unit cost)\n",
        "# a remark\n// another\n1. pack box\n2) send box far [1.000]\n(reach-goal)",
        "7: (send box far)\n3: (pack box)",
        "(pack box) (send box far) (2)",
        "STEP 0: pack(box) send(box,far)",
        "SequentialPlan:\n    pack(box)\n    send(box, far)",
    ],
)
def test_further_ways_to_write_a_plan(tmp_path, text):
    domain, _ = model_of(tmp_path, DOMAIN.format(**PLAIN), PROBLEM.format(**PLAIN))
    (tmp_path / "plan").write_text(text)
    assert read_plan(tmp_path / "plan", domain) == [("pack", "box"), ("send", "box", "far")]


def test_a_line_that_is_no_action_is_refused(tmp_path):
    domain, _ = model_of(tmp_path, DOMAIN.format(**PLAIN), PROBLEM.format(**PLAIN))
    (tmp_path / "plan").write_text("(pack box)\n(send box far\n")
    with pytest.raises(InputError, match="plan:2: expected an action"):
        read_plan(tmp_path / "plan", domain)
