"""The public parts on a stock Trainer, and inside `fit`."""

import csv
import math
import socket
from pathlib import Path

import pytest
import pytorch_lightning as pl
import torch
from pytorch_lightning.callbacks import (
    EarlyStopping,
    LearningRateMonitor,
    ModelCheckpoint,
    WeightAveraging,
)
from pytorch_lightning.loggers import CSVLogger, TensorBoardLogger
from support import FIT, FIXTURES, TINY, same_weights
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
from torch_geometric.nn import HeteroConv, SAGEConv
from torch_geometric.utils import softmax

import lightning_sketch as ls
from lightning_sketch.policy.checkpoint import read_checkpoint
from lightning_sketch.runtime.progress import forget_warnings
from lightning_sketch.training.validation import Validator

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # Lightning's tips

MINING = ["focus.problems=6", "focus.failures=6", "focus.max_states=300"]
FOR_OWN_NETWORK = [item for item in TINY if not item.startswith("model.")]
FOR_OWN_NETWORK += ["learning.batch_size=2", "validation.starts=3", "solver.max_calls=3"]


class Mine(torch.nn.Module):
    """Its dropout draws random numbers, and the weights that update no candidate go unused."""

    def __init__(self, vocabulary):
        super().__init__()
        sizes = vocabulary.feature_sizes
        self.embed = torch.nn.ModuleDict({x: torch.nn.Linear(n, 8) for x, n in sizes.items()})
        self.layer = HeteroConv({edge: SAGEConv(8, 8) for edge in vocabulary.edge_types})
        self.score = torch.nn.Sequential(torch.nn.Dropout(0.2), torch.nn.Linear(8, 1))

    def forward(self, graph):
        x = {kind: self.embed[kind](features) for kind, features in graph.x_dict.items()}
        return self.score(self.layer(x, graph.edge_index_dict)["candidate"].relu()).squeeze(1)


class ExpectedCost(ls.SketchModule):
    def loss(self, logits, batch):
        cost = torch.where(batch.dead_end, 50.0, batch.q)
        return (softmax(logits, batch.state) * cost).sum() / batch.size


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # as in `fit`
    yield
    torch.set_num_threads(threads)


def tiny(*settings, base=TINY):
    return ls.load_config("gripper_k1", [*base, *settings])


def train(config, *callbacks, kind=ls.SketchModule, network=None, data=None, **options):
    data = data or ls.SketchData(config)
    module = kind(config, data.vocabulary, network=network)
    resume_from = options.pop("ckpt_path", None)
    quiet = {"logger": False, "enable_progress_bar": False, "enable_model_summary": False}
    options = quiet | {"max_steps": config.learning.steps, "accelerator": "cpu"} | options
    trainer = pl.Trainer(callbacks=list(callbacks), **options)
    trainer.fit(module, data, ckpt_path=resume_from)
    return module


def equal(first, second):
    theirs = second.state_dict()
    return all(torch.equal(x, theirs[name]) for name, x in first.state_dict().items())


def column(logger, name):
    rows = csv.DictReader(Path(logger.log_dir, "metrics.csv").read_text().splitlines())
    return {int(row["step"]): float(row[name]) for row in rows if row[name]}


def test_a_stock_trainer_with_workers_gives_the_weights_of_fit():
    config = tiny(*MINING)
    ls.fit(config, "run")
    expected = ls.SketchModule.load_from_checkpoint("run/last.ckpt")
    data = ls.SketchData(config, num_workers=2)
    for _ in range(2):  # the second module does not get the first one's failures
        module = train(config, ls.MineFailures(), ls.SIWValidation(), data=data)
        assert equal(module, expected) and data.problems.drawable()[1]


def test_a_seed_gives_the_same_weights_on_any_number_of_cores():
    for threads in 1, 3:
        ls.fit(tiny(*MINING), f"on-{threads}", threads=threads)
    one, three = (ls.SketchModule.load_from_checkpoint(f"on-{n}/last.ckpt") for n in (1, 3))
    assert equal(one, three)


def test_own_loss_and_network_with_stock_callbacks_and_logger():
    config = tiny("learning.steps=25", base=FOR_OWN_NETWORK)
    best = ModelCheckpoint(monitor="validation/ratio")
    logger = CSVLogger("logs")
    callbacks = [ls.StopNearOptimal(), ls.SIWValidation(), EarlyStopping("validation/ratio"), best]
    options = {"logger": logger, "enable_progress_bar": True}
    module = train(config, *callbacks, kind=ExpectedCost, network=Mine, **options)
    assert not equal(module, train(config, network=Mine))

    ratios = column(logger, "validation/ratio")
    assert list(ratios) == [9, 19, 24] and best.best_model_score == min(ratios.values())
    validator = Validator(module.trainer.datamodule.problems)
    loaded = ExpectedCost.load_from_checkpoint(best.best_model_path, network=Mine)
    for policy in loaded.policy(), ls.load_policy(best.best_model_path, network=Mine):
        assert validator(policy)[0].ratio == pytest.approx(min(ratios.values()))
    with pytest.raises(ls.InputError, match="Mine"):
        ExpectedCost.load_from_checkpoint(best.best_model_path)


