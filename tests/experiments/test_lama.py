import os
import signal
import subprocess
import sys

import psutil
import pytest
from support import PROGRAM, files_of, rows_in, wait_for, write_task

from lightning_sketch.experiments.evaluation import lama

pytest.importorskip("up_fast_downward")

DOMAIN = "(define (domain d) (:predicates (p) (q)) (:action a :parameters () :effect (p)))"


def slow_task(folder):
    """LAMA's translator needs minutes and gigabytes for it."""
    domain = """(define (domain d) (:predicates (p ?a ?b ?c ?d))
        (:action a :parameters (?a ?b ?c ?d) :effect (p ?a ?b ?c ?d)))"""
    objects = " ".join(f"o{i}" for i in range(100))
    problem = (
        f"(define (problem p) (:domain d) (:objects {objects}) (:init) (:goal (p o1 o2 o3 o4)))"
    )
    return [
        "test",
        "--search",
        "lama",
        "--out",
        "t",
        "--problems",
        write_task(folder, domain, problem)[1],
    ]


def test_it_runs_as_a_baseline(cli):
    problem = files_of("gripper", "train/train-03")[1]
    assert cli("test", "--search", "lama", "--problems", problem, "--out", "t").code == 0
    assert rows_in("t")[0]["length"] == "9"


@pytest.mark.parametrize(
    ("header", "status", "reason"),
    [("(:domain d)", "no plan", "unsolvable"), ("(:domain e)", "bad input", "LAMA refuses it")],
)
def test_its_exit_codes_keep_their_meaning(cli, tmp_path, header, status, reason):
    _, problem = write_task(tmp_path, DOMAIN, f"(define (problem p) {header} (:init) (:goal (q)))")
    cli("test", "--search", "lama", "--problems", problem, "--out", "t")
    (row,) = rows_in("t")
    assert row["status"] == status and reason in row["reason"]


def test_its_processes_count_against_the_memory_limit(cli, tmp_path):
    own = psutil.Process().memory_info().rss / 2**30
    cli(*slow_task(tmp_path), "--memory-limit", own + 0.1, "--time-limit", 60)
    assert rows_in("t")[0]["status"] == "memory limit"


def test_it_does_not_outlive_a_killed_test(tmp_path):
    with subprocess.Popen([*PROGRAM, *map(str, slow_task(tmp_path))], cwd=tmp_path) as test:
        parent = psutil.Process(test.pid)
        family = wait_for(lambda: len(found := parent.children(recursive=True)) >= 3 and found)
        test.kill()

    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert wait_for(lambda: not any(map(is_alive, family)), 20)


def test_anytime_lama_keeps_its_plan_on_sigterm(tmp_path):
    command = [*PROGRAM, "test", "--search", "lama-anytime", "--time-limit", "100", "--out", "t"]
    command += ["--problems", files_of("gripper")[1]]
    with subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as test:
        wait_for(lambda: any("; cost" in x.read_text() for x in tmp_path.rglob("sas_plan.1")))
        test.terminate()
    assert test.returncode == -signal.SIGTERM and rows_in(tmp_path / "t")[0]["length"] == "65"


WRITES_A_PLAN = "import pathlib; pathlib.Path('sas_plan.1').write_text('(a)\\n; cost = 1\\n')"
HANGS = "import time; time.sleep(60)"
GROWS = "import time; time.sleep(0.1); ballast = b'x' * 2**29; time.sleep(60)"


@pytest.mark.parametrize(
    ("script", "seconds", "status"),
    [
        (HANGS, 0.1, "time limit"),
        ("exit(23)", 60, "time limit"),
        ("exit(22)", 60, "memory limit"),
        ("exit(12)", 60, "no plan"),
        ("exit(32)", 60, "crashed"),
        ("import os; os.kill(os.getpid(), 9)", 60, "crashed"),
        (WRITES_A_PLAN.replace("(a)", "(b)"), 60, "crashed"),
        (f"{WRITES_A_PLAN}; exit(32)", 60, "solved"),
        (f"{WRITES_A_PLAN}; {GROWS}", 60, "solved"),
    ],
)
def test_each_end_of_anytime_lama_has_its_status(
    cli, tmp_path, monkeypatch, script, seconds, status
):
    monkeypatch.setattr(lama, "lama_command", lambda *_: [sys.executable, "-c", script])
    _, problem = write_task(tmp_path, DOMAIN, "(define (problem p) (:init) (:goal (p)))")
    gigabytes = psutil.Process().memory_info().rss / 2**30 + 0.1
    limits = "--time-limit", seconds, "--memory-limit", gigabytes
    cli("test", "--search", "lama-anytime", "--problems", problem, "--out", "t", *limits)
    (row,) = rows_in("t")
    assert row["status"] == status and float(row["seconds"]) < 60
