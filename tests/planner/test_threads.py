import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice, repeat
from threading import Barrier

import pytest
from support import files_of, indifferent, open_task, pigeons, task_of, wait_for

from lightning_sketch import IW, InputError, Solver, best_first, improve, load_policy, load_task
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.planner.improving import Improving
from lightning_sketch.planner.islands import Islands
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
        assert all(result.solved for result in pool.map(partial(best_first, threads=1), [task] * 2))


@pytest.mark.parametrize("name", ["blocks", "childsnack", "grid"])
def test_the_first_plan_is_the_same_with_any_number_of_threads(monkeypatch, name):
    monkeypatch.setattr("lightning_sketch.planner.turns.TURN", 20_000)  # so that there are many
    monkeypatch.setattr("lightning_sketch.planner.scheduler.ROUND", 60_000)
    task, policy = task_of(name, "test/test-20"), load_policy(f"{name}_k1")
    policy.score = indifferent
    for solve in best_first, partial(policy.solve, backtracking=True):
        alone, *others = (solve(task, seed=1, threads=threads) for threads in (1, 2, 5))
        assert alone.solved and others == [alone, alone]


def test_a_time_limit_ends_every_thread(tmp_path):
    task = load_task(*pigeons(tmp_path, 12))
    before = {thread for thread in threading.enumerate() if "_help" in thread.name}
    assert best_first(task, time_limit=0.3, threads=3).status == "time limit"
    assert {thread for thread in threading.enumerate() if "_help" in thread.name} == before


def test_home_takes_over_a_plan_that_another_island_has_found():
    task = task_of("blocks", "train/train-07")
    first = best_first(task, Solver(eliminate=False)).plan
    detour = [first[0], *undoing(first[0]), *first]
    home = Improving(task, detour, None, False, seed=0)
    home.turns = lambda: repeat(None)  # so it finds nothing itself
    other = partial(Improving, task, detour, None, False, 1)
    with Islands(home, [other]) as islands, islands.working():
        turns = islands.turns()
        wait_for(lambda: next(turns) or len(home.incumbent.best) <= len(first))
    assert check_plan(task.domain, task.problem, home.incumbent.best.names()) <= len(first)


def undoing(action):
    name, *blocks = action
    return [({"pick-up": "put-down", "unstack": "stack"}[name], *blocks)]


@pytest.mark.parametrize("threads", [0, 1.5, "2"])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(InputError, match="threads"):
        best_first(task_of("gripper"), threads=threads)
