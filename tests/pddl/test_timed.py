"""Durative actions: their merging into steps, the schedule, and the check of a timed plan."""

from collections import Counter

import pytest
from random_models import RandomModel, Reference, mutated_times, random_walk, without_goal

from lightning_sketch.pddl.expressions import DURATION, TOTAL_COST, bind_expression, value_of
from lightning_sketch.pddl.plan_files import PlanLine
from lightning_sketch.pddl.simulation import Simulation, bind
from lightning_sketch.pddl.timed.compiling import as_steps
from lightning_sketch.pddl.timed.relaxing import relaxed_model
from lightning_sketch.pddl.timed.scheduling import Scheduler
from lightning_sketch.pddl.validation import judge

SEEDS = 12
LEVELS = "strips", "adl", "numeric"


def state_of(world):
    problem = world.as_problem()
    values = {term: value for term, value in problem.values.items() if term != TOTAL_COST}
    return dict.fromkeys(problem.init, True) | values


@pytest.mark.parametrize("level", LEVELS)
def test_a_merged_step_does_what_its_start_and_its_end_do(level):
    outcomes = Counter()
    for seed in range(SEEDS):
        model = RandomModel(seed, level, durative=True)
        reference = Reference(model.domain, model.problem)
        domain, problem = as_steps(model.domain, model.problem)
        durations = {id(domain.schemas[key]): x for key, x in domain.timed.durations.items()}
        world = Simulation(domain, problem)
        actions = list(model.actions())
        for _ in range(4):
            before = world.snapshot()
            state = state_of(world)
            for action in [each for each in actions if each[0] in model.domain.durative]:
                found = []
                for step, change in list(world.outcomes(action)):
                    duration = bind_expression(durations[id(step.schema)], step.binding)
                    expected = reference.after_durative(
                        action, value_of(duration, state.get), state
                    )
                    world.change(*change)
                    assert state_of(world) == expected, (seed, action)
                    found.append(expected)
                    world.restore(before)
                schema = model.domain.durative[action[0]]
                binding = dict(zip(schema.parameters, action[1:], strict=True))
                shortest = value_of(bind_expression(schema.duration[0].right, binding), state.get)
                if not found and shortest is not None:
                    assert reference.after_durative(action, shortest, state) is None, (seed, action)
                outcomes[bool(found)] += 1
            model.rng.shuffle(actions)
            any(world.take(action) for action in actions)
        outcomes["strips"] += domain.is_strips
    assert min(outcomes[True], outcomes[False]) > 2 * SEEDS
    assert level != "strips" or outcomes["strips"] >= 0.9 * SEEDS


@pytest.mark.parametrize("level", LEVELS)
def test_a_schedule_is_valid_and_runs_steps_side_by_side(level):
    overlapping = 0
    for seed in range(SEEDS):
        model = RandomModel(seed, level, durative=True)
        compiled = as_steps(model.domain, without_goal(model.problem))
        timed, _ = Scheduler(*compiled).timed_plan(random_walk(model, *compiled))
        ends = [start + (duration or 0) for start, _, duration in timed]
        overlapping += any(step.start < end for step, end in zip(timed[1:], ends, strict=False))
    assert overlapping > 0


def test_timed_plans_are_judged_as_by_a_plain_reference():
    answers = Counter()
    for seed in range(SEEDS):
        model = RandomModel(seed, "strips", durative=True)
        problem = without_goal(model.problem)
        compiled = as_steps(model.domain, problem)
        timed, _ = Scheduler(*compiled).timed_plan(random_walk(model, *compiled))
        for _ in range(8):
            plan = mutated_times(timed, model.rng)
            verdict = judge(model.domain, problem, [PlanLine(*step) for step in plan])
            assert verdict.valid == Reference(model.domain, problem).is_valid_timed(plan), seed
            answers[verdict.valid, "interferes" in verdict.reason] += 1
    assert len(answers) == 3 and min(answers.values()) >= 5


@pytest.mark.parametrize("level", LEVELS)
def test_the_relaxation_reaches_what_starts_and_ends_do_in_any_order(level):
    out_of_reach = 0
    for seed in range(SEEDS):
        model = RandomModel(seed, level, durative=True)
        actions = list(model.actions())
        relaxed = Simulation(*relaxed_model(model.domain, model.problem))
        known = -1
        while known < len(state_of(relaxed)):
            known = len(state_of(relaxed))
            for action in actions:
                for _, change in list(relaxed.outcomes(action)):
                    relaxed.change(*change)

        reference = Reference(model.domain, model.problem)
        state = reference.init | {DURATION: 1}
        under_way = set()
        for action in model.rng.choices(actions, k=60):
            durative = model.domain.durative.get(action[0])
            if durative is None:
                instant = model.domain.schemas[action[0]]
            elif action not in under_way:
                instant = durative.start
            elif reference.holds(durative.invariant, state, bind(durative.start, action)):
                instant = durative.end
            else:
                continue
            if after := reference.after(instant, action, state):
                state = after
                under_way ^= {action}
            assert all(atom in relaxed for atom, value in state.items() if value is True), seed
        out_of_reach += any(("q", name) not in relaxed for name in model.problem.objects)
    assert out_of_reach > 0
