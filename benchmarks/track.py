"""The bundled policies on the IPC 2023 learning track: track.py IPC2023 [DOMAIN ...]

Each problem has 120 s, one core and 8 GB. The score of a solved problem is the reference's length
over its own, and at most 1.
"""

import sys
from pathlib import Path

from records import Records

from lightning_sketch import load_policy
from lightning_sketch.evaluation.reference import references
from lightning_sketch.evaluation.workers import Budget, evaluate
from lightning_sketch.folders import problem_files
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.study.tables import table

LEVELS = "easy", "medium", "hard"


def measure(folder: Path, file: Path, bound: int | None) -> list[object]:
    policy, domain = load_policy(f"ipc23_{folder.name}_k1"), read_domain(folder / "domain.pddl")
    (outcome,) = evaluate(policy.solve, domain, [file], Budget(120), policy.config.limits)
    plan, backtracked = outcome.result.plan, int(outcome.result.backtracked)
    return [
        outcome.status,
        backtracked,
        None if plan is None else len(plan),
        bound,
        outcome.seconds,
    ]


def line(name: str, rows: list[dict[str, str]]) -> list[object]:
    solved = [row for row in rows if row["status"] == "solved"]
    greedy = [row for row in solved if row["backtracked"] == "0"]

    def score(part):
        ratios = (int(x["reference"] or x["length"]) / max(1, int(x["length"])) for x in part)
        return f"{sum(min(1, ratio) for ratio in ratios):.1f}"

    levels = [sum(row["level"] == level for row in solved) for level in LEVELS]
    return [
        name,
        *levels,
        f"{len(solved)} of {len(rows)}",
        score(solved),
        len(greedy),
        score(greedy),
    ]


if __name__ == "__main__":
    figures = ["status", "backtracked", "length", "reference", "seconds"]
    root, records = Path(sys.argv[1]), Records("track", ["domain", "level", "problem"], figures)
    domains = sorted(path.parent.name for path in root.glob("*/testing"))
    for name in sys.argv[2:] or domains:
        files = problem_files([root / name / "testing"])
        bounds = references(files, root / name / "reference.csv")
        for file in files:
            key, bound = [name, file.parent.name, file.stem], file in bounds and bounds[file].length
            records.measure(key, measure, root / name, file, bound or None)
    lines = [line(name, records.select(domain=name)) for name in domains]
    header = [
        "Domain",
        "Easy",
        "Medium",
        "Hard",
        "Solved",
        "Score",
        "Without backtracking",
        "Score",
    ]
    print(table(header, [*lines, line("**All**", records.select())]))
