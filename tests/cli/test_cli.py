import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import pytest
from support import DATA, FIXTURES, files_of, pigeons, program, rows_in

import lightning_sketch
from lightning_sketch import load_policy
from lightning_sketch.runtime import clock
from lightning_sketch.runtime.files import POLICIES, SKETCHES

DOMAIN, SMALL = files_of("gripper", "train/train-03")
LARGE = files_of("gripper", "test/test-40")[1]


def modules_after(*arguments):
    script = (
        "import sys, contextlib; from lightning_sketch.cli import main\n"
        "with contextlib.suppress(SystemExit): main(sys.argv[1:])\n"
        "print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_commands_import_only_what_they_need():
    assert not {"torch", "numba"} & modules_after("--help")
    assert "torch" not in modules_after("solve", DOMAIN, SMALL)
    solving = modules_after("solve", DOMAIN, SMALL, "--ckpt", "gripper_k1")
    assert "numba" in solving and not {"torch", "pddl", "omegaconf"} & solving


def test_no_public_name_is_lost():
    promised = """
        DATA GaveUp IW InputError Limits Solver TrainingError best_first bfs distill explain fit
        format_trace improve load_config load_policy load_sketch load_task make_config siw siw_r
        Policy Vocabulary save_policy state_graph
        BestCheckpoint MineFailures SIWValidation SketchData SketchModule StopNearOptimal TimeBudget
        SubgoalEnv diagnose evaluate
    """
    assert set(promised.split()) <= set(lightning_sketch.__all__)
    for name in set(lightning_sketch.__all__) - {"DATA"}:
        assert callable(getattr(lightning_sketch, name)), name
    assert lightning_sketch.DATA.samefile(DATA)


@pytest.mark.parametrize(
    ("options", "length"),
    [
        (["--search", "bfs"], 9),
        (["--search", "siw"], 11),
        (["--ckpt", "gripper_k1"], 9),
        (["--sketch", "gripper"], 9),
    ],
)
def test_solve_prints_only_the_plan(cli, options, length):
    code, out, err = cli("solve", DOMAIN, SMALL, *options)
    assert code == 0 and f"{length} actions" in err
    assert [line[0] + line[-1] for line in out.splitlines()] == ["()"] * length


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([SMALL, DOMAIN], 2, "are the files swapped?"),
        ([DOMAIN, "absent.pddl"], 2, "absent.pddl: cannot read it"),
        ([DOMAIN, SMALL, "--ckpt", "nope"], 2, "not one of the bundled names (blocks_k1,"),
        ([DOMAIN, SMALL, "--search", "policy"], 2, "needs --ckpt"),
        ([DOMAIN, SMALL, "--plan", SMALL], 2, "will not be overwritten"),
        ([DOMAIN, SMALL, "model.layers=3"], 2, "only solver.* and limits.*"),
        ([DOMAIN, LARGE, "--search", "bfs", "limits.ground_actions=9"], 2, "ground_actions=9"),
        (
            [DOMAIN, LARGE, "--search", "siw", "limits.search_nodes=9"],
            1,
            "gave up: IW(1) needs more than limits.search",
        ),
        (
            [DOMAIN, LARGE, "--ckpt", "gripper_k1", "solver.max_calls=3"],
            1,
            "gave up: no goal after solver.max_calls=3",
        ),
        ([DOMAIN, LARGE, "--search", "bfs", "--time-limit", 0.05], 1, "gave up: the time limit"),
    ],
)
def test_solve_fails_with_one_message(cli, arguments, code, message):
    result = cli("solve", *arguments)
    assert (result.code, result.out) == (code, "") and message in result.err


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_a_huge_grounding_is_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "d").write_text(
        "(define (domain d) (:predicates (p ?a ?b ?c ?d))"
        " (:action a :parameters (?a ?b ?c ?d) :effect (p ?a ?b ?c ?d)))"
    )
    objects = " ".join(f"o{i}" for i in range(1000))
    (tmp_path / "p").write_text(
        f"(define (problem p) (:objects {objects}) (:init) (:goal (p o1 o2 o3 o4)))"
    )
    command = f"ulimit -v 1500000; '{sys.executable}' -m lightning_sketch solve d p --search bfs"
    done = subprocess.run(["bash", "-c", command], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "limits.ground_actions" in done.stderr


def test_the_version(cli, capsys):
    with pytest.raises(SystemExit):
        cli("--version")
    assert capsys.readouterr().out == f"lightning-sketch {version('lightning-sketch')}\n"


def test_no_output_replaces_an_input_or_a_checkpoint(cli, tmp_path):
    shutil.copy(POLICIES / "gripper_k1.ckpt", "a.ckpt")
    shutil.copy(SKETCHES / "gripper.yaml", "s.yaml")
    os.link("s.yaml", "same")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for options in (
        ["--ckpt", "a.ckpt", "--plan", "a.ckpt"],
        ["--ckpt", "gripper_k1", "--trace-json", "a.ckpt"],
        ["--sketch", "s.yaml", "--plan", "same"],
        ["--plan", "new", "--trace-json", "./new"],
    ):
        assert cli("solve", DOMAIN, SMALL, *options).code == 2
    assert cli("export", "a.ckpt", "./a.ckpt").code == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("phase", ["grammar._flatten", "reader.read_schema", "reader.InitialState"])
def test_the_time_limit_reaches_into_reading(cli, monkeypatch, phase):
    module, name = f"lightning_sketch.pddl.{phase}".rsplit(".", 1)
    original, calls = getattr(sys.modules[module], name), []

    def ringing(*arguments):
        calls.append(arguments)
        clock.ring()
        return original(*arguments)

    monkeypatch.setattr(sys.modules[module], name, ringing)
    code, _, err = cli("solve", DOMAIN, SMALL, "--time-limit", 100)
    assert code == 1 and "the time limit passed" in err and len(calls) == 1


def test_a_trace_replays_to_the_plan(cli, tmp_path):
    files = files_of("spanner", "test/test-40")
    _, out, err = cli("solve", *files, "--sketch", "spanner", "--trace", "--trace-json", "t.json")
    trace = json.loads((tmp_path / "t.json").read_text())
    steps = [pair for s in trace["subgoals"] for pair in zip(s["actions"], s["kept"], strict=True)]
    assert [action for action, kept in steps if kept] == trace["plan"] == out.splitlines()
    assert err.count("[(pickup_spanner") == 12 and "Subgoal 36:" in err  # the spare spanners
    assert len(
        cli("solve", *files, "--sketch", "spanner", "--no-eliminate").out.splitlines()
    ) == len(steps)

    cli("solve", DOMAIN, SMALL, "--ckpt", "gripper_k1", "--trace-json", "t.json")
    first = json.loads((tmp_path / "t.json").read_text())["subgoals"][0]
    assert first["candidates"] == 7  # one move and six picks; a delivery has width 2
    assert first["probability"] == pytest.approx(1 / 6, abs=0.05)


def test_test_runs_the_checkpoints_split_against_lama(cli, tmp_path):
    code, out, _ = cli("test", "--ckpt", "childsnack_k1", "--out", "t", "--jobs", 2)
    rows = rows_in("t")
    assert code == 0 and "coverage       40/40" in out
    for row in rows:
        plan = tmp_path / "t" / "plans" / f"{Path(row['problem']).stem}.plan"
        assert plan.read_text().splitlines()[int(row["length"]) :] == [
            f"; cost = {row['length']} (unit cost)"
        ]
    lines = csv.DictReader((DATA / "childsnack" / "lama-first.csv").read_text().splitlines())
    lama = sum(int(line["length"]) for line in lines if line["problem"].startswith("test/"))
    assert f"plan quality   {sum(int(row['length']) for row in rows) / lama:.2f}" in out


def test_awkward_names_and_a_bad_file_lose_nothing(cli, tmp_path):
    for size, name in enumerate(["a/p.pddl", "b/p.pddl", "=1+1.pddl", "007.pddl", "é, x.pddl"], 1):
        (tmp_path / "in" / name).parent.mkdir(exist_ok=True, parents=True)
        shutil.copy(files_of("gripper", f"train/train-0{size}")[1], tmp_path / "in" / name)
    (tmp_path / "in" / "bad.pddl").write_text("(define (problem")
    command = ["test", "--search", "bfs", "--domain", DOMAIN, "--problems", "in", "--out", "t"]
    code, _, err = cli(*command)
    rows = {row["problem"]: row for row in rows_in("t")}
    assert code == 0 and "bad.pddl:1: syntax error" in err
    assert rows.pop("bad.pddl")["status"] == "bad input"
    lengths = {
        name: (tmp_path / "t" / row["plan"]).read_text().count("\n") - 1
        for name, row in rows.items()
    }
    assert lengths == {
        "a/p.pddl": 3,
        "b/p.pddl": 5,
        "./=1+1.pddl": 9,
        "007.pddl": 11,
        "é, x.pddl": 15,
    }
    cli(*command)
    assert len(rows_in("t/earlier")) == len(rows_in("t")) == 6


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_a_long_kernel_and_the_program_dies_by_it(tmp_path, number):
    script = """if True:
        from lightning_sketch import IW, cli
        from lightning_sketch.cli import searches

        def search(task, **_):
            iw = IW(task, 2)
            iw(task.init[:1])  # which loads the kernels
            print("searching", flush=True)
            iw(task.init)

        searches.siw = search
        cli.run()
    """
    command = [sys.executable, "-c", script, "solve", *pigeons(tmp_path, 100), "--search", "siw"]
    command.append("limits.search_nodes=2000000000")
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"searching\n"
        time.sleep(0.3)
        process.send_signal(number)
        try:
            assert process.wait(10) == -number
        finally:
            process.kill()


def test_export_replaces_only_an_earlier_export(cli, tmp_path):
    shutil.copy(DOMAIN, "mine.pddl")
    shutil.copytree(FIXTURES / "format-1-run", "run")
    for name in "mine.pddl", "run/best.ckpt", "run/last.ckpt", "run/config.yaml":
        before = Path(name).read_bytes()
        assert cli("export", "gripper_k1", name).code == 2 and Path(name).read_bytes() == before
    assert cli("export", "gripper_k1", "p").code == cli("export", "blocks_k1", "p").code == 0
    assert "on" in load_policy("p").vocabulary.predicates


def test_no_older_plan_is_left_where_none_is_found(cli, tmp_path):
    assert cli("solve", DOMAIN, SMALL, "--plan", "p").code == 0
    plan = Path("p").read_text()
    assert cli("solve", DOMAIN, "absent.pddl", "--plan", "p").code == 2
    for limit in 0.05, 1e-9:
        code, _, err = cli(
            "solve", DOMAIN, LARGE, "--plan", "p", "--search", "bfs", "--time-limit", limit
        )
        assert code == 1 and not Path("p").exists() and "older plan is now in" in err
        assert Path("p.earlier").replace("p").read_text() == plan
    assert cli("solve", DOMAIN, SMALL, "--plan", "p").code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["p"]


def test_disabling_numba_gets_one_message():
    done = program("solve", DOMAIN, SMALL, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert done.returncode == 2 and done.stderr.startswith("error: NUMBA_DISABLE_JIT")
