import subprocess

import pytest
from support import ROOT, write_task

from benchmarks import report, run
from benchmarks.checkout import Checkout
from benchmarks.measures import by_task
from benchmarks.rows import TASK_COLUMNS, append_rows, read_rows
from benchmarks.summaries import summary
from benchmarks.variants import Variant, training_name, variant_named


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="a row names its commit")
def test_the_runner_measures_the_chosen_tasks_and_goes_on_where_it_stopped(tmp_path):
    file = tmp_path / "rows.csv"
    command = ["paper", "bundled+greedy", "60", "--domains", "gripper_k1", "--rows", str(file)]
    run.main([*command, "--tasks", "2"])
    run.main([*command, "--tasks", "1", "2"])
    rows = read_rows(file)
    assert [row["problem"] for row in rows] == ["test-02", "test-01"]
    # These have 23 and 22 balls, and each ball is picked up and dropped.
    assert [row["subgoals"] for row in rows] == ["46", "44"]


@pytest.mark.parametrize(
    ("plan", "status", "cost"),
    [("0.5: (BOIL) [2.0000])", "solved", "2.5"), ("0.5: (BOIL) [1.0000])", "invalid plan", None)],
)
def test_a_peers_plan_counts_only_if_it_is_valid(tmp_path, monkeypatch, plan, status, cost):
    files = write_task(
        tmp_path,
        """(define (domain d) (:predicates (hot)) (:durative-action boil :parameters ()
            :duration (= ?duration 2) :effect (at end (hot))))""",
        "(define (problem p) (:domain d) (:init) (:goal (hot)))",
    )
    program = tmp_path / "lpg"
    program.write_text(f"#!/bin/sh\necho '{plan}' > plan\n")
    program.chmod(0o755)
    monkeypatch.setattr("benchmarks.peers._in_wheel", lambda *_: str(program))
    outcome = variant_named("lpg").peer(*files, 60)
    assert (outcome["status"], outcome.get("cost")) == (status, cost)


def test_a_commit_is_named_by_what_it_would_run(tmp_path):
    def commit(name):
        (tmp_path / name).write_text("first")
        git = ["git", "-C", tmp_path, "-c", "user.name=a", "-c", "user.email=a@example.org"]
        subprocess.run([*git, "add", name], check=True)
        subprocess.run([*git, "commit", "--quiet", "--message", name], check=True)
        return subprocess.check_output([*git, "rev-parse", "--short=7", "HEAD"], text=True).strip()

    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    (tmp_path / "conf").mkdir()
    product = commit("conf/a.yaml")
    commit("README.md")
    assert Checkout(tmp_path, None).commit == product
    (tmp_path / "conf/a.yaml").write_text("second")
    assert Checkout(tmp_path, None).commit.startswith(f"{product}-dirty-")


def test_each_part_of_a_variant_goes_to_its_command():
    name = "policy+anytime+seed=1+solver.select=sample"
    expected = Variant(test="--anytime solver.select=sample", fit="--train {train} seed=1")
    assert variant_named(name) == expected
    assert training_name(name) == "policy+seed=1"


def row(commit, problem, seconds, cost, **others):
    """A task without a cost ran out of time."""
    return dict.fromkeys(TASK_COLUMNS, "") | {
        "variant": "search",
        "limit": "30",
        "domain": "d",
        "problem": problem,
        "status": "solved" if cost else "time limit",
        "seconds": seconds,
        "cost": cost,
        "commit": commit,
        **others,
    }


def test_commits_are_compared_on_the_tasks_that_both_solve(tmp_path, capsys):
    old = [row("old", "p1", 1, 10), row("old", "p2", 1, 10), row("old", "p3", 30, "")]
    new = [row("new", "p1", 2, 5), row("new", "p2", 8, 5), row("new", "p3", 9, 99)]
    not_run_by_both = row("old", "p4", 1, 1)
    append_rows(tmp_path / "rows.csv", TASK_COLUMNS, [*old, *new, not_run_by_both])
    report.main(["compare", "@old", "search@new", str(tmp_path / "rows.csv")])
    printed = capsys.readouterr().out
    assert "(old) solves 2 of 3" in printed
    assert "it alone solves: d/p3" in printed
    assert "seconds: 4.000 times @old's, on 2 tasks" in printed
    assert "cost: 0.500 times @old's, on 2 tasks" in printed


def test_a_summary_takes_the_latest_row_of_each_task():
    rows = [
        row("old", "p1", "30", ""),
        row("new", "p1", "1", "6", reference_cost="4"),
        row("new", "p2", "1", "7"),
        row("new", "p3", "30", "", reference_cost="9"),
    ]
    figures = summary(by_task(rows))
    assert figures["solved"] == "2"
    assert figures["over_reference_cost"] == "1.500"
    assert figures["commit"] == "new"
