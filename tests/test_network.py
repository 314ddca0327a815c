from dataclasses import replace
from random import Random

import numpy as np
import pytest
import torch
from support import FIXTURES, TINY, random_task, task_of

from lightning_sketch.config import load_config, make_config
from lightning_sketch.policy.connectivity import connect
from lightning_sketch.policy.encoding import Encoder
from lightning_sketch.policy.groups import bag_sum, group_max
from lightning_sketch.policy.network import Network
from lightning_sketch.policy.policy import select
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.search.iw import IW
from lightning_sketch.search.task import Task
from lightning_sketch.settings import Config, Model, Solver
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule

SCORERS = ["delta", "per_state"]


def network_for(task, **model):
    torch.manual_seed(0)
    config = Config(model=Model(features=8, layers=3, **model))
    return Network(Vocabulary.of(task.domain, [task.problem]), config)


def scores(network, task, rename=lambda atom: atom):
    tree = IW(task, 0)(task.init)
    logits, _ = network(*Encoder(network.layout, task).observe([tree]))
    states = (frozenset(map(rename, task.names(tree.state(i)))) for i in range(len(tree)))
    return dict(zip(states, logits.tolist(), strict=True))


@pytest.mark.parametrize("scorer", SCORERS)
def test_renaming_and_reordering_objects_changes_no_score(tmp_path, scorer):
    tasks = [task_of("logistics", "test/test-20"), *(random_task(tmp_path, n) for n in range(12))]
    for task in tasks:
        if not len(IW(task, 0)(task.init)):
            continue
        problem, constants = task.problem, list(task.domain.constants)
        free = task.objects[len(constants) :]
        new = {name: f"x{i}" for i, name in enumerate(Random(0).sample(free, len(free)))}

        def rename(atom, new=new):
            return tuple(new.get(term, term) for term in atom)

        renamed = replace(
            problem,
            objects={new.get(name, name): problem.objects[name] for name in [*constants, *new]},
            init=tuple(map(rename, reversed(problem.init))),
            positive=tuple(map(rename, reversed(problem.positive))),
            negative=tuple(map(rename, problem.negative)),
        )
        network = network_for(task, scorer=scorer)
        expected = scores(network, task, rename)
        assert scores(network, Task(task.domain, renamed)) == pytest.approx(expected, abs=1e-4)
    assert len(set(scores(network_for(tasks[0], scorer=scorer), tasks[0]).values())) > 3


@pytest.mark.parametrize("scorer", SCORERS)
def test_a_batch_scores_as_its_states_do_alone(scorer):
    folder = FIXTURES / "paint"  # it has a ternary predicate
    config = make_config(folder / "domain.pddl", [folder / "train"], [f"model.scorer={scorer}"])
    data = SketchData(config)
    network, states = SketchModule(config, data).network, data.draw(0)[:12]
    alone = torch.cat([network(*data.batch([state])[:3])[0] for state in states])
    assert len({instance for instance, _ in states}) > 1
    assert torch.allclose(network(*data.batch(states)[:3])[0], alone, atol=1e-4)


def test_chunks_change_neither_scores_nor_gradients():
    task, results = task_of("gripper", "train/train-04"), []
    for chunk in 1, 10**6:
        network = network_for(task, scorer="per_state", chunk=chunk)
        logits, _ = network(*Encoder(network.layout, task).observe([IW(task, 2)(task.init)]))
        logits.logsumexp(0).backward()
        results.append(torch.cat([logits, network.gnn.update[0].weight.grad.flatten()]))
    assert torch.allclose(*results, atol=1e-4)


def test_the_papers_setting_takes_a_step_at_full_size():
    config = load_config("paper", ["data.train=[train/train-01.pddl]", "data.rollout=[]"])
    assert (config.model.features, config.model.layers, config.model.scorer) == (
        64,
        30,
        "per_state",
    )
    data = SketchData(config)
    module = SketchModule(config, data)
    module.loss(data.batch(data.draw(0)), 0)[0].backward()
    assert module.network.gnn.embed.weight.grad.abs().sum() > 0


def test_ranks_and_steps_draw_different_states():
    data = SketchData(load_config("gripper_k1", TINY))
    assert data.draw(3, rank=0) == data.draw(3, rank=0)
    assert data.draw(3, rank=1) != data.draw(3, rank=0) != data.draw(4, rank=0)


@pytest.mark.parametrize(("ours", "plain"), [(bag_sum, torch.sum), (group_max, torch.amax)])
def test_fused_reductions_equal_plain_ones(ours, plain):
    table = torch.randn(5, 3, requires_grad=True, generator=torch.Generator().manual_seed(0))
    rows, sizes = torch.tensor([4, 0, 1, 2, 3, 0, 4]), torch.tensor([3, 1, 3])
    expected = torch.stack([plain(part, 0) for part in table[rows].split(sizes.tolist())])
    found = ours(table, rows, sizes)
    assert torch.allclose(found, expected)
    assert torch.allclose(
        *(torch.autograd.grad(x.square().sum(), table)[0] for x in (found, expected))
    )


def test_connectivity_by_hand():
    # Objects 0 - 1 - 2 are connected, and 3 - 4. The goals want 0 at 2 and 3 at 1.
    facts, goals = np.array([[0, 0, 1], [0, 1, 2], [0, 3, 4]]), np.array([[0, 0, 2], [0, 3, 1]])
    x = np.zeros((5, 4), np.float32)
    towards = connect(facts, goals, x, np.array([[3, 2], [3, 4], [0, 4]]))
    assert x.tolist() == [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, 0, 0, 0]]
    assert towards.tolist() == [[1, 0], [0, 0], [0, 0]]


def test_the_three_selections():
    logits, depths = np.log([0.01, 0.14, 0.25, 0.6]), np.array([1, 2, 2, 5])
    rng = np.random.default_rng(0)
    assert select(logits, depths, Solver(select="greedy"), rng) == 3
    assert select(logits, depths, Solver(select="nearest", margin=1.5), rng) == 2
    drawn = [select(logits, depths, Solver(select="sample"), rng) for _ in range(4000)]
    assert np.bincount(drawn) / 4000 == pytest.approx(np.exp(logits), abs=0.03)