def test_a_stock_trainer_resumes_exactly_with_dropout_and_mining():
    config = tiny(*MINING, "learning.steps=30", base=FOR_OWN_NETWORK)
    every = ModelCheckpoint("all", filename="{step}", save_top_k=-1)
    whole = train(config, ls.MineFailures(), every, network=Mine)
    resumed = train(config, ls.MineFailures(), network=Mine, ckpt_path="all/step=10.ckpt")
    assert equal(whole, resumed)


def test_early_stopping_ends_fit(capsys):
    stopping = EarlyStopping("validation/ratio", min_delta=1000, patience=1)
    logger = CSVLogger("logs")
    run = ls.fit(tiny("learning.steps=100"), "run", callbacks=[stopping], logger=logger)
    assert run.steps == 20 and "EarlyStopping ended it" in capsys.readouterr().err
    assert len(column(logger, "validation/ratio")) == 2 and not list(Path("run").glob("events*"))


def test_averaged_weights_are_validated_and_kept():
    seen = []

    class Watch(pl.Callback):
        def on_train_batch_end(self, trainer, module, *_):
            seen.append(module.network.gnn.embed.weight.detach().clone())

    config = tiny("learning.steps=10", "learning.rate=0.1")
    run = ls.fit(config, "run", callbacks=[Watch(), WeightAveraging()])
    for name in "best", "last":
        module = ls.SketchModule.load_from_checkpoint(f"run/{name}.ckpt")
        assert torch.allclose(module.network.gnn.embed.weight, sum(seen) / 10, atol=1e-6)
    assert Validator(ls.SketchData(config).problems)(module.policy())[0] == run.report


def test_a_stock_optimiser_and_scheduler_set_the_rate():
    class Halving(ls.SketchModule):
        def __init__(self, config, vocabulary, network=None, rate=0.5):
            super().__init__(config, vocabulary, network)
            self.save_hyperparameters()

        def configure_optimizers(self):
            optimizer = torch.optim.SGD(self.parameters(), lr=self.hparams.rate)
            return [optimizer], [torch.optim.lr_scheduler.MultiStepLR(optimizer, [1], 0.5)]

    logger = CSVLogger("logs")
    last = ModelCheckpoint()
    options = {"logger": logger, "log_every_n_steps": 10}
    kind = lambda *given, network: Halving(*given, rate=0.25)  # noqa: E731
    train(tiny(), LearningRateMonitor("step"), last, kind=kind, **options)
    assert column(logger, "lr-SGD") == column(logger, "train/rate") == {9: 0.25, 19: 0.125}
    assert Halving.load_from_checkpoint(last.best_model_path).hparams.rate == 0.25


def test_the_logged_figures_equal_a_plain_computation():
    seen = {}

    class Watched(ls.SketchModule):
        def loss(self, logits, batch):
            seen.update(logits=logits.detach(), batch=batch)
            loss = super().loss(logits, batch)
            gradients = torch.autograd.grad(loss, self.parameters(), retain_graph=True)
            seen["norm"] = math.sqrt(sum(x.square().sum() for x in gradients))
            return loss

    oven = FIXTURES / "oven"
    settings = {"focus": {"problems": 0, "failures": 0}, "model.features": 16, "learning.steps": 2}
    config = ls.make_config(oven / "domain.pddl", [oven / "train"], settings)
    module = train(config, ls.SIWValidation(), kind=Watched, logger=TensorBoardLogger("logs"))

    batch = seen["batch"]
    expected = dict.fromkeys(["optimal_choices", "dead_end_mass", "kl"], 0.0)
    for state in range(batch.size):
        pi = seen["logits"][batch.state == state].softmax(0)
        q = batch.q[batch.state == state]
        target = (-q / 0.25).softmax(0)
        expected["optimal_choices"] += (q[pi == pi.max()] < q.min() + 1e-4).float().mean()
        expected["dead_end_mass"] += pi[q.isinf()].sum()
        expected["kl"] += (target * (target / pi).log())[target > 0].sum()
    events = EventAccumulator(module.logger.log_dir).Reload()
    for name, total in expected.items():
        assert (
            0 < events.Scalars(f"train/{name}")[-1].value == pytest.approx(float(total) / 32, 1e-4)
        )
    assert events.Scalars("train/gradient_norm")[-1].value == pytest.approx(seen["norm"], 1e-4)


