"""Whole-process time against LAMA-first: lama_race.py IPC2023 [SECONDS]

It takes every fifth medium and hard problem, and runs one process at a time. A run that finds no
plan counts as the limit.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from timing import PROGRAM

from lightning_sketch.evaluation.lama import lama_command, run_within
from lightning_sketch.study.tables import table


def seconds(command: list[str], limit: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        return time.perf_counter() - started if run_within(command, folder, limit) == 0 else limit


def race(domain: Path, problem: Path, limit: float) -> tuple[float, float]:
    ours = [
        *PROGRAM,
        "solve",
        str(domain),
        str(problem),
        "--ckpt",
        f"ipc23_{domain.parent.name}_k1",
    ]
    times = seconds(ours, limit), seconds(lama_command(domain, problem), limit)
    print(domain.parent.name, *problem.parts[-2:], *(f"{t:.1f}" for t in times), file=sys.stderr)
    return times


def summary(times: list[tuple[float, float]], limit: float) -> list[str]:
    ours, theirs = zip(*times, strict=True)
    solved = [f"{sum(t < limit for t in side)} of {len(side)}" for side in (ours, theirs)]
    means = [geometric_mean(side) for side in (ours, theirs)]
    faster = sum(b < a for a, b in times)
    return [*solved, *(f"{mean:.1f}" for mean in means), f"{means[1] / means[0]:.1f}", str(faster)]


def main(folder: Path, limit: float) -> None:
    rows = []
    for level in "hard", "medium":
        everything = []
        for domain in sorted(folder.glob("*/domain.pddl")):
            problems = sorted((domain.parent / "testing" / level).glob("*.pddl"))[4::5]
            times = [race(domain, problem, limit) for problem in problems]
            rows.append([level, domain.parent.name, *summary(times, limit)])
            everything += times
        rows.append([level, "**all**", *summary(everything, limit)])
    header = [
        "Level",
        "Domain",
        "Solved",
        "LAMA's",
        "Seconds",
        "LAMA's",
        "Ratio",
        "LAMA is faster on",
    ]
    print(table(header, rows))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), float(sys.argv[2]) if len(sys.argv) > 2 else 120)
