"""No command loses a file, or lets an older result pass for its own."""

import json
import signal
import stat
import subprocess
from pathlib import Path

import pytest
from support import PROGRAM, files_of, rows_in

from lightning_sketch.cli import searches
from lightning_sketch.runtime.errors import Interrupted
from lightning_sketch.runtime.folders import locked_folder

TASK = files_of("gripper", "train/train-01")
PLAN = "(pick ball1 rooma left)\n(move rooma roomb)\n(drop ball1 roomb left)\n"
DETOUR = f"(move rooma roomb)\n(move roomb rooma)\n{PLAN}"
TEST = "test", "--domain", TASK[0], "--out", "t", "--problems"


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def contents():
    return {str(file): file.read_text() for file in Path().rglob("[!.]*") if file.is_file()}


@pytest.mark.parametrize("name", ["p.earlier", "p.1.earlier", "p.01", "p.notes"])
def test_a_file_with_a_name_like_the_plans_stays(cli, name):
    write({"p": "older", "p.1": "older", name: DETOUR})
    assert cli("improve", *TASK, name, "--plan", "p", "--keep-plans").code == 0
    first, best = (f"{x}; cost = {len(x.splitlines())} (unit cost)\n" for x in (DETOUR, PLAN))
    assert contents() == {"p": best, "p.1": first, "p.2": best, name: DETOUR}


@pytest.mark.parametrize(
    ("files", "given"),
    [(["p"], "p"), (["p.1"], "p.1"), (["p.2"], "p.2"), (["p.1", "p.3", "mine"], "mine")],
)
def test_a_series_replaces_no_input_and_no_stray(cli, files, given):
    before = dict.fromkeys(files, DETOUR)
    write(before)
    code, _, err = cli("improve", *TASK, given, "--plan", "p", "--keep-plans")
    assert code == 2 and "will not be overwritten" in err
    assert contents() == before


@pytest.mark.parametrize("trace", ["p.earlier", "p.7", "p.1.earlier", "p/trace"])
def test_no_output_takes_a_name_that_another_needs(cli, trace):
    code, _, err = cli("solve", *TASK, "--plan", "p", "--keep-plans", "--trace-json", trace)
    assert code == 2 and err.startswith(f"error: {trace}: ")
    assert not list(Path().iterdir())


def test_a_bundled_input_is_known_by_its_file(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(searches, "SKETCHES", tmp_path)
    write({"gripper.yaml": "a bundled sketch"})
    assert "is an input" in cli("solve", *TASK, "--sketch", "gripper", "--plan", "gripper.yaml").err


def test_a_replaced_file_keeps_its_mode(cli):
    write({"p": "older", "t": "older", "given": DETOUR})
    Path("p").chmod(0o600)
    Path("t").chmod(0o640)
    cli("solve", *TASK, "--plan", "p", "--trace-json", "t")
    cli("improve", *TASK, "given", "--plan", "p", "--keep-plans")
    modes = {name: stat.S_IMODE(Path(name).stat().st_mode) for name in ("p", "p.1", "p.2", "t")}
    assert modes == {"p": 0o600, "p.1": 0o600, "p.2": 0o600, "t": 0o640}


@pytest.mark.parametrize(
    ("error", "reason"),
    [(Interrupted(signal.SIGINT), "interrupted"), (MemoryError(), "out of memory")],
)
def test_a_search_that_is_cut_off_leaves_its_own_trace(cli, monkeypatch, error, reason):
    def search(*_, **__):
        raise error

    monkeypatch.setattr(searches, "best_first", search)
    write({"p": "older", "t": "older"})
    assert "now in" in cli("solve", *TASK, "--plan", "p", "--trace-json", "t").err
    files = contents()
    assert json.loads(files.pop("t"))["reason"] == f"gave up: {reason}"
    assert files == {"p.earlier": "older"}


def test_bad_input_leaves_the_older_files(cli):
    write({"p": "older", "t": "older"})
    assert cli("solve", TASK[0], "absent", "--plan", "p", "--trace-json", "t").code == 2
    assert contents() == {"p": "older", "t": "older"}


def test_test_moves_only_the_plans_that_are_in_its_way(cli):
    write({"t/plans/train-01.plan": "mine", "t/plans/other.plan": "also mine"})
    assert cli(*TEST, TASK[1]).code == 0
    files = contents()
    assert files["t/earlier/plans/train-01.plan"] == "mine"
    assert files["t/plans/other.plan"] == "also mine"
    assert files["t/plans/train-01.plan"].endswith("; cost = 3 (unit cost)\n")


def test_test_moves_none_of_its_inputs(cli):
    before = {"t/results.csv": "older", "t/plans/p.pddl": TASK[1].read_text()}
    write(before)
    code, _, err = cli(*TEST, "t/plans")
    assert code == 2 and "is an input" in err and contents() == before


def test_test_keeps_out_of_a_folder_in_use(cli):
    assert cli(*TEST, TASK[1]).code == 0
    with locked_folder(Path("t")):
        code, _, err = cli(*TEST, TASK[1])
    assert code == 2 and "another run" in err
    assert len(rows_in("t")) == 1 and not Path("t/earlier").exists()


def shell(words, redirection, folder):
    command = ["bash", "-c", f'"$@" {redirection}', "bash", *PROGRAM, *map(str, words)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


needs_a_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@needs_a_full_device
@pytest.mark.parametrize(
    ("words", "redirection"),
    [(["solve", *TASK], ">/dev/full"), (["--help"], ">/dev/full"), (["--version"], "<&- >&-")],
)
def test_an_output_that_takes_nothing_gets_one_message(tmp_path, words, redirection):
    done = shell(words, redirection, tmp_path)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2 and message.startswith("error: standard output: cannot write")


@needs_a_full_device
def test_a_plan_needs_no_messages_and_is_added_to_a_log(tmp_path):
    (tmp_path / "log").write_text("before\n")
    done = shell(["solve", *TASK, "--plan", "/dev/stdout"], ">>log 2>/dev/full", tmp_path)
    before, *plan = (tmp_path / "log").read_text().splitlines()
    assert (done.returncode, before, len(plan)) == (0, "before", 3)
