"""The claims about numeric tasks without a plan are held against brute force in fractions."""

import re
from collections import Counter
from fractions import Fraction
from operator import add, eq, ge, gt, le, lt, mul, sub
from random import Random

import pytest
from jugs import Jugs, number
from support import SHARED, needs_shared
from test_claims import parsed

import lightning_sketch as ls
from lightning_sketch.explanations.goals import LiteralWriter

OPERATORS = {"+": add, "-": sub, "*": mul, "=": eq, "<": lt, "<=": le, ">": gt, ">=": ge}


def value(form, jugs, state):
    """Evaluate a ground formula or expression. A comparison of an undefined value is false."""
    match form:
        case str():
            return Fraction(form)
        case ("x", jug):
            return state.levels[int(jug[1])]
        case ("open",):
            return state.is_open
        case ("spilt",):
            return not jugs._is_bounded(state)
        case ("brimming",):
            return jugs.capacity in state.levels
    head, *members = form
    values = [value(member, jugs, state) for member in members]
    if head in ("and", "or", "not"):
        return {"and": all(values), "or": any(values), "not": values[0] is False}[head]
    return None if None in values else OPERATORS[head](*values)


def can_hold(text, jugs):
    if text.startswith("a value for"):
        return any(value(parsed(text)[-1], jugs, state) is not None for state in jugs.lengths)
    return any(value(parsed(text)[0], jugs, state) for state in jugs.lengths)


def with_few_actions(seed):
    """With two or three actions and a random goal, most have no plan, for all sorts of reasons."""
    jugs, rng = Jugs(seed), Random(seed)
    jugs.actions = dict(list(jugs.actions.items())[: 2 + seed % 2])
    jugs.lengths = jugs._lengths()
    goals = [
        f"({rng.choice(['<', '=', '>='])} (x j{jug}) {number(rng.randrange(6) * jugs.unit)})"
        for jug in rng.sample(range(3), 2)
    ]
    jugs.goal_text = " ".join(goals)
    return jugs


def check_ranges(cause, jugs):
    def levels(jug):
        return [x.levels[int(jug)] for x in jugs.lengths if x.levels[int(jug)] is not None]

    claims = {
        r"is always ([\d.]+\d|\d)": eq,
        r"starts at (\S+) and can only grow": ge,
        r"starts at (\S+) and can only fall": le,
        r"is never above (-?[\d.]+\d|-?\d)": le,
        r"(?:is never below|stays between) (-?[\d.]+\d|-?\d)": ge,
    }
    found = 0
    for pattern, holds in claims.items():
        for jug, bound in re.findall(rf"\(x j(\d)\) {pattern}", cause):
            assert all(holds(level, Fraction(bound)) for level in levels(jug)), cause
            found += 1
    return found


def test_every_claim_is_true():
    made = Counter()
    for seed in range(40):
        jugs = with_few_actions(seed)
        result = ls.best_first(jugs.task())
        has_plan = can_hold(f"(and {jugs.goal_text})", jugs)
        assert result.status == ("solved" if has_plan else "unsolvable"), seed
        if has_plan:
            continue
        said = result.explanation
        obstacles = said.goal_obstacles + said.action_obstacles
        for text in *said.unreachable_goals, *(obstacle.missing for obstacle in obstacles):
            assert not can_hold(text, jugs), (seed, text)
        for name in said.inapplicable_actions:
            assert not any(jugs.successor(state, name) for state in jugs.lengths), seed
        for goal in said.never_reached:
            assert "..." not in goal and not value(parsed(goal)[0], jugs, jugs.init), seed
        made["ranges"] += sum(check_ranges(obstacle.cause, jugs) for obstacle in obstacles)
        made.update(name for name, claim in vars(said).items() if claim)
    kinds = "ranges", "unreachable_goals", "inapplicable_actions", "never_reached"
    assert all(made[kind] for kind in kinds), made


def test_a_comparison_is_written_as_one_that_holds_in_the_same_states():
    for seed in range(6):
        jugs = Jugs(seed)
        task = jugs.task()
        write = LiteralWriter(task)
        for plain in list(jugs.lengths)[:8]:
            levels = {term: plain.levels[int(term[1][1])] for term in task.facts.variables}
            values = {term: level for term, level in levels.items() if level is not None}
            state = task.state([("open",)] * plain.is_open, values)
            for atom in task.actions.grounding().numbers.atoms():
                assert bool(value(parsed(write(2 * atom + 1))[0], jugs, plain)) == (atom in state)


def test_a_step_that_is_lost_in_rounding_proves_nothing():
    domain = "(define (domain d) (:functions (x)) (:action up :effect (increase (x) 1)))"
    problem = "(define (problem p) (:domain d) (:init (= (x) 1e20)) (:goal (> (x) 1e20)))"
    assert ls.best_first(ls.parse_task(domain, problem)).status != "unsolvable"


@needs_shared
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("not-given", "(loaves o1) has no value in :init"),
        ("only-grows", "(<= (miles) 3).\n  (miles) starts at 5 and can only grow"),
    ],
)
def test_the_reported_cases_get_their_messages(name, message):
    case = SHARED / "cases" / f"no-plan-value-{name}"
    result = ls.best_first(ls.load_task(case / "domain.pddl", case / "problem.pddl"))
    assert message in str(result.explanation)
