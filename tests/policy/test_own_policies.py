"""Any network over the graph, and any function, is a policy."""

import pickle
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import torch
from support import files_of, task_of
from torch_geometric.data import Batch

from lightning_sketch import InputError, Policy, Solver, Vocabulary, load_policy, save_policy
from lightning_sketch.policy.checkpoint import load_network

NETWORKS = '''
import torch

class ByHand(torch.nn.Module):
    """It prefers jumps that reach goals, and then short ones."""

    def __init__(self, vocabulary):
        super().__init__()
        self.score = torch.nn.Linear(vocabulary.feature_sizes["candidate"], 1)
        self.dropout = torch.nn.Dropout(0.5)
        self.score.weight.data = torch.tensor([[1.0, 0, 0, 0, 0, 0, 9, -9]])

    def forward(self, graph):
        return self.dropout(self.score(graph["candidate"].x)).squeeze(1)

class Contrary(ByHand):
    def forward(self, graph):
        return -super().forward(graph)

class OfAtoms(ByHand):
    def forward(self, graph):
        return graph["atom"].x.sum(1)

class Empty(torch.nn.Module):
    def __init__(self, vocabulary):
        super().__init__()
'''
SMALL = "miconic", "train/train-03"


@pytest.fixture
def mine(cli, monkeypatch):
    """The module of networks, which is in the working folder with a checkpoint of the first."""
    Path("my_networks.py").write_text(NETWORKS)
    with monkeypatch.context() as patch:
        patch.syspath_prepend(".")
        module = import_module("my_networks")
    task = task_of(*SMALL)
    vocabulary = Vocabulary.of([task])
    plain = Policy.from_network(module.ByHand(vocabulary), vocabulary, width=2)
    save_policy(plain, "mine.ckpt")
    del sys.modules["my_networks"]
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield module
    sys.modules.pop("my_networks", None)


def test_a_policy_gives_its_networks_logits_on_its_graph(mine):
    task = task_of("miconic", "test/test-05")
    policy = load_policy("mine.ckpt", network=mine.ByHand)
    network = load_network("mine.ckpt", mine.ByHand).eval()
    ranking = policy.rank(task, task.init)
    expected = network(Batch.from_data_list([policy.graph(task, task.init)])).detach()
    assert ranking.logits == pytest.approx(expected.numpy())
    assert ranking.probabilities == pytest.approx(expected.softmax(0).numpy(), abs=1e-6)
    assert ranking.candidates.goals_gained()[ranking.best] == 1


def test_every_command_takes_a_network_from_the_working_folder(cli, mine):
    domain, problem = files_of(*SMALL)
    policy = "--ckpt", "mine.ckpt", "--network", "my_networks.ByHand"
    problems = "--domain", domain, "--problems", problem
    assert cli("solve", domain, problem, *policy, "--no-backtracking").code == 0
    assert "1/1" in cli("test", *policy, *problems, "--no-backtracking", "--out", "out").out
    assert "served" in cli("explain", *policy, *problems).out
    assert "served" in cli("distill", *policy, *problems, "--out", "sketch.yaml").out
    assert cli("export", "mine.ckpt", "copy.ckpt", *policy[2:]).code == 0
    assert load_policy("copy.ckpt", "my_networks.ByHand").solve(task_of(*SMALL)).solved


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (None, "mine.ckpt: it needs the network my_networks.ByHand, and a checkpoint runs no code"),
        ("my_networks.Empty", "my_networks.Empty differs: Unexpected key(s)"),
        ("my_networks.Missing", "network my_networks.Missing: cannot import it"),
        ("my_networks", "network my_networks: it is not a class"),
        ("torch.nn.Linear", "network torch.nn.Linear: cannot build it from a vocabulary"),
    ],
)
def test_the_wrong_network_or_none_gets_a_clear_message(cli, mine, network, message):
    option = ["--network", network] if network else []
    code, _, err = cli("solve", *files_of(*SMALL), "--ckpt", "mine.ckpt", *option)
    assert code == 2 and message in err
    assert network or "my_networks" not in sys.modules


