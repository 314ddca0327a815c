"""`solve` on a small problem against `import torch`, as whole processes, turn about."""

import sys
from statistics import median

from timing import PROGRAM, run_process

from lightning_sketch import DATA

FILES = [DATA / "gripper" / "domain.pddl", DATA / "gripper" / "train" / "train-04.pddl"]
COMMANDS = {
    "import torch": [sys.executable, "-c", "import torch"],
    "solve --ckpt gripper_k1": [*PROGRAM, "solve", *FILES, "--ckpt", "gripper_k1"],
    "solve --search bfs": [*PROGRAM, "solve", *FILES, "--search", "bfs"],
    "--help": [*PROGRAM, "--help"],
}

if __name__ == "__main__":
    rounds = [[run_process(command)[0] for command in COMMANDS.values()] for _ in range(7)]
    seconds = [median(times) for times in zip(*rounds, strict=True)]
    for name, time in zip(COMMANDS, seconds, strict=True):
        print(f"{name}: {time:.2f} s, {time / seconds[0]:.2f} of import torch")
