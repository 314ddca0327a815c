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
from puzzles import puzzles
from support import files_of, indifferent, search_on_schemas, task_of

from lightning_sketch import (
    Limits,
    Solver,
    best_first,
    format_trace,
    load_policy,
)
from lightning_sketch.config.settings import Config, Model
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.forward import Forward
from lightning_sketch.network.network import Network
from lightning_sketch.network.record import NetworkRecord
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.planner import first_plan, solving
from lightning_sketch.policy import distances, guide, trials
from lightning_sketch.policy.policy import Policy
from lightning_sketch.runtime.clock import ring
from lightning_sketch.runtime.errors import OutOfTime, Unsolvable
from lightning_sketch.solvers.greedy import SKIPPING, Greedy
from lightning_sketch.solvers.guide import Ranking
from lightning_sketch.solvers.serialization import Run
from lightning_sketch.tasks import grounders
from lightning_sketch.tasks.loading import make_task


@pytest.fixture
def hasty():
    """A Spanner policy that takes the first candidate, and so walks past the spanners."""
    policy = load_policy("spanner_k1")
    policy.score = indifferent
    return policy


FULL = Solver(adaptive=True, backtracking=True)  # whatever a policy's own settings are
ALONE = replace(FULL, best_first=False)


def test_it_solves_a_task_where_the_greedy_run_enters_a_dead_end(hasty):
    task = task_of("spanner", "test/test-05")
    greedy = hasty.solve(task, Solver(backtracking=False))
    assert not greedy.solved and not greedy.backtracked
    assert re.search("dead end|no action changes", greedy.reason)
    result, shared = hasty.solve(task, ALONE), hasty.solve(task, FULL)
    assert result.found_by == "backtracking" and result.backtracked
    assert shared.solved and shared.backtracked
    steps = [action for subgoal in result.subgoals for action in subgoal.actions]
    assert list(compress(steps, result.kept)) == result.plan


@pytest.mark.parametrize("kind", ["strips", "adl"])
def test_random_weights_find_a_plan_exactly_when_brute_force_does(tmp_path, kind):
    finders, config = Counter(), Config(model=Model(features=8, layers=2))
    for seed, (puzzle, task) in enumerate(puzzles(tmp_path, kind, 40)):
        torch.manual_seed(seed)
        vocabulary = Vocabulary.of([task], config)
        weights = Network(Layout(vocabulary, config), config).state_dict()
        policy = Policy(
            config, vocabulary, {name: x.numpy() for name, x in weights.items()}, NetworkRecord()
        )
        result, alone = policy.solve(task), policy.solve(task, ALONE)
        if puzzle.shortest is None:
            assert result.cause is Unsolvable and alone.cause is not Unsolvable
        else:
            assert result.cost == puzzle.cost_of(result.plan)
            assert alone.cost == puzzle.cost_of(alone.plan)
        finders[alone.found_by] += 1
    assert min(finders[name] for name in ("policy", "backtracking", "")) >= 3


def test_a_plan_of_the_search_is_called_the_searchs():
    policy, task = load_policy("blocks_k1"), task_of("blocks", "test/test-20")
    policy.score = indifferent
    result, alone = policy.solve(task, FULL, 60), best_first(task, time_limit=60)
    assert (result.found_by, result.subgoals, result.backtracked) == ("best-first", [], True)
    assert result.plan == alone.plan and not alone.backtracked
    assert "not enough: the best-first search found the plan" in format_trace(result)


def run_of(policy, task):
    """Yield the policy's step after each subgoal of its greedy run, with the run."""
    greedy = Greedy(policy.guide(task, Solver()), Solver())
    run = Run(task, greedy, Solver())
    while run.open_goals:
        run.advance()
        yield greedy, run


@pytest.mark.parametrize("adaptive", [True, False])
def test_a_greedy_run_that_crawls_shares_its_work(monkeypatch, adaptive):
    monkeypatch.setattr(first_plan, "HEAD_START", 1)
    monkeypatch.setattr(first_plan, "NEARLY_DONE", 1)
    monkeypatch.setattr("lightning_sketch.planner.shares.BESIDE_A_LEADING_POLICY", 2)
    result = load_policy("gripper_k1").solve(
        task_of("gripper", "test/test-40"), replace(FULL, adaptive=adaptive)
    )
    assert (result.found_by, result.backtracked) == (
        ("best-first", True) if adaptive else ("policy", False)
    )


def test_a_costly_relaxed_plan_is_dropped_until_the_run_stalls(monkeypatch):
    monkeypatch.setattr(distances, "FEW_ACTIONS", 1)
    monkeypatch.setattr(distances, "ACTION_WORK", 10**9)
    policy, task, knows = load_policy("blocks_k1"), task_of("blocks", "test/test-40"), []
    config = Config(model=Model(features=8))
    policy.layout, policy.score = Layout(policy.vocabulary, config), indifferent
    for greedy, _ in islice(run_of(policy, task), 60):
        reads = greedy.guide.reads_relaxed_plan(greedy.shortcuts)
        knows.append((greedy.goal_stall.idle >= SKIPPING, reads))
    assert set(knows) == {(False, False), (True, True)}


def test_it_changes_nothing_where_the_greedy_run_succeeds():
    policy, task = load_policy("blocks_k1"), task_of("blocks", "test/test-40")
    assert policy.solve(task, FULL) == policy.solve(task, replace(FULL, backtracking=False))


