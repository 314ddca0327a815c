"""Measurements that are kept, a line each, so that a long benchmark can stop and go on.

Delete a file in results/, or some of its lines, to measure again. A line ends with the commit
that was measured, so commit a change before you measure it.
"""

import csv
import subprocess
from collections.abc import Callable
from pathlib import Path

_DESCRIBE = ["git", "describe", "--always", "--abbrev=7", "--exclude=*"]
COMMIT = subprocess.check_output(_DESCRIBE, cwd=Path(__file__).parent, text=True).strip()


class Records:
    def __init__(self, name: str, keys: list[str], figures: list[str]) -> None:
        self.path = Path(__file__).with_name("results") / f"{name}.csv"
        self.keys, self.header = keys, [*keys, *figures, "commit"]
        if not self.path.exists():
            self.path.parent.mkdir(exist_ok=True)
            self._append(self.header)

    def select(self, **values: object) -> list[dict[str, str]]:
        rows = csv.DictReader(self.path.read_text().splitlines())
        return [row for row in rows if all(row[key] == str(x) for key, x in values.items())]

    def measure(self, key: list[object], run: Callable[..., list[object]], *arguments) -> None:
        """Record `run(*arguments)` under the key, unless that has been done."""
        if not self.select(**dict(zip(self.keys, key, strict=True))):
            self._append([*key, *run(*arguments), COMMIT])

    def _append(self, row: list) -> None:
        with self.path.open("a", newline="") as file:
            cells = (round(x, 3) if isinstance(x, float) else x for x in row)
            csv.writer(file, lineterminator="\n").writerow(cells)
