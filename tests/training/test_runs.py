"""A run's folder: resuming, seeds, SLURM and the Trainer's arguments."""

import inspect
import logging
import math
import os
import shutil
import signal
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
import pytorch_lightning as pl
import support
import torch
from support import DATA, files_of, same_weights
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from lightning_sketch import InputError, fit, load_config, load_policy
from lightning_sketch.config.loading import config_text
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime import clock
from lightning_sketch.runtime.progress import compilation_bar
from lightning_sketch.training import validation
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule

# What these runs learn does not matter, so their steps and validations are the least possible.
TINY = [*support.TINY, "learning.batch_size=2", "validation.starts=3", "solver.max_calls=2"]
FIT = ["fit", "--config", "gripper_k1", *TINY]
GOOD = validation.Report(1, 1, 1, 1, 1)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def logged(folder, tag):
    """Read TensorBoard's values of a tag, by step."""
    events = EventAccumulator(folder, purge_orphaned_data=False).Reload().Scalars(tag)
    return {event.step: event.value for event in events if not math.isnan(event.value)}


def signal_at(monkeypatch, owner, name, call, number):
    """Send this process the signal as the given call begins. Return the list of calls."""
    original, calls = getattr(owner, name), []

    def wrapper(*arguments):
        calls.append(None)
        if len(calls) == call:
            os.kill(os.getpid(), number)
        return original(*arguments)

    monkeypatch.setattr(owner, name, wrapper)
    return calls


def test_a_resume_that_cannot_be_changes_no_file(cli, tmp_path):
    assert cli(*FIT, "--out", "run").code == 0
    before = contents(tmp_path / "run")
    shutil.copytree(DATA / "gripper", "edited")
    shutil.copy("edited/train/train-01.pddl", "edited/train/train-02.pddl")
    for change, message in (
        (["--seeds", 2], "holds a run of one seed"),
        ([f"data.root={DATA / 'blocks'}"], "not the problems that this run was trained on"),
        (["data.root=edited"], "not the problems that this run was trained on"),
    ):
        code, _, err = cli("fit", "--resume", "--out", "run", "learning.steps=30", *change)
        assert code == 2 and message in err
        assert contents(tmp_path / "run") == before


def test_several_seeds_resume_from_the_first(cli, tmp_path, monkeypatch):
    signal_at(monkeypatch, SketchModule, "loss", 25, signal.SIGINT)
    code, _, err = cli(*FIT, "--seeds", 2, "--out", "run")
    assert code == 130 and "--resume --out run to" in err
    assert cli("fit", "--resume", "--out", "run").code == 0
    shutil.copy("run/seed-1/config.yaml", "run")  # as if it had won
    assert cli("fit", "--resume", "--out", "run", "--seeds", 3).code == 0
    assert sorted(path.name for path in tmp_path.glob("run/seed-*")) == [
        "seed-0",
        "seed-1",
        "seed-2",
    ]


@pytest.mark.parametrize(("place", "seeds"), [("run", 1), ("run", 2), ("run/seed-1", 2)])
def test_a_config_that_is_no_runs_is_not_replaced(cli, place, seeds):
    file = Path(place, "config.yaml")
    file.parent.mkdir(parents=True)
    for text in "# notes\nseed: 3\n", config_text(load_config("gripper_k1")):
        file.write_text(text)
        code, _, err = cli(
            "fit", "--config", file, *TINY, "seed=0", "--out", "run", "--seeds", seeds
        )
        assert code == 2 and f"{file}: would be replaced" in err
        assert file.read_text() == text and not list(Path("run").rglob("*.ckpt"))


def test_a_run_keeps_an_edited_config_and_replaces_its_own(cli):
    Path("run").mkdir()  # as a run leaves it that dies before its first checkpoint
    Path("run/config.yaml").write_text(config_text(load_config("gripper_k1", TINY)))
    assert cli(*FIT, "--out", "run").code == 0
    edited = "# notes\n" + Path("run/config.yaml").read_text()
    Path("run/config.yaml").write_text(edited)
    for steps in 21, 22:
        assert cli("fit", "--resume", "--out", "run", f"learning.steps={steps}").code == 0
    assert [file.read_text() for file in Path("run").glob("config-*")] == [edited]
    assert load_config("run/config.yaml").learning.steps == 22


