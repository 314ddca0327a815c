"""`validate` and `ls.validate`: the verdicts, the exit codes, and the output of other planners."""

import subprocess
import sys
from collections import Counter

import pytest
from random_models import RandomModel, Reference, mutated_order, random_walk
from support import SHARED, needs_shared, write_task

import lightning_sketch as ls
from lightning_sketch.pddl.model import show
from lightning_sketch.pddl.plan_files import PlanLine
from lightning_sketch.pddl.validation import judge

DOMAIN = """(define (domain cafe) (:types cup place)
  (:predicates (at ?p - place) (on ?c - cup ?p - place) (held ?c - cup) (free))
  (:action go :parameters (?a ?b - place) :precondition (at ?a)
    :effect (and (not (at ?a)) (at ?b)))
  (:action take :parameters (?c - cup ?p - place) :precondition (and (at ?p) (on ?c ?p) (free))
    :effect (and (held ?c) (not (on ?c ?p)) (not (free))))
  (:action put :parameters (?c - cup ?p - place) :precondition (and (at ?p) (held ?c))
    :effect (and (not (held ?c)) (on ?c ?p) (free))))"""
PROBLEM = """(define (problem order) (:domain cafe) (:objects tea mocha - cup bar hall - place)
  (:init (at bar) (free) (on tea bar) (on mocha bar)) (:goal (and (on tea hall) (free))))"""
TAKE, GO, PUT = PLAN = [("take", "tea", "bar"), ("go", "bar", "hall"), ("put", "tea", "hall")]

OUTPUTS = {
    "Fast Downward's file": """(take tea bar)
(go bar hall)
(put tea hall)
; cost = 3 (unit cost)
""",
    "Fast Downward": """INFO     Running translator.
Parsing... [0.000s CPU, 0.002s wall-clock]
[t=0.002s, 10372 KB] Solution found!
[t=0.002s, 10372 KB] Actual search time: 0.000s
take tea bar (1)
go bar hall (1)
put tea hall (1)
[t=0.002s, 10372 KB] Plan length: 3 step(s).
Solution found.
search exit code: 0
""",
    "FF": """ff: parsing domain file
domain 'CAFE' defined
Cueing down from goal distance:    3 into depth [1]
ff: found legal plan as follows

step    0: TAKE TEA BAR
        1: GO BAR HALL
        2: PUT TEA HALL
        3: REACH-GOAL

time spent:    0.00 seconds instantiating 12 easy, 0 hard action templates
               0.00 seconds total time
""",
    "Metric-FF": """ff: found legal plan as follows
step    0: TAKE TEA BAR
        1: GO BAR HALL
        2: PUT TEA HALL
plan cost: 3.000000
""",
    "LPG's file": """; Version LPG-td-1.4
0:   (TAKE TEA BAR) [1]
2:   (PUT TEA HALL) [1])
1:   (GO BAR HALL) [1]
""",
    "LPG": """Parsing domain file:  domain 'CAFE' defined ... done.
Plan computed:
   Time: (ACTION) [action Duration; action Cost]
 0.0000: (take tea bar) [D:1.00; C:1.00]
 1.0000: (go bar hall) [D:1.00; C:1.00]
 2.0000: (put tea hall) [D:1.00; C:1.00]

Solution found:
Total time:      0.03
""",
}
OUTPUTS["FF, from a terminal"] = OUTPUTS["FF"].replace("time spent:", "\x1b[32mtime\xa0spent:")


@pytest.fixture
def files(tmp_path):
    return *write_task(tmp_path, DOMAIN, PROBLEM), tmp_path / "given.plan"


def test_a_failing_step_has_every_false_condition_with_the_step_that_undid_it():
    verdict = ls.validate(ls.parse_task(DOMAIN, PROBLEM), [TAKE, GO, TAKE])
    assert (verdict.valid, verdict.cost, verdict.step) == (False, None, 3)
    undoers = {each.text: each.undone_by for each in verdict.conditions}
    assert undoers == {"(at bar)": 2, "(on tea bar)": 1, "(free)": 1}


def test_a_plan_that_stops_short_has_every_unmet_goal():
    verdict = ls.validate(ls.parse_task(DOMAIN, PROBLEM), [TAKE, GO])
    assert not verdict and verdict.step is None
    undoers = {each.text: each.undone_by for each in verdict.conditions}
    assert undoers == {"(on tea hall)": None, "(free)": 1}


