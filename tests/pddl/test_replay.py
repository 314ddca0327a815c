"""The replay finds the cheapest reading of a plan, and copes with large rules and costs."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from models import model_of

from lightning_sketch.pddl.evaluation import Evaluator
from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.runtime.clock import Budget
from lightning_sketch.runtime.errors import InputError, OutOfTime

METRIC = "(:metric minimize (total-cost))"
FLAGS = "p", "q", "r"


def cost_by_brute_force(readings, goal):
    """Return the cost of each valid reading. A schema is (needed, added, deleted, cost)."""
    costs = []
    for reading in readings:
        state = {"p"}
        for needed, added, deleted, _ in reading:
            if needed not in state:
                break
            state = (state - {deleted}) | {added}
        else:
            if goal in state:
                costs.append(sum(cost for *_, cost in reading))
    return costs


def test_a_plan_costs_what_its_cheapest_valid_reading_does(tmp_path):
    rng = Random(0)
    outcomes = Counter()
    for _ in range(100):
        schemas = {
            name: [(*rng.choices(FLAGS, k=3), rng.randint(0, 9)) for _ in range(3)] for name in "ab"
        }
        actions = [
            f"(:action {name} :precondition ({needed})"
            f" :effect (and ({added}) (not ({deleted})) (increase (total-cost) {cost})))"
            for name, namesakes in schemas.items()
            for needed, added, deleted, cost in namesakes
        ]
        sections = f"(:predicates (p) (q) (r)) {' '.join(actions)}"
        model = model_of(tmp_path, sections, f"(:init (p)) (:goal (r)) {METRIC}")
        plan = [(name,) for name in rng.choices("ab", k=5)]
        costs = cost_by_brute_force(product(*(schemas[name] for (name,) in plan)), "r")
        if costs:
            assert check_plan(*model, plan) == min(costs)
            outcomes["the first is dearer" if costs[0] > min(costs) else "valid"] += 1
        else:
            with pytest.raises(InvalidPlan):
                check_plan(*model, plan)
            outcomes["invalid"] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) >= 10


def test_a_plan_with_very_many_readings_is_not_enumerated(tmp_path):
    objects = [f"o{i}" for i in range(60)]
    model = model_of(
        tmp_path,
        """(:predicates (red ?x) (blue ?x))
        (:action paint :parameters (?x) :effect (and (red ?x) (increase (total-cost) 0.3)))
        (:action paint :parameters (?x) :effect (and (blue ?x) (increase (total-cost) 0.1)))""",
        f"(:objects {' '.join(objects)}) (:init) (:goal (blue o0)) {METRIC}",
    )
    with Budget(10):  # An enumeration should fail here, and not fill the memory.
        assert check_plan(*model, [("paint", name) for name in objects]) == pytest.approx(6)


def corridor(folder, length, base_case):
    """Each step needs a recursive predicate, which spreads from the base case along the links."""
    places = [f"o{i}" for i in range(length + 1)]
    links = [f"(link o{i} o{i + 1}) (link o{i + 1} o{i})" for i in range(length)]
    model = model_of(
        folder,
        f"""(:predicates (at ?x) (link ?x ?y) (exit ?x))
        (:derived (near ?x) (or ({base_case} ?x) (exists (?y) (and (near ?y) (link ?y ?x)))))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (link ?x ?y) (near ?y))
          :effect (and (at ?y) (not (at ?x))))""",
        f"""(:objects {" ".join(places)}) (:init (at o0) (exit o{length}) {" ".join(links)})
        (:goal (at o{length}))""",
    )
    return *model, [("go", f"o{i}", f"o{i + 1}") for i in range(length)]


@pytest.mark.parametrize("base_case", ["at", "exit"])
def test_recursive_rules_are_not_worked_out_in_full_at_each_step(tmp_path, monkeypatch, base_case):
    evaluations = []
    bindings = Evaluator.bindings

    def counted(*arguments):
        evaluations.append(arguments)
        return bindings(*arguments)

    monkeypatch.setattr(Evaluator, "bindings", counted)
    assert check_plan(*corridor(tmp_path, 100, base_case)) == 100
    assert 100 <= len(evaluations) <= 300  # In full, each step takes 100.


def test_the_time_limit_reaches_into_one_condition(tmp_path):
    objects = " ".join(f"o{i}" for i in range(40))
    unequal = "(not (p ?a ?b ?c ?d ?e ?f))"
    model = model_of(
        tmp_path,
        f"(:predicates (p ?a ?b ?c ?d ?e ?f)) (:derived (q ?a ?b ?c ?d ?e ?f) {unequal})",
        f"(:objects {objects}) (:init) (:goal (not (q o1 o1 o1 o1 o1 o1)))",
    )
    with pytest.raises(OutOfTime), Budget(0.02):
        check_plan(*model, [])


@pytest.mark.parametrize("link", ["(not (d{}))", "(d{})"])
def test_a_long_chain_of_rules(tmp_path, link):
    rules = " ".join(f"(:derived (d{i + 1}) {link.format(i)})" for i in range(1200))
    model = model_of(
        tmp_path, f"(:predicates (d0)) {rules} (:action a :effect (d0))", "(:init) (:goal (d1200))"
    )
    assert check_plan(*model, [("a",)]) == 1
    with pytest.raises(InvalidPlan, match="d1200"):
        check_plan(*model, [])


def test_a_condition_with_many_variables(tmp_path):
    variables = " ".join(f"?x{i}" for i in range(1100))
    model = model_of(
        tmp_path,
        f"(:predicates (done)) (:action a :effect (forall ({variables}) (done)))",
        "(:objects o) (:init) (:goal (done))",
    )
    assert check_plan(*model, [("a",)]) == 1


def test_a_total_past_the_largest_number_is_bad_input(tmp_path):
    model = model_of(
        tmp_path,
        "(:predicates (done)) (:action a :effect (and (done) (increase (total-cost) 1e308)))",
        f"(:init) (:goal (done)) {METRIC}",
    )
    assert check_plan(*model, [("a",)]) == 1e308
    with pytest.raises(InputError, match="problem.pddl: the costs of the plan add up to more"):
        check_plan(*model, [("a",), ("a",)])
