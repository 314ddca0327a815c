"""This times one complete IW(k) search from the initial state, beside pymimir's grounded one.

pymimir is GPL, and so runs apart. Neither side's reading or grounding is timed. The node counts
differ where the two order their actions differently.
"""

import json
import subprocess
import timeit
from argparse import ArgumentParser
from pathlib import Path
from statistics import geometric_mean

from lightning_sketch import IW, load_task
from lightning_sketch.experiments.study.tables import table

PEER = Path(__file__).with_name("mimir_peer.py")
REPEATS = 3  # each side gives its best of this many runs
PROBLEMS = {
    "blocks": "probBLOCKS-17-0",
    "delivery": "instance_9_3_0",
    "grid": "prob03",
    "gripper": "prob20",
    "miconic": "s30-0",
    "reward": "instance_15x15_0",
    "visitall": "problem11-full",
}


def ours(domain: Path, problem: Path, width: int) -> tuple[float, int]:
    """The result is the seconds of a search, and its nodes with the root."""
    task = load_task(domain, problem)
    search = IW(task, width)
    nodes = len(search(task.init)) + 1
    return min(timeit.repeat(lambda: search(task.init), number=1, repeat=REPEATS)), nodes


def theirs(python: str, domain: Path, problem: Path, width: int) -> tuple[float, int]:
    output = subprocess.check_output([python, PEER, domain, problem, str(width), str(REPEATS)])
    seconds, nodes = json.loads(output.splitlines()[-1])
    return seconds, nodes


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.iw_speed", description=__doc__)
    parser.add_argument("public", type=Path, help="the folder of the suite `public`")
    parser.add_argument("python", help="an interpreter that has pymimir 0.13")
    args = parser.parse_args()

    for width in 1, 2:
        lines = []
        speedups = []
        for name, problem in PROBLEMS.items():
            folder = args.public / name
            files = folder / "domain.pddl", folder / "problems" / f"{problem}.pddl"
            our_seconds, our_nodes = ours(*files, width)
            their_seconds, their_nodes = theirs(args.python, *files, width)
            speedups.append(their_seconds / our_seconds)
            milliseconds = f"{1000 * our_seconds:.3f}", f"{1000 * their_seconds:.3f}"
            lines.append([name, our_nodes, their_nodes, *milliseconds])
        print(table(["Domain", "Nodes", "pymimir's", "ms", "pymimir's"], lines))
        print(f"IW({width}) is {geometric_mean(speedups):.1f} times as fast, as a geometric mean.")


if __name__ == "__main__":
    main()
