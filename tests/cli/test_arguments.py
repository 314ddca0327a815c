from pathlib import Path

import pytest

from lightning_sketch.cli.arguments import parse


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize(
    ("line", "overrides"),
    [
        ("fit --out seed=1 seed=1", ["seed=1"]),
        ("fit seed=1 --ou seed=1 width=2", ["seed=1", "width=2"]),
        ("fit --out seed=1 --train a b seed=1", ["seed=1"]),
        ("fit --out=seed=1 --resume seed=1 seed=2", ["seed=1", "seed=2"]),
        ("fit --config a=b --out seed=1", []),
        ("study blocks_k1 seed=1 --out seed=1", ["seed=1"]),
    ],
)
def test_a_setting_is_known_by_its_place(tmp_path, monkeypatch, line, overrides, exists):
    monkeypatch.chdir(tmp_path)
    if exists:
        Path("seed=1").mkdir()
    args = parse(line.split())
    assert (args.out, args.overrides) == (Path("seed=1"), overrides)


def test_a_file_may_look_like_a_setting(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("n=3.pddl").touch()
    args = parse(["solve", "--trace", "solver.max_calls=5", "d", "n=3.pddl"])
    assert (args.problem, args.overrides) == (Path("n=3.pddl"), ["solver.max_calls=5"])


def test_a_stray_word_is_refused(capsys):
    with pytest.raises(SystemExit):
        parse(["solve", "d", "p", "stray", "solver.max_calls=5"])
    assert "unrecognized arguments: stray\n" in capsys.readouterr().err
