"""The tables and the picture of autoscale.py."""

import math
from collections import Counter
from pathlib import Path

from autoscale_tasks import DEVELOPMENT, domains, published
from pictures import over_time, save
from records import Records

from lightning_sketch.experiments.study.figures import BLUE, GREY, ORANGE
from lightning_sketch.experiments.study.tables import table

RUNS = {"policy": "With a policy", "best-first": "Nothing learned", "lama": "LAMA-first"}
FINDERS = "policy", "backtracking", "both", "best-first"
Row = dict[str, str]


def solved(records: Records, numbers: tuple[int, ...] = (), **values: str) -> list[Row]:
    rows = records.select(status="solved", **values)
    return [row for row in rows if not numbers or int(row["problem"][1:]) in numbers]


def finders(rows: list[Row]) -> list[int]:
    counts = Counter(row["found_by"] for row in rows)
    return [counts[name] for name in FINDERS]


def report(root: Path, records: Records, fits: Records) -> None:
    others = tuple(n for n in range(1, 31) if n not in DEVELOPMENT)
    parts = DEVELOPMENT, others, (*DEVELOPMENT, *others)
    theirs = published(root)

    def by_them(column: str, seconds: float, numbers: tuple[int, ...], name: str = "") -> int:
        chosen = (
            x
            for (domain, task), x in theirs.items()
            if int(task[1:]) in numbers and name in ("", domain)
        )
        return sum(float(row[column] or "inf") < seconds for row in chosen)

    lines = [[RUNS["policy"], *(len(solved(records, part, run="policy")) for part in parts)]]
    for finder in FINDERS:
        counts = (len(solved(records, part, run="policy", found_by=finder)) for part in parts)
        lines.append([f"– found by `{finder}`", *counts])
    lines += [[RUNS[run], len(solved(records, run=run)), "", ""] for run in ("best-first", "lama")]
    for label, column, seconds in (
        ("LAMA-first", "lama_first_seconds", 30),
        ("LAMA-first, 30 minutes", "lama_first_seconds", math.inf),
        ("any of 14 planners, 30 minutes", "best_seconds", math.inf),
    ):
        lines.append([f"*Published:* {label}", *(by_them(column, seconds, x) for x in parts)])
    print(
        table(["Solved", "252 development tasks", "1,008 others", "All 1,260"], lines), end="\n\n"
    )

    lines = []
    for name in domains(root):
        counts = [len(solved(records, DEVELOPMENT, run=run, domain=name)) for run in reversed(RUNS)]
        rows = solved(records, run="policy", domain=name)
        seconds = [f"{float(row['seconds']):.0f}" for row in fits.select(domain=name)] or ["–"]
        best = by_them("best_seconds", math.inf, parts[2], name)
        lines.append(
            [
                name,
                " / ".join(map(str, counts)),
                len(rows),
                " / ".join(map(str, finders(rows))),
                best,
                *seconds,
            ]
        )
    header = [
        "Domain",
        "Of 6: LAMA-first / nothing learned / policy",
        "Of 30",
        "Found by",
        "Any of 14, published",
        "`fit` (s)",
    ]
    print(table(header, lines), end="\n\n")

    lines = []
    for run, label in ("learn", "`--learn`"), ("no-learn", "The search alone"):
        rows = solved(records, run=run)
        early = sum(float(row["seconds"]) <= 30 for row in rows)
        lines.append([label, len(rows), early, " / ".join(map(str, finders(rows)))])
    counts = (by_them("lama_first_seconds", seconds, (8, 23)) for seconds in (300, 30))
    lines.append(["*Published:* LAMA-first", *counts, ""])
    print(table(["Of the 84 tasks p08 and p23", "In 300 s", "In 30 s", "Found by"], lines))

    axes = over_time("Autoscale's 252 development tasks, on one core", "tasks solved")
    for (run, label), color in zip(RUNS.items(), (BLUE, ORANGE, GREY), strict=True):
        times = sorted(float(row["seconds"]) for row in solved(records, DEVELOPMENT, run=run))
        counts = [*range(1, len(times) + 1), len(times)]
        axes.step([*times, 30], counts, where="post", color=color, label=f"{label}: {len(times)}")
    axes.set_ylim(0, 252)
    save(axes, "autoscale")
