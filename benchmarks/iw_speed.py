"""A complete IW(k) search against pymimir's grounded IW: iw_speed.py BENCHMARKS PEER_PYTHON

PEER_PYTHON is an interpreter that has pymimir 0.13, which is GPL and so runs apart.
"""

import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from timing import best_of

from lightning_sketch import IW, load_task
from lightning_sketch.experiments.study.tables import table

PROBLEMS = {
    "blocks": "probBLOCKS-17-0",
    "delivery": "instance_9_3_0",
    "grid": "prob03",
    "gripper": "prob20",
    "miconic": "s30-0",
    "reward": "instance_15x15_0",
    "visitall": "problem11-full",
}


def main(benchmarks: Path, python: str) -> None:
    rows, ratios = [], {1: [], 2: []}
    for domain, problem in PROBLEMS.items():
        files = (
            benchmarks / domain / "domain.pddl",
            benchmarks / domain / f"problems/{problem}.pddl",
        )
        task = load_task(*files)
        for width in 1, 2:
            iw = IW(task, width)
            ours = best_of(20, lambda iw=iw: iw(iw.task.init))
            command = [python, Path(__file__).with_name("mimir_peer.py"), *files, str(width)]
            output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            theirs, nodes = json.loads(output.splitlines()[-1])
            ratios[width].append(theirs / ours)
            rows.append(
                [f"{domain} `{problem}`", width, len(iw(task.init)) + 1, nodes]
                + [f"{1000 * ours:.3f}", f"{1000 * theirs:.2f}", f"{theirs / ours:.0f}"]
            )
    print(table(["Problem", "k", "Nodes", "pymimir's", "ms", "pymimir's", "Ratio"], rows))
    for width, values in ratios.items():
        print(f"IW({width}): {geometric_mean(values):.0f} times as fast on the geometric mean")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
