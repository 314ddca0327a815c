"""The paper's figures are read from data/paper.yaml. A row is a domain at one width."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lightning_sketch.config.yaml_files import read_yaml
from lightning_sketch.runtime.files import DATA

# The paper's policies for these rows fail, and wander for hundreds of steps. A mean of plan lengths
# over the paper's leaves them out.
FAILED_ROWS = ("grid_k1", "logistics_k1")


class Cell(NamedTuple):
    """A cell is the result on 40 problems. Its means are over those that were solved."""

    solved: int
    subgoals: int
    length: int
    quality: float  # the total length over LAMA's

    def __str__(self) -> str:
        return f"{self.solved} / {self.subgoals} / {self.length} / {self.quality:.2f}"


class PaperRow(NamedTuple):
    ratio: float  # L_V/L_V*
    cells: dict[str, Cell]  # by selection, with "-cycles" after it if cycle prevention is off


@dataclass(frozen=True)
class PaperDomain:
    """A domain has its baselines, and a measure of size that subgoals are plotted against."""

    lama: int  # the problems that LAMA solved
    width_0: list[Any]  # the numbers of a cell
    counts: str  # what the size counts, in words
    slopes: dict[int, int]  # the expected subgoals per unit of size, by width
    types: list[str] = field(default_factory=list)  # the size counts these objects, or else goals


def _row(values: dict[str, Any]) -> PaperRow:
    cells = {}
    for selection in "greedy", "sample":
        with_cycles, without_cycles = values[selection]
        cells[f"{selection}-cycles"] = Cell(*with_cycles)
        cells[selection] = Cell(*without_cycles)
    return PaperRow(values["ratio"], cells)


_PAPER = read_yaml(DATA / "paper.yaml")
ROWS = {name: _row(values) for name, values in _PAPER["rows"].items()}
DOMAINS = {name: PaperDomain(**values) for name, values in _PAPER["domains"].items()}


def rows_of(domain: str) -> dict[int, str]:
    """The names of a domain's rows are given by their widths."""
    names = {width: f"{domain}_k{width}" for width in (1, 2)}
    return {width: name for width, name in names.items() if name in ROWS}
