"""Autoscale, on one core with 8 GB: autoscale.py AUTOSCALE [RUN [DOMAIN ...]]

`fit` trains a policy for each domain, with no config, into runs/autoscale. The rest are below.
Without RUN it prints the tables, and draws docs/figures/autoscale.png.
"""

import shutil
import sys
from pathlib import Path

from autoscale_report import report
from autoscale_tasks import DEVELOPMENT, RUNS, Task, tasks
from policy_runs import outcome_of
from records import Records
from timing import PROGRAM, run_process

from lightning_sketch.policy.checkpoint import read_checkpoint

EVERY = *DEVELOPMENT, *(n for n in range(1, 31) if n not in DEVELOPMENT)
# The numbers of the tasks, the seconds for each, and the options
KINDS = {
    "lama": (DEVELOPMENT, 30, lambda task: ["--search", "lama"]),
    "best-first": (DEVELOPMENT, 30, lambda task: []),
    "policy": (EVERY, 30, lambda task: task.policy),
    "learn": ((8, 23), 300, lambda task: ["--learn"]),
    "no-learn": ((8, 23), 300, lambda task: []),
}
FIGURES = ["status", "seconds", "length", "cost", "found_by"]


def measure(task: Task, *options: object) -> list[object]:
    result = (outcome := outcome_of(*task.files, *options)).result
    return [
        outcome.status,
        outcome.seconds,
        result.plan and len(result.plan),
        result.cost,
        result.found_by,
    ]


def train(task: Task) -> list[object]:
    shutil.rmtree(out := RUNS / task.name, ignore_errors=True)
    seconds, peak, _ = run_process(
        [*PROGRAM, "fit", "--train", task.problem.parents[1] / "train", "--out", out]
    )
    last, best = (read_checkpoint(out / f"{name}.ckpt") for name in ("last", "best"))
    figures = [best["validation"][name] for name in ("ratio", "rollout_coverage")]
    return [seconds, peak, last["global_step"], len(last["problems"]["plans"]), *figures]


if __name__ == "__main__":
    root, run, names = Path(sys.argv[1]), "".join(sys.argv[2:3]), sys.argv[3:]
    records = Records("autoscale", ["run", "domain", "problem"], FIGURES)
    fits = Records(
        "autoscale_fits",
        ["domain"],
        ["seconds", "megabytes", "steps", "plans", "ratio", "rollouts"],
    )
    if run == "fit":
        for task in filter(lambda task: task.policy, tasks(root, names, (1,))):
            fits.measure([task.name], train, task)
    elif not run:
        report(root, records, fits)
    else:
        numbers, seconds, options = KINDS[run]
        for task in tasks(root, names, numbers):
            key = [run, task.name, task.problem.stem]
            records.measure(key, measure, task, "--time-limit", seconds, *options(task))
