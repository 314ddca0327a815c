"""These are the tables of the learning track and of the ADL domains."""

from statistics import geometric_mean

from benchmarks.measures import Run, commits, committed, solved, solved_of_all, values
from benchmarks.paper_tables import coverage
from benchmarks.rows import Row, select
from benchmarks.summaries import summaries
from lightning_sketch.experiments.study.tables import table

LEVELS = ("easy", "medium", "hard")
TRACK_SECONDS = 120


def learning_track() -> str:
    run = committed("track", "bundled", TRACK_SECONDS)
    plans = solved(run)
    levels = [sum(problem.startswith(level) for _, problem in plans) for level in LEVELS]
    line = [*levels, solved_of_all(run), f"{_score(run):.1f}", commits(run.values())]
    return table([*map(str.capitalize, LEVELS), "Solved", "Score", "Commit"], [line])


def adl_domains() -> str:
    labels = {"policy": "With a policy", "search": "With nothing learned"}
    lines = []
    for variant, label in labels.items():
        rows = select(summaries(), suite="adl", variant=variant)
        lines.append([label, coverage(rows), _length_over_reference(rows), commits(rows)])
    return table(["In 30 s", "Solved", "Length over LAMA-first's", "Commit"], lines)


def _score(run: Run) -> float:
    """A solved problem scores the best known length over its own, and at most 1."""
    best_known = values(run, "reference_length")
    lengths = values(solved(run), "length")
    return sum(min(1, best_known.get(task, length) / length) for task, length in lengths.items())


def _length_over_reference(rows: list[Row]) -> str:
    return f"{geometric_mean(float(row['over_reference_length']) for row in rows):.2f}"
