from dataclasses import replace
from random import Random

import numpy as np
import pytest
import torch
from support import (
    FIXTURES,
    SHARED,
    TINY,
    made_up_task,
    needs_shared,
    random_task,
    search_on_schemas,
    task_of,
    tasks_in,
    tower_of,
)

from lightning_sketch.config.loading import load_config, make_config
from lightning_sketch.config.settings import Config, Model
from lightning_sketch.encoding.encoder import Encoder
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Form
from lightning_sketch.encoding.scenes import Scenes
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network import forward, tiles
from lightning_sketch.network.groups import Maximum, owners
from lightning_sketch.network.network import Network
from lightning_sketch.network.record import NetworkRecord
from lightning_sketch.network.running import collate, infer, make_network, set_weights
from lightning_sketch.policy.checkpoint import load_policy
from lightning_sketch.policy.guide import PolicyGuide
from lightning_sketch.policy.policy import Policy
from lightning_sketch.policy.scores import torch_score
from lightning_sketch.runtime.files import POLICIES
from lightning_sketch.tasks.loading import load_task, make_task
from lightning_sketch.training.data import SketchData
from lightning_sketch.training.module import SketchModule
from lightning_sketch.width.iw import IW

SCORERS = ["delta", "per_state"]


def network_for(task, **model):
    torch.manual_seed(0)
    config = Config(model=Model(features=8, layers=3, **model))
    return Network(Layout(Vocabulary.of([task], config), config), config)


def network_of(policy):
    network = make_network(policy.config, policy.vocabulary)
    set_weights(network, policy.weights)
    return network


def scores(network, task, rename=lambda atom: atom):
    tree = IW(task, 0)(task.init)
    logits = infer(network, network.layout, Encoder(network.layout, task).observe(tree, merge=True))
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
        assert scores(network, make_task(task.domain, renamed)) == pytest.approx(expected, abs=1e-4)
    assert len(set(scores(network_for(tasks[0], scorer=scorer), tasks[0]).values())) > 3


@pytest.mark.parametrize("scorer", SCORERS)
def test_a_batch_scores_as_its_states_do_alone(scorer):
    folder = FIXTURES / "paint"  # it has a ternary predicate
    config = make_config(
        folder / "domain.pddl", [folder / "train"], [f"model.scorer={scorer}", "focus.problems=5"]
    )
    data = SketchData(config)
    network, states = SketchModule(config, data.vocabulary).network, data.draw(0)[:12]
    alone = torch.cat([network(data.batch([state]).inputs)[0] for state in states])
    assert len({state.instance for state in states}) > 1
    assert torch.allclose(network(data.batch(states).inputs)[0], alone, atol=1e-4)


def compare_with_torch(policy, task, steps):
    """Hold the compiled pass over merged objects to torch's over all of them. Return rows saved."""
    assert isinstance(policy.score.logits, forward.Forward)
    network, saved = network_of(policy), 0
    guide = PolicyGuide(
        policy.layout, IW(task, policy.config.width, abstract=policy.config.abstract)
    )
    state = task.init
    for _ in range(steps):
        if not len(tree := guide.iw(state)):
            break
        merged, whole = (guide.observe(tree, form=form) for form in (Form.MERGED, Form.WHOLE))
        expected = infer(network, network.layout, whole)
        assert policy.score(merged) == pytest.approx(expected, abs=2e-4, rel=2e-5)
        assert infer(network, network.layout, merged) == pytest.approx(expected, abs=2e-4, rel=2e-5)
        saved += len(whole.graph.x) - len(merged.graph.x)
        state = tree.state(int(expected.argmax()))
    return saved


@pytest.mark.parametrize(
    "name", sorted(x.stem for x in POLICIES.glob("*.ckpt") if "paper" not in x.stem)
)
def test_the_compiled_pass_equals_torch_on_a_bundled_policy(name, tmp_path):
    policy = load_policy(name)
    if name.startswith("ipc23_"):  # the track's files are not in the repository
        task = made_up_task(tmp_path, policy.vocabulary)
    else:
        task = task_of(name.rpartition("_k")[0], "rollout/rollout-01")
    assert len(IW(task, 0)(task.init)) > 0
    compare_with_torch(policy, task, 4)


@needs_shared
@pytest.mark.parametrize("domain", ["blocksworld", "childsnack", "ferry", "miconic", "spanner"])
def test_the_compiled_pass_equals_torch_on_a_track_problem(domain):
    folder = SHARED / "ipc2023" / domain
    task = load_task(folder / "domain.pddl", folder / "training" / "easy" / "p60.pddl")
    compare_with_torch(load_policy(f"ipc23_{domain}_k1"), task, 4)


def test_the_compiled_pass_equals_torch_on_random_tasks(tmp_path):
    saved = 0
    for task in [task_of("gripper"), *(random_task(tmp_path, n) for n in range(25))]:
        config = Config(model=Model(features=35, layers=3))
        vocabulary = Vocabulary.of([task], config, cost_unit=1.0)
        weights = Network(Layout(vocabulary, config), config).state_dict()
        saved += compare_with_torch(
            Policy(config, vocabulary, {k: x.numpy() for k, x in weights.items()}, NetworkRecord()),
            task,
            3,
        )
    assert saved > 50


