import io
from fractions import Fraction
from itertools import pairwise

import pytest
from support import files_of
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader
from unified_planning.plans import SequentialPlan
from unified_planning.shortcuts import (
    AnytimePlanner,
    BoolType,
    Equals,
    Fluent,
    InstantaneousAction,
    IntType,
    MinimizeActionCosts,
    OneshotPlanner,
    PlanRepairer,
    PlanValidator,
    Problem,
    UserType,
)

import lightning_sketch.engine  # noqa: F401, as importing it registers the engine
from lightning_sketch import InputError


def gripper(balls):
    """Built in Python, with names that PDDL does not allow or does not tell apart."""
    thing = UserType("object")
    problem = Problem("Two rooms")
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


def path(places):
    """A walk along the places, from the first to the last."""
    place = UserType("place")
    problem = Problem("path")
    at = problem.add_fluent("at", BoolType(), default_initial_value=False, x=place)
    road = problem.add_fluent("road", BoolType(), default_initial_value=False, x=place, y=place)
    go = InstantaneousAction("go", x=place, y=place)
    here, there = go.parameters
    go.add_precondition(at(here) & (road(here, there) | road(there, here)))
    go.add_effect(at(here), False)
    go.add_effect(at(there), True)
    problem.add_action(go)
    objects = [problem.add_object(name, place) for name in places]
    for ends in pairwise(objects):
        problem.set_initial_value(road(*ends), True)
    problem.set_initial_value(at(objects[0]), True)
    problem.add_goal(at(objects[-1]))
    return problem


def walk(problem, places):
    ends = pairwise(map(problem.object, places))
    return SequentialPlan([problem.action("go")(*pair) for pair in ends])


def validation(problem, result):
    validator = SequentialPlanValidator()
    validator.skip_checks = True
    return validator.validate(problem, result.plan)


def is_valid(problem, result):
    return validation(problem, result).status.name == "VALID"


def solutions(problem, **options):
    with AnytimePlanner(name="lightning-sketch") as planner:
        return list(planner.get_solutions(problem, **options))


def solve(problem, timeout=None, **params):
    with OneshotPlanner(name="lightning-sketch", params={"ckpt": "gripper_k1"} | params) as planner:
        return planner.solve(problem, timeout=timeout)


def test_a_problem_built_in_python_makes_the_round_trip():
    problem = gripper(4)
    result = solve(problem)
    assert result.status == Status.SOLVED_SATISFICING and len(result.plan.actions) == 11
    assert is_valid(problem, result)


@pytest.mark.parametrize("domain", ["childsnack", "delivery", "logistics", "spanner"])
def test_a_problem_read_from_pddl(domain):
    problem = PDDLReader().parse_problem(*map(str, files_of(domain, "train/train-03")))
    result = solve(problem, ckpt=f"{domain}_k1")
    assert is_valid(problem, result)


def test_each_failure_has_its_status():
    assert solve(gripper(4), timeout=1e-9).status == Status.TIMEOUT
    assert (
        solve(gripper(4), max_calls=1, backtracking=False).status == Status.UNSOLVABLE_INCOMPLETELY
    )
    other = solve(gripper(4), ckpt="blocks_k1")
    assert other.status == Status.UNSUPPORTED_PROBLEM and "not the policy's" in str(
        other.log_messages
    )
    constrained = gripper(1)
    constrained.add_state_invariant(constrained.fluent("free")(constrained.object("1st")))
    with pytest.warns(UserWarning):
        assert solve(constrained).status == Status.UNSUPPORTED_PROBLEM


@pytest.mark.parametrize("params", [{"select": "best"}, {"eliminate": "false"}, {"seed": "x"}])
def test_a_bad_param_is_refused_by_name(params):
    with pytest.raises(InputError, match=f"{min(params)}: must be"):
        solve(gripper(1), **params)


@pytest.mark.parametrize(
    ("flight", "least"),
    [
        (lambda w: w + 2, 3),
        (lambda w: w - 1, 1),
        (lambda w: w * w / 8, Fraction(1, 2)),
        (lambda w: w * w * w / 2, 3),
        (lambda _: Fraction("1e-7"), Fraction("1e-7")),
    ],
)
def test_each_kind_of_cost_decides_between_one_flight_and_three_steps(flight, least):
    problem = path("abcd")
    weight = problem.add_fluent("w", IntType(), default_initial_value=2)
    fly = InstantaneousAction("fly")
    fly.add_effect(problem.fluent("at")(problem.object("d")), True)
    problem.add_action(fly)
    problem.add_quality_metric(MinimizeActionCosts({fly: flight(weight())}, default=1))
    *_, last = solutions(problem)
    assert last.status == Status.SOLVED_OPTIMALLY
    assert list(validation(problem, last).metric_evaluations.values()) == [least]


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ("search_nodes=3", Status.MEMOUT),
        ("ground_actions=3 solver.best_first=false", Status.MEMOUT),
        ("nesting=2", Status.UNSUPPORTED_PROBLEM),
        ("file_megabytes=0.0001", Status.UNSUPPORTED_PROBLEM),
    ],
)
def test_each_limit_has_its_status(cli, limit, status):
    cli("export", "gripper_k1", "p.ckpt", *f"limits.{limit}".split())
    result = solve(gripper(4), ckpt="p.ckpt")
    assert result.status == status and ".pddl" not in result.log_messages[0].message


