"""Whole `fit` runs with their tests: fit_seeds.py CONFIG SEEDS [PUBLIC_DOMAIN_FOLDER]"""

import re
import sys
import tempfile
from pathlib import Path

from timing import PROGRAM, run_process

from lightning_sketch.experiments.evaluation.results import Summary, read_results
from lightning_sketch.experiments.study.tables import table


def measure(config: str, seed: int, public: list[Path]) -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        command = [*PROGRAM, "fit", "--config", config, "--out", out, f"seed={seed}"]
        seconds, peak, said = run_process(command)
        steps, ratio = re.findall(r"after (\d+) steps.*\nBest: \S+ (\S+),", said)[0]
        row = [str(seed), steps, ratio, f"{seconds:.0f}", f"{peak:.0f}"]
        others = [["--domain", f / "domain.pddl", "--problems", f / "problems"] for f in public]
        for problems in [[], *others]:
            run_process(
                [*PROGRAM, "test", "--ckpt", Path(out, "best.ckpt"), "--out", out, *problems]
            )
            summary = Summary.of(read_results(Path(out, "results.csv")))
            row.append(f"{summary.solved} of {summary.problems}")
    return row


if __name__ == "__main__":
    config, seeds, *folders = sys.argv[1:]
    header = ["Seed", "Steps", "L_V/L_V*", "Process (s)", "Peak (MB)", "Test"]
    rows = [measure(config, seed, list(map(Path, folders))) for seed in range(int(seeds))]
    print(table(header + ["Public"] * len(folders), rows))
