"""The learning track with no config: track_defaults.py IPC2023 [DOMAIN ...]

It trains into runs/track, and takes every fifth medium and hard problem, with 120 s and 8 GB. The
new policy and the bundled `ipc23` one take turns.
"""

import shutil
import sys
from pathlib import Path
from statistics import geometric_mean

from policy_runs import outcome_of
from records import Records
from timing import PROGRAM, run_process

from lightning_sketch.experiments.study.tables import table


def train(folder: Path) -> list[object]:
    shutil.rmtree(out := Path("runs/track", folder.name), ignore_errors=True)
    files = "--domain", folder / "domain.pddl", "--train", folder / "training"
    return [run_process([*PROGRAM, "fit", *files, "--out", out])[0]]


def race(folder: Path, problem: Path) -> list[object]:
    figures = []
    for policy in Path("runs/track", folder.name, "best.ckpt"), f"ipc23_{folder.name}_k1":
        outcome = outcome_of(folder / "domain.pddl", problem, "--ckpt", policy, "--time-limit", 120)
        plan = outcome.result.plan
        figures += [plan and outcome.seconds, plan and len(plan), outcome.result.found_by]
    return figures


def line(name: str, rows: list[dict[str, str]], fits: list[dict[str, str]]) -> list[object]:
    both = [row for row in rows if row["seconds"] and row["ipc23_seconds"]]
    solved = [sum(bool(row[x]) for row in rows) for x in ("seconds", "ipc23_seconds")]
    ratios = (
        geometric_mean(float(row[x]) / float(row[f"ipc23_{x}"]) for row in both)
        for x in ("seconds", "length")
    )
    greedy = sum(row["found_by"] == "policy" for row in rows)
    longest = max(float(row["seconds"]) for row in fits)
    return [name, solved[0], greedy, solved[1], *(f"{x:.2f}" for x in ratios), f"{longest:.0f}"]


if __name__ == "__main__":
    figures = [f"{side}{x}" for side in ("", "ipc23_") for x in ("seconds", "length", "found_by")]
    root = Path(sys.argv[1])
    records = Records("track_defaults", ["domain", "level", "problem"], figures)
    fits = Records("track_fits", ["domain"], ["seconds"])
    domains = sys.argv[2:] or sorted(path.parent.name for path in root.glob("*/testing"))
    for name in domains:
        fits.measure([name], train, root / name)
        for level in "medium", "hard":
            for file in sorted((root / name / "testing" / level).glob("*.pddl"))[4::5]:
                records.measure([name, level, file.stem], race, root / name, file)
    lines = [line(x, records.select(domain=x), fits.select(domain=x)) for x in domains]
    lines += [line(f"All {x}", records.select(level=x), fits.select()) for x in ("medium", "hard")]
    header = [
        "Domain",
        "Solved",
        "Greedily",
        "By `ipc23`",
        "Time over theirs",
        "Length over theirs",
        "`fit` (s)",
    ]
    print(table(header, [*lines, line("**All**", records.select(), fits.select())]))
