"""Random numeric tasks with bounded values, and their answers by brute force in fractions.

Three jugs hold between 0 and a capacity, and a valve is open or shut. A task knows its own rules in
plain Python, so its answers owe nothing to the PDDL reader.
"""

from fractions import Fraction
from random import Random
from typing import NamedTuple

from lightning_sketch import parse_task

JUGS = range(3)


class State(NamedTuple):
    levels: tuple  # None where a jug has no value yet
    is_open: bool


def number(value):
    return f"{float(value):g}"


class Jugs:
    """Every fourth task counts in tenths, and every other one has a product of two levels."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.unit = Fraction(1, 10) if seed % 4 == 1 else Fraction(1)
        self.is_linear = seed % 2 == 1
        self.capacity = 7 * self.unit
        levels = [rng.randrange(4) * self.unit for _ in JUGS]
        if seed % 3 == 0:
            levels[2] = None
        self.init = State(tuple(levels), False)
        self.actions = {f"a{i}": (self._condition(), self._effect()) for i in range(7)}
        self.lengths = self._lengths()
        self.goal_text, self.is_goal = self._goal()
        reached = [length for state, length in self.lengths.items() if self.is_goal(state)]
        self.shortest = min(reached, default=None)

    def _condition(self):
        rng = self.rng
        a, b = rng.sample(JUGS, 2)
        k = rng.randrange(1, 6) * self.unit

        def both(test):
            return lambda s: (
                None not in (s.levels[a], s.levels[b]) and test(s.levels[a], s.levels[b])
            )

        below = both(lambda x, y: x < y + k)
        differ = both(lambda x, y: x != y)
        conditions = [
            *[("", lambda s: True)] * 3,
            ("(open)", lambda s: s.is_open),
            (f"(< (x j{a}) (+ (x j{b}) {number(k)}))", below),
            (f"(not (= (x j{a}) (x j{b})))", differ),
            (f"(or (open) (> (x j{a}) (x j{b})))", lambda s: s.is_open or both(max_first)(s)),
            ("(not (brimming))", lambda s: self.capacity not in s.levels),
        ]
        if not self.is_linear:
            conditions += [
                (f"(<= (* (x j{a}) (x j{b})) {2 * k})", both(lambda x, y: x * y <= 2 * k))
            ]
        return rng.choice(conditions)

    def _effect(self):
        """Return it as PDDL, and as a function from a state to new levels by jug, and the valve."""
        rng = self.rng
        a, b = rng.sample(JUGS, 2)
        k = rng.choice([1, 1, 2, 3]) * self.unit
        x, y, amount = f"(x j{a})", f"(x j{b})", number(k)
        effects = [
            (f"(increase {x} {amount})", lambda v, o: ({a: v[a] + k}, o)),
            (f"(decrease {x} {amount}) (open)", lambda v, o: ({a: v[a] - k}, True)),
            (
                f"(increase {x} {amount}) (decrease {y} {amount})",
                lambda v, o: ({a: v[a] + k, b: v[b] - k}, o),
            ),
            (f"(assign {x} {amount}) (not (open))", lambda v, o: ({a: k}, False)),
            (f"(assign {x} {y}) (assign {y} {x})", lambda v, o: ({a: +v[b], b: +v[a]}, o)),
            (f"(increase {x} {y}) (assign {y} 0)", lambda v, o: ({a: v[a] + v[b], b: 0}, o)),
            (f"(scale-up {x} 2)", lambda v, o: ({a: v[a] * 2}, o)),
            (
                f"(when (open) (increase {x} {amount})) (increase {x} {amount}) (open)",
                lambda v, o: ({a: v[a] + (2 * k if o else k)}, True),
            ),
            (
                f"(when (open) (assign {x} 0)) (increase {x} {amount})",
                lambda v, o: ({a: None if o else v[a] + k}, o),
            ),
        ]
        return rng.choice(effects)

    def successor(self, state, name):
        """Return None where the action does not apply."""
        (_, condition), (_, effect) = self.actions[name]
        if not (self._is_bounded(state) and condition(state)):
            return None
        try:
            changes, is_open = effect(state.levels, state.is_open)
        except TypeError:  # it reads a jug that has no value
            return None
        if None in changes.values():
            return None
        return State(tuple(changes.get(jug, state.levels[jug]) for jug in JUGS), is_open)

    def _is_bounded(self, state):
        return all(level is None or 0 <= level <= self.capacity for level in state.levels)

    def _lengths(self):
        lengths = {self.init: 0}
        queue = [self.init]
        for state in queue:
            for name in self.actions:
                child = self.successor(state, name)
                if child is not None and child not in lengths:
                    lengths[child] = lengths[state] + 1
                    queue.append(child)
        return lengths

    def _goal(self):
        """It asks for the levels of a far state, or of one beside that, which may not exist."""
        far = self.rng.choice(list(self.lengths)[-3:])
        wanted = {jug: level for jug, level in enumerate(far.levels) if level is not None}
        if self.rng.random() < 0.4:
            wanted[0] += self.rng.choice([-1, 1]) * self.unit
        text = " ".join(f"(= (x j{jug}) {number(level)})" for jug, level in wanted.items())
        return text, lambda s: all(s.levels[jug] == level for jug, level in wanted.items())

    def is_plan(self, plan):
        state = self.init
        for (name,) in plan:
            state = state and self.successor(state, name)
        return state is not None and self.is_goal(state)

    def task(self, metric=""):
        top = number(self.capacity)
        actions = [
            f"(:action {name} :precondition (and (not (spilt)) {condition}) :effect (and {effect}))"
            for name, ((condition, _), (effect, _)) in self.actions.items()
        ]
        domain = f"""(define (domain jugs) (:constants j0 j1 j2) (:predicates (open))
            (:functions (x ?j))
            (:derived (spilt) (exists (?j) (or (< (x ?j) 0) (> (x ?j) {top}))))
            (:derived (brimming) (exists (?j) (= (x ?j) {top})))
            {" ".join(actions)})"""
        levels = enumerate(self.init.levels)
        values = [f"(= (x j{jug}) {number(level)})" for jug, level in levels if level is not None]
        problem = f"""(define (problem p) (:domain jugs) (:init {" ".join(values)})
            (:goal (and {self.goal_text})) {metric and f"(:metric {metric})"})"""
        return parse_task(domain, problem)


def max_first(x, y):
    return x > y
