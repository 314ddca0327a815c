"""`replan` against brute force, and in the loops that a robot's program runs."""

from collections import Counter
from random import Random

import pytest
from puzzles import PLACES, TOKENS, Puzzle
from support import SHARED, needs_shared, open_task, pigeons, task_of

from lightning_sketch import InputError, best_first, load_policy, load_task, parse_task, replan
from lightning_sketch.pddl.model import show


def disturb(puzzle, task, steps, rng):
    """Take the steps, and then move a token or close a road, in the puzzle and in its task."""
    state = puzzle.init
    for action in steps:
        state = next(child for name, _, child in puzzle.successors(state) if name == action)
    task = task.after(steps)
    token = rng.choice(TOKENS)
    if rng.random() < 0.3:
        here, there = rng.choice(list(puzzle.roads[token]))
        del puzzle.roads[token][here, there]
        task = task.changed(delete=(f"road{token}", f"p{here}", f"p{there}"))
    else:
        place = rng.choice(PLACES)
        task = task.changed(add=f"(at{token} p{place})", delete=f"(at{token} p{state.at[token]})")
        state = state._replace(at=(*state.at[:token], place, *state.at[token + 1 :]))
    puzzle.init = state
    puzzle.lengths = puzzle._distances(lambda cost: 1)
    return task


@pytest.mark.parametrize("adl", [False, True])
def test_it_finds_a_valid_plan_just_where_brute_force_does(tmp_path, adl):
    outcomes = Counter()
    for seed in range(40):
        puzzle, rng = Puzzle(seed, adl), Random(seed)
        if not puzzle.shortest:
            continue
        task = puzzle.load(tmp_path)
        plan = best_first(task).plan
        done = rng.randrange(len(plan))
        task = disturb(puzzle, task, plan[:done], rng)
        result = replan(task, plan if seed % 2 else plan[done:])
        assert result.status == ("unsolvable" if puzzle.shortest is None else "solved")
        if result.solved:
            assert result.cost == puzzle.cost_of(result.plan)
        outcomes[result.found_by] += 1
    assert min(outcomes[way] for way in ("old plan", "repair", "")) >= 2


@pytest.mark.parametrize("passes_the_rest", [True, False])
def test_a_loop_of_steps_follows_the_first_plan(passes_the_rest):
    task = task_of("logistics", "train/train-05")
    plan = best_first(task).plan
    result = replan(task, plan)
    taken = []
    while result.plan:
        taken.append(result.plan[0])
        task = task.after(taken[-1])
        result = replan(task, result.plan[1:] if passes_the_rest else plan)
        assert result.found_by == "old plan"
    assert taken == plan


@needs_shared
def test_the_loop_ends_where_solving_anew_went_to_and_fro():
    folder = SHARED / "cases/replan-loop"
    task = load_task(folder / "domain.pddl", folder / "problem.pddl")
    result = best_first(task)
    for _ in range(len(result.plan)):
        task = task.after(result.plan[0])
        result = replan(task, result)
    assert result.plan == []


@pytest.mark.parametrize("whole", [True, False])
def test_a_repair_keeps_the_steps_that_the_change_leaves_alone(whole):
    task = task_of("gripper")
    plan = best_first(task).plan
    done = len(plan) // 2
    _, ball, room, _ = next(action for action in plan if action[0] == "drop")
    _, _, first_room, _ = next(action for action in plan if action[:2] == ("pick", ball))
    task = task.after(plan[:done]).changed(add=("at", ball, first_room), delete=("at", ball, room))
    result = replan(task, plan if whole else plan[done:])
    assert result.found_by == "repair"
    assert Counter(result.plan) >= Counter(plan[done:])
    assert len(result.plan) <= len(plan) - done + 4


def test_a_repair_follows_a_new_goal():
    task = task_of("gripper")
    plan = best_first(task).plan
    (_, ball, _), *others = task.goal
    result = replan(task.changed(goal=others), [step for step in plan if step[1] != ball])
    assert result.found_by == "old plan"
    assert replan(task, result).found_by == "repair"


def test_a_plan_that_would_lead_into_a_dead_end_is_mended_before_its_first_step():
    task = parse_task(
        """(define (domain d) (:predicates (inside) (outside) (key) (done))
           (:action fetch :precondition (inside) :effect (key))
           (:action leave :precondition (inside) :effect (and (outside) (not (inside))))
           (:action drive :precondition (and (outside) (key)) :effect (done)))""",
        "(define (problem p) (:domain d) (:init (inside)) (:goal (done)))",
    )
    result = replan(task, "(leave) (drive)")
    assert (result.found_by, result.plan) == ("repair", [("fetch",), ("leave",), ("drive",)])


def test_a_step_may_stand_for_any_schema_of_its_name():
    task = parse_task(
        """(define (domain d) (:predicates (a) (b) (done))
           (:action go :precondition (a) :effect (done)) (:action go :effect (b))
           (:action end :precondition (b) :effect (and (a) (done))))""",
        "(define (problem p) (:domain d) (:init) (:goal (done)))",
    )
    assert replan(task, ["(end)", "(go)", "(end)"]).plan == [("go",), ("end",)]
    assert replan(task, ["(end)"]).solved


def test_a_task_that_is_too_large_to_ground_keeps_its_plan_or_asks_the_policy(monkeypatch):
    task = open_task(monkeypatch, "gripper", "train/train-04")
    policy = load_policy("gripper_k1")
    plan = policy.solve(task).plan
    assert replan(task.after(plan[:2]), plan, policy).plan == plan[2:]
    assert replan(task, plan[:-1], policy).found_by == "policy"


def test_the_old_plan_may_be_a_file_and_name_objects_that_are_gone(tmp_path):
    task = task_of("gripper", "train/train-03")
    plan = best_first(task).plan
    file = tmp_path / "plan"
    file.write_text("\n".join(map(show, [("move", "attic", "cellar"), *plan])))
    assert replan(task, file).plan == replan(task, str(file)).plan == plan
    with pytest.raises(InputError, match=r"the old plan: \(mvoe .*did you mean 'move'"):
        replan(task, [("mvoe", *plan[0][1:3])])


def test_the_time_limit_ends_it(tmp_path):
    task = load_task(*pigeons(tmp_path))
    plan = [("enter", f"p{i}", f"h{i}") for i in range(40)]
    assert replan(task, plan, time_limit=0.05).status == "time limit"
