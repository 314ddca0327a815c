"""A training run in a folder, made of the public parts, and the best of several seeds."""

import os
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
from lightning_fabric.utilities.exceptions import MisconfigurationException

from lightning_sketch.config.loading import config_text
from lightning_sketch.config.settings import Config, check_number, checked
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.network import one_thread
from lightning_sketch.network.running import NetworkSource
from lightning_sketch.planner.solving import thread_count
from lightning_sketch.policy.checkpoint import read_checkpoint, stored_config
from lightning_sketch.runtime.errors import InputError, TrainingError
from lightning_sketch.runtime.progress import say, showing_compilation
from lightning_sketch.tasks.task import Task
from lightning_sketch.training import cluster, fine_tuning, runs, summary
from lightning_sketch.training.callbacks import (
    BestCheckpoint,
    MineFailures,
    SIWValidation,
    StopNearOptimal,
    TimeBudget,
)
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.training.problems import without_failures
from lightning_sketch.training.process_state import borrowed_process, no_subnormals
from lightning_sketch.training.progress import RunBar
from lightning_sketch.training.resuming import LastCheckpoint
from lightning_sketch.training.runs import Run
from lightning_sketch.training.trainer import make_trainer
from lightning_sketch.training.workers import batch_workers


@dataclass(frozen=True)
class _Parts:
    """These are the arguments of `fit` that each of its seeds is trained with."""

    out: Path
    module: Callable[..., SketchModule]
    network: NetworkSource
    callbacks: Sequence[pl.Callback]
    logger: Any
    init: str | Path | None
    tasks: Sequence[Task]
    threads: int
    first_seed: Path | None = None  # the last checkpoint of the seed whose problems all share


def fit(
    config: Config,
    out: str | Path,
    resume: bool = False,
    seeds: int = 1,
    *,
    module: Callable[..., SketchModule] = SketchModule,
    network: NetworkSource = None,
    callbacks: Sequence[pl.Callback] = (),
    logger: Any = None,
    init: str | Path | None = None,
    tasks: Sequence[Task] = (),
    threads: int | None = None,
) -> Run:
    """Train into the folder `out`. With several seeds, `out/best.ckpt` is the best of them all.

    `module` and `network` are classes. `callbacks` join ours, and `logger` replaces TensorBoard.
    Training starts from the weights of the checkpoint `init`, if one is given. Any `tasks` are
    trained on in place of the config's files. `threads` is how many cores to use.
    """
    config = checked(config)
    if threads is None and cluster.is_distributed(config):
        threads = 1  # as the ranks have the cores
    check_number("seeds", seeds, 1, whole=True)
    if init is not None:
        config = fine_tuning.with_model_of(init, config)
    out = Path(os.path.expanduser(out))  # noqa: PTH111
    parts = _Parts(out, module, network, callbacks, logger, init, tasks, thread_count(threads))
    with runs.occupied(out, config), showing_compilation():
        if runs.holds_run(out) and cluster.is_requeued():
            resume = True
        if runs.holds_run(out) and not resume and cluster.is_first_process(config):
            raise InputError(f"{out}: holds an earlier run; add --resume, or choose another --out")
        numbers = runs.seeds_to_run(out, config.seed, seeds)
        if numbers:  # a single seed has no folder of its own, and so is not listed
            return _fit_seeds(config, resume, numbers, parts)
        return _fit_seed(config, out, resume, parts)


def _train(config: Config, folder: Path, checkpoint: dict[str, Any] | None, parts: _Parts) -> Run:
    """Make the Trainer, the data and the module, and fit. `checkpoint` is the one to resume."""
    timer = TimeBudget()
    validation = SIWValidation()
    near_optimal = StopNearOptimal()
    best = BestCheckpoint((folder / runs.BEST).absolute())
    last = LastCheckpoint((folder / runs.LAST).absolute(), parts.out)
    ours = [timer, validation, near_optimal, MineFailures(), RunBar(timer), best, last]
    # The Trainer comes first, so that a bad setting fails at once.
    trainer = make_trainer(config, folder, parts.callbacks, ours, parts.logger)

    data, module = _data_and_module(config, checkpoint, parts)
    if trainer.is_global_zero:
        runs.write_config(folder, config_text(config))
        summary.describe_problems(data.problems)
    try:
        with no_subnormals():
            trainer.fit(
                module, data, ckpt_path=last.path if checkpoint else None, weights_only=True
            )
            steps = trainer.global_step
            # The last weights may not have been validated, or no best checkpoint may be left.
            if steps and (validation.step != steps or best.best is None):
                trainer.validate(module, data, verbose=False)
                last.save(trainer)
    except MisconfigurationException as error:
        raise InputError(f"trainer: {str(error).splitlines()[0]}") from None
    except TrainingError as error:
        advice = f"{folder / runs.BEST} is kept" if best.best else "lower learning.rate"
        raise TrainingError(f"{folder}: {error}; {advice}") from None
    if best.best is None:
        raise TrainingError(f"{folder}: the trainer settings ended the run before its first step")

    run = Run(folder / runs.BEST, best.best, steps, timer.budget.spent)
    if trainer.is_global_zero:
        summary.describe_run(run, config, trainer, near_optimal.is_reached(trainer))
    return run


