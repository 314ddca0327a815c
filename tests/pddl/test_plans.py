import pytest
from support import task_of

from lightning_sketch.pddl.plans import InvalidPlan, check_plan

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
        ([PICK, ("move", "roomb"), DROP], "takes 2 objects, not 1"),
        ([PICK, ("move", "rooma", "attic"), DROP], "'attic' is not an object"),
    ],
)
def test_broken_plans_are_rejected(plan, cause):
    task = task_of("gripper", "train/train-01")
    with pytest.raises(InvalidPlan, match=cause):
        check_plan(task.domain, task.problem, plan)


def test_a_wrong_type_is_rejected():
    task = task_of("spanner", "train/train-01")
    with pytest.raises(InvalidPlan, match="'bob' is not a spanner"):
        check_plan(task.domain, task.problem, [("pickup_spanner", "shed", "bob", "bob")])
