"""The suites are sets of domains, each with its test problems. A new one is a line of `SUITES`."""

import re
from dataclasses import dataclass
from pathlib import Path

from lightning_sketch import DATA
from lightning_sketch.experiments.study.paper import ROWS

DEVELOPMENT_TASKS = (3, 8, 13, 18, 23, 28)  # the tasks of Autoscale that chose the defaults
NUMERIC_DEVELOPMENT_TASKS = (3, 8, 13, 18)
NUMERIC_TRAINING_TASKS = (1, 2, 4, 5, 6)
NUMERIC_TRAINING_FILES = f"tasks/p0[{''.join(map(str, NUMERIC_TRAINING_TASKS))}].pddl"


@dataclass(frozen=True)
class Suite:
    """A suite says where things are in the folder of each of its domains."""

    test: str = "test"
    train: str = "train"  # a folder, or a pattern of files
    reference: str = "lama-first.csv"  # the plan lengths to compare with
    bundled: str = "{domain}"  # the name of a domain's bundled policy
    by_configuration: bool = False  # its domains are the paper's rows, as blocks_k1 and blocks_k2
    data: Path | None = None  # the folder of its domains, if the project has them


SUITES = {
    "paper": Suite(by_configuration=True, data=DATA),
    "public": Suite(test="problems", by_configuration=True),
    "autoscale": Suite(),
    "strips": Suite(),
    "adl": Suite(),
    "numeric": Suite(test="tasks", train=NUMERIC_TRAINING_FILES),
    "numeric-learning": Suite(),
    "durative": Suite(test="tasks"),
    "track": Suite(
        test="testing", train="training", reference="reference.csv", bundled="ipc23_{domain}_k1"
    ),
}


@dataclass(frozen=True)
class Domain:
    """A domain is one folder of a suite."""

    suite: Suite
    name: str
    folder: Path

    def problems(self) -> dict[str, Path]:
        """The test problems are named by their paths in the test folder, such as `easy/p01`."""
        test = self.folder / self.suite.test
        return {
            file.relative_to(test).with_suffix("").as_posix(): file
            for file in sorted(test.rglob("*.pddl"))
            if not file.name.startswith("domain")
        }

    def training_problems(self) -> list[Path]:
        """These are files, or folders that are not empty."""
        paths = sorted(self.folder.glob(self.suite.train))
        return [path for path in paths if path.is_file() or any(path.rglob("*.pddl"))]

    def domain_option(self) -> list[str]:
        """No option names the domain file where each problem has its own."""
        file = self.folder / "domain.pddl"
        return ["--domain", str(file)] if file.exists() else []


def domains_of(suite: Suite, data: Path) -> dict[str, Domain]:
    if suite.by_configuration:
        folders = {name: data / name.rpartition("_k")[0] for name in ROWS}
    else:
        folders = {folder.name: folder for folder in sorted(data.glob("*"))}
    return {
        name: Domain(suite, name, folder)
        for name, folder in folders.items()
        if (folder / suite.test).is_dir()
    }


def task_number(problem: str) -> int:
    """A task's number is the last one in its name, so that of `hard/p08` is 8."""
    return int(re.findall(r"\d+", problem)[-1])
