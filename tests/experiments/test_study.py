from support import TINY

from lightning_sketch import load_policy


def test_a_study_row_is_tabulated_and_not_redone(cli, tmp_path):
    command = ["study", "gripper_k1", *TINY, "data.test=[train/train-01.pddl]", "--out", "s"]
    command += ["learning.steps=100", "validation.every=50", "width=1", "learning.critic=exact"]
    assert cli(*command).code == 0
    page = (tmp_path / "s" / "results.md").read_text()
    assert "| `gripper_k1` | exact | greedy | 1 | 2.0 | 3.0 |" in page
    assert "| 40 / 83 / 164 / 1.32 | 1.00 |" in page  # the paper's greedy run, not its sampled one
    work = [*tmp_path.rglob("*.ckpt"), *tmp_path.rglob("*.csv")]
    stamps = [path.stat().st_mtime_ns for path in work]
    assert cli(*command).code == 0
    assert [path.stat().st_mtime_ns for path in work] == stamps

    row = tmp_path / "s" / "gripper_k1"
    assert load_policy(row / "width-0" / "best.ckpt").config.width == 0
    assert load_policy(row / "learned" / "best.ckpt").config.learning.critic == "learned"
    for name in "best.ckpt", "last.ckpt", "config.yaml":
        (row / "width-0" / name).unlink()
    assert cli(*command, "learning.rate=0.001").code == 0
    assert [path.parts[-3] for path in row.rglob("earlier")] == ["width-0"]
