"""A run's folder: resuming, seeds, SLURM and the Trainer's arguments."""

import inspect
import os
import shutil
import signal

import pytest
import pytorch_lightning as pl
import torch
from support import DATA, FIT, TINY, files_of, same_weights

from lightning_sketch import load_policy
from lightning_sketch.config.loading import config_text
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.training import validation
from lightning_sketch.training.module import SketchModule


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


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


def test_ctrl_c_does_not_wait_for_a_validation(cli, monkeypatch):
    assert cli(*FIT, "--out", "whole").code == 0
    calls = signal_at(monkeypatch, validation, "select", 2, signal.SIGINT)
    assert cli(*FIT, "--out", "run").code == 130 and len(calls) == 2
    assert read_checkpoint("run/last.ckpt")["global_step"] == 10
    assert cli(*FIT, "--out", "run", "--resume").code == 0
    assert all(same_weights(f"run/{name}", f"whole/{name}") for name in ("best.ckpt", "last.ckpt"))


def test_a_requeued_job_goes_on_and_no_other_does(cli, tmp_path, monkeypatch):
    (tmp_path / "scontrol").write_text(f'#!/bin/sh\necho "$@" > "{tmp_path}/asked"\n')
    (tmp_path / "scontrol").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    for name, value in {"JOB_ID": "7", "NTASKS": "2", "PROCID": "1", "JOB_NAME": "farm"}.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    signal_at(monkeypatch, SketchModule, "loss", 13, signal.SIGUSR1)
    assert cli(*FIT).code == 128 + signal.SIGUSR1
    assert (tmp_path / "asked").read_text() == "requeue 7\n" and not list(tmp_path.glob("*.ckpt"))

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


def test_an_export_holds_no_local_path(cli, tmp_path):
    domain, problem = files_of("gripper", "train/train-03")
    short = [item for item in TINY if not item.startswith("data.")]
    fit = ["fit", "--domain", domain, "--train", problem, "--out", "run", *short]
    assert cli(*fit, f"trainer.default_root_dir={tmp_path}").code == 0
    assert cli("export", "run/best.ckpt", "small.ckpt").code == 0
    assert "/" not in config_text(load_policy("small.ckpt").config)


# Per argument: settings that must work, each with the steps that it gives; or that are refused.
REFUSED = None
ARGUMENTS = {
    "accelerator": {"auto": 4, "tpu": REFUSED},
    "strategy": {"auto": 4, "ddp_spawn": REFUSED, "nonsense": REFUSED},
    "devices": {"1": 4, "0": REFUSED},
    "num_nodes": {"1": 4, "0": REFUSED},
    "precision": dict.fromkeys(["bf16-mixed", "16-mixed", "bf16-true", "64-true"], 4)
    | {"16-true": REFUSED, "7": REFUSED},
    "fast_dev_run": {"true": 1, "3": 3},
    "max_epochs": {"1": 4, "0": REFUSED},
    "min_epochs": {"1": 4},
    "max_steps": {"3": 3, "9": 4, "0": REFUSED, "many": REFUSED},
    "min_steps": {"100": 4, "1.5": REFUSED},
    "max_time": {"'00:01:00:00'": 4, "soon": REFUSED},
    "limit_train_batches": {"3": 4, "0.5": REFUSED, "0": REFUSED},
    "num_sanity_val_steps": {"0": 4, "2": REFUSED},
    "log_every_n_steps": {"0": 4, "1": 4, "-1": REFUSED},
    "accumulate_grad_batches": {"4": 4, "0": REFUSED},
    "gradient_clip_algorithm": {"value": 4, "other": REFUSED},
    "profiler": {"simple": 4, "advanced": 4, "other": REFUSED},
    "reload_dataloaders_every_n_epochs": {"1": 4},
    "default_root_dir": {"elsewhere": 4},
}
ARGUMENTS |= {
    name: {"true": 4}
    for name in "enable_model_summary deterministic benchmark detect_anomaly sync_batchnorm".split()  # noqa: SIM905
}
ARGUMENTS |= {
    name: {"false": 4}
    for name in ("inference_mode", "use_distributed_sampler", "enable_autolog_hparams")
}


@pytest.mark.parametrize("name", inspect.signature(pl.Trainer).parameters)
def test_each_trainer_argument_works_or_is_refused_by_name(cli, tmp_path, name):
    for number, (value, steps) in enumerate(ARGUMENTS.get(name, {"2": REFUSED}).items()):
        for critic in ("exact", "learned") if name == "precision" else ("exact",):
            out, short = f"{critic}{number}", ["learning.steps=4", f"learning.critic={critic}"]
            code, _, err = cli(*FIT, *short, f"trainer.{name}={value}", "--out", out)
            torch.use_deterministic_algorithms(False)
            if steps is REFUSED:
                assert code == 2 and f"trainer.{name}" in err and "Training on" not in err, value
            else:
                assert code == 0 and read_checkpoint(f"{out}/last.ckpt")["global_step"] == steps
                assert load_policy(f"{out}/best.ckpt")


def test_accumulated_batches_differ_and_count_as_one_step(cli, monkeypatch):
    numbers, loss = [], SketchModule.loss
    monkeypatch.setattr(SketchModule, "loss", lambda *x: numbers.append(x[2]) or loss(*x))
    eager = ["validation.stop_ratio=1000", "validation.patience=2", "learning.steps=100"]
    monkeypatch.setattr(validation.Validator, "__call__", lambda *_: (GOOD, NO_RUN))
    assert "after 20 steps" in cli(*FIT, *eager, "trainer.accumulate_grad_batches=4").err
    assert numbers == list(range(80))
    assert "after 35 steps" in cli(*FIT, *eager, "trainer.min_steps=35").err


GOOD, NO_RUN = validation.Report(1, 1, 1, 1, 1), validation.Result([])


def test_the_profiler_reports(cli, caplog):
    assert "run_training_batch" in cli(*FIT, "trainer.profiler=simple").err + caplog.text
