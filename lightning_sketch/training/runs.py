"""A run's folder: what may be written there, and how an earlier run in it goes on."""

import os
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from lightning_sketch.config.loading import load_config
from lightning_sketch.config.settings import OLD_DEFAULTS, Config, flatten, from_dict, nested
from lightning_sketch.policy.checkpoint import first_format, load_policy, read_checkpoint
from lightning_sketch.runtime.errors import InputError
from lightning_sketch.runtime.files import CONFIGS
from lightning_sketch.runtime.writing import numbered, unused_folder, writable_folder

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
    folders = list(takewhile(Path.exists, numbered(path)))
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
    if old_defaults := OLD_DEFAULTS.get(first_format(read_checkpoint(last))):
        now |= _unchosen(config, before, old_defaults)
    for key, value in now.items():
        if before.get(key) != value and not key.startswith(ADJUSTABLE):
            raise InputError(f"{last}: was trained with {key}={before.get(key)}, not {value}")
    return from_dict(nested(now))


def _unchosen(
    config: Config, before: dict[str, object], old_defaults: dict[str, object]
) -> dict[str, object]:
    """The run's own values, for the settings that the user did not choose.

    A run is often resumed by its first command, whose defaults have changed since. A value that
    equals today's default, or that of the domain's bundled config, is taken to be such a default.
    """
    defaults = [flatten(x) for x in (Config(), *_bundled_for(config))]
    kept = {}
    for key, value in flatten(config).items():
        is_default = any(source.get(key) == value for source in defaults)
        # The user may mean to change these, so they stay only where the run had the old default.
        may_be_meant = key.startswith(("seed", "data.", *ADJUSTABLE))
        if (
            key in before
            and is_default
            and (not may_be_meant or old_defaults.get(key) == before[key])
        ):
            kept[key] = before[key]
    return kept


def _bundled_for(config: Config) -> list[Config]:
    names = Path(config.data.root).name, f"ipc23_{Path(config.data.domain).parent.name}"
    paths = (CONFIGS / f"{name}_k{config.width}.yaml" for name in names)
    return [load_config(path, ["data.root=."]) for path in paths if path.is_file()]