@pytest.mark.parametrize(("seeds", "folder"), [(1, "run"), (2, "run"), (2, "run/seed-0")])
def test_a_second_run_is_refused_while_the_first_prepares(cli, monkeypatch, seeds, folder):
    class Refused(Exception):
        pass

    def start_another(*_, **__):
        monkeypatch.setattr(SketchData, "__init__", None)  # which it must not reach
        with pytest.raises(InputError, match=f"{folder}: another run is writing"):
            fit(load_config("gripper_k1", TINY), folder)
        raise Refused

    monkeypatch.setattr(SketchData, "__init__", start_another)
    with pytest.raises(Refused):
        fit(load_config("gripper_k1", TINY), "run", seeds=seeds)


@pytest.mark.parametrize("steps", [20, 21], ids=["ended", "going on"])
def test_a_lost_best_checkpoint_is_made_again(cli, monkeypatch, steps):
    monkeypatch.setattr(validation.Validator, "__call__", lambda *_: (GOOD, []))
    assert cli(*FIT, "--out", "run").code == 0
    poor = validation.Report(9, 1, 1, 1, 1)
    monkeypatch.setattr(validation.Validator, "__call__", lambda *_: (poor, []))
    best = Path("run/best.ckpt")
    for lose in best.unlink, lambda: best.write_bytes(best.read_bytes()[:100]):
        lose()
        code, _, err = cli(*FIT, "--out", "run", "--resume", f"learning.steps={steps}")
        assert code == 0 and "best.ckpt: is lost" in err and "Best: L_V/L_V* 9.000" in err
        assert same_weights(best, "run/last.ckpt")
        assert read_checkpoint(best)["global_step"] == steps


def test_an_interrupted_last_validation_is_made_up_for(cli, monkeypatch):
    signal_at(monkeypatch, validation, "select", 1, signal.SIGINT)
    assert cli(*FIT, "learning.steps=5", "--out", "run").code == 130
    assert cli("fit", "--resume", "--out", "run").code == 0
    assert read_checkpoint("run/best.ckpt")["global_step"] == 5


@pytest.mark.parametrize(("out", "folder"), [("~/run", "home/run"), ("file:run", "file:run")])
def test_a_run_has_one_folder_whatever_its_name(tmp_path, monkeypatch, out, folder):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    config = load_config("gripper_k1", [*TINY, "learning.steps=2"])
    fit(config, out)
    config = load_config(f"{out}/config.yaml")
    config.learning.steps = 4.0
    assert fit(config, out, resume=True).steps == 4
    assert load_policy(f"{out}/last.ckpt").config.learning.steps == 4
    assert {path.parent for path in contents(tmp_path)} == {tmp_path / folder}


def test_compiling_shows_and_takes_none_of_a_runs_minutes(tmp_path, monkeypatch):
    hours, loss = [], SketchModule.loss
    fast_time = SimpleNamespace(monotonic=lambda: time.monotonic() + 3600 * len(hours))

    def compile_for_an_hour(*arguments):
        with clock.off_the_clock(), compilation_bar(1) as shown:
            hours.append(not shown.disable)
        return loss(*arguments)

    monkeypatch.setattr(clock, "time", fast_time)
    monkeypatch.setattr(SketchModule, "loss", compile_for_an_hour)
    run = fit(
        load_config("gripper_k1", [*TINY, "learning.steps=3", "learning.minutes=30"]), tmp_path
    )
    assert hours == [True] * 3 and run.seconds < 30 * 60


def test_ctrl_c_does_not_wait_for_a_validation(cli, monkeypatch):
    assert cli(*FIT, "--out", "whole").code == 0
    calls = signal_at(monkeypatch, validation, "select", 2, signal.SIGINT)
    assert cli(*FIT, "--out", "run").code == 130 and len(calls) == 2
    assert read_checkpoint("run/last.ckpt")["global_step"] == 10
    assert cli(*FIT, "--out", "run", "--resume").code == 0
    assert all(same_weights(f"run/{name}", f"whole/{name}") for name in ("best.ckpt", "last.ckpt"))


