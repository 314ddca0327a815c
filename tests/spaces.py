"""Seeded random tasks, each with all its reachable states by brute force."""

from random import Random
from typing import NamedTuple

from adl_reference import AdlReference, random_adl_files
from puzzles import Puzzle
from support import random_task, write_task

from lightning_sketch import load_task

MOST_STATES = 200


class Space(NamedTuple):
    task: object
    reference: AdlReference
    states: set  # each is the frozenset of its true fluent atoms
    applied: set  # the actions that apply in some state

    def solvable_states(self):
        children = {x: {child for _, child in self.reference.successors(x)} for x in self.states}
        solvable = set(filter(self.reference.is_goal, self.states))
        while more := {x for x in self.states - solvable if children[x] & solvable}:
            solvable |= more
        return solvable


def random_exchanges(folder, seed):
    """Actions mostly trade one atom for another, so that invariants and mutexes are common."""
    rng = Random(seed)
    arities = {"p": 0, "q": 1, "r": 1, "s": 2, "t": 2}
    objects = ["k", "a", "b"]

    def atom(terms):
        name = rng.choice(list(arities))
        return f"({' '.join([name, *rng.choices(terms, k=arities[name])])})"

    def trade(terms):
        """Return an atom to use up and one to gain, mostly with the same first term."""
        old, new = (rng.choice("qrsst") for _ in range(2))
        key = rng.choice(terms)
        return [
            f"({name} {key} {rng.choice(terms) if arities[name] == 2 else ''})"
            if rng.random() < 0.9
            else atom(terms)
            for name in (old, new)
        ]

    actions = []
    for number in range(rng.randint(2, 4)):
        terms = ["?x", "?x", "?y", "?y", "?z", "k"]
        needs, effects = [], []
        for _ in range(rng.choice([1, 1, 2])):
            kind = rng.choice(["plain"] * 4 + ["when", "forall"]) if seed % 2 else "plain"
            old, new = trade([*terms, "?u", "?u", "?u"] if kind == "forall" else terms)
            effect = f"(and {new} (not {old}))" if rng.random() < 0.93 else new
            if kind == "plain":
                needs.append(old)
                effects.append(effect)
            else:
                effect = f"(when {old} {effect})"
                effects.append(effect if kind == "when" else f"(forall (?u) {effect})")
        needs += rng.choice([[], [], ["(not (= ?x ?y))"], [atom(terms)], [f"(not {atom(terms)})"]])
        typed = [f"{x} - {rng.choice(['object', 'object', 'big', 'small'])}" for x in ("?x", "?y")]
        actions.append(
            f"(:action act{number} :parameters ({' '.join(typed)} ?z)"
            f" :precondition (and {' '.join(needs)}) :effect (and {' '.join(effects)}))"
        )
    domain = f"""(define (domain random) (:types big small) (:constants k - small)
      (:predicates (p) (q ?a) (r ?a) (s ?a ?b) (t ?a ?b)) {" ".join(actions)})"""
    problem = f"""(define (problem p) (:domain random) (:objects a - big b - object)
      (:init {" ".join(sorted({atom(objects) for _ in range(rng.randint(3, 6))}))})
      (:goal (and {" ".join(trade(objects))})))"""
    return load_task(*write_task(folder, domain, problem))


MAKERS = {
    "strips": random_task,
    "adl": lambda folder, seed: load_task(*random_adl_files(folder, seed)),
    "exchanges": random_exchanges,
    "puzzles": lambda folder, seed: Puzzle(seed, adl=seed % 3 == 0).load(folder),
}


def spaces(folder, kind, seeds):
    """Yield the spaces of those tasks that have few states."""
    for seed in seeds:
        space = space_of(MAKERS[kind](folder, seed))
        if space:
            yield space


def space_of(task):
    reference = AdlReference(task.domain, task.problem)
    queue, states, applied = [reference.init], {reference.init}, set()
    for state in queue:
        for action, child in reference.successors(state):
            applied.add(action)
            if child not in states:
                states.add(child)
                queue.append(child)
        if len(states) > MOST_STATES:
            return None
    return Space(task, reference, states, applied)
