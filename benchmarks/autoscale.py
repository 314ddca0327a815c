"""Autoscale, on one core with 8 GB: autoscale.py AUTOSCALE RUN [DOMAIN ...]

RUN is `lama` or `best-first`, on the development tasks, with 30 s each.
"""

import csv
import sys
import tempfile
from pathlib import Path

from records import Records
from timing import PROGRAM, run_process

DEVELOPMENT = 3, 8, 13, 18, 23, 28
FIGURES = ["status", "seconds", "length", "cost", "found_by"]


def measure(problem: Path, *options: object) -> list[object]:
    domain = problem.with_name(f"domain-{problem.name}")
    domain = domain if domain.exists() else problem.parents[1] / "domain.pddl"
    with tempfile.TemporaryDirectory() as out:
        command = [*PROGRAM, "test", "--domain", domain, "--problems", problem, "--out", out]
        run_process([*command, *map(str, options)])
        (row,) = csv.DictReader(Path(out, "results.csv").read_text().splitlines())
    return [row.get(name, "") for name in FIGURES]


if __name__ == "__main__":
    root, run, *names = sys.argv[1:]
    records = Records("autoscale", ["run", "domain", "problem"], FIGURES)
    for name in names or sorted(path.parent.name for path in Path(root).glob("*/test")):
        for number in DEVELOPMENT:
            problem = Path(root, name, "test", f"p{number:02}.pddl")
            options = "--search", run, "--time-limit", 30
            records.measure([run, name, problem.stem], measure, problem, *options)