def test_a_run_resumes_exactly_from_any_step_of_an_epoch(cli, monkeypatch):
    """A step has two batches, so it stops within a step, at an epoch's end, after it, and last."""
    command = [*FIT, "trainer.accumulate_grad_batches=2", "trainer.log_every_n_steps=5"]
    resume = []
    for batches, step in (7, 4), (12, 10), (1, 11), (18, 20):
        signal_at(monkeypatch, SketchModule, "loss", batches, signal.SIGTERM)
        assert cli(*command, "--out", "run", *resume).code == 128 + signal.SIGTERM
        assert read_checkpoint("run/last.ckpt")["global_step"] == step
        resume = ["--resume"]
    assert cli(*command, "--out", "run", "--resume").code == 0
    assert cli(*command, "--out", "whole").code == 0
    assert all(same_weights(f"run/{name}", f"whole/{name}") for name in ("best.ckpt", "last.ckpt"))
    for tag, steps in ("train/rate", [4, 9, 14, 19]), ("validation/ratio", [9, 19]):
        assert logged("run", tag) == logged("whole", tag) and sorted(logged("run", tag)) == steps


def test_a_resumed_run_may_validate_at_other_steps(cli):
    assert cli(*FIT, "--out", "run").code == 0
    more = ["learning.steps=30", "validation.every=7"]
    assert cli("fit", "--resume", "--out", "run", *more).code == 0
    assert [step + 1 for step in logged("run", "validation/ratio")] == [10, 20, 21, 28, 30]


@pytest.fixture
def scontrol(tmp_path, monkeypatch):
    """Put a stand-in for SLURM's program on the path, and return the file of its arguments."""
    (tmp_path / "scontrol").write_text(f'#!/bin/sh\necho "$@" > "{tmp_path}/asked"\n')
    (tmp_path / "scontrol").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    return tmp_path / "asked"


