"""A run's folder: what may be written there, and how an earlier run in it goes on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from lightning_sketch.config.loading import config_text, is_generated
from lightning_sketch.config.settings import Config, flatten
from lightning_sketch.policy.checkpoint import read_checkpoint, stored_config
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.folders import locked_folder
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import new_folder, numbered, write_atomically
from lightning_sketch.training import cluster
from lightning_sketch.training.validation import Report

BEST = "best.ckpt"
LAST = "last.ckpt"
CONFIG = "config.yaml"
JOB_FILE = "slurm-job.txt"

_OWN_CALLBACKS = {"SIWValidation", "StopNearOptimal", "BestCheckpoint", "TimeBudget"}

# What a resumed run may change: the rest decides what its weights and its best score mean.
ADJUSTABLE = (
    "learning.steps",
    "learning.minutes",
    "learning.rate",
    "learning.final_rate",
    "validation.every",
    "validation.patience",
    "trainer.",
    "limits.",
    "data.root",
)


@dataclass(frozen=True)
class Run:
    """A run has ended. `report` is the validation of `checkpoint`, its best one."""

    checkpoint: Path
    report: Report
    steps: int
    seconds: float
    seeds: tuple["Run", ...] = ()  # the run of each, if there were several


def default_folder(path: Path, config: Config, resume: bool) -> Path:
    """Choose among `path`, `path-2`, ...: that of a requeued job, the latest, or a new one."""
    folders = list(takewhile(Path.exists, numbered(path)))
    if cluster.is_requeued():
        for folder in reversed(folders):
            job_file = folder / JOB_FILE
            if job_file.is_file() and job_file.read_text().strip() == cluster.slurm_task():
                return folder
    if resume or not cluster.is_first_process(config):
        return folders[-1] if folders else path
    return new_folder(path)


@contextmanager
def occupied(folder: Path, config: Config) -> Iterator[None]:
    """Keep other runs out of the folder. The first rank holds it for all."""
    if cluster.is_first_process(config):
        with locked_folder(folder):
            yield
    else:
        yield


def seed_folder(out: Path, seed: int) -> Path:
    return out / f"seed-{seed}"


def seeds_in(out: Path) -> list[int]:
    names = (file.parent.name.removeprefix("seed-") for file in out.glob("seed-*/*.ckpt"))
    return sorted({int(name) for name in names if name.isdecimal()})


def has_checkpoint(folder: Path) -> bool:
    return any(folder.glob("*.ckpt"))


def holds_run(out: Path) -> bool:
    return has_checkpoint(out) or bool(seeds_in(out))


def seeds_to_run(out: Path, first: int, count: int) -> list[int]:
    """List the seeds that get a folder each, with all earlier ones; none for one run in `out`."""
    earlier = seeds_in(out)
    if earlier:
        if first not in earlier:
            raise InputError(f"{out}: was trained from seed={earlier[0]}, not {first}")
        return sorted({*earlier, *range(earlier[0], earlier[0] + count)})
    if count == 1:
        return []
    if holds_run(out):
        raise InputError(
            f"{out}: holds a run of one seed; leave out --seeds, or choose another --out"
        )
    return list(range(first, first + count))


def check_for_foreign_config(folder: Path, config: Config | None) -> None:
    """Refuse to replace a config.yaml that belongs to no run, unless it says just `config`."""
    file = folder / CONFIG
    if not file.exists() or has_checkpoint(folder):
        return
    if config is None or not file.is_file() or file.read_bytes() != config_text(config).encode():
        raise InputError(
            f"{file}: would be replaced by the run's own config; rename it, or choose another --out"
        )


def write_config(folder: Path, text: str) -> None:
    """Store a run's settings. If its user has edited the earlier file, that is kept beside it."""
    file = folder / CONFIG
    if file.is_file() and not is_generated(file.read_text("utf-8", errors="replace")):
        names = (name.with_suffix(".yaml") for name in numbered(folder / "config-edited"))
        kept = next(name for name in names if not name.exists())
        write_atomically(kept, file.read_bytes())
        say(f"{file}: was edited, so it is kept as {kept.name}")
    write_atomically(file, text)


def note_slurm_task(out: Path) -> None:
    """Mark the folder as this job's, for `default_folder` to find when the job is requeued."""
    if cluster.in_slurm_job():
        write_atomically(out / JOB_FILE, f"{cluster.slurm_task()}\n")


def adopt(out: Path, best_seed: Path) -> None:
    """Copy the files of the best seed to the folder of them all."""
    for name in BEST, LAST:
        write_atomically(out / name, (best_seed / name).read_bytes())
    write_config(out, config_text(stored_config(best_seed / LAST)))


def check_resumable(folder: Path, config: Config) -> None:
    """Refuse to resume where there is no training state, or with other settings than the run's."""
    last = folder / LAST
    if not last.is_file():
        raise InputError(f"{last}: no such file, so there is nothing to resume; leave out --resume")
    before = flatten(stored_config(last))
    for key, value in flatten(config).items():
        if before.get(key) != value and not key.startswith(ADJUSTABLE):
            raise InputError(
                f"{last}: was trained with {key}={before.get(key)}, not {value};"
                f" its own settings are in {folder / CONFIG}"
            )
    checkpoint = read_checkpoint(last)
    if "optimizer_states" not in checkpoint:
        raise InputError(f"{last}: holds weights only, so it cannot be resumed")
    if not _OWN_CALLBACKS.issubset(checkpoint["callbacks"]):
        raise InputError(f"{last}: was not written by fit; start from it by --init")


def check_same_module(folder: Path, checkpoint: dict[str, Any], name: str) -> None:
    """Refuse to go on with another class, as its loss may be another."""
    if checkpoint["module"] != name:
        raise InputError(
            f"{folder / LAST}: was trained by {checkpoint['module']}, not {name};"
            " resume it by fit(module=...), or start from it by --init"
        )


def ended_run(config: Config, folder: Path, checkpoint: dict[str, Any]) -> Run | None:
    """Return the run of a checkpoint, if it has nothing left to do."""
    states = checkpoint["callbacks"]
    steps = checkpoint["global_step"]
    best = states["BestCheckpoint"]["best"]
    seconds = states["TimeBudget"]["seconds"]
    if not (states["SIWValidation"]["step"] == steps and best and is_readable(folder / BEST)):
        return None  # it has yet to validate its last weights, or to write best.ckpt
    is_out_of_time = seconds > 60 * config.learning.minutes
    is_near_optimal = states["StopNearOptimal"]["streak"] >= config.validation.patience
    may_stop_early = steps >= (config.trainer.get("min_steps") or 0)
    if steps >= config.learning.steps or (may_stop_early and (is_out_of_time or is_near_optimal)):
        return Run(folder / BEST, Report(**best), steps, seconds)
    return None


def is_readable(checkpoint: Path) -> bool:
    """Whether a checkpoint is there, and whole."""
    try:
        read_checkpoint(checkpoint)
    except InputError:
        return False
    return True
