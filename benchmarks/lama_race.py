"""Whole processes against LAMA-first: lama_race.py IPC2023 [DOMAIN ...]

It takes every fifth medium and hard problem, and runs one process at a time, with 120 s and 8 GB.
"""

import sys
from pathlib import Path
from statistics import geometric_mean

from records import Records
from timing import PROGRAM, seconds_to_succeed

from lightning_sketch.experiments.evaluation.lama import lama_command
from lightning_sketch.experiments.study.tables import table


def race(domain: Path, problem: Path) -> list[object]:
    ours = [*PROGRAM, "solve", domain, problem, "--ckpt", f"ipc23_{domain.parent.name}_k1"]
    return [seconds_to_succeed(command) for command in (ours, lama_command(domain, problem))]


def line(name: str, rows: list[dict[str, str]]) -> list[object]:
    both = [float(row["lama"]) / float(row["ours"]) for row in rows if row["ours"] and row["lama"]]
    solved = [sum(bool(row[side]) for row in rows) for side in ("ours", "lama")]
    ratio = f"{geometric_mean(both):.1f}" if both else "–"
    return [name, len(rows), *solved, len(both), ratio, sum(x < 1 for x in both)]


if __name__ == "__main__":
    root = Path(sys.argv[1]).resolve()
    records = Records("lama_race", ["domain", "level", "problem"], ["ours", "lama"])
    domains = sorted(path.parent.name for path in root.glob("*/testing"))
    for name in sys.argv[2:] or domains:
        for level in "medium", "hard":
            for file in sorted((root / name / "testing" / level).glob("*.pddl"))[4::5]:
                records.measure([name, level, file.stem], race, root / name / "domain.pddl", file)
    lines = [line(name, records.select(domain=name)) for name in domains]
    lines += [line(f"All {level}", records.select(level=level)) for level in ("medium", "hard")]
    header = ["Domain", "Problems", "Solved", "By LAMA", "By both", "LAMA's time over ours"]
    print(table([*header, "LAMA is quicker on"], [*lines, line("**All**", records.select())]))