def test_it_takes_over_from_a_greedy_run_that_stalls():
    policy, task = load_policy("blocks_k1"), task_of("blocks", "train/train-07")
    policy.score = indifferent
    assert "max_calls" in policy.solve(task, Solver(backtracking=False)).reason
    assert policy.solve(task, FULL).solved


@pytest.mark.parametrize(
    ("solver", "limits", "seconds", "reason"),
    [
        (FULL, Limits(), None, "the search has run out of states"),
        (ALONE, Limits(), None, "in backtracking no jump of IW(1) is left to try"),
        (ALONE, Limits(search_nodes=20), None, "more memory than limits.search_nodes=20 allows"),
        (FULL, Limits(search_nodes=20), None, "search needs more than limits.search_nodes=20"),
        (
            replace(FULL, backtracking_seconds=0),
            Limits(),
            None,
            "solver.backtracking_seconds=0 passed",
        ),
        (FULL, Limits(), 1e-9, "the time limit passed"),
    ],
)
def test_it_says_why_it_gave_up(hasty, solver, limits, seconds, reason):
    task = task_of("spanner", "test/test-01")
    spoiled = next(atom for atom in task.problem.init if atom[0].startswith("us"))
    problem = replace(task.problem, init=tuple(set(task.problem.init) - {spoiled}))
    result = hasty.solve(make_task(task.domain, problem, limits), solver, seconds)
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


@pytest.mark.parametrize("spare", [-100, 0, 5])
def test_a_mended_run_has_no_more_subgoals_than_max_calls(spare):
    task = task_of("spanner", "test/test-37")
    needed = len(slipping(load_policy("spanner_k1"), 9).solve(task, ALONE).subgoals)
    most = max(2, needed + spare)
    result = slipping(load_policy("spanner_k1"), 9).solve(task, replace(ALONE, max_calls=most))
    assert result.solved == (spare >= 0) and 0 < len(result.subgoals) <= most


def test_a_plan_stands_if_the_time_or_the_memory_ends_before_elimination(monkeypatch):
    task = task_of("gripper")
    whole = best_first(task, Solver(eliminate=False))
    for end in OutOfTime, MemoryError:

        def fail(*_, end=end):
            ring()
            raise end

        monkeypatch.setattr(solving, "eliminate_actions", fail)
        assert best_first(task, time_limit=100) == whole


def test_whenever_the_time_passes_there_is_a_result(monkeypatch):
    policy, check, calls = load_policy("logistics_k1"), grounders.check_time, []
    tasks = [task_of("logistics") for _ in range(2)]
    search_on_schemas(monkeypatch)  # so that the relaxation is made later
    monkeypatch.setattr(
        grounders, "check_time", lambda: calls.pop() if calls else (ring(), check())
    )
    for checks, task in enumerate(tasks):
        calls[:] = range(checks)
        assert policy.solve(task, time_limit=1000).cause is OutOfTime


@pytest.mark.parametrize(("name", "abstracts"), [("blocks", True), ("delivery", False)])
def test_iw_is_abstracted_where_that_saves_work_and_loses_nothing(monkeypatch, name, abstracts):
    monkeypatch.setattr(guide, "LARGE_TREE", 0)
    monkeypatch.setattr(trials, "SAVING", 1.1)
    policy, task, used = load_policy(f"{name}_k1"), task_of(name, "test/test-40"), []
    for greedy, _ in run_of(policy, task):
        used.append(greedy.guide.trials.uses_abstracted)
    assert (sum(used) > len(used) / 3) == abstracts


@pytest.mark.parametrize(("abstracted_logit", "usual_logit"), [(0.0, 0.0), (-3.0, 0.5)])
def test_a_trial_fails_where_the_best_candidate_is_lost(abstracted_logit, usual_logit):
    def rank_with(search):
        logit, work = (0.5, 100) if search == "plain" else (abstracted_logit, 10)
        return trials.WorkedRanking(Ranking([None], np.array([logit])), work)

    tried = trials.Trials("plain", "abstracted")
    assert median(tried.rank(rank_with).logits[0] for _ in range(50)) == usual_logit


def test_a_slow_run_takes_several_jumps_from_one_ranking(monkeypatch):
    monkeypatch.setattr("lightning_sketch.solvers.greedy.SLOW", 0)
    policy, task = load_policy("miconic_k1"), task_of("miconic", "test/test-40")
    *_, (greedy, run) = run_of(policy, task)
    assert check_plan(task.domain, task.problem, run.actions)
    assert greedy.rankings < len(run.subgoals)


def slipping(policy, step):
    """Its ranking number `step` is upside down."""
    score, steps = policy.score, count()
    policy.score = replace(
        score, logits=lambda seen: score(seen) * (-1 if next(steps) == step else 1)
    )
    return policy


@pytest.mark.parametrize(("step", "shared"), [(0, 0), (9, 3)])
def test_a_run_is_mended_from_shortly_before_its_mistake(monkeypatch, step, shared):
    monkeypatch.delattr(first_plan, "Backtracking")
    task = task_of("spanner", "test/test-37")
    failed = slipping(load_policy("spanner_k1"), step).solve(task, Solver(backtracking=False))
    result = slipping(load_policy("spanner_k1"), step).solve(task, ALONE)
    assert not failed.solved and result.found_by == "backtracking"
    # The second run has 19 jumps, so 16 back is the first start that lies before its mistake.
    assert result.subgoals[:shared] == failed.subgoals[:shared]
    assert result.subgoals[shared] != failed.subgoals[shared]
