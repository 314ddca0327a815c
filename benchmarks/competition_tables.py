"""These are the tables of the learning track and of the ADL domains."""

from statistics import geometric_mean

from benchmarks.measures import Run, commits, committed, solved, values
from benchmarks.paper_tables import coverage
from benchmarks.rows import Row, select
from benchmarks.summaries import summaries
from lightning_sketch.experiments.study.tables import table

LEVELS = ("easy", "medium", "hard")
TRACK_SECONDS = 120


def learning_track() -> str:
    bundled = committed("track", "bundled", TRACK_SECONDS)
    defaults = committed("track", "policy", TRACK_SECONDS)
    defaults = {task: row for task, row in defaults.items() if "easy" not in row["problem"]}
    sample = {task: row for task, row in bundled.items() if task in defaults}
    lines = [
        _track_line("`ipc23`, on all problems", bundled),
        _track_line("`ipc23`, on a sample", sample),
        _track_line("With no config, on that sample", defaults),
    ]
    return table(["Policies", *map(str.capitalize, LEVELS), "Solved", "Score", "Commit"], lines)


def adl_domains() -> str:
    labels = {
        "policy": "With a policy, seed 0",
        "policy+seed=1": "With a policy, seed 1",
        "search": "With nothing learned",
    }
    lines = []
    for variant, label in labels.items():
        rows = select(summaries(), suite="adl", variant=variant)
        lines.append([label, coverage(rows), _length_over_reference(rows), commits(rows)])
    return table(["In 30 s", "Solved", "Length over LAMA-first's", "Commit"], lines)


def _track_line(label: str, run: Run) -> list[str]:
    levels = []
    for level in LEVELS:
        part = {task: row for task, row in run.items() if row["problem"].startswith(level)}
        levels.append(str(len(solved(part))) if part else "")
    total = f"{len(solved(run))} of {len(run)}"
    return [label, *levels, total, f"{_score(run):.1f}", commits(run.values())]


def _score(run: Run) -> float:
    """A solved problem scores the best known length over its own, and at most 1."""
    best_known = values(run, "reference_length")
    lengths = values(solved(run), "length")
    return sum(min(1, best_known.get(task, length) / length) for task, length in lengths.items())


def _length_over_reference(rows: list[Row]) -> str:
    return f"{geometric_mean(float(row['over_reference_length']) for row in rows):.2f}"
