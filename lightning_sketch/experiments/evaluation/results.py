"""results.csv, the plan files beside it, and the figures that sum them up."""

import csv
import io
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from statistics import fmean

from lightning_sketch.experiments.evaluation.reference import Reference, references
from lightning_sketch.experiments.evaluation.workers import Outcome
from lightning_sketch.pddl.plans import format_plan
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.writing import unused_folder, writable_folder, write_atomically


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
    """Means are over the solved problems, and plan quality over those with a reference too."""

    solved: int
    problems: int
    subgoals: float | None
    length: float | None
    quality: float | None  # total length over the reference's
    compared: int
    cost_quality: float | None  # total cost over the reference's
    backtracked: int  # of the solved

    @classmethod
    def of(cls, rows: Sequence[Row], eliminated: bool = True) -> "Summary":
        solved = [row for row in rows if row.solved]
        lengths = [(row.length if eliminated else row.full_length) or 0 for row in solved]
        both = [
            (n, row.reference_length)
            for n, row in zip(lengths, solved, strict=True)
            if row.reference_length
        ]
        costs = [(row.cost or 0, row.reference_cost) for row in solved if row.reference_cost]
        return cls(
            solved=len(solved),
            problems=len(rows),
            subgoals=fmean(row.subgoals or 0 for row in solved) if solved else None,
            length=fmean(lengths) if solved else None,
            quality=_ratio(both),
            compared=len(both),
            cost_quality=_ratio(costs),
            backtracked=sum(row.backtracked or 0 for row in solved),
        )


def _ratio(pairs: Sequence[tuple[float, float]]) -> float | None:
    return sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs) if pairs else None


def write_results(
    outcomes: Iterable[Outcome],
    files: Sequence[Path],
    folder: Path,
    reference: Path | None = None,
    plans: bool = True,
) -> list[Row]:
    """Write each outcome as it comes, so that an interrupted test keeps what it has."""
    known = references(files, reference)
    names, plan_files = _names(files), _plan_files(files)
    _set_aside_earlier(writable_folder(folder))
    rows: dict[Path, Row] = {}
    for outcome in outcomes:
        file, result = outcome.file, outcome.result
        plan, theirs = result.plan, known.get(file, Reference())
        ended = outcome.status in ("solved", "no plan")
        if plan is not None and plans:
            write_atomically(folder / plan_files[file], format_plan(plan))
        rows[file] = Row(
            problem=names[file],
            solved=int(result.solved),
            subgoals=None if plan is None else len(result.subgoals),
            length=None if plan is None else len(plan),
            seconds=round(outcome.seconds, 3),
            full_length=None if plan is None else len(result.kept or plan),
            cost=result.cost,
            reference_length=theirs.length,
            status=outcome.status,
            reason=result.reason,
            plan=plan_files[file] if plan is not None and plans else "",
            backtracked=int(result.backtracked) if ended else None,
            reference_cost=theirs.cost,
            found_by=result.found_by,
            first_cost=result.history[0][1] if result.history else None,
            first_seconds=round(result.history[0][0], 3) if result.history else None,
            optimal=int(result.optimal) if result.history else None,
        )
        text, done = io.StringIO(), (astuple(rows[file]) for file in files if file in rows)
        csv.writer(text, lineterminator="\n").writerows([[x.name for x in fields(Row)], *done])
        write_atomically(folder / "results.csv", text.getvalue())
    return [rows[file] for file in files]


def read_csv(path: Path) -> "csv.DictReader[str]":
    return csv.DictReader(io.StringIO(read_text(path)), restval="")


def read_results(path: Path) -> list[Row]:
    def parse(name: str, text: str) -> object:
        if name in ("problem", "status", "reason", "plan", "found_by"):
            return text
        number = float if name.endswith(("seconds", "cost")) else int
        return number(text) if text else None

    lines = read_csv(path)
    return [Row(**{key: parse(key, text) for key, text in line.items()}) for line in lines]  # type: ignore[arg-type]


def _relative(files: Sequence[Path]) -> list[Path]:
    paths = [Path(os.path.normpath(file.absolute())) for file in files]
    base = os.path.commonpath([path.parent for path in paths])
    return [path.relative_to(base) for path in paths]


def _names(files: Sequence[Path]) -> dict[Path, str]:
    """Paths from the common folder. `./` keeps a spreadsheet from seeing a formula or number."""
    names = {}
    for file, path in zip(files, _relative(files), strict=True):
        plain = path.suffix[1:].isalpha() and str(path)[0].isalnum()
        names[file] = path.as_posix() if plain else f"./{path}"
    return names


def _plan_files(files: Sequence[Path]) -> dict[Path, str]:
    """plans/<stem>.plan, inside the problem's own folders where several share a stem."""
    stems = Counter(file.stem.casefold() for file in files)
    used: Counter[str] = Counter()
    chosen = {}
    for file, path in zip(files, _relative(files), strict=True):
        name = file.stem if stems[file.stem.casefold()] == 1 else path.with_suffix("").as_posix()
        used[name.casefold()] += 1
        folder = f"copy-{used[name.casefold()]}/" if used[name.casefold()] > 1 else ""
        chosen[file] = f"plans/{folder}{name}.plan"
    return chosen


def _set_aside_earlier(folder: Path) -> None:
    if (folder / "results.csv").exists():
        earlier = writable_folder(unused_folder(folder / "earlier"))
        for name in "results.csv", "plans":
            if (folder / name).exists():
                (folder / name).rename(earlier / name)
