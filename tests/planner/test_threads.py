import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from threading import Barrier

import pytest
from support import files_of, open_task, task_of

from lightning_sketch import IW, Solver, best_first, improve, load_policy
from lightning_sketch.planner.improving import Improving
from lightning_sketch.search.best_first import BestFirst


def test_threads_make_the_first_call_at_once():
    script = "import sys, lightning_sketch as ls, concurrent.futures as c; load = ls.load_task\n"
    script += (
        "print(*c.ThreadPoolExecutor(4).map(lambda _: len(load(*sys.argv[1:]).init), range(4)))"
    )
    command = [sys.executable, "-c", script, *files_of("gripper")]
    assert subprocess.check_output(command, text=True) == "25 25 25 25\n"


@pytest.mark.parametrize("own_search", [True, False])
def test_threads_that_share_a_task_get_the_trees_of_one(monkeypatch, own_search):
    def trees(run):
        task = open_task(monkeypatch, "blocks", "test/test-40")  # so that a search adds atoms
        shared = IW(task, 1)
        first = IW(task, 0)(task.init)
        jobs = [(IW(task, 1) if own_search else shared, first.state(i)) for i in range(len(first))]
        found = run(lambda job: job[0](job[1]), jobs * 3)
        return [[sorted(task.names(x.state(i))) for i in range(0, len(x), 20)] for x in found]

    with ThreadPoolExecutor(4) as pool:
        assert [trees(pool.map) for _ in range(5)] == [trees(map)] * 5


def test_threads_share_a_policy_and_a_task_that_can_be_pickled():
    policy, task = load_policy("logistics_k1"), pickle.loads(pickle.dumps(task_of("logistics")))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(policy.solve, [task] * 8)) == [policy.solve(task)] * 8


@pytest.mark.parametrize("is_open", [False, True])
def test_a_seed_gives_one_plan_whatever_the_task_was_used_for(monkeypatch, is_open):
    load = partial(open_task, monkeypatch) if is_open else task_of
    policy = load_policy("delivery_k1")
    solvers = [
        partial(best_first, seed=3),
        partial(policy.solve, solver=Solver(select="sample"), seed=3),
    ]
    expected = [solve(load("delivery", "test/test-30")) for solve in solvers]
    task = load("delivery", "test/test-30")
    improve(task, policy.solve(task), policy, time_limit=0.3)
    IW(task, 1)(task.init)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda solve: solve(task), solvers * 3)) == expected * 3


def test_a_seed_gives_one_sequence_of_cheaper_plans():
    task = task_of("blocks", "train/train-07")
    first = best_first(task, Solver(eliminate=False)).plan

    def plans(_):
        improving = Improving(task, first, None, False, seed=1)
        return [improving.incumbent.current.names() for _ in islice(improving.turns(), 40)]

    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(plans, range(2))
    assert one == other and one[-1] != first


def test_threads_search_one_task_at_once(monkeypatch):
    task, together, advance = task_of("gripper"), Barrier(2, timeout=60), BestFirst.advance
    monkeypatch.setattr(BestFirst, "advance", lambda *x: (together.wait(), advance(*x))[1])
    with ThreadPoolExecutor(2) as pool:
        assert all(result.solved for result in pool.map(best_first, [task, task]))
