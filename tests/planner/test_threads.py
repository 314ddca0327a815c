import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import files_of, task_of

from lightning_sketch import IW, load_policy


def test_threads_make_the_first_call_at_once():
    script = "import sys, lightning_sketch as ls, concurrent.futures as c; load = ls.load_task\n"
    script += (
        "print(*c.ThreadPoolExecutor(4).map(lambda _: len(load(*sys.argv[1:]).init), range(4)))"
    )
    command = [sys.executable, "-c", script, *files_of("gripper")]
    assert subprocess.check_output(command, text=True) == "25 25 25 25\n"


@pytest.mark.parametrize("own_search", [True, False])
def test_threads_that_share_a_task_get_the_trees_of_one(monkeypatch, own_search):
    monkeypatch.setattr(IW, "_is_small", lambda _: False)  # so that a search adds atoms

    def trees(run):
        shared = IW(task := task_of("blocks", "test/test-40"), 1)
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
