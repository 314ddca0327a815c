"""The bundled policies on public problems of the paper's domains: coverage_public.py FOLDER

Each problem has 120 s, one core and 8 GB.
"""

import sys
import tempfile
from pathlib import Path

from records import Records
from timing import PROGRAM, run_process

from lightning_sketch.evaluation.results import Summary, read_results
from lightning_sketch.study.paper import ROWS
from lightning_sketch.study.tables import table


def measure(name: str, folder: Path) -> list[object]:
    with tempfile.TemporaryDirectory() as out:
        options = ["--domain", folder / "domain.pddl", "--problems", folder / "problems"]
        run_process(
            [*PROGRAM, "test", "--ckpt", name, "--time-limit", "120", "--out", out, *options]
        )
        total = Summary.of(read_results(Path(out, "results.csv")))
    quality = "–" if total.quality is None else f"{total.quality:.2f}"
    return [f"{total.solved} of {total.problems}", total.solved - total.backtracked, quality]


if __name__ == "__main__":
    records = Records("public", ["policy"], ["solved", "greedy", "length"])
    for name in sorted(ROWS):
        if (folder := Path(sys.argv[1], name.rpartition("_k")[0])).is_dir():
            records.measure([name], measure, name, folder)
    header = ["Policy", "Solved", "Without backtracking", "Length over LAMA-first's"]
    print(table(header, [list(row.values()) for row in records.select()]))
