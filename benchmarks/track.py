"""The bundled policies on the IPC 2023 learning track: track.py IPC2023 [DOMAIN ...]

Each problem has 120 s, one core and 8 GB. The score of a solved problem is the reference's length
over its own, and at most 1.
"""

import sys
from pathlib import Path

from policy_runs import with_and_without_backtracking
from records import Records

from lightning_sketch import load_policy
from lightning_sketch.experiments.evaluation.reference import references
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.runtime.folders import problem_files

LEVELS = "easy", "medium", "hard"


def measure(folder: Path, file: Path, bound: int | None) -> list[object]:
    policy, domain = load_policy(f"ipc23_{folder.name}_k1"), read_domain(folder / "domain.pddl")
    (outcome,), (greedy,) = with_and_without_backtracking(policy, domain, [file], 120)
    lengths = (len(x.result.plan) if x.result.solved else None for x in (outcome, greedy))
    return [outcome.status, *lengths, bound, outcome.seconds]


def line(name: str, rows: list[dict[str, str]]) -> list[object]:
    def solved(column: str) -> list[object]:
        pairs = [(int(x["reference"] or x[column]), int(x[column])) for x in rows if x[column]]
        return [len(pairs), f"{sum(min(1, bound / max(1, ours)) for bound, ours in pairs):.1f}"]

    levels = [sum(x["level"] == level and x["length"] != "" for x in rows) for level in LEVELS]
    return [name, *levels, *solved("length"), *solved("greedy_length")]


if __name__ == "__main__":
    figures = ["status", "length", "greedy_length", "reference", "seconds"]
    root, records = Path(sys.argv[1]), Records("track", ["domain", "level", "problem"], figures)
    domains = sorted(path.parent.name for path in root.glob("*/testing"))
    for name in sys.argv[2:] or domains:
        files = problem_files([root / name / "testing"])
        bounds = references(files, root / name / "reference.csv")
        for file in files:
            key, bound = [name, file.parent.name, file.stem], file in bounds and bounds[file].length
            records.measure(key, measure, root / name, file, bound or None)
    lines = [line(name, records.select(domain=name)) for name in domains]
    header = ["Domain", *map(str.capitalize, LEVELS), "Solved", "Score"]
    header += ["Without backtracking", "Score"]
    print(table(header, [*lines, line("**All**", records.select())]))
