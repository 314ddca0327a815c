"""The lengths and costs of reference plans come from a CSV file, as people write one."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.progress import say

DEFAULT = "lama-first.csv"
NO_PLAN = {"", "-", "–", "na", "n/a", "nan", "none", "null", "inf", "unsolved"}
_DELIMITERS = ",;\t|"
_REQUIRED = {"problem", "length"}


class Reference(NamedTuple):
    length: int | None = None
    cost: float | None = None


PathEnding = tuple[str, ...]  # the last parts of a path
Table = dict[PathEnding, Reference]


def references(files: Sequence[Path], given: Path | None = None) -> dict[Path, Reference]:
    """Return the reference of each problem file that has one.

    They come from the `given` file, or else from lama-first.csv in the folder above a problem's.
    Its columns are `problem`, which is the end of a path, `length` and perhaps `cost`.
    """
    tables: dict[Path, Table] = {given: _read_table(given)} if given else {}
    found: dict[Path, Reference] = {}
    used: set[PathEnding] = set()
    for file in files:
        path = given or file.resolve().parent.parent / DEFAULT
        if path not in tables:
            tables[path] = _read_table(path) if path.is_file() else {}
        for ending in _endings(file):
            if ending in tables[path]:
                found[file] = tables[path][ending]
                used.add(ending)
                break
    if given:
        _warn_of_unused_rows(given, tables[given], used)
    return found


def _endings(file: Path) -> Iterator[PathEnding]:
    """Yield the ways in which a row may name a file, with or without its suffix, longest first."""
    for path in file.absolute(), file.resolve():
        for parts in path.parts, path.with_suffix("").parts:
            for first in range(len(parts)):
                yield parts[first:]


def _warn_of_unused_rows(path: Path, table: Table, used: set[PathEnding]) -> None:
    unused = [ending for ending in table if ending not in used]
    if unused:
        say(
            f"warning: {path}: {len(unused)} of its {len(table)} rows match no problem here,"
            f" such as {Path(*unused[0])}"
        )


def _read_table(path: Path) -> Table:
    lines = read_text(path).splitlines(keepends=True)
    title_lines = _header_position(lines, path)
    table: Table = {}
    try:
        delimiter = csv.Sniffer().sniff(lines[title_lines], _DELIMITERS).delimiter
        reader = csv.reader(lines[title_lines:], delimiter=delimiter, skipinitialspace=True)
        header = [name.strip().lower() for name in next(reader)]
        if not _REQUIRED.issubset(header):
            raise InputError(f"{path}:{title_lines + 1}: the header mixes several delimiters")
        for cells in reader:
            where = f"{path}:{title_lines + reader.line_num}"
            _add_row(table, header, [cell.strip() for cell in cells], delimiter, where)
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file: {error}") from None
    return table


def _header_position(lines: list[str], path: Path) -> int:
    """Count the lines above the header, such as a title."""
    for position, line in enumerate(lines):
        names = {name.strip(' "\n') for name in re.split(f"[{_DELIMITERS}]", line.lower())}
        if _REQUIRED.issubset(names):
            return position
    raise InputError(f"{path}: needs a header with the columns problem and length")


def _add_row(table: Table, header: list[str], cells: list[str], delimiter: str, where: str) -> None:
    row = dict(zip(header, cells, strict=False))
    if not row.get("problem") or cells[0].startswith("#"):
        return
    if any(cells[len(header) :]):
        raise InputError(f"{where}: has more columns than the header")
    length = _number(row.get("length", ""), delimiter, f"{where}: length")
    cost = _number(row.get("cost", ""), delimiter, f"{where}: cost")
    if length is not None and not length.is_integer():
        raise InputError(f"{where}: length: '{row['length']}' is not a whole number")

    ending = Path(row["problem"].replace("\\", "/")).parts
    reference = Reference(None if length is None else int(length), cost)
    if table.setdefault(ending, reference) != reference:
        raise InputError(f"{where}: {row['problem']} has other figures in an earlier row")


def _number(text: str, delimiter: str, where: str) -> float | None:
    """Read a number with a decimal point or comma. None stands for no plan."""
    if text.lower() in NO_PLAN:
        return None
    # Where semicolons part the cells, a point may well separate thousands.
    may_be_grouped = "," in text or delimiter == ";"
    if may_be_grouped and re.fullmatch(r"[1-9]\d{0,2}[,.]\d{3}", text):
        raise InputError(f"{where}: '{text}' is ambiguous; write it without a thousands separator")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        cause = f"'{text}' is not a number of at least 0; leave it empty for no plan"
        raise InputError(f"{where}: {cause}")
    return value
