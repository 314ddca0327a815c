"""Measurements are kept as rows of CSV files, and each row names the commit that it measured."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

RESULTS = Path(__file__).with_name("results")
Row = dict[str, str]

# These columns are those of the results.csv that `test` writes.
OUTCOME = [
    "status",
    "seconds",
    "length",
    "cost",
    "subgoals",
    "found_by",
    "first_cost",
    "optimal",
    "reference_length",
    "reference_cost",
]
TASK_COLUMNS = ["variant", "limit", "domain", "problem", *OUTCOME, "commit"]
FIT_COLUMNS = [
    "variant",
    "domain",
    "seconds",
    "megabytes",
    "steps",
    "best_ratio",  # L_V/L_V* of the best checkpoint
    "late_ratio",  # the worst L_V/L_V* of the last few validations
    "commit",
]


def fits_file(tasks_file: Path) -> Path:
    """The training runs behind NAME.csv are kept in NAME.fits.csv."""
    return tasks_file.with_suffix(".fits.csv")


def read_rows(file: Path) -> list[Row]:
    """A file that is not there yet has no rows."""
    if not file.exists():
        return []
    return list(csv.DictReader(file.read_text().splitlines()))


def append_rows(file: Path, columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("a", newline="") as stream:
        writer = csv.DictWriter(stream, columns, extrasaction="ignore", lineterminator="\n")
        if stream.tell() == 0:
            writer.writeheader()
        writer.writerows(rows)


def replace_rows(file: Path, columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    """The old file stays whole until the new one is written."""
    rewritten = file.with_suffix(".new")
    rewritten.unlink(missing_ok=True)
    append_rows(rewritten, columns, rows)
    rewritten.replace(file)


def select(rows: Iterable[Row], **wanted: str) -> list[Row]:
    return [row for row in rows if wanted.items() <= row.items()]
