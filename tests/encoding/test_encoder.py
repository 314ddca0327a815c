from itertools import permutations

import numpy as np
import pytest
from reference import Reference
from support import (
    task_of,
    tasks_in,
    walk,
)

from lightning_sketch import IW, Limits
from lightning_sketch.config.settings import Config
from lightning_sketch.encoding.connectivity import connect, link
from lightning_sketch.encoding.layout import EDGES, FIRST_PAIR_TAG, Layout, Role
from lightning_sketch.encoding.vocabulary import Vocabulary
from lightning_sketch.policy.guide import PolicyGuide


def test_connectivity_by_hand():
    # Objects 0 - 1 - 2 are connected, and 3 - 4. The goals want 0 at 2 and 3 at 1.
    rows = np.array(
        [[0, *pair] for pair in [(0, 1), (1, 2), (3, 4), (0, 2), (3, 1), (3, 2), (0, 4)]]
    )
    parent, x = np.arange(5), np.zeros((5, 1), np.int64)
    link(parent, rows, np.arange(3), 1)
    towards = connect(
        parent, rows, np.arange(7) < 3, 2 * np.array([3, 4]) + 1, 2 * np.array([5, 2, 6]), x, 0
    )
    assert x[:, 0].tolist() == [0b0010, 0b0100, 0b1000, 0b0001, 0]
    assert towards.tolist() == [[1, 0], [0, 0], [0, 0]]


def test_the_pair_inputs_equal_their_twin(tmp_path):
    compared = 0
    for task in tasks_in(tmp_path, 40):
        config, reference = Config(), Reference(task)
        layout = Layout(Vocabulary.of([task], config), config)
        guide = PolicyGuide(layout, IW(task, 0))
        meanings = {
            layout.relations[role, number, 1] + slot: (role.name, name, *positions)
            for role in Role
            for number, (name, arity) in enumerate(layout.vocabulary.predicates.items())
            if layout.relations[role, number, 0] == EDGES
            for slot, positions in enumerate(permutations(range(arity), 2))
        }
        for state in walk(guide.iw, 2):
            seen = guide.observe(guide.iw(state), blind=True).changes
            tags = np.split(seen.tags - FIRST_PAIR_TAG, seen.tag_counts.cumsum())
            for kind, objects, found in zip(seen.kinds, seen.objects, tags, strict=False):
                names = [task.objects[i] for i in objects[: layout.arities[kind // 6]]]
                pairs = [(names[i], names[j]) for j in range(len(names)) for i in range(j)]
                assert {(tag // layout.slots, meanings[tag % layout.slots]) for tag in found} == {
                    (number, relation)
                    for number, pair in enumerate(pairs)
                    for relation in reference.pair_relations(frozenset(task.names(state)), *pair)
                }
                compared += len(found)
    assert compared > 200


@pytest.mark.parametrize("limit", [4_000_000, 100])
def test_a_task_too_large_to_ground_has_no_relaxed_plan(limit):
    task, config = task_of("gripper", limits=Limits(ground_actions=limit)), Config()
    guide = PolicyGuide(Layout(Vocabulary.of([task], config), config), IW(task, 1, relevance=True))
    assert guide.distance(task.init) == (22 if limit == 100 else 45)
    assert guide.observe(guide.iw(task.init)).graph.x[0, guide.layout.has_relaxed_plan] == (
        limit > 100
    )
