"""A run's folder: what may be written there, and how an earlier run in it goes on."""

import os
from contextlib import suppress
from pathlib import Path

from lightning_sketch.config import load_config
from lightning_sketch.errors import InputError
from lightning_sketch.files import CONFIGS, numbered_folders, unused_folder, writable_folder
from lightning_sketch.policy.checkpoint import first_format, load_policy, read_checkpoint
from lightning_sketch.settings import FORMAT_1, Config, flatten, from_dict, nested

JOB_FILE = "slurm-job.txt"
# What a resumed run may change: the rest decides what its weights and its best score mean.
ADJUSTABLE = (
    *("learning.steps", "learning.minutes", "learning.rate", "learning.final_rate"),
    *("validation.every", "validation.patience", "trainer.", "limits.", "data.root"),
)


def is_distributed(config: Config) -> bool:
    """Whether the settings allow several processes. If not, a launcher's ranks mean nothing."""
    single = {"devices": 1, "num_nodes": 1, "accelerator": "cpu", "strategy": "auto"}
    return any(config.trainer.get(key, value) != value for key, value in single.items())


def is_first_process(config: Config) -> bool:
    """Whether this is rank 0, as far as the launchers say before there is a Trainer."""
    ranks = "RANK", "LOCAL_RANK", "NODE_RANK", "SLURM_PROCID"
    return not is_distributed(config) or all(os.environ.get(name, "0") == "0" for name in ranks)


def is_requeued() -> bool:
    return os.environ.get("SLURM_RESTART_COUNT", "0") != "0"


def slurm_job() -> str:
    """The job and this task in it, or nothing outside SLURM."""
    job = os.environ.get("SLURM_JOB_ID")
    return f"{job}.{os.environ.get('SLURM_PROCID', '0')}\n" if job else ""


def default_folder(path: Path, config: Config, resume: bool) -> Path:
    """Among `path`, `path-2`, ...: the folder of a requeued job, the latest, or a new one."""
    folders = numbered_folders(path)
    for folder in reversed(folders) if is_requeued() else ():
        if (folder / JOB_FILE).is_file() and (folder / JOB_FILE).read_text() == slurm_job():
            return folder
    if resume or not is_first_process(config):
        return [path, *folders][-1]
    writable_folder(path.parent)
    while True:
        with suppress(FileExistsError):  # the jobs of a farm start at once
            (folder := unused_folder(path)).mkdir()
            return folder


def seeds_in(out: Path) -> list[int]:
    names = (file.parent.name.removeprefix("seed-") for file in out.glob("seed-*/*.ckpt"))
    return sorted({int(name) for name in names if name.isdecimal()})


def holds_run(out: Path) -> bool:
    return any(out.glob("*.ckpt")) or bool(seeds_in(out))


def seeds_to_run(out: Path, first: int, count: int) -> list[int] | None:
    """The seeds that get a folder each, with all earlier ones; or None for one run in `out`."""
    if earlier := seeds_in(out):
        if first not in earlier:
            raise InputError(f"{out}: was trained from seed={earlier[0]}, not {first}")
        return sorted({*earlier, *range(earlier[0], earlier[0] + count)})
    if count > 1 and holds_run(out):
        raise InputError(
            f"{out}: holds a run of one seed; leave out --seeds, or choose another --out"
        )
    return list(range(first, first + count)) if count > 1 else None


def continued(config: Config, last: Path) -> Config:
    """The config for resuming a run. Settings that contradict the run's are refused."""
    if not last.is_file():
        raise InputError(f"{last}: no such file, so there is nothing to resume; leave out --resume")
    before, now = flatten(load_policy(last).config), flatten(config)
    if first_format(read_checkpoint(last)) == 1:
        now |= _as_of_format_1(config, before)
    for key, value in now.items():
        if before.get(key) != value and not key.startswith(ADJUSTABLE):
            raise InputError(f"{last}: was trained with {key}={before.get(key)}, not {value}")
    return from_dict(nested(now))


def _as_of_format_1(config: Config, before: dict[str, object]) -> dict[str, object]:
    """The run's own values, where a default or a bundled config has changed since it began."""
    now, data, sources = flatten(config), config.data, [flatten(Config())]
    for name in Path(data.root).name, f"ipc23_{Path(data.domain).parent.name}":
        if (path := CONFIGS / f"{name}_k{config.width}.yaml").is_file():
            sources.append(flatten(load_config(path, ["data.root=."])))
    return {
        key: before[key]
        for key, value in now.items()
        if key in before
        and any(source.get(key) == value for source in sources)
        and (FORMAT_1.get(key) == before[key] or not key.startswith(("seed", "data.", *ADJUSTABLE)))
    }
