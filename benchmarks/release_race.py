"""Whole processes against another version: release_race.py IPC2023 CHECKOUT

CHECKOUT holds the other version, as from `git worktree add CHECKOUT 48ab529`. The two take turns,
each with its own bundled policies.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from records import Records
from timing import PROGRAM, run_process, seconds_to_succeed

from lightning_sketch import DATA
from lightning_sketch.experiments.study.tables import table

DOMAINS = "blocksworld", "childsnack", "ferry", "miconic", "spanner"
GRIPPER = DATA / "gripper/domain.pddl", DATA / "gripper/train/train-04.pddl", "gripper_k1"


def race(domain: Path, problem: Path, policy: str) -> list[object]:
    command = [*PROGRAM, "solve", domain, problem, "--ckpt", policy]
    other = ["env", f"PYTHONPATH={os.path.abspath(sys.argv[2])}", *command]  # noqa: PTH100
    return [seconds_to_succeed(command), seconds_to_succeed(other)]


def line(name: str, rows: list[dict[str, str]]) -> list[object]:
    ours, theirs = (geometric_mean(float(row[side]) for row in rows) for side in ("ours", "theirs"))
    return [name, len(rows), f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"]


if __name__ == "__main__":
    root = Path(sys.argv[1]).resolve()
    records = Records("release_race", ["set", "run"], ["ours", "theirs"])
    race(*GRIPPER)  # so that both have compiled their kernels
    for run in range(15):
        records.measure(["Gripper with 4 balls", run], race, *GRIPPER)
    with tempfile.TemporaryDirectory() as folder:
        run_process([*PROGRAM, "generate", "blocks", "--out", folder, "blocks=260"])
        files = Path(folder, "domain.pddl"), Path(folder, "problems/problems-01.pddl")
        for run in range(3):
            records.measure(["`blocks_k1` with 260 blocks", run], race, *files, "blocks_k1")
    for name in DOMAINS:
        for file in sorted((root / name / "testing/hard").glob("*.pddl")):
            records.measure(
                [name, file.stem], race, root / name / "domain.pddl", file, f"ipc23_{name}_k1"
            )
    rows = records.select()
    lines = [line(name, records.select(set=name)) for name in dict.fromkeys(x["set"] for x in rows)]
    lines.append(line("**All hard problems**", [row for row in rows if row["set"] in DOMAINS]))
    print(table(["Problems", "Runs", "Seconds", "The other version's", "Ratio"], lines))
