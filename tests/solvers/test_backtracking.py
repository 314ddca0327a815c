import csv
import json
import re
from dataclasses import replace

import pytest
from support import files_of, indifferent, task_of

from lightning_sketch import IW, Limits, Solver, load_policy
from lightning_sketch.clock import ring
from lightning_sketch.errors import OutOfTime
from lightning_sketch.network.forward import Forward
from lightning_sketch.tasks import grounding
from lightning_sketch.tasks.task import Task


@pytest.fixture
def hasty():
    """A Spanner policy that takes the first candidate, and so walks past the spanners."""
    policy = load_policy("spanner_k1")
    policy.score = indifferent
    return policy


def test_it_solves_a_task_where_the_greedy_run_enters_a_dead_end(hasty):
    task = task_of("spanner", "test/test-05")
    greedy = hasty.solve(task, Solver(backtracking=False))
    assert not greedy.solved and not greedy.backtracked
    assert re.search("dead end|no action changes", greedy.reason)
    result = hasty.solve(task, Solver())
    assert result.solved and result.backtracked
    assert [
        a for subgoal in result.subgoals for a in subgoal.actions if a in result.plan
    ] == result.plan


def test_it_changes_nothing_where_the_greedy_run_succeeds():
    policy, task = load_policy("blocks_k1"), task_of("blocks", "test/test-40")
    assert policy.solve(task, Solver()) == policy.solve(task, Solver(backtracking=False))


def test_it_takes_over_from_a_greedy_run_that_stalls():
    policy, task = load_policy("blocks_k1"), task_of("blocks", "train/train-07")
    policy.score = indifferent
    assert "max_calls" in policy.solve(task, Solver(backtracking=False)).reason
    assert policy.solve(task, Solver()).solved


@pytest.mark.parametrize(
    ("solver", "limits", "seconds", "reason"),
    [
        (Solver(), Limits(), None, "in backtracking no jump of IW(1) is left to try"),
        (Solver(), Limits(search_nodes=20), None, "more memory than limits.search_nodes=20 allows"),
        (Solver(backtracking_seconds=0), Limits(), None, "solver.backtracking_seconds=0 passed"),
        (Solver(), Limits(), 1e-9, "the time limit passed"),
    ],
)
def test_it_says_why_it_gave_up(hasty, solver, limits, seconds, reason):
    task = task_of("spanner", "test/test-01")
    spoiled = next(atom for atom in task.problem.init if atom[0].startswith("us"))
    problem = replace(task.problem, init=tuple(set(task.problem.init) - {spoiled}))
    result = hasty.solve(Task(task.domain, problem, limits), solver, seconds)
    assert not result.solved and result.reason.endswith(reason)


@pytest.mark.parametrize("command", ["solve", "test"])
def test_a_time_limit_replaces_its_own_seconds(cli, monkeypatch, command):
    monkeypatch.setattr(Forward, "__call__", lambda _, observation: indifferent(observation))
    domain, problem = files_of("spanner", "test/test-05")
    given = [domain, problem] if command == "solve" else ["--problems", problem]
    given += ["--ckpt", "spanner_k1", "--backtracking", "solver.backtracking_seconds=0"]
    assert "backtracking_seconds=0 passed" in cli(command, *given).err
    assert "passed" not in cli(command, *given, "--time-limit", 100).err


def test_every_output_says_whether_it_was_needed(cli, tmp_path, monkeypatch):
    domain, problem = files_of("spanner", "test/test-05")
    solve = ["solve", domain, problem, "--ckpt", "spanner_k1", "--backtracking"]
    assert "without backtracking" in cli(*solve).err
    monkeypatch.setattr(Forward, "__call__", lambda _, observation: indifferent(observation))
    assert cli(*solve, "--no-backtracking").code == 1
    err = cli(*solve, "--trace", "--trace-json", "t.json").err
    assert "with backtracking" in err and "backtracking found these subgoals" in err
    assert json.loads((tmp_path / "t.json").read_text())["backtracked"]
    out = cli("test", *solve[3:], "--problems", problem, "--out", "t").out
    (row,) = csv.DictReader((tmp_path / "t/results.csv").read_text().splitlines())
    assert row["backtracked"] == "1" and "backtracked    1 of those solved" in out


@pytest.mark.parametrize("most", [2, 9, 12, 40])
def test_no_result_has_more_subgoals_than_max_calls(hasty, most):
    assert (
        len(hasty.solve(task_of("spanner", "test/test-05"), Solver(max_calls=most)).subgoals)
        <= most
    )


def test_whenever_the_time_passes_there_is_a_result(monkeypatch):
    policy, check, calls = load_policy("logistics_k1"), grounding.check_time, []
    monkeypatch.setattr(IW, "_is_small", lambda _: False)  # so that the relaxation is made later
    monkeypatch.setattr(
        grounding, "check_time", lambda: calls.pop() if calls else (ring(), check())
    )
    for count in range(3):
        task = task_of("logistics")
        calls[:] = range(count)
        assert policy.solve(task, time_limit=1000).cause is OutOfTime