def test_a_job_of_an_array_requeues_itself_alone_as_in_lightning(cli, scontrol, monkeypatch):
    for name, value in {"JOB_ID": "40", "ARRAY_JOB_ID": "40", "ARRAY_TASK_ID": "3"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    signal_at(monkeypatch, SketchModule, "loss", 2, signal.SIGUSR1)
    assert cli(*FIT).code == 128 + signal.SIGUSR1
    assert scontrol.read_text() == "requeue 40_3\n"


def test_a_requeued_job_goes_on_and_no_other_does(cli, tmp_path, scontrol, monkeypatch):
    for name, value in {"JOB_ID": "7", "NTASKS": "2", "PROCID": "1", "JOB_NAME": "farm"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    signal_at(monkeypatch, SketchModule, "loss", 13, signal.SIGUSR1)
    assert cli(*FIT).code == 128 + signal.SIGUSR1
    assert scontrol.read_text() == "requeue 7\n" and not list(tmp_path.glob("*.ckpt"))

    monkeypatch.setenv("SLURM_JOB_ID", "8")
    shutil.copy("runs/gripper_k1/last.ckpt", "hpc_ckpt_1.ckpt")  # as Lightning would leave it
    calls = signal_at(monkeypatch, SketchModule, "loss", -1, 0)
    assert cli(*FIT).code == 0 and len(calls) == 20
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("SLURM_RESTART_COUNT", "1")
    assert cli(*FIT).code == 0 and len(calls) == 27
    assert same_weights("runs/gripper_k1/last.ckpt", "runs/gripper_k1-2/last.ckpt")


@pytest.mark.parametrize("before", [False, True])
def test_subnormal_numbers_are_zero_in_training_alone(cli, monkeypatch, before):
    def flushes():
        return (torch.tensor(1e-30) * 1e-10).item() == 0

    loss, seen = SketchModule.loss, set()
    monkeypatch.setattr(SketchModule, "loss", lambda *x: seen.add(flushes()) or loss(*x))
    if not torch.set_flush_denormal(before):
        pytest.skip("this processor cannot flush them")
    try:
        assert cli(*FIT).code == 0
        assert seen == {True} and flushes() == before
    finally:
        torch.set_flush_denormal(False)


def test_an_export_holds_no_local_path(cli):
    domain, problem = files_of("gripper", "train/train-03")
    short = [item for item in TINY if not item.startswith("data.")]
    assert cli("fit", "--domain", domain, "--train", problem, "--out", "run", *short).code == 0
    assert cli("export", "run/best.ckpt", "small.ckpt").code == 0
    assert "/" not in config_text(load_policy("small.ckpt").config)


# Per argument: settings that must work, each with the steps that it gives; or that are refused.
REFUSED = None
NAMES = list(inspect.signature(pl.Trainer).parameters)
ARGUMENTS = {
    "accelerator": {"tpu": REFUSED},
    "strategy": {"ddp_spawn": REFUSED, "nonsense": REFUSED, "3": REFUSED},
    "devices": {"0": REFUSED, "1.5": REFUSED},
    "num_nodes": {"0": REFUSED},
    "precision": dict.fromkeys(["bf16", "16", "bf16-true", "64-true"], 4)
    | {"16-true": REFUSED, "7": REFUSED},
    "fast_dev_run": {"true": 1, "3": 3},
    "max_epochs": {"0": REFUSED},
    "max_steps": {"3": 3, "9": 4, "0": REFUSED, "many": REFUSED},
    "min_steps": {"1.5": REFUSED},
    "max_time": {"soon": REFUSED, "60": REFUSED, "{weeks: x}": REFUSED},
    "limit_train_batches": {"3": 4, "0.5": REFUSED, "0": REFUSED},
    "num_sanity_val_steps": {"2": REFUSED},
    "log_every_n_steps": {"0": 4, "-1": REFUSED},
    "accumulate_grad_batches": {"4": 4, "0": REFUSED},
    "gradient_clip_algorithm": {"other": REFUSED},
    "profiler": {"advanced": 4, "other": REFUSED, "true": REFUSED},
    "deterministic": {"warn": 4, "maybe": REFUSED},
}
# These must work too, and are tried in one run.
TOGETHER = {
    "accelerator": "auto",
    "strategy": "auto",
    "devices": 1,
    "num_nodes": 1,
    "max_epochs": 1,
    "min_epochs": 1,
    "min_steps": 100,
    "max_time": "'00:01:00:00'",
    "num_sanity_val_steps": 0,
    "log_every_n_steps": 1,
    "gradient_clip_algorithm": "value",
    "reload_dataloaders_every_n_epochs": 1,
    "deterministic": True,
    "enable_model_summary": True,
    "benchmark": True,
    "detect_anomaly": True,
    "sync_batchnorm": True,
    "inference_mode": False,
    "use_distributed_sampler": False,
    "enable_autolog_hparams": False,
}


def process_state():
    return (
        torch.are_deterministic_algorithms_enabled(),
        torch.is_deterministic_algorithms_warn_only_enabled(),
        torch.backends.cudnn.benchmark,
        os.environ.get("CUBLAS_WORKSPACE_CONFIG"),
        logging.getLogger("pytorch_lightning").level,
    )


def test_the_other_trainer_arguments_work(cli):
    arguments = [f"trainer.{name}={value}" for name, value in TOGETHER.items()]
    before = process_state()
    code, _, err = cli(*FIT, "learning.steps=4", *arguments, "--out", "run")
    assert code == 0 and "after 4 steps" in err and process_state() == before


@pytest.mark.parametrize("name", [x for x in NAMES if x in ARGUMENTS or x not in TOGETHER])
def test_each_trainer_argument_works_or_is_refused_by_name(cli, tmp_path, name):
    values = ARGUMENTS.get(name, {"2": REFUSED})
    for number, (value, steps) in enumerate(values.items()):
        for critic in ("exact", "learned") if name == "precision" else ("exact",):
            out, short = f"{critic}{number}", ["learning.steps=4", f"learning.critic={critic}"]
            before = process_state()
            code, _, err = cli(*FIT, *short, f"trainer.{name}={value}", "--out", out)
            assert process_state() == before
            if steps is REFUSED:
                assert code == 2 and f"trainer.{name}" in err and "Training on" not in err, value
            else:
                assert code == 0 and read_checkpoint(f"{out}/last.ckpt")["global_step"] == steps
                assert load_policy(f"{out}/best.ckpt")


def test_accumulated_batches_differ_and_count_as_one_step(cli, monkeypatch):
    numbers, loss = [], SketchModule.loss
    monkeypatch.setattr(
        SketchModule, "loss", lambda *x: numbers.append(x[2].origins.batch) or loss(*x)
    )
    eager = ["validation.stop_ratio=1000", "validation.patience=2", "learning.steps=100"]
    monkeypatch.setattr(validation.Validator, "__call__", lambda *_: (GOOD, []))
    assert "after 20 steps" in cli(*FIT, *eager, "trainer.accumulate_grad_batches=4").err
    assert numbers == list(range(80))
    assert "after 35 steps" in cli(*FIT, *eager, "trainer.min_steps=35").err


def test_the_profiler_reports(cli, caplog):
    assert "run_training_batch" in cli(*FIT, "trainer.profiler=simple").err + caplog.text
