"""`--anytime`, `improve` and `--learn`, as a user meets them."""

import json
import math
import re
import signal
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest
from support import PROGRAM, SHARED, files_of, needs_shared, pigeons, rows_in, wait_for

from lightning_sketch import best_first, load_policy, load_task
from lightning_sketch.cli import anytime, searches
from lightning_sketch.experiments.evaluation import workers
from lightning_sketch.pddl.plan_files import read_plan
from lightning_sketch.pddl.plans import check_plan
from lightning_sketch.runtime.errors import OutOfRoom, OutOfTime, TooManyActions
from lightning_sketch.solvers.result import Result
from lightning_sketch.training import learner

SMALL, LARGE = files_of("gripper", "train/train-02"), files_of("gripper", "test/test-40")
POOR = "--search", "siw", "--anytime"  # which carries one ball at a time
WASTEFUL = """pick ball1 rooma left, move rooma roomb, drop ball1 roomb left, move roomb rooma,
    pick ball2 rooma left, move rooma roomb, drop ball2 roomb left"""
STEPS = [step.split() for step in WASTEFUL.split(",")]


def cost_of(files, path):
    task = load_task(*files)
    return check_plan(task.domain, task.problem, read_plan(path, task.domain))


@pytest.mark.parametrize("search", ["best-first", "siw", "bfs"])
def test_with_no_limit_it_ends_at_a_proof(cli, search):
    code, out, err = cli(
        "solve", *files_of("gripper", "train/train-04"), "--anytime", "--search", search
    )
    assert (code, len(out.splitlines())) == (0, 11) and "The plan is optimal." in err


def test_every_plan_can_be_kept_and_an_older_series_goes(cli):
    for number in range(1, 400):
        Path(f"p.{number}").write_text("(older)\n")
    options = *POOR, "--time-limit", 2, "--plan", "p", "--keep-plans"
    code, out, err = cli("solve", *LARGE, *options)
    costs = [cost_of(LARGE, f"p.{n}") for n in range(1, len(list(Path().iterdir())))]
    assert (code, out) == (0, "") and f"from {costs[0]:g} to {costs[-1]:g}" in err
    assert all(after < before for before, after in pairwise(costs))
    assert cost_of(LARGE, "p") == costs[-1] < costs[0]
    assert cli("solve", *LARGE, "--keep-plans").code == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_the_best_plan_and_its_trace(tmp_path, number):
    (tmp_path / "t").write_text("an older trace")
    outputs = "--plan", "p", "--keep-plans", "--trace-json", "t"
    command = [*PROGRAM, "solve", *LARGE, *POOR, *outputs]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        wait_for((tmp_path / "p.3").exists)
        process.send_signal(number)
        err = process.communicate()[1]
    cost = cost_of(LARGE, tmp_path / "p")
    trace = json.loads((tmp_path / "t").read_text())
    assert process.returncode == -number
    assert cost <= trace["cost"] < cost_of(LARGE, tmp_path / "p.1")
    if number != signal.SIGKILL:
        assert trace["cost"] == cost and f" to {cost:g}, at" in err


def test_ctrl_c_prints_the_best_plan(tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*PROGRAM, "solve", *LARGE, "--anytime"], **pipes) as process:
        said = ""
        while "Improving" not in said and process.poll() is None:
            said += process.stderr.read(1)
        process.send_signal(signal.SIGINT)
        (tmp_path / "p").write_text(process.communicate()[0])
    assert cost_of(LARGE, tmp_path / "p") > 0


def test_test_records_the_first_plan_too(cli):
    options = "--domain", LARGE[0], "--problems", LARGE[1], SMALL[1]
    assert "needs --time-limit" in cli("test", *options, "--anytime").err
    assert "proved optimal 1" in cli("test", *options, *POOR, "--time-limit", 2, "--out", "o").out
    large, small = sorted(rows_in("o"), key=lambda row: row["optimal"])
    assert cost_of(LARGE, f"o/{large['plan']}") == float(large["cost"]) < float(large["first_cost"])
    assert 0 < float(large["first_seconds"]) < float(large["seconds"]) and small["optimal"] == "1"


@pytest.mark.parametrize(
    "line",
    [
        lambda n, words: f"({' '.join(words)}) ; step {n}",
        lambda n, words: f"{n}: ( {' '.join(words).upper()} ) [1]",
        lambda n, words: f"{n}.000: ({' '.join(words)})  [1.000]\r",
        lambda n, words: f"{'step' if n == 0 else ''}    {n}: {' '.join(words).upper()}",
        lambda n, words: f"{n + 1}. {' '.join(words)}",
        lambda n, words: f"{' '.join(words)} (1)",
        lambda n, words: f"STEP {n}: {words[0]}({','.join(words[1:])})",
        lambda n, words: f"    {words[0]}({', '.join(words[1:])})",
    ],
)
def test_improve_reads_what_planners_write(cli, line):
    lines = ["; found by another planner", "", *(line(*step) for step in enumerate(STEPS))]
    Path("given").write_text("\n".join(lines))
    code, out, err = cli("improve", *SMALL, "given")
    assert (code, len(out.splitlines())) == (0, 5) and "from 7 to 5" in err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "(move rooma roomb)\n(move rooma roomb)",
            "given: step 2, (move rooma roomb): (at-robby rooma) must be true",
        ),
        ("(move rooma roomb)", "given: after its 1 steps, the goal: (at ball1 roomb) must be true"),
        ("(fly rooma)", "given: step 1, (fly rooma): no such action"),
        ("(move rooma)", "'move' takes 2 objects, not 1"),
        ("(move rooma attic)", "'attic' is not an object"),
        ("(move rooma roomb)\n(move roomb", "given:2: expected an action"),
    ],
)
def test_improve_says_where_a_plan_is_wrong(cli, text, message):
    Path("given").write_text(text)
    Path("p").write_text("older")
    code, out, err = cli("improve", *SMALL, "given", "--plan", "p")
    assert (code, out, Path("p").read_text()) == (2, "", "older") and message in err


