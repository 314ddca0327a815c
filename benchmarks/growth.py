"""Time and peak memory of `solve` at 1, 3 and 10 times the paper's largest test size."""

import re
import tempfile
from pathlib import Path

from timing import PROGRAM, run_process

from lightning_sketch.experiments.study.tables import table

SIZES = {
    "gripper": ["balls=61", "balls=183", "balls=610"],
    "delivery": [
        f"width={side} height={side} packages={packages} agents=1"
        for side, packages in ((10, 10), (17, 30), (32, 100))
    ],
    "blocks": ["blocks=26", "blocks=78", "blocks=260"],
}


def measure(domain: str, sizes: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        run_process([*PROGRAM, "generate", domain, "--out", folder, *sizes.split()])
        files = Path(folder, "domain.pddl"), Path(folder, "problems", "problems-01.pddl")
        seconds, peak, said = run_process([*PROGRAM, "solve", *files, "--ckpt", f"{domain}_k1"])
    actions, subgoals, solving = re.findall(r"(\d+) actions, (\d+) subgoals, (\S+) s", said)[0]
    return [domain, f"`{sizes}`", subgoals, actions, solving, f"{seconds:.1f}", f"{peak:.0f}"]


if __name__ == "__main__":
    header = ["Domain", "Size", "Subgoals", "Actions", "Solving (s)", "Process (s)", "Peak (MB)"]
    print(table(header, [measure(domain, size) for domain in SIZES for size in SIZES[domain]]))
