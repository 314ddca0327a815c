"""The paper's own network against another version of it: paper_speed.py CHECKOUT

CHECKOUT holds the other version, as from `git worktree add CHECKOUT 4baeaaa`. The two take turns.
Training is `paper`, on Logistics at k = 2, with the same states in both. Solving is Gripper with 61
balls, with the weights of `paper_gripper_k1` in both.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import torch

from lightning_sketch import DATA, load_config, load_task
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule

HOME, STEPS = Path(__file__).resolve().parent.parent, 24


def training(*settings: str) -> float:
    """Seconds a state. A step is timed whole: sampling, IW(2), encoding, both passes and Adam."""
    config = load_config("paper", ["data.seconds=0", *settings])
    module = SketchModule(config, data := SketchData(config))
    optimizer, times = module.configure_optimizers(), []
    for step in range(1 + STEPS):
        optimizer.zero_grad()
        module.loss(data.batch(data.draw(step)), step)[0].backward()
        optimizer.step()
        times.append(time.perf_counter())
    return (times[-1] - times[0]) / STEPS


def solving() -> float:
    row = "data.root=data/gripper", "data.max_states=2000", "width=1", "solver.select=greedy"
    config = load_config("paper", row)
    module = SketchModule(config, SketchData(config))
    module.load_state_dict(
        torch.load(HOME / "lightning_sketch/policies/paper_gripper_k1.ckpt")["state_dict"]
    )
    for name in "train/train-03", "test/test-40":  # the first loads the kernels
        task = load_task(DATA / "gripper/domain.pddl", DATA / f"gripper/{name}.pddl")
        started = time.perf_counter()
        assert module.policy().solve(task).solved
    assert len(task.goals) == 61
    return time.perf_counter() - started


def seconds(checkout: str | Path, *job: str) -> float:
    environment = os.environ | {"PYTHONPATH": str(Path(checkout).resolve())}
    return float(subprocess.check_output([sys.executable, __file__, *job], env=environment))


if __name__ == "__main__":
    torch.set_num_threads(1)
    if job := {"training": training, "solving": solving}.get(sys.argv[1]):
        print(job(*sys.argv[2:]))
    else:
        for name, variants in {"training": [[], ["learning.draws=4"]], "solving": [[]]}.items():
            theirs = seconds(sys.argv[1], name)
            for settings in variants:
                ours = seconds(HOME, name, *settings)
                print(
                    name, *settings, f"{ours:.2f} s against {theirs:.2f}: {theirs / ours:.1f} times"
                )
