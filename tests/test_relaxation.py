"""Grounding, relevance, the relaxed plan and the pair inputs, against plain twins."""

from itertools import permutations
from random import Random

import numpy as np
import pytest
from reference import Reference
from support import random_task, task_of, write_task

from lightning_sketch import IW, Limits, load_task
from lightning_sketch.policy.layout import EDGES, FIRST_PAIR_TAG, Layout, Role
from lightning_sketch.policy.ranking import Observer
from lightning_sketch.policy.vocabulary import Vocabulary
from lightning_sketch.search.relaxation import Relaxation
from lightning_sketch.search.space import enumerate_space, goal_distances
from lightning_sketch.settings import Config


def tasks_in(folder, count):
    yield from (task_of(name, "train/train-03") for name in ("blocks", "logistics", "spanner"))
    yield from (random_task(folder, seed) for seed in range(count))


def named(iw, numbers):
    rows = iw.grounding.actions[numbers].tolist()
    return [(iw.schemas[s].name, *(iw.task.objects[i] for i in row if i >= 0)) for s, *row in rows]


def walk(iw, steps=4):
    state, rng = iw.task.init, Random(0)
    for _ in range(steps):
        yield state
        if len(tree := iw(state)):
            state = tree.state(rng.randrange(len(tree)))


def test_grounding_gives_the_reachable_actions_in_order(tmp_path):
    for task in tasks_in(tmp_path, 100):
        expected = [action for action, *_ in Reference(task).relaxed_actions()]
        assert named(IW(task, 0), slice(None)) == expected


def test_pruning_keeps_optimal_lengths(tmp_path):
    pruned, lengths = 0, set()
    for task in tasks_in(tmp_path, 250):
        whole, relevant = IW(task, 0), IW(task, 0, relevance=True)
        if len(whole.grounding.actions) > 40:
            continue
        spaces = [enumerate_space(iw, 10**6, 10**8) for iw in (whole, relevant)]
        first, second = (goal_distances(jumps, space.is_goal(), 0.0)[0] for space, jumps in spaces)
        assert first == second
        lengths.add(first)
        pruned += 0 < first < np.inf and len(spaces[1][0]) < len(spaces[0][0])
    assert pruned > 10 and {1, 2, 3, np.inf} <= lengths


def test_pruning_is_the_same_with_and_without_grounding(tmp_path, monkeypatch):
    searches = [(task, IW(task, 1, relevance=True)) for task in tasks_in(tmp_path, 60)]
    monkeypatch.setattr(IW, "_is_small", lambda _: False)
    for task, ground in searches:
        lifted = IW(task, 1, relevance=True)
        for state in walk(ground):
            one, other = ground(state), lifted(state)
            assert [*map(one.path, range(len(one)))] == [*map(other.path, range(len(other)))]


def test_an_atom_that_an_action_only_keeps_does_not_make_it_relevant(tmp_path):
    domain = """(define (domain d) (:predicates (line) (sent ?x))
        (:action send :parameters (?x) :precondition (line)
          :effect (and (not (line)) (line) (sent ?x))))"""
    problem = "(define (problem p) (:domain d) (:objects a b) (:init (line)) (:goal (sent b)))"
    task = load_task(*write_task(tmp_path, domain, problem))
    assert named(IW(task, 1, relevance=True), slice(None)) == [("send", "b")]


def test_the_relaxed_plan_equals_its_twin(tmp_path):
    sizes = []
    for task in tasks_in(tmp_path, 150):
        iw, reference = IW(task, 0), Reference(task)
        relaxation = Relaxation(iw.grounding, len(task.atoms))
        for state in walk(iw):
            plan = relaxation.plan(state, task.goals)
            expected = reference.relaxed_plan(frozenset(task.names(state)))
            assert (plan and set(named(iw, plan.actions))) == expected
            sizes.append(-1 if plan is None else len(plan.actions))
    assert {-1, 0, 1, 2, 3} <= set(sizes) and max(sizes) > 5


def test_the_pair_inputs_equal_their_twin(tmp_path):
    compared = 0
    for task in tasks_in(tmp_path, 40):
        config, reference = Config(), Reference(task)
        layout = Layout(Vocabulary.of([task], config), config)
        observer = Observer(layout, IW(task, 0))
        observer.encoder.merge = False
        meanings = {
            layout.relations[role, number, 1] + slot: (role.name, name, *positions)
            for role in Role
            for number, (name, arity) in enumerate(layout.vocabulary.predicates.items())
            if layout.relations[role, number, 0] == EDGES
            for slot, positions in enumerate(permutations(range(arity), 2))
        }
        for state in walk(observer.iw, 2):
            seen = observer.observe(observer.iw(state), blind=True).candidates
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
    observer = Observer(Layout(Vocabulary.of([task], config), config), IW(task, 1, relevance=True))
    assert observer.distance(task.init) == (22 if limit == 100 else 45)
    assert observer.observe(observer.iw(task.init)).graph.x[
        0, observer.layout.has_relaxed_plan
    ] == (limit > 100)
