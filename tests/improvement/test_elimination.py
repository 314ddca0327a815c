from itertools import compress
from random import Random

import pytest
from reference import Reference
from support import random_task, task_of

from lightning_sketch.improvement.elimination import eliminate_actions
from lightning_sketch.pddl.plans import InvalidPlan, check_plan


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