def _data_and_module(
    config: Config, checkpoint: dict[str, Any] | None, parts: _Parts
) -> tuple[SketchData, SketchModule]:
    """Make those of a new run, of one that starts from `init`, or of the `checkpoint`."""
    data = SketchData(config, batch_workers(parts.threads), parts.tasks, parts.threads)
    if checkpoint:
        data.make_problems(Vocabulary(**checkpoint["vocabulary"]), checkpoint["problems"])
    elif parts.first_seed:
        first = read_checkpoint(parts.first_seed)
        data.make_problems(Vocabulary(**first["vocabulary"]), without_failures(first["problems"]))
    elif parts.init is not None:
        data.make_problems(_module_like(parts.init, parts).vocabulary)

    module = parts.module(config, data.vocabulary, network=parts.network)
    if parts.init is not None and not checkpoint:
        fine_tuning.start_from(parts.init, module, data.problems.tasks)
    return data, module


def _module_like(checkpoint: str | Path, parts: _Parts) -> SketchModule:
    """Make a module with a checkpoint's settings. It is refused unless its network is the same."""
    vocabulary = Vocabulary(**read_checkpoint(checkpoint)["vocabulary"])
    module = parts.module(stored_config(checkpoint), vocabulary, network=parts.network)
    module.check_network_of(checkpoint)
    return module


def _fit_seed(config: Config, folder: Path, resume: bool, parts: _Parts) -> Run:
    """Train one seed into `folder`, which is `parts.out` or lies in it."""
    checkpoint = None
    if resume:
        runs.check_resumable(folder, config)
        checkpoint = read_checkpoint(folder / runs.LAST)
        module = _module_like(folder / runs.LAST, parts)
        runs.check_same_module(folder, checkpoint, type(module).__name__)
        ended = runs.ended_run(config, folder, checkpoint)
        if ended:
            say(f"{folder}: this run has already ended, at step {ended.steps}")
            return ended
    runs.check_for_foreign_config(folder, config)
    if cluster.is_first_process(config):
        runs.note_slurm_task(parts.out)
    with one_thread(), borrowed_process():
        return _train(config, folder, checkpoint, parts)


def _fit_seeds(config: Config, resume: bool, seeds: list[int], parts: _Parts) -> Run:
    """Train each seed in a folder of its own, and copy the best to `parts.out`."""
    out = parts.out
    configs = {runs.seed_folder(out, seed): replace(config, seed=seed) for seed in seeds}
    runs.check_for_foreign_config(out, None)
    for folder, seeded in configs.items():
        runs.check_for_foreign_config(folder, seeded)

    done = []
    for folder, seeded in configs.items():
        # Callbacks and loggers have state, so each seed gets copies.
        own = replace(parts, callbacks=deepcopy(parts.callbacks), logger=deepcopy(parts.logger))
        with runs.occupied(folder, config):
            done.append(_fit_seed(seeded, folder, resume and runs.has_checkpoint(folder), own))
        if parts.first_seed is None:  # the clock has a say in the problems, so the rest get these
            parts = replace(parts, first_seed=folder / runs.LAST)

    best = done[0]
    for run in done[1:]:
        if not best.report.matches(run.report, config.validation.stop_ratio):
            best = run
    if cluster.is_first_process(config):
        runs.adopt(out, best.checkpoint.parent)
        summary.describe_seeds(done)
        say(f"The best on validation is {best.checkpoint.parent.name}: {out / runs.BEST}")
    seconds = sum(run.seconds for run in done)
    return replace(best, checkpoint=out / runs.BEST, seconds=seconds, seeds=tuple(done))