def test_the_compiled_pass_equals_torch_on_far_leaves(monkeypatch):
    task, policy = task_of("blocks", "test/test-30"), load_policy("blocks_multi_k1")
    state = tower_of(task)
    network = network_of(policy)
    search_on_schemas(monkeypatch)
    guide = PolicyGuide(policy.layout, IW(task, 1))
    compiled, expected = (
        guide.scored(score).rank(state)
        for score in (policy.score, torch_score(network, policy.layout, False))
    )
    assert (compiled.tree.differences.base >= 0).sum() > 10
    assert compiled.logits == pytest.approx(expected.logits, abs=2e-4, rel=2e-5)


def test_chunks_change_neither_scores_nor_gradients():
    task, results = task_of("gripper", "train/train-04"), []
    for chunk in 1, 10**6:
        network = network_for(task, scorer="per_state", chunk=chunk)
        observation = Encoder(network.layout, task).observe(IW(task, 2)(task.init), merge=True)
        logits = network(collate([observation], network.layout)).logits
        logits.logsumexp(0).backward()
        results.append(torch.cat([logits, network.gnn.update[0].weight.grad.flatten()]))
    assert torch.allclose(*results, atol=1e-4)


def test_tiles_change_neither_scores_nor_gradients(monkeypatch):
    task = task_of("logistics", "test/test-20")
    network = network_for(task)
    batch = collate(
        [Encoder(network.layout, task).observe(IW(task, 1)(task.init))] * 3, network.layout
    )
    results = []
    for many_slots in 1, 10**6:
        monkeypatch.setattr(tiles, "MANY_SLOTS", many_slots)
        logits = network(batch).logits
        results.append(
            [logits, *torch.autograd.grad(logits.square().mean(), [*network.parameters()])]
        )
    torch.testing.assert_close(*results, atol=1e-4, rtol=1e-4)


def plain_per_state(network, task, tree):
    """The paper's logits, one candidate and one atom at a time, with nothing merged."""
    gnn, scenes = network.gnn, Scenes(network.layout, task)

    def embed(state):
        scene = scenes.of(state, task.truth(state))
        x = np.unpackbits(scene.features.view(np.uint8), 1, network.layout.inputs, "little")
        h = gnn.embed(torch.tensor(x).float())
        for _ in range(network.layout.model.layers):
            inbox = [[message] for message in gnn.edge_messages(h)]
            for relation, *objects in scene.joint.tolist():
                objects = objects[: network.layout.joint_arities[relation]]
                sent = gnn.joint_messages[relation](h[objects].flatten()).view(len(objects), -1)
                for item, message in zip(objects, sent, strict=True):
                    inbox[item].append(message)
            received = torch.stack([torch.stack(messages).amax(0) for messages in inbox])
            h = gnn.norm(h + gnn.update(torch.cat([h, received, h.amax(0).expand_as(h)], 1)))
        return h

    before, scorer = embed(tree.root), network.scorer
    pairs = (torch.cat([before, embed(tree.state(i))], 1) for i in range(len(tree)))
    return torch.cat([scorer.logit(scorer.pair(both).sum(0)) for both in pairs])


def test_merging_changes_neither_the_papers_logits_nor_their_gradients(tmp_path):
    saved = 0
    for task in [task_of("gripper", "train/train-04"), *tasks_in(tmp_path, 12)]:
        if not len(tree := IW(task, 1)(task.init)):
            continue
        network = network_for(task, scorer="per_state")
        seen = Encoder(network.layout, task).observe(tree, merge=True)
        found, expected = network([seen]).logits, plain_per_state(network, task, tree)
        assert torch.allclose(found, expected, atol=1e-4)
        weights = list(network.parameters())
        ours, plain = (
            torch.autograd.grad(x.square().sum(), weights, materialize_grads=True)
            for x in (found, expected)
        )
        torch.testing.assert_close(ours, plain, atol=1e-3, rtol=1e-3)
        saved += len(tree) - len(seen.successors)
    assert saved > 5


def test_the_papers_setting_takes_a_step_at_full_size():
    config = load_config(
        "paper", ["data.train=[train/train-01.pddl]", "data.rollout=[]", "data.validation=[]"]
    )
    assert (config.model.features, config.model.layers, config.model.scorer) == (
        64,
        30,
        "per_state",
    )
    data = SketchData(config)
    module = SketchModule(config, data.vocabulary)
    module.batch_loss(data[0, 0])[0].backward()
    assert module.network.gnn.embed.weight.grad.abs().sum() > 0


def test_ranks_and_steps_draw_different_states():
    data = SketchData(load_config("gripper_k1", TINY))
    assert data.draw(3, rank=0) == data.draw(3, rank=0)
    assert data.draw(3, rank=1) != data.draw(3, rank=0) != data.draw(4, rank=0)


def test_the_maximum_equals_torchs_also_in_its_gradient_where_rows_tie():
    table = torch.randn(5, 3, requires_grad=True, generator=torch.Generator().manual_seed(0))
    rows = table[[4, 0, 4, 2, 3, 3, 3]]
    sizes = [3, 1, 3]
    expected = torch.stack([part.amax(0) for part in rows.split(sizes)])
    found = Maximum()(rows, owners(torch.tensor(sizes)), dim_size=3)
    assert torch.equal(found, expected)
    ours, plain = (
        torch.autograd.grad(x.square().sum(), table, retain_graph=True) for x in (found, expected)
    )
    torch.testing.assert_close(ours, plain)
