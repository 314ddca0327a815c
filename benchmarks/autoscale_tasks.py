"""Autoscale's tasks, its published figures, and the policies that are trained for it."""

import csv
from pathlib import Path
from typing import NamedTuple

DEVELOPMENT = 3, 8, 13, 18, 23, 28
RUNS = Path("runs/autoscale")


class Task(NamedTuple):
    name: str  # of the domain
    problem: Path

    @property
    def files(self) -> tuple[Path, Path]:
        own = self.problem.with_name(f"domain-{self.problem.name}")
        return own if own.exists() else self.problem.parents[1] / "domain.pddl", self.problem

    @property
    def policy(self) -> list[object]:
        """The options that choose it. A domain without training tasks has none."""
        trains = any(self.problem.parents[1].glob("train/*.pddl"))
        return ["--ckpt", RUNS / self.name / "best.ckpt"] if trains else []


def domains(root: Path) -> list[str]:
    return sorted(path.parent.name for path in root.glob("*/test"))


def tasks(root: Path, names: list[str], numbers: tuple[int, ...]) -> list[Task]:
    return [
        Task(x, root / x / "test" / f"p{n:02}.pddl")
        for x in names or domains(root)
        for n in numbers
    ]


def published(root: Path) -> dict[tuple[str, str], dict[str, str]]:
    return {
        (name, Path(row["problem"]).stem): row
        for name in domains(root)
        for row in csv.DictReader((root / name / "published.csv").read_text().splitlines())
    }
