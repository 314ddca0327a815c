import os
import re
import shutil
from pathlib import Path

import pytest
import torch
from support import FIXTURES, files_of, task_of, write_task

from lightning_sketch import InputError, load_config, load_policy, load_task
from lightning_sketch.config.migration import FORMAT
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.policy.archive import load_archive
from lightning_sketch.runtime.files import POLICIES
from lightning_sketch.runtime.writing import write_atomically

FORMAT_1 = FIXTURES / "format-1"
RUN_1 = FIXTURES / "format-1-run"


def test_a_format_1_checkpoint_gives_its_recorded_plan():
    task = load_task(FORMAT_1 / "domain.pddl", FORMAT_1 / "problem.pddl")
    plan = load_policy(FORMAT_1 / "last.ckpt").solve(task).plan
    assert format_plan(plan) == (FORMAT_1 / "problem.plan").read_text()


def test_a_format_1_policy_with_ternary_atoms_gives_its_recorded_plan():
    policy = load_policy(RUN_1 / "last.ckpt")
    task = load_task(FIXTURES / "paint/domain.pddl", FIXTURES / "paint/large/p1.pddl")
    assert format_plan(policy.solve(task).plan) == (RUN_1 / "p1.plan").read_text()
    assert not policy.config.solver.backtracking and not policy.config.relevance


@pytest.mark.parametrize("number", [2, 3, 4])
def test_a_later_run_gives_its_recorded_plan_and_resumes(cli, number):
    shutil.copytree(FIXTURES / f"format-{number}-run", "run")
    task = load_task(FIXTURES / "lamps/domain.pddl", FIXTURES / "lamps/large/p1.pddl")
    plan = load_policy("run/last.ckpt").solve(task).plan
    assert format_plan(plan) == Path("run/p1.plan").read_text()
    for config in load_policy("run/last.ckpt").config, load_config("run/config.yaml"):
        assert config.solver.adaptive == (config.focus.plans > 0) == (number > 2)

    before = load_archive(Path("run/last.ckpt"))["problems"]
    root = f"data.root={FIXTURES / 'lamps'}"
    code, _, err = cli("fit", "--resume", "--out", "run", root, "learning.steps=210")
    assert code == 0 and "after 210 steps" in err
    after = load_archive(Path("run/last.ckpt"))
    assert after["format"] == FORMAT and after["validation"]["ratio"] < 1.1
    for kind in "enumerated", "focused", "plans":
        assert after["problems"][kind] == before.get(kind, [])


@pytest.mark.parametrize("number", [2, 3, 4])
def test_a_stored_run_refuses_other_problems(cli, number):
    shutil.copytree(FIXTURES / f"format-{number}-run", "run")
    shutil.copytree(FIXTURES / "lamps", "fewer")
    Path("fewer/train/p2.pddl").unlink()
    code, _, err = cli("fit", "--resume", "--out", "run", "data.root=fewer", "learning.steps=210")
    assert code == 2 and "not the problems that this run was trained on" in err


def test_a_format_1_run_resumes_as_it_would_have(cli):
    """The fixture has the weights that the release reached, 20 steps on."""
    shutil.copytree(RUN_1, "run")
    resume = ["fit", "--resume", "--out", "run", f"data.root={FIXTURES / 'paint'}"]
    assert cli(*resume, "learning.steps=320").code == 0
    expected, found = torch.load(RUN_1 / "weights-at-320.pt"), load_archive(Path("run/last.ckpt"))
    assert found["format"] == FORMAT and found["config"]["learning"]["minutes"] == 9
    for name, weights in expected.items():
        if weights.numel() > 1:  # the last biases shift all logits alike, so Adam follows noise
            assert found["state_dict"][name] == pytest.approx(weights.numpy(), abs=2e-5), name
    assert "after 321 steps" in cli(*resume, "learning.steps=321").err


