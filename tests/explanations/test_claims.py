"""Every claim of an explanation is held against brute force."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest
from spaces import space_of, spaces

from lightning_sketch import best_first
from lightning_sketch.explanations import fixed_point
from lightning_sketch.explanations.goals import shortened
from lightning_sketch.explanations.invariants import Synthesis, key_of
from lightning_sketch.pddl.rewriting import show_formula
from lightning_sketch.tasks.loading import make_task


def parsed(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        else:
            stack[-1].append(token)
    return stack[0]


def holds(formula, true):
    """Evaluate a ground formula, in which "?" stands for any object."""
    head, *rest = formula
    if head in ("and", "or"):
        return (all if head == "and" else any)(holds(member, true) for member in rest)
    if head == "not":
        return not holds(rest[0], true)
    return any(
        atom[0] == head
        and all(term in ("?", name) for term, name in zip(formula, atom, strict=True))
        for atom in true
    )


def states_with(space, text):
    """Return the states in which a goal, or all the ground formulas in the text, hold."""
    for goal in space.task.problem.goal.members:
        if shortened(show_formula(goal)) == text:
            return {state for state in space.states if space.reference.holds(goal, state, {})}
    formulas = [item for item in parsed(text) if isinstance(item, tuple)]
    if "..." in text or not formulas:
        return set()
    return {
        state
        for state in space.states
        if all(holds(formula, state | space.reference.static) for formula in formulas)
    }


def check_claims(space):
    """Solve the task, check all that is said, and return which kinds of claim were made."""
    result = best_first(space.task)
    assert result.solved == any(map(space.reference.is_goal, space.states))
    if result.solved:
        return ["solved"] * (result.explanation is None)
    said = result.explanation
    assert result.status == "unsolvable" and result.reason == f"unsolvable: {said.summary}"
    assert len(str(said).splitlines()) <= 14
    for goal in said.unreachable_goals:
        assert not states_with(space, goal)
    for first, second in said.conflicting_goals:
        assert not states_with(space, first) & states_with(space, second)
    assert not set(said.inapplicable_actions) & {action[0] for action in space.applied}
    for obstacle in said.goal_obstacles + said.action_obstacles:
        assert not states_with(space, obstacle.missing)
        for absent in re.findall(r"(\([^()]*\)) is not in :init|No (\(.*?\))", obstacle.cause):
            assert not holds(parsed("".join(absent))[0], space.task.problem.init)
        for present in re.findall(r"(?<!No )(\([^()]*\)) is in :init", obstacle.cause):
            assert holds(parsed(present)[0], space.task.problem.init)
    for goal in said.never_reached:
        assert space.reference.init not in states_with(space, goal)
    if "each goal was reached" in said.summary:
        assert all(states_with(space, show_formula(x)) for x in space.task.problem.goal.members)
    return [name for name, value in vars(said).items() if value]


def with_rival_goals(space, rng):
    """Ask instead for two atoms that can each hold, and if possible not together."""
    atoms = sorted(set().union(*space.states))
    pairs = list(combinations(atoms, 2))
    rivals = [pair for pair in pairs if not any(state >= set(pair) for state in space.states)]
    if not pairs:
        return space
    goals = rng.choice(rivals if rivals and rng.random() < 0.7 else pairs)
    problem = replace(space.task.problem, positive=goals, negative=(), conditions=())
    space.reference.problem = problem
    return space._replace(task=make_task(space.task.domain, problem))


def claims_in(some_spaces):
    claims, rng = Counter(), Random(0)
    for space in some_spaces:
        claims.update(check_claims(space))
        rivals = with_rival_goals(space, rng)
        claims.update(check_claims(rivals))
        if start := sorted(space.reference.basic(space.reference.init)):
            # This task shares the grounding, where it can.
            changed = space_of(rivals.task.changed(delete=[rng.choice(start)]))
            claims.update(check_claims(changed) if changed else ())
    return claims


@pytest.mark.parametrize(("kind", "count"), [("strips", 14), ("adl", 14), ("exchanges", 16)])
def test_every_claim_is_true(tmp_path, kind, count):
    claims = claims_in(spaces(tmp_path, kind, range(count)))
    kinds = "solved", "unreachable_goals", "goal_obstacles", "action_obstacles", "conflicting_goals"
    assert all(claims[name] for name in kinds), claims


def test_they_are_true_also_where_the_task_is_too_large_to_ground(tmp_path, monkeypatch):
    monkeypatch.setattr(fixed_point, "MOST_ACTIONS", -1)
    assert claims_in(spaces(tmp_path, "strips", range(25, 33)))["action_obstacles"] >= 3


def check_invariants(some_spaces):
    """Return how many of them say something of a task in which states differ."""
    found = 0
    for task, reference, states, _ in some_spaces:
        synthesis = Synthesis(task.domain, task.problem, sorted(task.domain.fluent))
        while synthesis.candidates:
            if invariant := synthesis.test_next():
                at_start = Counter(key_of(invariant, atom) for atom in reference.init)
                for state in states:
                    counts = Counter(key_of(invariant, atom) for atom in state)
                    assert all(
                        n < 2 or at_start[key] > 1 for key, n in counts.items() if key is not None
                    )
                found += len(invariant) > 1 and len(states) > 1
    return found


def test_no_reachable_state_breaks_an_invariant(tmp_path):
    assert check_invariants(spaces(tmp_path, "exchanges", range(100, 140))) >= 20
