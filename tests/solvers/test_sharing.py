import csv
import json
import re
from collections import Counter
from dataclasses import replace
from itertools import compress, count, islice
from statistics import median

import numpy as np
import pytest
import torch
from adl_reference import random_adl_files
from support import files_of, indifferent, random_task, task_of

from lightning_sketch import IW, Limits, Solver, bfs, format_trace, load_policy, load_task
from lightning_sketch.config.settings import Config, Model
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.forward import Forward
from lightning_sketch.network.network import Network
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.policy import guide, trials
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import ring
from lightning_sketch.runtime.errors import OutOfTime, Unsolvable
from lightning_sketch.solvers import sharing
from lightning_sketch.solvers.greedy import HURRY, Greedy
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.solvers.portfolio import Portfolio
from lightning_sketch.solvers.serialization import follow
from lightning_sketch.tasks import grounding
from lightning_sketch.tasks.task import Task


@pytest.fixture
def hasty():
    """A Spanner policy that takes the first candidate, and so walks past the spanners."""
    policy = load_policy("spanner_k1")
    policy.score = indifferent
    return policy


ALONE = Solver(best_first=False)


def test_it_solves_a_task_where_the_greedy_run_enters_a_dead_end(hasty):
    task = task_of("spanner", "test/test-05")
    greedy = hasty.solve(task, Solver(backtracking=False))
    assert not greedy.solved and not greedy.backtracked
    assert re.search("dead end|no action changes", greedy.reason)
    result, shared = hasty.solve(task, ALONE), hasty.solve(task, Solver())
    assert result.found_by == "backtracking" and result.backtracked
    assert shared.solved and shared.backtracked
    steps = [action for subgoal in result.subgoals for action in subgoal.actions]
    assert list(compress(steps, result.kept)) == result.plan


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_random_weights_find_a_plan_exactly_when_bfs_does(tmp_path, kind):
    finders, config = Counter(), Config(model=Model(features=8, layers=2))
    for seed in range(80):
        task = (
            random_task(tmp_path, seed)
            if kind == "strips"
            else load_task(*random_adl_files(tmp_path, seed))
        )
        if (expected := bfs(task, time_limit=1)).cause in (None, Unsolvable):
            torch.manual_seed(seed)
            weights = Network(
                Layout(vocabulary := Vocabulary.of([task], config), config), config
            ).state_dict()
            result = Policy(config, vocabulary, {k: x.numpy() for k, x in weights.items()}).solve(
                task
            )
            assert (result.solved, result.cause) == (expected.solved, expected.cause)
            finders[result.found_by] += 1
    assert finders["policy"] > 10 and finders[""] > 10


def test_the_search_goes_on_from_the_policys_subgoals():
    task = task_of("gripper")
    subgoals = load_policy("gripper_k1").solve(task).subgoals[:30]
    search = Portfolio(IW(task, 1, relevance=True), 0)
    search.offer(subgoals)
    del search.searches[:-1]
    while not (result := search.advance()):
        pass
    assert result.found_by == "both" and result.subgoals[:-1] == subgoals
    assert check_plan(task.domain, task.problem, result.plan) and "by search" in format_trace(
        result
    )


@pytest.mark.parametrize("adaptive", [True, False])
def test_a_greedy_run_that_crawls_shares_its_work(monkeypatch, adaptive):
    monkeypatch.setattr(sharing, "HEAD_START", 1)
    monkeypatch.setattr(sharing, "EVEN", 1)
    result = load_policy("gripper_k1").solve(task_of("gripper"), Solver(adaptive=adaptive))
    assert (result.found_by, result.backtracked) == (
        ("best-first", True) if adaptive else ("policy", False)
    )