@pytest.mark.parametrize("level", ["strips", "adl", "numeric"])
def test_the_failing_step_and_the_undoers_are_those_of_a_plain_reference(level):
    seen = Counter()
    for seed in range(40):
        model = RandomModel(seed, level)
        reference = Reference(model.domain, model.problem)
        walk = random_walk(model, model.domain, model.problem)
        plan = [*mutated_order(walk, model), *walk]
        verdict = judge(model.domain, model.problem, [PlanLine(None, x, None) for x in plan])
        states = reference.states(plan)
        if len(states) > len(plan):
            assert verdict.step is None
            assert verdict.valid == reference.holds(model.problem.goal, states[-1], {})
            continue
        assert verdict.step == len(states)
        name, *objects = plan[verdict.step - 1]
        schema = model.domain.schemas[name]
        binding = dict(zip(schema.parameters, objects, strict=True))
        undoers = {each.text: each.undone_by for each in verdict.conditions}
        for pattern in schema.positive:
            atom = tuple(binding.get(term, term) for term in pattern)
            held = [reference.is_true(atom, state) for state in states]
            if held[-1]:
                assert show(atom) not in undoers
                continue
            expected = max((step + 1 for step, was in enumerate(held) if was), default=None)
            assert undoers[show(atom)] == expected, seed
            seen[expected is None] += 1
    assert seen[False] > 0


@pytest.mark.parametrize("planner", OUTPUTS)
def test_a_planners_output_is_read(cli, files, planner):
    files[-1].write_text(OUTPUTS[planner])
    assert cli("validate", *files)[:2] == (0, "The plan is valid, and costs 3.\n")
    assert ls.improve(ls.load_task(*files[:2]), files[-1]).plan == PLAN


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("(take tea bar)\n(take mocha bar)", 1, "(free) must be true: step 1, (take tea bar)"),
        ("(take bar tea)", 1, "step 1, (take bar tea): 'bar' is not a cup; 'tea' is not a place"),
        ("(tkae tea bar)", 1, "did you mean 'take'?"),
        ("", 1, "(on tea hall) must be true"),
        ("(take tea bar)\n(go bar hall", 2, "given.plan:2: expected an action"),
        (PROBLEM, 2, "given.plan: expected a plan, but this is a PDDL domain or problem"),
        ("ff: parsing domain file\nproblem proven unsolvable.", 2, "it shows no plan"),
    ],
)
def test_an_invalid_plan_exits_with_1_and_bad_input_with_2(cli, files, text, code, words):
    files[-1].write_text(text)
    output = cli("validate", *files)
    assert output.code == code
    assert words in (output.out if code == 1 else output.err)


def test_a_plan_in_memory_may_be_text():
    task = ls.parse_task(DOMAIN, PROBLEM)
    steps = [show(action).upper() for action in PLAN]
    assert ls.validate(task, steps).cost == ls.validate(task, "\n".join(steps)).cost == 3


@pytest.mark.parametrize("plan", [None, 3, ["(take"], [()], [("soon", TAKE, 1)]])
def test_what_is_no_plan_is_bad_input(plan):
    with pytest.raises(ls.InputError, match="the plan: "):
        ls.validate(ls.parse_task(DOMAIN, PROBLEM), plan)


def test_the_command_needs_no_kernel(files):
    files[-1].write_text(OUTPUTS["FF"])
    program = "import sys; sys.modules['numba'] = None; import lightning_sketch.cli as c; c.run()"
    command = [sys.executable, "-c", program, "validate", *files]
    assert "The plan is valid" in subprocess.check_output(command, text=True)


@needs_shared
def test_the_plans_of_public_reports(cli):
    plans = sorted(SHARED.glob("cases/*/given.plan"))
    assert plans
    for plan in plans:
        output = cli("validate", plan.parent / "domain.pddl", plan.parent / "problem.pddl", plan)
        match (plan.parent / "expected.txt").read_text().split()[:2]:
            case "valid", cost:
                expected = 0, f"costs {cost}."
            case "invalid", place:
                expected = 1, "the goal" if place == "goal" else f"invalid: step {place},"
        assert output.code == expected[0] and expected[1] in output.out, plan
