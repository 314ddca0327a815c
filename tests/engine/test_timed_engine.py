"""The engine on durative problems, with unified-planning's own validator as the judge."""

from fractions import Fraction

import pytest
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import TimeTriggeredPlanValidator
from unified_planning.plans import TimeTriggeredPlan
from unified_planning.shortcuts import (
    AnytimePlanner,
    BoolType,
    DurativeAction,
    EndTiming,
    GlobalStartTiming,
    MinimizeMakespan,
    Not,
    OneshotPlanner,
    OpenTimeInterval,
    PlanRepairer,
    PlanValidator,
    Problem,
    RealType,
    StartTiming,
    UserType,
)

import lightning_sketch.engine  # noqa: F401, as importing it registers the engine

NAME = "lightning-sketch"


def bakery():
    """Two ovens bake two loaves. An oven takes a third longer with each loaf."""
    oven = UserType("oven")
    loaf = UserType("loaf")
    problem = Problem("bakery")
    busy = problem.add_fluent("busy", BoolType(), default_initial_value=False, o=oven)
    baked = problem.add_fluent("baked", BoolType(), default_initial_value=False, x=loaf)
    time = problem.add_fluent("takes", RealType(), default_initial_value=Fraction(10, 3), o=oven)
    bake = DurativeAction("bake", o=oven, x=loaf)
    bake.set_fixed_duration(time(bake.o))
    bake.add_condition(StartTiming(), Not(busy(bake.o)))
    bake.add_effect(StartTiming(), busy(bake.o), True)
    bake.add_effect(EndTiming(), busy(bake.o), False)
    bake.add_effect(EndTiming(), baked(bake.x), True)
    bake.add_increase_effect(EndTiming(), time(bake.o), Fraction(1, 3))
    problem.add_action(bake)
    for name in "left", "right":
        problem.add_object(name, oven)
    for name in "rye", "spelt":
        problem.add_goal(baked(problem.add_object(name, loaf)))
    problem.add_quality_metric(MinimizeMakespan())
    return problem


def baking(problem, *steps):
    bake = problem.action("bake")
    return TimeTriggeredPlan(
        [
            (Fraction(start), bake(*map(problem.object, names.split())), Fraction(duration))
            for start, names, duration in steps
        ]
    )


def is_valid(problem, plan):
    return bool(TimeTriggeredPlanValidator().validate(problem, plan))


def solve(problem, **options):
    with OneshotPlanner(name=NAME) as planner:
        return planner.solve(problem, **options)


def test_a_plan_is_time_triggered_with_exact_durations():
    problem = bakery()
    assert is_valid(problem, solve(problem).plan)


def test_the_anytime_planner_lowers_the_makespan_of_a_warm_start():
    problem = bakery()
    slow = baking(problem, (0, "left rye", "10/3"), (9, "left spelt", "11/3"))
    makespans = []
    with AnytimePlanner(name=NAME) as planner:
        for answer in planner.get_solutions(problem, timeout=60, warm_start_plan=slow):
            assert is_valid(problem, answer.plan)
            makespans.append(max(start + length for start, _, length in answer.plan.timed_actions))
            if makespans[-1] < 4:
                break
    assert (makespans[0], makespans[-1]) == (9 + Fraction(11, 3), Fraction(10, 3))


@pytest.mark.parametrize(
    ("second", "valid"),
    [
        ((1, "right spelt", "10/3"), True),
        ((1, "left spelt", "10/3"), False),  # The oven is busy.
        ((4, "left spelt", "10/3"), False),  # It takes longer by now.
        ((4, "left rye", "11/3"), False),
    ],
)
def test_timed_plans_are_validated_and_repaired(second, valid):
    problem = bakery()
    plan = baking(problem, (0, "left rye", "10/3"), second)
    with PlanValidator(name=NAME) as validator:
        assert bool(validator.validate(problem, plan)) == is_valid(problem, plan) == valid
    with PlanRepairer(name=NAME) as repairer:
        assert is_valid(problem, repairer.repair(problem, plan).plan)


def test_a_problem_that_needs_overlap_gets_no_proof():
    problem = bakery()
    warm = problem.add_fluent("warm", BoolType(), default_initial_value=False)
    rest = DurativeAction("rest")
    rest.set_fixed_duration(1)
    left_is_busy = problem.fluent("busy")(problem.object("left"))
    rest.add_condition(OpenTimeInterval(StartTiming(), EndTiming()), left_is_busy)
    rest.add_effect(EndTiming(), warm, True)
    problem.add_action(rest)
    problem.add_goal(warm)
    assert solve(problem).status == Status.UNSOLVABLE_INCOMPLETELY


@pytest.mark.filterwarnings("ignore:We cannot establish")
def test_a_wide_epsilon_and_timed_effects_are_refused_by_name():
    problem = bakery()
    problem.epsilon = Fraction(1, 10)
    assert "epsilon" in solve(problem).log_messages[0].message

    problem = bakery()
    left_is_busy = problem.fluent("busy")(problem.object("left"))
    problem.add_timed_effect(GlobalStartTiming(5), left_is_busy, True)
    assert "TIMED_EFFECTS" in solve(problem).log_messages[0].message