def test_without_a_policy_it_searches_and_can_prove_that_there_is_no_plan():
    problem = gripper(4)
    result = solve(problem, ckpt=None)
    assert is_valid(problem, result)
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
    assert is_valid(problem, last)


def test_an_action_without_a_cost_is_named():
    problem = path("ab")
    problem.add_quality_metric(MinimizeActionCosts({}))
    result = solve(problem, ckpt=None)
    assert result.status == Status.UNSUPPORTED_PROBLEM
    assert "'go' has no cost" in result.log_messages[0].message


def test_a_goal_may_be_constant():
    problem = path("abc")
    a, b, _ = problem.all_objects
    problem.add_goal(Equals(a, a))
    assert solve(problem, ckpt=None).plan == walk(problem, "abc")
    problem.add_goal(Equals(a, b))
    assert solve(problem, ckpt=None).status == Status.UNSOLVABLE_PROVEN


def test_an_effect_may_assign_a_formula():
    problem = path("abc")
    go = problem.action("go")
    came_from_c = problem.add_fluent("came_from_c", BoolType(), default_initial_value=False)
    go.add_effect(came_from_c, Equals(go.parameter("x"), problem.object("c")))
    problem.clear_goals()
    problem.add_goal(came_from_c)
    assert solutions(problem)[-1].plan == walk(problem, "abcb")


def test_a_type_named_object_holds_only_its_own_objects():
    problem = path("abc")
    done = problem.add_fluent("done", BoolType(), default_initial_value=False)
    use = InstantaneousAction("use", x=UserType("object"))
    use.add_effect(done, True)
    problem.add_action(use)
    problem.add_goal(done)
    assert solve(problem, ckpt=None).status == Status.UNSOLVABLE_PROVEN
    problem.add_object("tool", UserType("object"))
    assert is_valid(problem, solve(problem, ckpt=None))


@pytest.mark.parametrize("ignored", [{"output_stream": io.StringIO()}, {"depth": 3}])
def test_what_is_ignored_gets_a_warning(ignored):
    with pytest.warns(UserWarning, match=f"ignores {min(ignored)}"):
        OneshotPlanner(name="lightning-sketch").solve(path("ab"), **ignored)
    with pytest.warns(UserWarning, match=f"ignores {min(ignored)}"):
        solutions(path("ab"), **ignored)


def test_a_warm_start_is_the_first_plan_if_it_is_valid():
    problem = path("abc")
    detour = walk(problem, "ababc")
    first, *_, last = solutions(problem, warm_start_plan=detour)
    assert (first.plan, last.plan) == (detour, walk(problem, "abc"))
    planner = OneshotPlanner(name="lightning-sketch")
    assert planner.solve(problem, warm_start_plan=detour).plan == detour
    with pytest.warns(UserWarning, match="ignores warm_start_plan: .*step 1"):
        assert is_valid(problem, planner.solve(problem, warm_start_plan=walk(problem, "ac")))


def test_one_engine_serves_two_problems_in_turns():
    first, second = path("abc"), path("xy")
    with AnytimePlanner(name="lightning-sketch") as planner:
        unfinished = planner.get_solutions(first)
        next(unfinished)
        assert list(planner.get_solutions(second))[-1].plan == walk(second, "xy")
        assert list(unfinished)[-1].plan == walk(first, "abc")


@pytest.mark.parametrize("places", ["abc", "ababc", "ab", "ac", "abac", "a"])
def test_as_a_validator_it_agrees_with_the_built_in_one(places):
    problem = path("abc")
    problem.add_quality_metric(MinimizeActionCosts({}, default=Fraction(1, 10)))
    plan = walk(problem, places)
    with PlanValidator(name="lightning-sketch") as validator:
        ours = validator.validate(problem, plan)
    theirs = SequentialPlanValidator().validate(problem, plan)
    for part in "status", "reason", "inapplicable_action", "metric_evaluations":
        assert getattr(ours, part) == getattr(theirs, part)


def test_the_validator_sees_what_the_translation_leaves_out():
    problem = path("ab")
    a, b = problem.all_objects
    never = InstantaneousAction("never")
    never.add_precondition(Equals(a, b))
    problem.add_action(never)
    validator = PlanValidator(name="lightning-sketch")
    plan = SequentialPlan([*walk(problem, "ab").actions, never()])
    assert validator.validate(problem, plan).inapplicable_action is plan.actions[1]
    problem.add_goal(Equals(a, b))
    assert validator.validate(problem, walk(problem, "ab")).reason.name == "UNSATISFIED_GOALS"


def test_as_a_repairer_it_keeps_or_mends_the_plan():
    problem = path("abcd")
    with PlanRepairer(name="lightning-sketch") as repairer:
        kept = repairer.repair(problem, walk(problem, "abcbcd"))
        mended = repairer.repair(problem, walk(problem, "cd"))
    assert (kept.plan, kept.metrics["found_by"]) == (walk(problem, "abcbcd"), "old plan")
    assert (mended.plan, mended.metrics["found_by"]) == (walk(problem, "abcd"), "repair")
