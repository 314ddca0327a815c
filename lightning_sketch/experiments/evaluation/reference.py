"""Reference plans' lengths and costs, from a CSV file as people and spreadsheets write them."""

import csv
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import read_text
from lightning_sketch.runtime.progress import say

DEFAULT = "lama-first.csv"
NO_PLAN = {"", "-", "–", "na", "n/a", "nan", "none", "null", "inf", "unsolved"}


class Reference(NamedTuple):
    length: int | None = None
    cost: float | None = None


Table = dict[tuple[str, ...], Reference]  # by the parts of the problem's path


def references(files: Sequence[Path], given: Path | None = None) -> dict[Path, Reference]:
    """From the columns `problem`, `length` and, if it is there, `cost`.

    A `problem` is the end of a path. Unless a file is `given`, it is lama-first.csv in the folder
    above the problem's.
    """
    tables: dict[Path, Table] = {}
    found, used = {}, set()
    for file in files:
        path = given or file.resolve().parent.parent / DEFAULT
        if path not in tables:
            tables[path] = _read(path) if given or path.is_file() else {}
        forms = file.absolute(), file.resolve()
        paths = [whole.parts for x in forms for whole in (x, x.with_suffix(""))]
        endings = (parts[i:] for parts in paths for i in range(len(parts)))
        if key := next((ending for ending in endings if ending in tables[path]), None):
            found[file] = tables[path][key]
            used.add(key)
    if given and (unused := [key for key in tables[given] if key not in used]):
        total = len(tables[given])
        say(
            f"warning: {given}: {len(unused)} of its {total} rows match no problem here,"
            f" such as {Path(*unused[0])}"
        )
    return found


def _read(path: Path) -> Table:
    lines = read_text(path).split("\n")
    for first, line in enumerate(lines):  # a title may stand above the header
        for delimiter in ",;\t|":
            header = [name.lower() for name in _cells(line, delimiter, path)]
            if {"problem", "length"} <= set(header):
                return _table(path, header, lines, first + 1, delimiter)
    raise InputError(f"{path}: needs a header with the columns problem and length")


def _cells(line: str, delimiter: str, path: Path) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        return [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file: {error}") from None


def _table(path: Path, header: list[str], lines: list[str], first: int, delimiter: str) -> Table:
    table: Table = {}
    for number, line in enumerate(lines[first:], first + 1):
        where, cells = f"{path}:{number}", _cells(line, delimiter, path)
        row = dict(zip(header, cells, strict=False))
        if not row.get("problem") or line.startswith("#"):
            continue
        if any(cells[len(header) :]):
            raise InputError(f"{where}: has more columns than the header")
        length, cost = (
            _number(row.get(name, ""), f"{where}: {name}", delimiter) for name in ("length", "cost")
        )
        if length is not None and not length.is_integer():
            raise InputError(f"{where}: length: '{row['length']}' is not a whole number")
        key = Path(row["problem"].replace("\\", "/")).parts
        reference = Reference(None if length is None else int(length), cost)
        if table.setdefault(key, reference) != reference:
            raise InputError(f"{where}: {row['problem']} has other figures in an earlier row")
    return table


def _number(text: str, where: str, delimiter: str) -> float | None:
    if text.lower() in NO_PLAN:
        return None
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3}|\.\d{3})", text)
    if grouped and ("," in text or delimiter == ";"):
        raise InputError(f"{where}: '{text}' is ambiguous; write it without a thousands separator")
    try:
        if 0 <= (value := float(text.replace(",", "."))) < math.inf:
            return value
    except ValueError:
        pass
    raise InputError(f"{where}: '{text}' is not a number of at least 0; leave it empty for no plan")
