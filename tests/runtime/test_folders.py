import shutil

import pytest
from support import files_of, rows_in

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import locked_folder

DOMAIN, SMALL = files_of("gripper", "train/train-02")
OTHER_DOMAIN, OTHER = files_of("blocks", "train/train-02")


def folder_of(tmp_path, files):
    for name, source in files.items():
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path = tmp_path / "in" / name
        path.write_text(source) if isinstance(source, str) else shutil.copy(source, path)


def test_a_file_is_known_by_its_content(cli, tmp_path):
    problems = {"pfile1": SMALL, "domain-like.pddl": SMALL, "deep/P2.PDDL": SMALL}
    others = {
        "rooms.pddl": DOMAIN,
        "p-plan.pddl": "(move a b)\n; (define (problem",
        "pfile1~": SMALL,
    }
    folder_of(tmp_path, problems | others | {".old/p.pddl": SMALL})
    code, out, err = cli("test", "--problems", "in", "--out", "t")
    assert code == 0 and "3/3" in out and "passed over p-plan.pddl, pfile1~, rooms.pddl" in err
    assert {row["problem"] for row in rows_in("t")} == {
        "./pfile1",
        "domain-like.pddl",
        "deep/P2.PDDL",
    }
    assert "1/1" in cli("test", "--problems", *sorted(tmp_path.glob("in/*.pddl"))).out


@pytest.mark.parametrize("name", ["p02-domain.pddl", "p02-x-domain.pddl", "domain_p02-x.pddl"])
def test_each_problem_finds_its_own_domain(cli, tmp_path, name):
    files = {"p01.pddl": SMALL, "p01-domain.pddl": DOMAIN, "p02-x.pddl": OTHER, name: OTHER_DOMAIN}
    folder_of(tmp_path, files)
    assert "2/2" in cli("test", "--problems", "in", "--search", "bfs").out
    (tmp_path / "in" / name).rename(tmp_path / "in" / "unrelated.pddl")
    code, _, err = cli("test", "--problems", "in")
    assert code == 2 and "p02-x.pddl: no domain file was found" in err


@pytest.mark.parametrize(
    "text",
    [
        "problem,length\ntrain-02.pddl,5.0\n",
        "Problem, Length\r\ntrain/train-02.pddl, 5\r\n",
        "\ufeffproblem;length;cost\ntrain-02;5,0;5\n",
        "My lengths\nproblem\tlength\ntrain\\train-02.pddl\t5\n",
    ],
)
def test_a_reference_as_people_write_it(cli, tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    _, out, err = cli("test", "--problems", SMALL, "--search", "bfs", "--reference", "r.csv")
    assert "plan quality   1.00 of r.csv, on 1 problems" in out and "warning" not in err


@pytest.mark.parametrize(
    ("row", "code", "message"),
    [
        ("elsewhere.pddl,5", 0, "1 of its 1 rows match no problem here, such as elsewhere.pddl"),
        ("train-02.pddl,five", 2, "r.csv:2: length: 'five' is not a number"),
        ("train-02.pddl,5.5", 2, "r.csv:2: length: '5.5' is not a whole number"),
    ],
)
def test_no_row_of_a_reference_is_dropped_in_silence(cli, tmp_path, row, code, message):
    (tmp_path / "r.csv").write_text(f"problem,length\n{row}\n")
    result = cli("test", "--problems", SMALL, "--reference", "r.csv")
    assert result.code == code and message in result.err


def test_a_locked_folder_has_one_holder_at_a_time(tmp_path):
    run = tmp_path / "run"
    refusal = pytest.raises(InputError, match="run: another run is writing")
    with locked_folder(run), refusal, locked_folder(run):
        pass
    with locked_folder(run):
        assert run.is_dir()
