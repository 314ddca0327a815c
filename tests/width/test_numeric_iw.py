"""IW(1) on numeric tasks, against a plain twin that shares nothing with the grounding."""

from random import Random

import pytest
from jugs import Jugs

import lightning_sketch as ls
from lightning_sketch.width import gaps
from lightning_sketch.width.iw import IW
from lightning_sketch.width.space import enumerate_space

DIALS = range(3)


def gap(comparison, values):
    """A comparison is (weights, bound), for weights · values >= bound."""
    weights, bound = comparison
    return max(0, bound - sum(w * x for w, x in zip(weights, values, strict=True)))


class Dials:
    """Three dials turn by fixed amounts, and some actions light a lamp. A state is both."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.init = tuple(rng.randrange(10) for _ in DIALS), frozenset()
        self.goal = [self._comparison() for _ in range(2)]
        self.actions = {}  # each has comparisons, amounts, and perhaps a lamp
        for dial in DIALS:
            for amount in rng.choice([1, 2]), -1:
                amounts = [amount * (other == dial) for other in DIALS]
                in_range = [-a // abs(amount) for a in amounts], -25 if amount > 0 else -5
                self.actions[f"a{len(self.actions)}"] = [in_range], amounts, None
        for lamp in "p", "q", "r":
            needs = [self._comparison() for _ in range(rng.randint(1, 3))]
            amounts = [rng.randint(-3, 3) for _ in DIALS]
            self.actions[f"a{len(self.actions)}"] = needs, amounts, lamp

    def _comparison(self):
        return [self.rng.choice([-1, 1, 2]) for _ in DIALS], self.rng.randrange(-10, 40)

    def successors(self, state):
        values, lamps = state
        for name, (needs, amounts, lamp) in self.actions.items():
            if not any(gap(comparison, values) for comparison in needs):
                turned = tuple(x + amount for x, amount in zip(values, amounts, strict=True))
                yield (name,), (turned, lamps | {lamp} - {None})

    def iw(self):
        """Return the candidates in order, as {state: path}, and the number of nodes."""
        sets = [self.goal, *(needs for needs, _, _ in self.actions.values())]
        singles = [comparison for members in sets for comparison in members]
        conditions = sets + [[comparison] for comparison in singles]

        def true_in(state):
            return state[1] | {i for i, x in enumerate(singles) if not gap(x, state[0])}

        def gaps_in(state):
            return [sum(gap(x, state[0]) for x in members) for members in conditions]

        root = self.init
        paths, seen, least = {root: []}, true_in(root), gaps_in(root)
        queue, candidates = [root], set()
        for state in queue:
            nodes_before = len(queue)
            for action, child in self.successors(state):
                is_candidate = state == root or true_in(child) - seen
                lesser = list(map(min, least, gaps_in(child)))
                if child not in paths and (is_candidate or lesser != least):
                    paths[child] = [*paths[state], action]
                    queue.append(child)
                    candidates |= {child} if is_candidate else set()
                seen, least = seen | true_in(child), lesser
            if len(queue) == nodes_before:
                candidates.add(state)
        return {state: paths[state] for state in queue[1:] if state in candidates}, len(queue) - 1

    def task(self):
        def text(comparisons):
            sums = [" ".join(f"(* {w} (x{i}))" for i, w in enumerate(x)) for x, _ in comparisons]
            bounds = [bound for _, bound in comparisons]
            return " ".join(f"(>= (+ {s}) {b})" for s, b in zip(sums, bounds, strict=True))

        actions = [
            f"(:action {name} :precondition (and {text(needs)}) :effect (and"
            + "".join(f" (increase (x{i}) {amount})" for i, amount in enumerate(amounts) if amount)
            + (f" ({lamp})))" if lamp else "))")
            for name, (needs, amounts, lamp) in self.actions.items()
        ]
        values = " ".join(f"(= (x{i}) {value})" for i, value in enumerate(self.init[0]))
        return ls.parse_task(
            f"(define (domain d) (:predicates (p) (q) (r)) (:functions (x0) (x1) (x2))"
            f" {' '.join(actions)})",
            f"(define (problem p) (:domain d) (:init {values}) (:goal (and {text(self.goal)})))",
        )


def test_the_candidates_and_their_paths_are_those_of_the_twin():
    passed = 0
    for seed in range(25):
        dials = Dials(seed)
        task = dials.task()
        tree = IW(task, 1)(task.init)
        found = {}
        for i in range(len(tree)):
            values = tuple(task.values(tree.state(i)).values())
            found[values, frozenset(name for (name,) in task.names(tree.state(i)))] = tree.path(i)
        expected, nodes = dials.iw()
        assert list(found.items()) == list(expected.items()), seed
        assert tree.depth.tolist() == [len(path) for path in expected.values()]
        assert len(tree.parent) == nodes
        passed += nodes - len(expected)
    assert passed > 200


@pytest.mark.parametrize("width", [0, 1, 2])
def test_every_jump_is_a_sequence_of_steps_by_brute_force(width):
    for seed in range(12):
        jugs = Jugs(seed)
        task = jugs.task()
        tree = IW(task, width)(task.init)
        reached = set()
        for i in range(len(tree)):
            state = jugs.init
            for (name,) in tree.path(i):
                state = jugs.successor(state, name)
            reached.add(state)
            for (_, jug), value in task.values(tree.state(i)).items():
                assert value == float(state.levels[int(jug[1])]), seed
        assert len(reached) == len(tree)
        assert reached >= {state for state, length in jugs.lengths.items() if length == 1}


def test_an_enumerated_space_has_the_states_of_brute_force():
    for seed in range(8):
        jugs = Jugs(seed)
        space, jumps = enumerate_space(IW(jugs.task(), 1), 10**5, 10**7)
        assert len(space) == len(jugs.lengths), seed
        tree = space.iw(space.state(0))
        assert space.successors(0, tree).tolist() == jumps.successors[: jumps.sizes[0]].tolist()


def test_a_gap_without_end_gives_a_bounded_tree():
    task = ls.parse_task(
        "(define (domain d) (:functions (x)) (:action up :effect (increase (x) 1)))",
        "(define (problem p) (:domain d) (:init (= (x) 0)) (:goal (>= (x) 1000000)))",
    )
    assert IW(task, 1)(task.init).depth.tolist() == [1, 1 + gaps.MOST_NODES]