def test_a_failed_rollout_is_traced():
    ls.fit(tiny("learning.steps=1", "solver.max_calls=2"), "run")
    (event,) = EventAccumulator("run").Reload().Tensors("validation/failed_trace/text_summary")
    text = event.tensor_proto.string_val[0].decode()
    assert "Subgoal 2" in text and "max_calls" in text


def test_ranks_of_a_stock_trainer_stop_together_in_time(monkeypatch):
    monkeypatch.setenv("MASTER_ADDR", "127.0.0.1")
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", socket.if_nameindex()[0][1])
    config = tiny("learning.steps=100000", "learning.minutes=0.03", base=FOR_OWN_NETWORK)
    best = ModelCheckpoint("two", monitor="validation/ratio")
    callbacks = [ls.SIWValidation(), ls.TimeBudget(), best]
    train(config, *callbacks, network=Mine, devices=2, strategy="ddp_fork")
    assert 0 < read_checkpoint(best.best_model_path)["global_step"] < 100000
    assert ls.load_policy(best.best_model_path, network=Mine)


def test_parts_that_do_not_fit_are_refused_or_warned_of(capsys):
    with pytest.raises(ls.InputError, match="StopNearOptimal: needs SIWValidation"):
        train(tiny(), ls.StopNearOptimal())
    with pytest.raises(ls.InputError, match="width: is 1 for the data, but 0 for the module"):
        train(tiny("width=0"), data=ls.SketchData(tiny()))
    with pytest.raises(ls.InputError, match="fit has its own SIWValidation"):
        ls.fit(tiny(), "run", callbacks=[ls.SIWValidation()])
    forget_warnings()
    train(tiny("focus.failures=5", "learning.gamma=0.5", "learning.steps=1"), ls.SIWValidation())
    err = capsys.readouterr().err
    assert "without the callback MineFailures" in err and "gamma=0.5 has no effect" in err


def test_a_run_resumes_only_with_its_own_module_and_network(cli):
    config = tiny("learning.steps=2", base=FOR_OWN_NETWORK)
    ls.fit(config, "run", module=ExpectedCost, network=Mine)
    config.learning.steps = 4
    with pytest.raises(ls.InputError, match="was trained by ExpectedCost, not SketchModule"):
        ls.fit(config, "run", resume=True, network=Mine)
    with pytest.raises(ls.InputError, match="Mine"):
        ls.fit(config, "run", resume=True, module=ExpectedCost)
    assert ls.fit(config, "run", resume=True, module=ExpectedCost, network=Mine).steps == 4

    command = ["fit", "--config", "run/config.yaml", "--network", f"{__name__}.Mine"]
    assert cli(*command, "--init", "run/last.ckpt", "learning.rate=0", "--out", "tuned").code == 0
    assert same_weights("run/last.ckpt", "tuned/last.ckpt")


def test_a_layer_that_a_subclass_swaps_is_validated_resumed_and_loaded():
    class Swapped(ls.SketchModule):
        def __init__(self, *arguments, **named):
            super().__init__(*arguments, **named)
            self.network.scorer.change[1] = torch.nn.Tanh()

    config = tiny("learning.steps=2")
    ls.fit(config, "run", module=Swapped)
    config.learning.steps = 3
    run = ls.fit(config, "run", resume=True, module=Swapped)
    module = Swapped.load_from_checkpoint(run.checkpoint)
    assert Validator(ls.SketchData(config).problems)(module.policy())[0] == run.report
    with pytest.raises(ls.InputError, match="other logits"):
        ls.fit(config, "plain", init=run.checkpoint)


def test_fine_tuning_takes_the_model_of_its_checkpoint_and_resumes(cli):
    command = ["fit", "--config", "gripper_k1", *FOR_OWN_NETWORK, "--init", "gripper_k1"]
    command += ["learning.rate=1e-6", "learning.critic=learned", "--out", "run"]
    assert cli(*command, "learning.steps=1").code == 0
    assert cli(*command, "learning.steps=2", "--resume").code == 0
    tuned = ls.load_policy("run/best.ckpt")
    bundled = ls.load_policy("gripper_k1")
    assert (tuned.config.model, tuned.vocabulary) == (bundled.config.model, bundled.vocabulary)
    assert read_checkpoint("run/best.ckpt")["validation"]["ratio"] < 1.05

    code, _, err = cli(*FIT, "model.layers=7", "--init", "run/best.ckpt", "--out", "other")
    assert code == 2 and "run/best.ckpt: was trained with model." in err
    blocks = ls.DATA / "blocks/train/train-01.pddl"
    code, _, err = cli("fit", "--train", blocks, "--init", "gripper_k1", "--out", "other")
    assert code == 2 and "not the policy's domain" in err
