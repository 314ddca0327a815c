from itertools import compress
from random import Random

import pytest
from reference import Reference
from support import random_task, task_of

from lightning_sketch.pddl.plans import InvalidPlan, check_plan
from lightning_sketch.search.elimination import eliminate_actions

PICK, MOVE, DROP = GOOD = [
    ("pick", "ball1", "rooma", "left"),
    ("move", "rooma", "roomb"),
    ("drop", "ball1", "roomb", "left"),
]


def test_a_good_plan_passes():
    task = task_of("gripper", "train/train-01")
    assert check_plan(task.domain, task.problem, GOOD) == 3


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ([PICK, MOVE], r"the goal: \(at ball1 roomb\) must be true"),
        ([PICK, DROP, MOVE], r"step 2.*\(at-robby roomb\) must be true"),
        ([PICK, PICK, MOVE, DROP], r"step 2.*must be true"),
        ([PICK, ("move", "rooma", "left"), DROP], r"\(room left\) must be true"),
        ([PICK, ("fly", "rooma", "roomb"), DROP], "no such action"),
        ([PICK, ("move", "roomb"), DROP], "no such action"),
        ([PICK, ("move", "rooma", "attic"), DROP], "'attic' is not an object"),
    ],
)
def test_broken_plans_are_rejected(plan, cause):
    task = task_of("gripper", "train/train-01")
    with pytest.raises(InvalidPlan, match=cause):
        check_plan(task.domain, task.problem, plan)


def test_a_wrong_type_is_rejected():
    task = task_of("spanner", "train/train-01")
    with pytest.raises(InvalidPlan, match="'bob' is not an object of the right type"):
        check_plan(task.domain, task.problem, [("pickup_spanner", "shed", "bob", "bob")])


def test_elimination_and_the_checker_agree_with_the_reference_on_random_walks(tmp_path):
    tasks = [random_task(tmp_path, seed) for seed in range(80)]
    tasks += [task_of(domain, "train/train-02") for domain in ("gripper", "visitall")] * 10
    removed = rejected = 0
    for seed, task in enumerate(tasks):
        rng, reference, plan = Random(seed), Reference(task), []
        state = reference.init
        while len(plan) < 60 and (options := list(reference.successors(state))):
            action, state = rng.choice(options)
            plan.append(action)
            if reference.is_goal(state) and len(plan) > 5:
                break
        if reference.is_goal(state):
            short = list(compress(plan, eliminate_actions(task, plan)))
            assert short == reference.eliminate(plan)
            assert check_plan(task.domain, task.problem, short) == len(short)
            removed += len(plan) - len(short)
        else:
            rejected += 1
            with pytest.raises(InvalidPlan):
                check_plan(task.domain, task.problem, plan)
    assert removed > 100 and rejected > 10
