"""The bundled policies on public problems of the paper's domains: coverage_public.py FOLDER

Each problem has 120 s, one core and 8 GB.
"""

import sys
import tempfile
from pathlib import Path

from policy_runs import with_and_without_backtracking
from records import Records

from lightning_sketch import load_policy
from lightning_sketch.experiments.evaluation.results import Summary, write_results
from lightning_sketch.experiments.study.paper import ROWS
from lightning_sketch.experiments.study.tables import table
from lightning_sketch.pddl.reader import read_domain
from lightning_sketch.runtime.folders import problem_files


def measure(name: str, folder: Path) -> list[object]:
    domain, files = read_domain(folder / "domain.pddl"), problem_files([folder / "problems"])
    outcomes, plain = with_and_without_backtracking(load_policy(name), domain, files, 120)
    with tempfile.TemporaryDirectory() as out:
        total = Summary.of(write_results(outcomes, files, Path(out), plans=False))
    greedy = sum(outcome.result.solved for outcome in plain)
    quality = "–" if total.quality is None else f"{total.quality:.2f}"
    return [f"{total.solved} of {total.problems}", greedy, quality]


if __name__ == "__main__":
    records = Records("public", ["policy"], ["solved", "greedy", "length"])
    for name in sorted(ROWS):
        if (folder := Path(sys.argv[1], name.rpartition("_k")[0])).is_dir():
            records.measure([name], measure, name, folder)
    header = ["Policy", "Solved", "Without backtracking", "Length over LAMA-first's"]
    print(table(header, sorted(list(row.values())[:-1] for row in records.select())))
