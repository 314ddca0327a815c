"""results.csv, the plan files beside it, and the figures that sum them up."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import fmean
from typing import Any

from lightning_sketch.experiments.evaluation.names import PLANS, plan_names, problem_names
from lightning_sketch.experiments.evaluation.outcomes import Outcome, Status
from lightning_sketch.experiments.evaluation.reference import Reference, references
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.folders import locked_folder
from lightning_sketch.runtime.outputs import Inputs, move_to_earlier
from lightning_sketch.runtime.writing import write_atomically

RESULTS = "results.csv"
_TEXT_COLUMNS = "problem", "status", "reason", "plan", "found_by"


@dataclass(frozen=True)
class Row:
    """A line of results.csv. What an unsolved problem lacks is None, and empty in the file."""

    problem: str
    solved: int
    subgoals: int | None
    length: int | None
    seconds: float
    full_length: int | None  # before action elimination
    cost: float | None
    reference_length: int | None
    status: str
    reason: str
    plan: str
    backtracked: int | None = None  # 1 if a policy's greedy run was not enough
    reference_cost: float | None = None
    found_by: str = ""
    first_cost: float | None = None  # these three are for a search that goes on improving
    first_seconds: float | None = None
    optimal: int | None = None


@dataclass(frozen=True)
class Summary:
    """The figures of a test. Means are over solved problems; quality needs a reference too."""

    solved: int
    problems: int
    subgoals: float | None
    length: float | None
    quality: float | None  # total length over the reference's
    compared: int  # the problems behind `quality`
    cost_quality: float | None  # total cost over the reference's
    backtracked: int  # of the solved

    @classmethod
    def of(cls, rows: Sequence[Row], eliminated: bool = True) -> "Summary":
        """Sum up the rows, with the lengths after action elimination or else before it."""

        def length(row: Row) -> int:
            return (row.length if eliminated else row.full_length) or 0

        solved = [row for row in rows if row.solved]
        lengths = [(length(row), row.reference_length) for row in solved if row.reference_length]
        costs = [(row.cost or 0, row.reference_cost) for row in solved if row.reference_cost]
        return cls(
            solved=len(solved),
            problems=len(rows),
            subgoals=fmean(row.subgoals or 0 for row in solved) if solved else None,
            length=fmean(map(length, solved)) if solved else None,
            quality=_ratio_of_totals(lengths),
            compared=len(lengths),
            cost_quality=_ratio_of_totals(costs),
            backtracked=sum(row.backtracked or 0 for row in solved),
        )


def _ratio_of_totals(pairs: Sequence[tuple[float, float]]) -> float | None:
    if not pairs:
        return None
    return sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs)


def write_results(
    outcomes: Iterable[Outcome],
    files: Sequence[Path],
    folder: Path,
    reference: Path | None = None,
    plans: bool = True,
    inputs: Inputs = (),
) -> list[Row]:
    """Write each outcome as it comes, so that an interrupted test keeps what it has.

    The folder is locked meanwhile. What is in the way moves to `earlier`, unless it is one of the
    problem `files` or the other `inputs`.
    """
    known = references(files, reference)
    names = problem_names(files)
    plan_files = plan_names(files) if plans else {}
    rows: dict[Path, Row] = {}
    with locked_folder(folder):
        move_to_earlier(folder, _in_the_way(folder, list(plan_files.values())), [*files, *inputs])
        for outcome in outcomes:
            file = outcome.file
            plan_file = ""
            if plans and outcome.result.plan is not None:
                plan_file = plan_files[file]
                write_atomically(folder / plan_file, format_plan(outcome.result.plan))
            rows[file] = _row(outcome, names[file], plan_file, known.get(file, Reference()))
            write_atomically(folder / RESULTS, _csv(rows[file] for file in files if file in rows))
    return [rows[file] for file in files]


def _in_the_way(folder: Path, plan_files: list[str]) -> list[str]:
    """Name all of an earlier test, or of other files just those that this test may write."""
    holds_a_test = os.path.lexists(folder / RESULTS)
    if holds_a_test or (folder / PLANS).is_file():
        return [RESULTS, PLANS]
    return plan_files


def _row(outcome: Outcome, problem: str, plan_file: str, reference: Reference) -> Row:
    result = outcome.result
    plan = result.plan
    has_ended = outcome.status in (Status.SOLVED, Status.NO_PLAN)
    first_seconds, first_cost = result.history[0] if result.history else (None, None)
    return Row(
        problem=problem,
        solved=int(result.solved),
        subgoals=None if plan is None else len(result.subgoals),
        length=None if plan is None else len(plan),
        seconds=round(outcome.seconds, 3),
        full_length=None if plan is None else len(result.kept or plan),
        cost=result.cost,
        reference_length=reference.length,
        status=outcome.status,
        reason=result.reason,
        plan=plan_file,
        backtracked=int(result.backtracked) if has_ended else None,
        reference_cost=reference.cost,
        found_by=result.found_by,
        first_cost=first_cost,
        first_seconds=None if first_seconds is None else round(first_seconds, 3),
        optimal=int(result.optimal) if result.history else None,
    )


def _csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(column.name for column in fields(Row))
    writer.writerows(map(astuple, rows))
    return text.getvalue()


def read_csv(path: Path) -> "csv.DictReader[str]":
    return csv.DictReader(io.StringIO(read_text(path)), restval="")


def read_results(path: Path) -> list[Row]:
    return [
        Row(**{column: _value(column, text) for column, text in line.items()})
        for line in read_csv(path)
    ]


def _value(column: str, text: str) -> Any:
    if column in _TEXT_COLUMNS:
        return text
    if not text:
        return None
    return float(text) if column.endswith(("seconds", "cost")) else int(text)