def test_a_run_resumed_under_other_defaults_is_pointed_to_its_own_settings(cli):
    shutil.copytree(RUN_1, "run")
    paint = FIXTURES / "paint"
    code, _, err = cli("fit", "--train", paint / "train", "--resume", "--out", "run")
    assert code == 2 and "relevance=False, not True; its own settings are in run/config.yaml" in err


def test_the_reader_gives_what_torch_reads(tmp_path):
    grid = torch.arange(12.0).view(3, 4)
    tensors = {
        "turned": grid.T,
        "part": grid[1:, 2],
        "short": grid.bfloat16(),
        "one": torch.tensor(3),
    }
    torch.save(tensors, tmp_path / "t.pt")
    for name, array in load_archive(tmp_path / "t.pt").items():
        assert array.tolist() == tensors[name].tolist()


class Mkdir:
    def __reduce__(self):
        return os.mkdir, ("ran",)


def spoil(how, path):
    data = (FORMAT_1 / "last.ckpt").read_bytes()
    contents = torch.load(FORMAT_1 / "last.ckpt", weights_only=True)
    raw = {
        "truncated": data[: len(data) // 2],
        "empty": b"",
        "flipped": data.replace(b"rate", b"late"),
    }
    saved = {
        "foreign": {"state_dict": {}},
        "newer": contents | {"format": FORMAT + 1},
        "no config": contents | {"config": None},
        "code": contents | {"extra": Mkdir()},
        "no weights": contents | {"state_dict": {}},
    }
    path.write_bytes(raw[how]) if how in raw else torch.save(saved[how], path)


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ("truncated", "truncated, damaged or not a checkpoint"),
        ("empty", "truncated, damaged or not a checkpoint"),
        ("flipped", "truncated, damaged or not a checkpoint"),
        ("foreign", "not a lightning_sketch checkpoint"),
        ("no config", "not a lightning_sketch checkpoint"),
        ("code", "not a lightning_sketch checkpoint"),
        ("newer", f"checkpoint format {FORMAT + 1} is newer"),
        ("no weights", "a damaged or foreign checkpoint"),
    ],
)
def test_a_bad_checkpoint_gets_a_clear_message(cli, tmp_path, how, message):
    spoil(how, tmp_path / "bad.ckpt")
    code, _, err = cli("solve", *files_of("gripper"), "--ckpt", "bad.ckpt")
    assert code == 2 and err.startswith(f"error: bad.ckpt: {message}")
    assert not (tmp_path / "ran").exists()


def test_another_case_and_order_give_the_same_plan(tmp_path):
    domain, problem = (path.read_text() for path in files_of("childsnack", "test/test-40"))
    head, *actions = domain.rstrip()[:-1].split("(:action")
    head = head.replace("(notexist ?snack - sandwich)", "")
    head = head.replace("(:predicates", "(:predicates (notexist ?snack - sandwich)")
    shuffled = "(:action".join([head, *reversed(actions)]) + ")"
    task = load_task(*write_task(tmp_path, shuffled.upper(), problem))
    policy = load_policy("childsnack_k1")
    assert policy.solve(task).plan == policy.solve(task_of("childsnack", "test/test-40")).plan


def test_another_domain_is_refused_by_its_differences():
    message = (
        "lacks the predicates adjacent/2, carrying/2, empty/1; it adds the predicates at-robby/1"
    )
    with pytest.raises(InputError, match=re.escape(message) + ".*lacks the types cell, locatable"):
        load_policy("delivery_k1").solve(task_of("gripper"))


def test_bundled_policies_are_small_and_hold_no_local_path():
    paths = list(POLICIES.glob("*.ckpt"))
    assert len(paths) == 17 + 10 + 2
    for path in paths:
        assert path.stat().st_size < 2**20
        assert not os.path.isabs(load_policy(path.stem).config.data.root)  # noqa: PTH117


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "f", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="f: cannot write it: No space left"):
        write_atomically(tmp_path / "f", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
