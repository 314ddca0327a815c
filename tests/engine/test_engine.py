from fractions import Fraction

import pytest
from support import files_of
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader
from unified_planning.shortcuts import (
    AnytimePlanner,
    BoolType,
    Fluent,
    InstantaneousAction,
    IntType,
    MinimizeActionCosts,
    OneshotPlanner,
    Problem,
    UserType,
)

import lightning_sketch.engine  # noqa: F401, as importing it registers the engine
from lightning_sketch import InputError


def gripper(balls):
    """Built in Python, with names that PDDL does not allow or does not tell apart."""
    thing, problem = UserType("object"), Problem("Two rooms")
    arities = {"room": 1, "ball": 1, "gripper": 1, "at-robby": 1, "at": 2, "free": 1, "carry": 2}
    f = {
        name: Fluent(name, BoolType(), **dict.fromkeys("ab"[:n], thing))
        for name, n in arities.items()
    }
    for fluent in f.values():
        problem.add_fluent(fluent, default_initial_value=False)

    def action(name, parameters, needs, add, delete):
        made = InstantaneousAction(name, **dict.fromkeys(parameters, thing))
        for atoms, value in (needs, None), (delete, False), (add, True):
            for head, *terms in map(str.split, atoms.split(",")):
                atom = f[head](*map(made.parameter, terms))
                made.add_precondition(atom) if value is None else made.add_effect(atom, value)
        problem.add_action(made)

    action("move", "xy", "room x, room y, at-robby x", "at-robby y", "at-robby x")
    common = "ball b, room r, gripper g, at-robby r"
    action("pick", "brg", f"{common}, at b r, free g", "carry b g", "at b r, free g")
    action("Drop it", "brg", f"{common}, carry b g", "at b r, free g", "carry b g")
    here, there, *hands = (problem.add_object(x, thing) for x in ("Room A", "room a", "1st", "and"))
    facts = [f["room"](here), f["room"](there), f["at-robby"](here)]
    facts += [f[name](hand) for hand in hands for name in ("gripper", "free")]
    for ball in (problem.add_object(f"Ball #{i}", thing) for i in range(balls)):
        facts += [f["ball"](ball), f["at"](ball, here)]
        problem.add_goal(f["at"](ball, there))
    for fact in facts:
        problem.set_initial_value(fact, True)
    return problem


def solve(problem, timeout=None, **params):
    with OneshotPlanner(name="lightning-sketch", params={"ckpt": "gripper_k1"} | params) as planner:
        return planner.solve(problem, timeout=timeout)


def test_a_problem_built_in_python_makes_the_round_trip():
    result = solve(problem := gripper(4))
    assert result.status == Status.SOLVED_SATISFICING and len(result.plan.actions) == 11
    assert SequentialPlanValidator().validate(problem, result.plan).status.name == "VALID"


@pytest.mark.parametrize("domain", ["childsnack", "delivery", "logistics", "spanner"])
def test_a_problem_read_from_pddl(domain):
    problem = PDDLReader().parse_problem(*map(str, files_of(domain, "train/train-03")))
    result = solve(problem, ckpt=f"{domain}_k1")
    assert SequentialPlanValidator().validate(problem, result.plan).status.name == "VALID"


def test_each_failure_has_its_status():
    assert solve(gripper(4), timeout=1e-9).status == Status.TIMEOUT
    assert (
        solve(gripper(4), max_calls=1, backtracking=False).status == Status.UNSOLVABLE_INCOMPLETELY
    )
    other = solve(gripper(4), ckpt="blocks_k1")
    assert other.status == Status.UNSUPPORTED_PROBLEM and "not the policy's" in str(
        other.log_messages
    )
    fuel = (numeric := gripper(1)).add_fluent("fuel", IntType(), default_initial_value=0)
    numeric.action("move").add_increase_effect(fuel, 1)
    numeric.add_goal(fuel <= 3)
    with pytest.warns(UserWarning):
        assert solve(numeric).status == Status.UNSUPPORTED_PROBLEM


@pytest.mark.parametrize("params", [{"select": "best"}, {"eliminate": "false"}, {"seed": "x"}])
def test_a_bad_param_is_refused_by_name(params):
    with pytest.raises(InputError, match=f"{min(params)}: must be"):
        solve(gripper(1), **params)


@pytest.mark.parametrize("cost", [lambda w: w + 1, lambda w: w * w / 3, lambda _: Fraction("1e-7")])
def test_the_costs_that_it_claims_are_solved(cost):
    weight = (problem := gripper(1)).add_fluent("w", IntType(), default_initial_value=2)
    problem.add_quality_metric(MinimizeActionCosts({problem.action("move"): cost(weight())}, 1))
    assert solve(problem).status == Status.SOLVED_SATISFICING


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ("search_nodes=3", Status.MEMOUT),
        ("ground_actions=3", Status.MEMOUT),
        ("nesting=2", Status.UNSUPPORTED_PROBLEM),
        ("file_megabytes=0.0001", Status.UNSUPPORTED_PROBLEM),
    ],
)
def test_each_limit_has_its_status(cli, limit, status):
    cli("export", "gripper_k1", "p.ckpt", f"limits.{limit}")
    result = solve(gripper(4), ckpt="p.ckpt")
    assert result.status == status and ".pddl" not in result.log_messages[0].message


def test_without_a_policy_it_searches_and_can_prove_that_there_is_no_plan():
    result = solve(problem := gripper(4), ckpt=None)
    assert SequentialPlanValidator().validate(problem, result.plan).status.name == "VALID"
    problem.add_goal(problem.fluent("at")(problem.object("Ball #0"), problem.object("Room A")))
    assert solve(problem, ckpt=None).status == Status.UNSOLVABLE_PROVEN


def test_as_an_anytime_planner_it_gives_ever_shorter_plans_and_then_its_proof():
    problem = PDDLReader().parse_problem(*map(str, files_of("logistics", "test/test-20")))
    with AnytimePlanner(name="lightning-sketch", params={"ckpt": "logistics_k1"}) as planner:
        *plans, last = planner.get_solutions(problem, timeout=60)
        (late,) = planner.get_solutions(problem, timeout=1e-9)
    lengths = [len(result.plan.actions) for result in plans]
    assert lengths == sorted(set(lengths), reverse=True) and len(lengths) > 1
    assert {result.status for result in plans} == {Status.INTERMEDIATE}
    assert (last.status, last.plan, late.status) == (
        Status.SOLVED_OPTIMALLY,
        plans[-1].plan,
        Status.TIMEOUT,
    )
    assert SequentialPlanValidator().validate(problem, last.plan).status.name == "VALID"