@needs_shared
def test_the_public_cases_reach_their_optimal_costs(cli):
    checked = 0
    for expected in SHARED.glob("reports/cases/*/expected.txt"):
        if cost := re.search(r"optimal_cost (\S+)", expected.read_text()):
            files = expected.with_name("domain.pddl"), expected.with_name("problem.pddl")
            assert "is optimal" in cli("solve", *files, "--anytime", "--plan", "p").err
            assert cost_of(files, "p") == float(cost[1])
            checked += 1
    assert checked


def test_learn_trains_only_where_the_brief_search_fails(cli, tmp_path, monkeypatch):
    assert "Learning" not in cli("solve", *LARGE, "--learn").err
    assert "unsolvable" in cli("solve", *pigeons(tmp_path, 3), "--learn").err
    monkeypatch.setattr(learner, "SEARCH_SHARE", 0)
    monkeypatch.setattr(learner, "TRAINING_SHARE", 0.01)
    code, _, err = cli("solve", *LARGE, "--learn", "--plan", "p")
    assert code == 0 and "Learning from" in err and "Best:" not in err and cost_of(LARGE, "p")


def test_a_learned_policy_is_kept_for_the_next_problem(cli, monkeypatch):
    monkeypatch.setattr(learner, "TRAINING_SHARE", 0.02)
    domain, problem = files_of("gripper", "test/test-01")
    code, _, err = cli("solve", domain, problem, "--keep-policy", "kept.ckpt")
    assert code == 0 and "Solved by policy" in err
    larger = files_of("gripper", "test/test-30")
    assert "Solved by policy" in cli("solve", *larger, "--ckpt", "kept.ckpt").err
    assert "will not be overwritten" in cli("solve", *larger, "--keep-policy", "kept.ckpt").err
    options = "test", "--domain", domain, "--problems", problem, "--keep-policy", "kept"
    Path("kept").mkdir()
    Path("kept.ckpt").rename("kept/test-01.ckpt")
    assert "will not be overwritten" in cli(*options).err


@pytest.mark.parametrize("error", [MemoryError(), OutOfTime(), OutOfRoom(), TooManyActions()])
def test_however_improving_ends_the_first_plan_stands(cli, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(anytime, "improve", fail)
    code, plan, _ = cli("solve", *SMALL, *POOR)
    assert (code, len(plan.splitlines())) == (0, 7)
    Path("given").write_text(plan)
    assert cli("improve", *SMALL, "given")[:2] == (0, plan)
    cli("test", "--problems", SMALL[1], *POOR, "--time-limit", 60, "--out", "o")
    (row,) = rows_in("o")
    assert (row["status"], cost_of(SMALL, f"o/{row['plan']}")) == ("solved", 7)


def test_what_is_learned_for_one_problem_does_not_reach_the_next(cli, monkeypatch):
    def search(task, **_):
        """It fails on Gripper alone, so that only there a policy is learned."""
        if "carry" in task.domain.predicates:
            return Result.gave_up(OutOfTime())
        return best_first(task)

    policy = load_policy("gripper_k1")
    monkeypatch.setattr(searches, "best_first", search)
    monkeypatch.setattr(learner.Learner, "_train", lambda *_: policy)
    monkeypatch.setattr(workers, "LEFTOVER_BYTES", math.inf)  # one process solves both
    problems = SMALL[1], files_of("blocks", "train/train-02")[1]
    cli("test", "--problems", *problems, "--learn", "--anytime", "--time-limit", 60, "--out", "o")
    found = [(row["found_by"], row["optimal"]) for row in rows_in("o")]
    assert found == [("policy", "1"), ("best-first", "1")]


def test_a_maximised_metric_is_the_cost_in_every_output(cli):
    Path("d.pddl").write_text("""(define (domain d) (:predicates (done)) (:functions (cash))
        (:action earn :precondition (< (cash) 1) :effect (increase (cash) 1.5))
        (:action end :effect (done)))""")
    Path("p.pddl").write_text("""(define (problem p) (:domain d) (:init (= (cash) -2))
        (:goal (done)) (:metric maximize (cash)))""")
    outputs = "--plan", "plan", "--trace-json", "trace"
    code, _, err = cli("solve", "d.pddl", "p.pddl", "--anytime", "--time-limit", 20, *outputs)
    assert code == 0 and "Raised the metric from -2 to 1" in err
    assert Path("plan").read_text().endswith("; cost = 1 (general cost)\n")
    trace = json.loads(Path("trace").read_text())
    assert (trace["cost"], trace["optimal"]) == (1, True)

    problems = "--domain", "d.pddl", "--problems", "p.pddl"
    code, out, _ = cli("test", *problems, "--anytime", "--time-limit", 20, "--out", "out")
    assert code == 0 and re.search(r"mean cost +1.0\nproved optimal 1", out)
