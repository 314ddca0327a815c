"""What the environment says of this process: its rank, and its SLURM job."""

import os
import subprocess
from contextlib import suppress

from lightning_sketch.config.settings import Config

_ONE_PROCESS = {"devices": 1, "num_nodes": 1, "accelerator": "cpu", "strategy": "auto"}
_RANKS = "RANK", "LOCAL_RANK", "NODE_RANK", "SLURM_PROCID"


def is_distributed(config: Config) -> bool:
    """Whether the settings allow several processes. If not, a launcher's ranks mean nothing."""
    return any(config.trainer.get(key, value) != value for key, value in _ONE_PROCESS.items())


def is_first_process(config: Config) -> bool:
    """Whether this is rank 0, as far as the launchers say before there is a Trainer."""
    return not is_distributed(config) or all(os.environ.get(name, "0") == "0" for name in _RANKS)


def in_slurm_job() -> bool:
    return bool(os.environ.get("SLURM_JOB_ID"))


def slurm_task() -> str:
    """Name the job and this task in it. The name stays the same when the job is requeued."""
    return f"{os.environ.get('SLURM_JOB_ID')}.{os.environ.get('SLURM_PROCID', '0')}"


def is_requeued() -> bool:
    return os.environ.get("SLURM_RESTART_COUNT", "0") != "0"


def requeue() -> None:
    """Ask SLURM to run this job again, by the name that Lightning would give.

    Lightning does this only inside its signal handler, which saves in the middle of a step, so that
    a resumed run would differ from an unbroken one.
    """
    job = os.environ["SLURM_JOB_ID"]
    if "SLURM_ARRAY_JOB_ID" in os.environ:  # an array's own number would requeue all its jobs
        job = f"{os.environ['SLURM_ARRAY_JOB_ID']}_{os.environ['SLURM_ARRAY_TASK_ID']}"
    with suppress(OSError):  # the run is saved, and its last words say how to resume it
        subprocess.run(["scontrol", "requeue", job], check=False)
