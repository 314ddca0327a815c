"""The engine on numeric problems, with unified-planning's own validator as the judge."""

from fractions import Fraction
from itertools import product

import pytest
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import SequentialPlanValidator
from unified_planning.plans import SequentialPlan
from unified_planning.shortcuts import (
    AnytimePlanner,
    Equals,
    InstantaneousAction,
    IntType,
    MaximizeExpressionOnFinalState,
    MinimizeActionCosts,
    MinimizeExpressionOnFinalState,
    OneshotPlanner,
    PlanRepairer,
    PlanValidator,
    Problem,
    RealType,
    UserType,
    Variable,
)

import lightning_sketch.engine  # noqa: F401, as importing it registers the engine

NAME = "lightning-sketch"


def tanks(wanted):
    """Only the type says that a tank holds between 0 and 4. The second is to hold so much."""
    tank = UserType("tank")
    problem = Problem("tanks")
    level = problem.add_fluent("level", IntType(0, 4), default_initial_value=0, t=tank)
    spent = problem.add_fluent("total-cost", RealType(), default_initial_value=0)
    first, second = (problem.add_object(name, tank) for name in "ab")
    fill = InstantaneousAction("fill")
    fill.add_increase_effect(level(first), 3)
    fill.add_increase_effect(spent, Fraction(1, 3))
    pour = InstantaneousAction("pour", x=tank, y=tank)
    pour.add_decrease_effect(level(pour.x), 2)
    pour.add_increase_effect(level(pour.y), 2)
    rain = InstantaneousAction("rain")
    each = Variable("each", tank)
    rain.add_increase_effect(level(each), 1, condition=level(each) >= 2, forall=[each])
    problem.add_actions([fill, pour, rain])
    problem.add_goal(Equals(level(second), wanted))
    return problem


def plan_of(problem, *steps):
    words = map(str.split, steps)
    return SequentialPlan([problem.action(x)(*map(problem.object, rest)) for x, *rest in words])


def judged(problem, plan):
    return SequentialPlanValidator().validate(problem, plan)


def solve(problem):
    with OneshotPlanner(name=NAME) as planner:
        return planner.solve(problem)


def test_it_plans_within_the_bounds_of_a_type():
    problem = tanks(4)
    assert judged(problem, solve(problem).plan)
    assert solve(tanks(5)).status == Status.UNSOLVABLE_PROVEN


def test_as_a_validator_it_agrees_with_the_built_in_one():
    problem = tanks(2)
    problem.add_quality_metric(MinimizeExpressionOnFinalState(problem.fluent("total-cost")()))
    statuses = set()
    for steps in product(["fill", "pour a b", "pour b b", "rain"], repeat=2):
        plan = plan_of(problem, "fill", *steps)
        ours = PlanValidator(name=NAME).validate(problem, plan)
        theirs = judged(problem, plan)
        for part in "status", "reason", "inapplicable_action", "metric_evaluations":
            assert getattr(ours, part) == getattr(theirs, part), steps
        statuses.add(ours.reason)
    assert len(statuses) == 3


def test_three_thirds_are_one():
    problem = Problem("thirds")
    x = problem.add_fluent("x", RealType(), default_initial_value=Fraction(-1, 3))
    up = InstantaneousAction("up")
    up.add_increase_effect(x, Fraction(1, 3))
    problem.add_action(up)
    problem.add_goal(Equals(x, 1))
    assert len(solve(problem).plan.actions) == 4


def test_as_a_repairer_it_makes_up_for_a_lower_value():
    problem = tanks(2)
    with PlanRepairer(name=NAME) as repairer:
        result = repairer.repair(problem, plan_of(problem, "pour a b"))
    assert result.metrics["found_by"] == "repair"
    assert judged(problem, result.plan)


@pytest.mark.parametrize(("kind", "best"), [("max", 4), ("min", 1), ("costs", 3)])
def test_as_an_anytime_planner_it_ends_with_the_best_value(kind, best):
    problem = tanks(2)
    left = problem.fluent("level")(problem.object("a"))
    metrics = {
        "max": MaximizeExpressionOnFinalState(left),
        "min": MinimizeExpressionOnFinalState(left * left),
        "costs": MinimizeActionCosts({problem.action("pour"): 2}, default=1),
    }
    problem.add_quality_metric(metrics[kind])
    with AnytimePlanner(name=NAME) as planner:
        *_, last = planner.get_solutions(problem, timeout=20)
    assert last.status == Status.SOLVED_OPTIMALLY
    assert list(judged(problem, last.plan).metric_evaluations.values()) == [best]
