"""Merging and the compiled twin serve only a network whose logits they leave as they are."""

import pickle

import pytest
import torch
from support import task_of, walk
from torch import nn
from torch_geometric.nn import MeanAggregation, SumAggregation

from lightning_sketch import IW, InputError, Policy, Vocabulary, load_policy, save_policy
from lightning_sketch.config.settings import Config, Learning, Model
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Form
from lightning_sketch.network import gnn
from lightning_sketch.network.checks import training_form
from lightning_sketch.network.forward import Forward
from lightning_sketch.network.running import infer, make_network
from lightning_sketch.policy.guide import PolicyGuide

SCORERS = ["delta", "per_state"]


class Bench:
    """An untrained network, with examples of one task."""

    def __init__(self, scorer="delta", problem=("gripper", "train/train-04")):
        self.task = task_of(*problem)
        self.config = Config(model=Model(scorer=scorer, features=8, layers=2))
        self.vocabulary = Vocabulary.of([self.task])
        self.guide = PolicyGuide(Layout(self.vocabulary, self.config), IW(self.task, 1))
        self.examples = [self.guide.example(self.guide.iw(x)) for x in walk(self.guide.iw, 2)]
        torch.manual_seed(0)
        self.network = make_network(self.config, self.vocabulary)
        for weights in self.network.parameters():
            weights.data *= 2  # or its logits would hardly depend on its layers

    def policy(self):
        return Policy.from_network(self.network, self.vocabulary, self.config, self.examples)

    def assert_faithful(self, policy):
        """On a larger task, the policy gives what the network gives with nothing merged."""
        task = task_of("gripper", "train/train-06")
        tree, logits = policy.rank(task, task.init)
        whole = PolicyGuide(self.guide.layout, IW(task, 1)).observe(tree, form=Form.WHOLE)
        expected = infer(self.network.eval(), self.guide.layout, whole)
        assert logits == pytest.approx(expected, abs=1e-4)


def swap_activation(network):
    network.gnn.update[1] = nn.Tanh()


def sum_messages(network):
    network.gnn.receive.aggr_module = SumAggregation()


def pool_by_mean(network):
    network.gnn.pool = MeanAggregation()


def add_a_layer(network):
    network.gnn.update.append(nn.Linear(8, 8))


@pytest.mark.parametrize("scorer", SCORERS)
def test_the_unchanged_network_gets_the_fast_paths(scorer):
    bench = Bench(scorer)
    policy = bench.policy()
    assert policy.score.form is training_form(bench.network, bench.examples) is Form.MERGED
    assert isinstance(policy.score.logits, Forward) == (scorer == "delta")
    bench.assert_faithful(policy)


@pytest.mark.parametrize("scorer", SCORERS)
@pytest.mark.parametrize(
    ("change", "form"),
    [
        (swap_activation, Form.MERGED),
        (add_a_layer, Form.MERGED),
        (sum_messages, Form.WHOLE),
        (pool_by_mean, Form.WHOLE),
    ],
)
def test_a_changed_instance_is_what_scores_and_what_loads(tmp_path, scorer, change, form):
    bench = Bench(scorer)
    change(bench.network)
    policy = bench.policy()
    assert policy.score.form is training_form(bench.network, bench.examples) is form
    bench.assert_faithful(policy)

    save_policy(policy, tmp_path / "p.ckpt")
    with pytest.raises(InputError, match=r"p\.ckpt: it was trained with other code"):
        load_policy(tmp_path / "p.ckpt")
    bench.assert_faithful(load_policy(tmp_path / "p.ckpt", network=bench.network))


def test_a_swapped_layer_is_refused_also_with_no_state_to_probe(tmp_path):
    bench = Bench()
    swap_activation(bench.network)
    save_policy(Policy.from_network(bench.network, bench.vocabulary), tmp_path / "p.ckpt")
    with pytest.raises(InputError, match="the layers are of other classes"):
        load_policy(tmp_path / "p.ckpt")
    policy = load_policy(tmp_path / "p.ckpt", network=bench.network)
    bench.assert_faithful(pickle.loads(pickle.dumps(policy)))


def edit_the_code(monkeypatch):
    monkeypatch.setattr(gnn, "Maximum", SumAggregation)


def test_a_checkpoint_of_edited_code_loads_only_while_the_edit_stands(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        edit_the_code(patch)
        bench = Bench()
        save_policy(bench.policy(), tmp_path / "p.ckpt")
        bench.assert_faithful(load_policy(tmp_path / "p.ckpt"))
    with pytest.raises(InputError, match="the same weights give other logits"):
        load_policy(tmp_path / "p.ckpt")


def test_a_compiled_checkpoint_stays_as_it_was_trained_after_an_edit(tmp_path, monkeypatch):
    bench = Bench()
    save_policy(bench.policy(), tmp_path / "p.ckpt")
    edit_the_code(monkeypatch)
    bench.assert_faithful(load_policy(tmp_path / "p.ckpt"))


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_checkpoint_with_no_record_is_merged_only_after_a_check(monkeypatch, is_edited):
    if is_edited:
        edit_the_code(monkeypatch)
    policy = load_policy("paper_gripper_k1")
    assert policy.score.form is Form.WHOLE
    guide = policy.guide(task_of("gripper", "train/train-04"), policy.config.solver)
    assert guide.score.form is (Form.WHOLE if is_edited else Form.MERGED)


def test_examples_in_which_nothing_merges_prove_nothing():
    bench = Bench("per_state", ("blocks", "train/train-03"))
    sum_messages(bench.network)
    assert bench.policy().score.form is training_form(bench.network, bench.examples) is Form.WHOLE


def test_batch_normalisation_trains_on_whole_graphs():
    bench = Bench()
    bench.network.gnn.norm = nn.BatchNorm1d(8)
    assert training_form(bench.network, bench.examples) is Form.WHOLE
    assert bench.network.gnn.norm.num_batches_tracked == 0


def test_a_critic_that_merging_changes_trains_on_whole_graphs(monkeypatch):
    bench = Bench()
    bench.config.learning = Learning(critic="learned")
    network = make_network(bench.config, bench.vocabulary)
    assert training_form(network, bench.examples) is Form.MERGED
    monkeypatch.setattr(
        type(network), "_values", lambda _, h, graph: h.sum().expand(len(graph.sizes))
    )
    assert training_form(network, bench.examples) is Form.WHOLE
