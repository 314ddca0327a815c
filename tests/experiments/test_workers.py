import os
import time

from support import files_of, task_of

from lightning_sketch.config.settings import Limits
from lightning_sketch.experiments.evaluation.workers import Allowance, evaluate
from lightning_sketch.planner.solving import bfs


def misbehave(task):
    match len(task.goals):
        case 1:
            time.sleep(60)
        case 2:
            task.ballast = b"x" * 2**31
            time.sleep(60)
        case 3:
            os._exit(1)
    return bfs(task)


def test_a_problem_past_a_limit_is_recorded_and_the_rest_go_on():
    files = [files_of("gripper", f"train/train-0{n}")[1] for n in (1, 2, 3, 4)]
    outcomes = evaluate(misbehave, task_of("gripper").domain, files, Allowance(5, 1.5, 2), Limits())
    statuses = {outcome.file: outcome.status for outcome in outcomes}
    assert [statuses[file] for file in files] == ["time limit", "memory limit", "crashed", "solved"]
