"""The paper's rows and figures, as data/paper.yaml has them."""

from typing import Any

from lightning_sketch.files import DATA
from lightning_sketch.yaml_files import read_yaml

_PAPER = read_yaml(DATA / "paper.yaml")
ROWS: dict[str, Any] = _PAPER["rows"]
DOMAINS: dict[str, Any] = _PAPER["domains"]


def rows_of(domain: str) -> list[str]:
    return [row for row in ROWS if row.rpartition("_k")[0] == domain]
