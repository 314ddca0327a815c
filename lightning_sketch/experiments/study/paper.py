"""The paper's rows and figures, as data/paper.yaml has them."""

from typing import Any, NamedTuple

from lightning_sketch.config.yaml_files import read_yaml
from lightning_sketch.runtime.files import DATA


class Cell(NamedTuple):
    solved: int
    subgoals: int
    length: int
    quality: float

    def __str__(self) -> str:
        return f"{self.solved} / {self.subgoals} / {self.length} / {self.quality:.2f}"


class PaperRow(NamedTuple):
    ratio: float  # L_V/L_V*
    cells: dict[str, Cell]  # by the study's modes, such as "greedy" and "sample-cycles"


def _row(values: dict[str, Any]) -> PaperRow:
    cells = {
        select + suffix: Cell(*cell)
        for select in ("greedy", "sample")
        for suffix, cell in zip(("-cycles", ""), values[select], strict=True)
    }
    return PaperRow(values["ratio"], cells)


_PAPER = read_yaml(DATA / "paper.yaml")
ROWS = {name: _row(values) for name, values in _PAPER["rows"].items()}
DOMAINS: dict[str, Any] = _PAPER["domains"]


def rows_of(domain: str) -> list[str]:
    return [row for row in ROWS if row.rpartition("_k")[0] == domain]