def test_a_costly_relaxed_plan_is_dropped_until_the_run_stalls(monkeypatch):
    monkeypatch.setattr(guide, "FEW_ACTIONS", 0)
    monkeypatch.setattr(guide, "WORK_PER_ACTION", 10**9)
    policy, task, knows = load_policy("blocks_k1"), task_of("blocks", "test/test-40"), []
    config = Config(model=Model(features=8))
    policy.layout, policy.score = Layout(policy.vocabulary, config), indifferent
    greedy = Greedy(policy.guide(task, Solver()), Solver())
    for _ in islice(follow(task, greedy, Solver()), 60):
        knows.append((greedy.goals.idle >= HURRY, greedy.guide.knows_distances))
    assert set(knows) == {(False, False), (True, True)}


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
        (Solver(), Limits(), None, "no goal can be reached from any of "),
        (ALONE, Limits(), None, "in backtracking no jump of IW(1) is left to try"),
        (ALONE, Limits(search_nodes=20), None, "more memory than limits.search_nodes=20 allows"),
        (Solver(), Limits(search_nodes=20), None, "search needs more than limits.search_nodes=20"),
        (Solver(backtracking_seconds=0), Limits(), None, "solver.backtracking_seconds=0 passed"),
        (Solver(), Limits(), 1e-9, "the time limit passed"),
    ],
)
def test_it_says_why_it_gave_up(hasty, solver, limits, seconds, reason):
    task = task_of("spanner", "test/test-01")
    spoiled = next(atom for atom in task.problem.init if atom[0].startswith("us"))
    problem = replace(task.problem, init=tuple(set(task.problem.init) - {spoiled}))
    result = hasty.solve(Task(task.domain, problem, limits), solver, seconds)
    assert not result.solved and reason in result.reason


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
    solve = ["solve", domain, problem, "--ckpt", "spanner_k1", "solver.best_first=false"]
    assert "without backtracking" in cli(*solve).err
    monkeypatch.setattr(Forward, "__call__", lambda _, observation: indifferent(observation))
    assert cli(*solve, "--no-backtracking").code == 1
    err = cli(*solve, "--trace", "--trace-json", "t.json").err
    assert "with backtracking" in err and "backtracking found these subgoals" in err
    trace = json.loads((tmp_path / "t.json").read_text())
    assert trace["backtracked"] and trace["found_by"] == "backtracking"
    out = cli("test", *solve[3:], "--problems", problem, "--out", "t").out
    (row,) = csv.DictReader((tmp_path / "t/results.csv").read_text().splitlines())
    assert row["backtracked"] == "1" and "backtracked    1 of those solved" in out
    assert row["found_by"] == "backtracking" and "found by       backtracking 1" in out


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
    for checks in range(3):
        task = task_of("logistics")
        calls[:] = range(checks)
        assert policy.solve(task, time_limit=1000).cause is OutOfTime


@pytest.mark.parametrize(("name", "abstracts"), [("blocks", True), ("delivery", False)])
def test_iw_is_abstracted_where_that_saves_work_and_loses_nothing(monkeypatch, name, abstracts):
    monkeypatch.setattr(guide, "LARGE_TREE", 0)
    monkeypatch.setattr(trials, "SAVING", 1.1)
    policy, task, used = load_policy(f"{name}_k1"), task_of(name, "test/test-40"), []
    greedy = Greedy(policy.guide(task, Solver()), Solver())
    for _ in follow(task, greedy, Solver()):
        used.append(greedy.guide._trials.agreed >= trials.STREAK)
    assert (sum(used) > len(used) / 3) == abstracts


def test_a_trial_fails_where_the_best_candidate_is_lost():
    def rank(logit, work):
        return lambda _: (Ranking([None], np.array([logit])), work)

    for logit, expected in (0.0, 0.0), (-3.0, 0.5):
        tried = trials.Trials(rank(0.5, 100), rank(logit, 10))
        assert median(tried.rank(None).logits[0] for _ in range(50)) == expected


def test_a_slow_run_takes_several_jumps_from_one_ranking(monkeypatch):
    monkeypatch.setattr("lightning_sketch.solvers.greedy.SLOW", 0)
    policy, task = load_policy("miconic_k1"), task_of("miconic", "test/test-40")
    greedy = Greedy(policy.guide(task, Solver()), Solver())
    subgoals = [subgoal for subgoal, _ in follow(task, greedy, Solver())]
    assert check_plan(task.domain, task.problem, [x for step in subgoals for x in step.actions])
    assert greedy.rankings < len(subgoals)


def slipping(policy, step):
    """Its ranking number `step` is upside down."""
    score, steps = policy.score, count()
    policy.score = lambda seen: score(seen) * (-1 if next(steps) == step else 1)
    return policy


@pytest.mark.parametrize(("step", "shared"), [(0, 0), (9, 3)])
def test_a_run_is_mended_from_shortly_before_its_mistake(monkeypatch, step, shared):
    monkeypatch.delattr(sharing, "Backtracking")
    task = task_of("spanner", "test/test-37")
    failed = slipping(load_policy("spanner_k1"), step).solve(task, Solver(backtracking=False))
    result = slipping(load_policy("spanner_k1"), step).solve(task, ALONE)
    assert not failed.solved and result.found_by == "backtracking"
    # The second run has 19 jumps, so 16 back is the first start that lies before its mistake.
    assert result.subgoals[:shared] == failed.subgoals[:shared]
    assert result.subgoals[shared] != failed.subgoals[shared]
