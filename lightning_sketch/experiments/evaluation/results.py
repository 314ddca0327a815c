"""This module writes a test's results.csv, its settings and its plans, and sums the rows up."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import fmean
from typing import Any

import yaml

from lightning_sketch.experiments.evaluation.names import PLANS, plan_names, problem_names
from lightning_sketch.experiments.evaluation.outcomes import Outcome, Status
from lightning_sketch.experiments.evaluation.reference import Reference, references
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.folders import locked_folder
from lightning_sketch.runtime.outputs import Inputs, move_to_earlier
from lightning_sketch.runtime.writing import write_atomically
from lightning_sketch.solvers.result import POLICY
from lightning_sketch.solvers.trace import cost_line, defined, plan_text

RESULTS = "results.csv"
SETTINGS = "results-settings.yaml"
# These finders make a plan in one run from subgoal to subgoal. A search's plan has no subgoals, or
# the few of a lucky branch, which would flatter a policy that fails.
_SINGLE_RUNS = POLICY, "siw", "sketch"
_TEXT_COLUMNS = "problem", "status", "reason", "plan", "found_by"


@dataclass(frozen=True)
class Row:
    """A row is a line of results.csv. What an unsolved problem lacks is None, or an empty cell."""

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

    @classmethod
    def of(cls, outcome: Outcome, problem: str, reference: Reference, plan_file: str = "") -> "Row":
        result = outcome.result
        plan = result.plan
        has_ended = outcome.status in (Status.SOLVED, Status.NO_PLAN)
        first_seconds, first_cost = result.history[0] if result.history else (None, None)
        return cls(
            problem=problem,
            solved=int(result.solved),
            subgoals=None if plan is None else len(result.subgoals),
            length=None if plan is None else len(plan),
            seconds=round(outcome.seconds, 3),
            full_length=None if plan is None else len(result.kept or plan),
            cost=defined(result.cost),
            reference_length=reference.length,
            status=outcome.status.value,
            reason=result.reason,
            plan=plan_file,
            backtracked=int(result.backtracked) if has_ended else None,
            reference_cost=reference.cost,
            found_by=result.found_by,
            first_cost=defined(first_cost),
            first_seconds=None if first_seconds is None else round(first_seconds, 3),
            optimal=int(result.optimal) if result.history else None,
        )


@dataclass(frozen=True)
class Summary:
    """A summary has the figures of a test. Means are over solved problems."""

    solved: int
    problems: int
    greedy: int  # the problems that a policy's greedy run solved
    subgoals: float | None  # over the plans of a single run, such as the greedy one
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
        subgoals = [row.subgoals or 0 for row in solved if row.found_by in _SINGLE_RUNS]
        return cls(
            solved=len(solved),
            problems=len(rows),
            greedy=sum(row.found_by == POLICY for row in solved),
            subgoals=fmean(subgoals) if subgoals else None,
            length=fmean(map(length, solved)) if solved else None,
            quality=_ratio_of_totals(lengths),
            compared=len(lengths),
            cost_quality=_ratio_of_totals(costs),
            backtracked=sum(row.backtracked or 0 for row in solved),
        )


def _ratio_of_totals(pairs: Sequence[tuple[float, float]]) -> float | None:
    total = sum(theirs for _, theirs in pairs)
    return sum(ours for ours, _ in pairs) / total if total > 0 else None


def write_results(
    outcomes: Iterable[Outcome],
    files: Sequence[Path],
    folder: Path,
    reference: Path | None = None,
    plans: bool = True,
    inputs: Inputs = (),
    settings: Mapping[str, Any] | None = None,
) -> list[Row]:
    """Write each outcome as it comes, so that an interrupted test keeps what it has.

    The folder is locked meanwhile. What is in the way moves to `earlier`, unless it is one of the
    problem `files` or the other `inputs`. The `settings` say how the rows came about.
    """
    known = references(files, reference)
    names = problem_names(files)
    plan_files = plan_names(files) if plans else {}
    rows: dict[Path, Row] = {}
    with locked_folder(folder):
        move_to_earlier(folder, _in_the_way(folder, list(plan_files.values())), [*files, *inputs])
        if settings:
            write_atomically(folder / SETTINGS, yaml.safe_dump(settings, sort_keys=False))
        for outcome in outcomes:
            file = outcome.file
            plan_file = ""
            if plans and outcome.result.plan is not None:
                plan_file = plan_files[file]
                last_line = cost_line(outcome.result, outcome.has_metric)
                write_atomically(folder / plan_file, plan_text(outcome.result) + last_line)
            rows[file] = Row.of(outcome, names[file], known.get(file, Reference()), plan_file)
            write_atomically(folder / RESULTS, _csv(rows[file] for file in files if file in rows))
    return [rows[file] for file in files]


def _in_the_way(folder: Path, plan_files: list[str]) -> list[str]:
    """Name all of an earlier test, or of other files just those that this test may write."""
    holds_a_test = os.path.lexists(folder / RESULTS)
    if holds_a_test or (folder / PLANS).is_file():
        return [RESULTS, SETTINGS, PLANS]
    return [SETTINGS, *plan_files]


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
