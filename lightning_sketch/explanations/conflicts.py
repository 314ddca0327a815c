"""Proofs that two goals cannot hold together: by an invariant, or failing that by h².

A `Proof` is an attempt at one: a generator, so that it can share its time. It yields the work of
each step before it takes that step, and returns its explanation, or None if it has found nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Generator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from lightning_sketch.explanations.explanation import Explanation, Obstacle, some_goals
from lightning_sketch.explanations.goals import LiteralWriter
from lightning_sketch.explanations.invariants import Invariant, Key, Synthesis, key_of
from lightning_sketch.kernels.arrays import grouped, owners
from lightning_sketch.pddl.model import Atom, is_numeric, show
from lightning_sketch.search.pruning.mutexes import Mutexes
from lightning_sketch.tasks.grounding import Grounding
from lightning_sketch.tasks.task import Task

Proof = Generator[int, None, Explanation | None]

USED_UP = "If they should, look for something that one uses up and no action gives back."

MOST_PAIRS = 20  # that an explanation lists
MOST_SHOWN = 3  # of those, in its text
MOST_ATOMS = 8000  # for h², whose table then takes 32 MB
MOST_ACTIONS = 1_000_000
MOST_FOLLOWED = 200  # literals, back from a goal that h² does not reach
# Work is counted in units of about a nanosecond.
SETUP_WORK = 300_000
SCHEMA_WORK = 30_000
GOAL_WORK = 1000
ATOM_WORK = 200
CANDIDATE_WORK = 30_000
ADD_WORK = 10_000
KERNEL_WORK = 5_000_000  # to load it
ACTION_WORK = 1000  # to ground it
STEP_WORK = 1_000_000  # of h², at least


def opposite_goals(task: Task) -> Explanation | None:
    """Explain a goal that has both an atom and its negation. This takes no time."""
    goals = task.goal_literals
    are_all_positive = (goals & 1).all()
    if are_all_positive:
        return None
    write = LiteralWriter(task)
    opposed = goals[(goals & 1 == 1) & np.isin(goals ^ 1, goals)][:MOST_PAIRS]
    return _conflicts([(write(x), write(x ^ 1)) for x in opposed])


def prove_conflict(task: Task) -> Proof:
    return (yield from _by_invariants(task)) or (yield from _by_mutexes(task))


def _conflicts(pairs: list[tuple[str, str]], reason: str = "") -> Explanation | None:
    if not pairs:
        return None
    (first, second), *others = pairs[:MOST_PAIRS]
    summary = f"the goals {first} and {second} cannot hold together{reason}"
    notes = tuple(f"Nor can {one} and {other}." for one, other in others[: MOST_SHOWN - 1])
    return Explanation(summary, conflicting_goals=tuple(pairs[:MOST_PAIRS]), notes=notes)


# By invariants


def _by_invariants(task: Task) -> Proof:
    literals = task.goal_literals
    yield SETUP_WORK + SCHEMA_WORK * len(task.schemas) + GOAL_WORK * len(literals)
    goals = task.names(literals[literals & 1 == 1] >> 1)
    if len(goals) < 2:
        return None
    synthesis = Synthesis(task.domain, task.problem, dict.fromkeys(goal[0] for goal in goals))
    while synthesis.candidates:
        yield CANDIDATE_WORK + ADD_WORK * len(synthesis.adds_of(synthesis.candidates[0]))
        invariant = synthesis.test_next()
        if invariant is None:
            continue
        yield GOAL_WORK * len(goals)
        rivals = _rivals(invariant, goals)
        if not rivals:
            continue
        yield ATOM_WORK * len(task.problem.init)
        members = {atom for atom in task.problem.init if atom[0] in invariant}
        at_start = Counter(key_of(invariant, atom) for atom in members)
        keys = [key for key in rivals if at_start[key] <= 1]  # the induction's base case
        if keys:
            pairs = (pair for key in keys for pair in combinations(map(show, rivals[key]), 2))
            reason = _in_words(task, invariant, keys[0])
            return _conflicts(list(islice(pairs, MOST_PAIRS)), f": {reason}")
    return None


def _rivals(invariant: Invariant, goals: list[Atom]) -> dict[Key, list[Atom]]:
    """Group the goals by their keys, and return the groups of two or more."""
    groups = defaultdict(list)
    for goal in goals:
        key = key_of(invariant, goal)
        if key is not None:
            groups[key].append(goal)
    return {key: group for key, group in groups.items() if len(group) > 1}


def _in_words(task: Task, invariant: Invariant, key: Key) -> str:
    patterns = []
    for predicate, places in invariant.items():
        objects = dict(zip(places, key, strict=True))
        arguments = [objects.get(i + 1, "?") for i in range(task.domain.predicates[predicate])]
        patterns.append(show((predicate, *arguments)))
    return f"at most one {' or '.join(patterns)} holds at a time"


# By h²


def _by_mutexes(task: Task) -> Proof:
    atoms = len(task.atoms)
    actions = task.actions.upper_bound
    is_too_large = task.facts.is_open or atoms > MOST_ATOMS or actions > MOST_ACTIONS
    if is_too_large or is_numeric(task.domain, task.problem):
        return None
    table_work = atoms**2 // 4  # to clear it
    yield KERNEL_WORK + ACTION_WORK * actions + table_work
    grounding = task.relevant_actions.if_groundable()
    if grounding is None:
        return None
    goals = np.unique(task.goal_literals)
    mutexes = Mutexes(grounding, task.truth(task.init), goals)
    step = STEP_WORK + len(goals) * atoms  # so that looking at the goals costs little beside it
    while mutexes.any_among(goals):
        yield step
        is_complete = mutexes.advance(step)
        if is_complete:
            return _from_mutexes(task, grounding, mutexes, goals)
    return None


def _from_mutexes(
    task: Task, grounding: Grounding, mutexes: Mutexes, goals: np.ndarray
) -> Explanation | None:
    write = LiteralWriter(task)
    are_mutex = mutexes.among(goals)
    unreachable = goals[are_mutex.diagonal()]
    if not len(unreachable):
        pairs = goals[np.argwhere(np.triu(are_mutex))[:MOST_PAIRS]]
        conflicts = _conflicts([(write(x), write(y)) for x, y in pairs])
        return conflicts and replace(conflicts, notes=(*conflicts.notes, USED_UP))
    names = tuple(write(goal) for goal in unreachable)
    obstacles = _clashing_preconditions(task, grounding, mutexes, unreachable[0])
    return Explanation(some_goals(names, len(goals), "can never hold"), names, obstacles)


def _clashing_preconditions(
    task: Task, grounding: Grounding, mutexes: Mutexes, goal: int
) -> tuple[Obstacle, ...]:
    """Search back from the goal for an operator whose preconditions can hold, but not together."""
    write = LiteralWriter(task)
    effects = grounding.effects
    achievers = grouped(effects.items, owners(effects), 2 * len(task.atoms))
    action_of = grounding.action_of()
    queue: list[tuple[int, tuple[str, ...]]] = [(goal, ())]
    met = {goal}
    for literal, steps in islice(queue, MOST_FOLLOWED):  # which grows
        for operator in achievers.of(literal)[:MOST_FOLLOWED]:
            chain = steps
            if operator < len(action_of):  # it is no rule
                chain += (show(task.action_name(grounding.actions[action_of[operator]])),)
            preconditions = grounding.preconditions.of(operator)
            are_mutex = mutexes.among(preconditions)
            unreachable = preconditions[are_mutex.diagonal()].tolist()
            if are_mutex.any() and not unreachable:
                first, second = map(write, preconditions[np.argwhere(are_mutex)[0]])
                cause = "Those two cannot hold together."
                return (Obstacle(write(goal), chain, f"{first} and {second}", cause),)
            queue += [(other, chain) for other in unreachable if other not in met]
            met.update(unreachable)
    return ()
