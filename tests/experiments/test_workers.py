import mmap
import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from support import files_of, task_of

from lightning_sketch import Limits, bfs
from lightning_sketch.experiments.evaluation.outcomes import Allowance
from lightning_sketch.experiments.evaluation.workers import solve_in_workers
from lightning_sketch.runtime.clock import Budget

FILES = [files_of("gripper", f"train/train-0{balls}")[1] for balls in (1, 2, 3, 4)]
BALLAST = 2**28  # bytes
HOARD = []


def outcomes_of(search, files, spare_bytes=BALLAST / 2, **options):
    """The outcomes in the files' order, with so much more memory than this process has."""
    task = task_of("gripper", "train/train-01")
    bfs(task)  # so that no worker compiles
    gigabytes = (psutil.Process().memory_info().rss + spare_bytes) / 2**30
    allowance = Allowance(gigabytes=gigabytes, **options)
    outcomes = solve_in_workers(search, task.domain, files, allowance, Limits())
    return sorted(outcomes, key=lambda outcome: outcome.file)


def hang():
    time.sleep(60)


def grow():
    HOARD.append(b"x" * 2 * BALLAST)
    hang()


def die():
    os._exit(1)


def fail_to_allocate():
    raise MemoryError


def test_a_problem_past_a_limit_is_recorded_and_the_rest_go_on():
    faults = dict(zip(map(str, FILES), [hang, grow, die], strict=False))

    def search(task):
        if fault := faults.get(str(task.problem.file)):
            fault()
        return bfs(task)

    statuses = [outcome.status for outcome in outcomes_of(search, FILES, seconds=2, jobs=2)]
    assert statuses == ["time limit", "memory limit", "crashed", "solved"]


@pytest.mark.parametrize("fault", [grow, die, fail_to_allocate])
def test_an_anytime_search_keeps_its_plan_however_it_ends(fault):
    def search(task, on_plan):
        on_plan(bfs(task))
        fault()

    (outcome,) = outcomes_of(search, FILES[:1], anytime=True)
    assert (outcome.status, len(outcome.result.plan)) == ("solved", 3)


def test_a_plan_that_is_handed_in_as_the_time_ends_counts():
    result = bfs(task_of("gripper", "train/train-01"))

    def search(task):
        with Budget() as budget:
            while not budget.is_over:
                time.sleep(0.01)
        time.sleep(0.01)
        return result

    (outcome,) = outcomes_of(search, FILES[:1], seconds=0.5)
    assert outcome.status == "solved" and outcome.seconds > 0.5


def test_the_processes_of_our_own_search_are_compilers_and_do_not_count():
    def search(task):
        script = f"import time; ballast = b'x' * {2 * BALLAST}; time.sleep(0.3)"
        subprocess.run([sys.executable, "-c", script], check=True)
        return bfs(task)

    (outcome,) = outcomes_of(search, FILES[:1])
    assert outcome.status == "solved"


def test_what_one_problem_leaves_in_memory_does_not_count_against_the_next():
    def search(hoard, task):
        assert not hoard
        hoard.append(mmap.mmap(-1, BALLAST))  # as malloc might reuse pages that are resident
        hoard[0].write(b"x" * BALLAST)
        return bfs(task)

    outcomes = outcomes_of(partial(search, []), FILES[:2], spare_bytes=3 * BALLAST)
    assert [outcome.status for outcome in outcomes] == ["solved", "solved"]