def test_another_network_with_the_same_weights_is_refused(mine):
    task = task_of(*SMALL)
    plain = load_policy("mine.ckpt", mine.ByHand)
    with pytest.raises(InputError, match="is my_networks.ByHand.*my_networks.Contrary differs"):
        load_policy("mine.ckpt", mine.Contrary)

    guide = plain.guide(task, Solver())
    examples = [guide.example(guide.iw(task.init))]
    network = mine.ByHand(plain.vocabulary)
    save_policy(Policy.from_network(network, plain.vocabulary, None, examples), "probed.ckpt")
    assert load_policy("probed.ckpt", mine.ByHand).network_name == "my_networks.ByHand"
    mine.ByHand.forward = lambda self, graph: -self.score(graph["candidate"].x)
    with pytest.raises(InputError, match="the same weights give other logits"):
        load_policy("probed.ckpt", mine.ByHand)


def test_logits_of_another_shape_are_refused(mine):
    task = task_of(*SMALL)
    vocabulary = Vocabulary.of([task])
    policy = Policy.from_network(mine.OfAtoms(vocabulary), vocabulary)
    with pytest.raises(InputError, match="OfAtoms: it must return a logit for each candidate"):
        policy.solve(task)


def test_a_network_with_no_checkpoint_is_refused(cli):
    code, _, err = cli("solve", *files_of(*SMALL), "--network", "my_networks.ByHand")
    assert code == 2 and "--network needs --ckpt" in err


def test_what_others_keep_in_a_checkpoint_is_passed_over(mine):
    contents = torch.load("mine.ckpt")
    contents["lr_schedulers"] = [{"milestones": Counter([3]), "rate": np.float64(0.1)}]
    contents["hyper_parameters"] = {"solver": Solver(), "sizes": {1, 2}, "folder": Path()}
    contents["state_dict"]["temperature"] = torch.ones(1)
    torch.save(contents, "full.ckpt")
    assert load_policy("full.ckpt", mine.ByHand).solve(task_of(*SMALL)).solved


def most_goals(task, state, candidates):
    return [-task.open_goals(candidates.state(i)) for i in range(len(candidates))]


def test_a_function_is_a_policy_for_any_domain():
    policy = pickle.loads(pickle.dumps(Policy.from_function(most_goals, width=2)))
    for task in task_of(*SMALL), task_of("gripper", "train/train-03"):
        result = policy.solve(task, backtracking=False)
        assert result.solved and len(result.subgoals) <= task.open_goals(task.init)
        candidates = policy.rank(task, task.init).candidates
        assert len(policy.graph(task, task.init)["candidate"].x) == len(candidates)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda task, state, candidates: 1, "must return a score for each candidate"),
        (lambda task, state, candidates: candidates.depth * np.nan, "gave a score of nan"),
    ],
)
def test_scores_that_rank_nothing_are_refused(function, message):
    with pytest.raises(InputError, match=message):
        Policy.from_function(function).solve(task_of(*SMALL))


def test_a_rollout_is_the_policy_alone_and_keeps_its_way_to_a_failure():
    task = task_of("spanner", "test/test-05")
    hasty = Policy.from_function(lambda task, state, candidates: -candidates.depth)
    failed = hasty.rollout(task)
    assert not failed.solved and failed.subgoals and hasty.solve(task).solved
    assert not len(hasty.rank(task, failed.states[-1]).probabilities)

    solved = load_policy("spanner_k1").rollout(task)
    assert solved.plan == [action for subgoal in solved.subgoals for action in subgoal.actions]
    for rollout in failed, solved:
        assert len(rollout.states) == len(rollout.subgoals) + 1
        for jump, (choice, subgoal) in enumerate(
            zip(rollout.choices, rollout.subgoals, strict=True)
        ):
            ranking = rollout.ranking(jump)
            assert ranking.candidates.path(choice) == subgoal.actions
            assert ranking.probabilities[choice] == pytest.approx(subgoal.probability, abs=1e-5)
            assert np.array_equal(ranking.candidates.state(choice), rollout.states[jump + 1])


def test_one_solver_setting_leaves_the_policys_others():
    task = task_of("gripper")
    policy = load_policy("gripper_k1")
    policy.config.solver.max_calls = 3
    for result in (
        policy.solve(task, backtracking=False),
        policy.solve(task, Solver(backtracking=False)),
    ):
        assert "max_calls=3" in result.reason
    with pytest.raises(InputError, match=r"solver\.backtrack: is no setting"):
        policy.solve(task, backtrack=False)
