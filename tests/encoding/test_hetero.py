from collections import Counter

import pytest
import torch
from support import FIXTURES, task_of, tasks_in, walk
from torch_geometric.data import Batch

from lightning_sketch import IW, InputError, Vocabulary, load_task, state_graph


def read_atoms(graph, vocabulary, task):
    """Name each atom from the graph alone, with its status."""
    predicates = list(vocabulary.predicates)
    x = graph["atom"].x
    atoms = [[predicates[i]] for i in x[:, : len(predicates)].argmax(1)]
    for place in range(vocabulary.max_arity):
        for atom, item in graph[f"argument_{place}"].edge_index.T.tolist():
            atoms[atom].append(task.objects[item])
    statuses = x[:, len(predicates) : len(predicates) + 6].argmax(1).tolist()
    return [tuple(atom) for atom in atoms], statuses


def test_a_graph_says_what_the_task_and_the_tree_say(tmp_path):
    compared = Counter()
    oven = load_task(FIXTURES / "oven/domain.pddl", FIXTURES / "oven/large/p1.pddl")
    for task in [task_of("gripper", "train/train-02"), oven, *tasks_in(tmp_path, 25)]:
        vocabulary = Vocabulary.of([task])
        iw = IW(task, 1)
        for state in walk(iw, 2):
            tree = iw(state)
            graph = state_graph(vocabulary, tree)
            assert graph.validate() and graph.edge_types == vocabulary.edge_types
            assert {
                kind: x.shape[1] for kind, x in graph.x_dict.items()
            } == vocabulary.feature_sizes
            atoms, statuses = read_atoms(graph, vocabulary, task)

            def having(bit, atoms=atoms, statuses=statuses):
                return {atom for atom, status in zip(atoms, statuses, strict=True) if status & bit}

            true = set(task.names(state))
            assert having(1) == {x for x in true | set(task.static) if x[0] != "="}
            if task.is_strips:
                fluent = set(task.symbols.names(task.atoms))
                assert having(2) | having(4) == fluent & {
                    *task.problem.positive,
                    *task.problem.negative,
                }
                assert having(2) <= set(task.problem.positive)
                assert having(4) <= set(task.problem.negative)
            for i in range(len(tree)):
                after = set(task.names(tree.state(i)))
                for name, expected in ("adds", after - true), ("deletes", true - after):
                    candidates, changed = graph[name].edge_index
                    assert {atoms[atom] for atom in changed[candidates == i]} == expected
                if task.is_strips:
                    reached, undone = graph["candidate"].x[i, -2:].expm1().round().tolist()
                    gained = task.open_goals(state) - task.open_goals(tree.state(i))
                    assert reached - undone == gained
                    compared["gains"] += gained != 0
            assert graph["candidate"].depth.tolist() == tree.depth.tolist()
            for source, name, target in vocabulary.edge_types[::2]:
                edges = graph[source, name, target].edge_index
                assert torch.equal(graph[target, f"rev_{name}", source].edge_index, edges.flip(0))
                compared[name] += edges.shape[1]
            compared["negative goals"] += len(having(4))
    assert min(compared.values()) > 0 and len(compared) >= 7, compared


def test_graphs_batch_also_where_one_has_no_candidate():
    task = task_of("spanner", "train/train-01")
    vocabulary = Vocabulary.of([task])
    iw = IW(task, 0)
    trees = [iw(task.init)]
    while len(trees[-1]):
        trees.append(iw(trees[-1].state(0)))
    batch = Batch.from_data_list([state_graph(vocabulary, tree) for tree in trees[::-1]])
    counts = batch["candidate"].batch.bincount(minlength=len(trees))
    assert counts.tolist() == [len(tree) for tree in trees[::-1]]
    candidates, atoms = batch["adds"].edge_index
    assert torch.equal(batch["candidate"].batch[candidates], batch["atom"].batch[atoms])


def test_a_tree_of_another_domain_is_refused():
    task = task_of("gripper")
    with pytest.raises(InputError, match="not the policy's domain"):
        state_graph(Vocabulary.of([task_of("spanner")]), IW(task, 0)(task.init))
