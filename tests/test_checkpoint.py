import os
import re

import pytest
import torch
from support import FIXTURES, files_of, task_of, write_task

from lightning_sketch import InputError, load_policy, load_task
from lightning_sketch.files import POLICIES, write_atomically
from lightning_sketch.pddl.plans import format_plan

FORMAT_1 = FIXTURES / "format-1"


def test_a_format_1_checkpoint_gives_its_recorded_plan():
    task = load_task(FORMAT_1 / "domain.pddl", FORMAT_1 / "problem.pddl")
    plan = load_policy(FORMAT_1 / "last.ckpt").solve(task).plan
    assert format_plan(plan) == (FORMAT_1 / "problem.plan").read_text()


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
        "newer": contents | {"format": 2},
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
        ("code", "not a lightning_sketch checkpoint"),
        ("newer", "checkpoint format 2 is newer"),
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
    task, policy = (
        load_task(*write_task(tmp_path, shuffled.upper(), problem)),
        load_policy("childsnack_k1"),
    )
    assert policy.solve(task).plan == policy.solve(task_of("childsnack", "test/test-40")).plan


def test_another_domain_is_refused_by_its_differences():
    message = (
        "lacks the predicates adjacent/2, carrying/2, empty/1; it adds the predicates at-robby/1"
    )
    with pytest.raises(InputError, match=re.escape(message) + ".*lacks the types cell, locatable"):
        load_policy("delivery_k1").solve(task_of("gripper"))


def test_bundled_policies_are_small_and_hold_no_local_path():
    paths = list(POLICIES.glob("*.ckpt"))
    assert len(paths) == 17 + 5
    for path in paths:
        assert path.stat().st_size < 10**6
        assert not os.path.isabs(load_policy(path.stem).config.data.root)  # noqa: PTH117


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "f", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="f: cannot write it: No space left"):
        write_atomically(tmp_path / "f", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
