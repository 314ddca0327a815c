"""Random tasks that need long plans, with their answers by brute force.

Three tokens move along random one-way roads, under random guards, and two flags come and go.
A puzzle knows its own rules in plain Python, so its answers owe nothing to the PDDL reader.
"""

import heapq
import math
from itertools import product
from random import Random
from typing import NamedTuple

from support import write_task

from lightning_sketch import load_task

TOKENS, FLAGS, PLACES = range(3), range(2), range(5)
COSTS = [1], [0, 0, 1, 2], [0.1, 0.2, 0.3, 1.75], [1, 3_000_000_000, 3_000_000_001]


class State(NamedTuple):
    at: tuple  # each token's place
    flags: tuple


class Puzzle:
    """Some are unsolvable, though each goal alone can be reached."""

    def __init__(self, seed, adl):
        self.rng = rng = Random(seed)
        self.adl = adl
        self.roads = [self._roads(COSTS[seed % len(COSTS)]) for _ in TOKENS]
        self.guards = [self._guard(token) for token in TOKENS]
        self.clears = [rng.choice([None, None, *FLAGS]) for _ in TOKENS]
        self.switches = [(rng.choice(TOKENS), rng.choice(PLACES)) for _ in FLAGS]
        self.init = State(tuple(rng.sample(PLACES, len(TOKENS))), (True, False))
        self.lengths = self._distances(lambda cost: 1)
        self.costs = self._distances(lambda cost: cost)
        self.goal = self._goal()

    def _roads(self, costs):
        order = self.rng.sample(PLACES, len(PLACES))
        roads = list(zip(order, order[1:], strict=False))
        roads += [(b, a) for a, b in roads if self.rng.random() < 0.8]
        roads.append(tuple(self.rng.sample(PLACES, 2)))
        return {road: self.rng.choice(costs) for road in roads}

    def _guard(self, token):
        """Return a condition on a move to ?to, as PDDL and as a function."""
        other, flag = (token + 1) % len(TOKENS), self.rng.choice(FLAGS)
        guards = [
            ("", lambda s, to: True),
            (f"(not (at{other} ?to))", lambda s, to: s.at[other] != to),
            (f"(not (at{other} ?to))", lambda s, to: s.at[other] != to),
            (f"(flag{flag})", lambda s, to: s.flags[flag]),
            ("(not (flag1))", lambda s, to: not s.flags[1]),
        ]
        if self.adl:
            guards[2:] = [
                ("(not (clash))", lambda s, to: s.at[0] != s.at[1]),
                (
                    f"(or (flag{flag}) (at{other} ?to))",
                    lambda s, to: s.flags[flag] or s.at[other] == to,
                ),
                (
                    f"(forall (?p) (imply (at{other} ?p) (not (road{other} ?p ?to))))",
                    lambda s, to: (s.at[other], to) not in self.roads[other],
                ),
            ]
        return self.rng.choice(guards)

    def successors(self, state):
        """Yield each action that applies, with its cost and its result."""
        for token in TOKENS:
            for (here, to), cost in self.roads[token].items():
                if state.at[token] == here and self.guards[token][1](state, to):
                    flags = [state.flags[flag] and flag != self.clears[token] for flag in FLAGS]
                    if self.adl and token == 0 and state.at[2] == to:
                        flags[0] = True
                    at = (*state.at[:token], to, *state.at[token + 1 :])
                    yield (f"move{token}", f"p{here}", f"p{to}"), cost, State(at, tuple(flags))
        for flag, (token, place) in enumerate(self.switches):
            if state.at[token] == place:
                flags = (*state.flags[:flag], True, *state.flags[flag + 1 :])
                yield (f"set{flag}",), 1, State(state.at, flags)

    def _distances(self, weight):
        distances, queue = {}, [(0, self.init)]
        while queue:
            distance, state = heapq.heappop(queue)
            if state not in distances:
                distances[state] = distance
                for _, cost, child in self.successors(state):
                    heapq.heappush(queue, (distance + weight(cost), child))
        return distances

    def _goal(self):
        nearest = {}
        for state, length in self.lengths.items():
            nearest.setdefault(state.at, length)
        each_alone = [sorted({at[token] for at in nearest}) for token in TOKENS]
        never = [at for at in product(*each_alone) if at not in nearest]
        if never and self.rng.random() < 0.9:
            return self.rng.choice(never)
        return max(nearest, key=nearest.get)

    def _least(self, distances):
        return min((x for state, x in distances.items() if state.at == self.goal), default=None)

    @property
    def shortest(self):
        return self._least(self.lengths)

    @property
    def cheapest(self):
        return self._least(self.costs)

    def cost_of(self, plan):
        """Return a plan's cost. It raises if the plan is not valid."""
        state, costs = self.init, []
        for action in plan:
            cost, state = {a: rest for a, *rest in self.successors(state)}[action]
            costs.append(cost)
        assert state.at == self.goal
        return math.fsum(costs)

    def load(self, folder, limits=None):
        return load_task(*write_task(folder, self._domain(), self._problem()), limits)

    def _domain(self):
        parts = []
        if self.adl:
            parts.append("(:derived (clash) (exists (?p) (and (at0 ?p) (at1 ?p))))")
        for i in TOKENS:
            effects = "" if self.clears[i] is None else f"(not (flag{self.clears[i]}))"
            if self.adl and i == 0:
                effects += " (when (at2 ?to) (flag0))"
            parts.append(f"""(:action move{i} :parameters (?from ?to)
              :precondition (and (at{i} ?from) (road{i} ?from ?to) {self.guards[i][0]})
              :effect (and (not (at{i} ?from)) (at{i} ?to) {effects}
                           (increase (total-cost) (toll{i} ?from ?to))))""")
        for flag, (token, place) in enumerate(self.switches):
            parts.append(f"""(:action set{flag} :precondition (at{token} p{place})
              :effect (and (flag{flag}) (increase (total-cost) 1)))""")
        return f"""(define (domain puzzle) (:constants {" ".join(f"p{i}" for i in PLACES)})
          (:predicates (flag0) (flag1) (clash)
                       {" ".join(f"(at{i} ?p) (road{i} ?a ?b)" for i in TOKENS)})
          (:functions (total-cost) {" ".join(f"(toll{i} ?a ?b)" for i in TOKENS)})
          {" ".join(parts)})"""

    def _problem(self):
        init = ["(flag0)", *(f"(at{i} p{place})" for i, place in enumerate(self.init.at))]
        for i in TOKENS:
            for (a, b), cost in self.roads[i].items():
                init.append(f"(road{i} p{a} p{b}) (= (toll{i} p{a} p{b}) {cost})")
        goal = " ".join(f"(at{i} p{place})" for i, place in enumerate(self.goal))
        return f"""(define (problem p) (:domain puzzle) (:init {" ".join(init)})
          (:goal (and {goal})) (:metric minimize (total-cost)))"""


def puzzles(folder, kind, count, limits=None):
    """Yield puzzles with their tasks, and then check that they were a real test."""
    lengths = []
    for seed in range(count):
        puzzle = Puzzle(seed, adl=kind == "adl")
        lengths.append(puzzle.shortest)
        yield puzzle, puzzle.load(folder, limits)
    assert sum(length is not None and length >= 5 for length in lengths) > 0.5 * count
    assert lengths.count(None) >= 0.1 * count
