"""What a network is shown of numbers, against values worked out from the PDDL by hand."""

import math

import numpy as np
import pytest
import torch
from support import task_of

import lightning_sketch as ls
from lightning_sketch.config.settings import Config, Model
from lightning_sketch.encoding.layout import Layout
from lightning_sketch.encoding.observation import Form
from lightning_sketch.encoding.quantities import Quantities
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.network.checks import examine
from lightning_sketch.network.network import Network
from lightning_sketch.network.running import frozen_copy, infer
from lightning_sketch.policy.guide import PolicyGuide

DOMAIN = """(define (domain d) (:functions (level ?t) (mark ?t) (spent))
    (:action fill :parameters (?t) :effect (and (increase (level ?t) 2) (increase (spent) 1))))"""


def tanks(objects="a b", level=1):
    return ls.parse_task(
        DOMAIN,
        f"""(define (problem p) (:domain d) (:objects {objects})
        (:init (= (level a) {level}) (= (level b) 0) (= (mark a) 8) (= (mark b) -3) (= (spent) 0))
        (:goal (and (>= (level a) (+ (mark a) (level b))))) (:metric minimize (spent)))""",
    )


def test_a_view_by_hand():
    task = tanks()
    vocabulary = Vocabulary.of([task])
    assert vocabulary.functions == {"level": 1, "mark": 1}  # what is spent is only a cost
    tree = ls.IW(task, 1)(task.init)
    assert [tree.path(i) for i in range(len(tree))] == [
        [("fill", "a")],
        [("fill", "b")],
        [("fill", "a")] * 4,
    ]
    view = Quantities(vocabulary, task).view(tree, task.goal_literals)
    assert view.object_values == pytest.approx(np.log([[2, 9], [1, 1 / 4]]))
    assert view.margins == pytest.approx([-math.log(7.5)])  # a gap of 7, less half a unit
    readings = zip(*(part.tolist() for part in view.readings), strict=True)
    assert sorted(readings) == [(0, 0, False, [1]), (0, 0, True, [0])]
    assert view.of_variables.quantity.tolist() == [0, 1, 0]
    assert view.of_variables.floats[2] == pytest.approx([*np.log([2, 10, 9]), 1, 1, 0.8])
    assert view.of_comparisons.rises.tolist() == [True, False, True]
    assert view.of_comparisons.floats[:, 4].tolist() == [0, 0, 1]  # whether it then holds


def test_the_logits_follow_the_values_and_not_the_order_of_objects():
    config = Config()
    layout = Layout(Vocabulary.of([tanks()]), config)
    torch.manual_seed(0)
    network = Network(layout, config)

    def logits(task):
        guide = PolicyGuide(layout, ls.IW(task, 1))
        tree = guide.iw(task.init)
        scores = infer(network, layout, guide.observe(tree))
        return {tuple(tree.path(i)): score for i, score in enumerate(scores)}

    assert logits(tanks("b a")) == pytest.approx(logits(tanks()), abs=1e-5)
    assert logits(tanks(level=0)) != pytest.approx(logits(tanks()), abs=1e-3)


def test_merging_and_the_twin_serve_numbers_too():
    task, config = task_of("orchard", "train/train-08"), Config()
    layout = Layout(Vocabulary.of([task]), config)
    guide = PolicyGuide(layout, ls.IW(task, 1))
    tree = guide.iw(task.init)
    examples = [guide.example(guide.iw(tree.state(i)), blind=i < 0) for i in (0, -1)]
    assert examine(frozen_copy(Network(layout, config)), layout, examples).compiled


def test_the_graph_for_a_network_of_ones_own():
    task = tanks()
    vocabulary = Vocabulary.of([task])
    guide = PolicyGuide(Layout(vocabulary, Config()), ls.IW(task, 1))
    graph = guide.observe(guide.iw(task.init), form=Form.HETERO)
    assert graph.validate()
    assert graph.num_node_features == vocabulary.feature_sizes
    assert graph.edge_types == vocabulary.edge_types
    assert graph["candidate", "makes", "change"].edge_index[0].bincount().tolist() == [2, 2, 2]
    assert sorted(graph["comparison", "falls_with", "object"].edge_index[1].tolist()) == [1]


def test_the_papers_scorer_is_refused_by_name():
    with pytest.raises(ls.InputError, match="model.scorer: must be delta"):
        Layout(Vocabulary.of([tanks()]), Config(model=Model(scorer="per_state")))
