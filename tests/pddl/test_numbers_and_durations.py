"""Numeric and durative PDDL gives the model that it means, or a message that says why not."""

import re
from fractions import Fraction
from random import Random

import pytest
from support import SHARED, needs_shared

from lightning_sketch.pddl.expressions import (
    DURATION,
    TOTAL_COST,
    TOTAL_TIME,
    Arithmetic,
    Comparison,
    Metric,
    Update,
    value_of,
)
from lightning_sketch.pddl.model import Formula, is_numeric
from lightning_sketch.pddl.reader import parse_domain, parse_problem, read_domain, read_problem
from lightning_sketch.runtime.errors import InputError

DOMAIN = """(define (domain fleet)
  (:types van town)
  (:predicates (at ?v - van ?t - town) (road ?a ?b - town) (busy ?v - van))
  (:functions (fuel ?v - van) (gap ?a ?b - town) - number (price) - number)
  (:action fill
    :parameters (?v - van)
    :precondition (< (fuel ?v) 9)
    :effect (increase (fuel ?v) 1))
  (:durative-action drive
    :parameters (?v - van ?a ?b - town)
    :duration (= ?duration (gap ?a ?b))
    :condition (and (at start (at ?v ?a)) (over all (road ?a ?b)))
    :effect (and (at start (not (at ?v ?a))) (at end (at ?v ?b)))))
"""
PROBLEM = """(define (problem monday) (:domain fleet)
  (:objects red - van start end - town)
  (:init (at red start) (road start end)
         (= (fuel red) 2) (= (gap start end) 0.1) (= price 3))
  (:goal (at red end))
  (:metric minimize (total-time)))
"""
NEEDS = "(< (fuel ?v) 9)"
EFFECT = "(increase (fuel ?v) 1)"
LASTS = "(= ?duration (gap ?a ?b))"
THROUGHOUT = "(over all (road ?a ?b))"
AT_END = "(at end (at ?v ?b))"
GOAL = "(at red end)"
METRIC = "minimize (total-time)"
FUEL = ("fuel", "?v")
PRICE = ("price",)


def edited(*edits):
    texts = [DOMAIN, PROBLEM]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert any(old in text for text in texts)
        texts = [text.replace(old, new) for text in texts]
    domain = parse_domain(texts[0], "domain")
    return domain, parse_problem(texts[1], domain, "problem")


def test_the_parts_of_a_task():
    domain, problem = edited()
    drive = domain.durative["drive"]
    assert drive.duration == (Comparison("=", DURATION, ("gap", "?a", "?b")),)
    assert drive.start.positive == drive.start.delete == (("at", "?v", "?a"),)
    assert drive.invariant == Formula(positive=(("road", "?a", "?b"),))
    assert (drive.end.positive, drive.end.add) == ((), (("at", "?v", "?b"),))
    assert (domain.fluent, domain.changed_functions) == ({"at"}, {"fuel"})
    assert problem.values == {
        ("fuel", "red"): 2,
        ("gap", "start", "end"): Fraction(1, 10),
        PRICE: 3,
    }
    assert (problem.metric, problem.warnings) == (Metric(True, TOTAL_TIME), {})


@pytest.mark.parametrize(
    ("written", "comparison"),
    [
        ("(>=(fuel ?v)-1.5e1)", Comparison(">=", FUEL, -15)),
        ("(not (< price 2))", Comparison(">=", PRICE, 2)),
        ("(not (= price 2))", Comparison("!=", PRICE, 2)),
        ("(not (imply (> 1 price) (or)))", Comparison(">", 1, PRICE)),
        ("(= (price) (fuel ?v))", Comparison("=", PRICE, FUEL)),
        ("(= 1 (2))", Comparison("=", 1, 2)),
        ("(<= (- price) 1/3)", Comparison("<=", Arithmetic("-", 0, PRICE), Fraction(1, 3))),
    ],
)
def test_ways_of_writing_a_comparison(written, comparison):
    domain, _ = edited(NEEDS, written)
    assert domain.schemas["fill"].precondition == Formula(comparisons=(comparison,))


def test_objects_that_look_like_numbers_or_functions_are_compared_as_objects():
    goal = "(and (= 1 2) (= price red))"
    _, problem = edited("red - van", "red 1 2 price - van", GOAL, goal)
    assert problem.goal == Formula(positive=(("=", "1", "2"), ("=", "price", "red")))


def test_a_comparison_under_a_quantifier_has_its_free_variables():
    domain, _ = edited(NEEDS, "(not (exists (?w - van) (> (fuel ?w) (fuel ?v))))")
    [part] = domain.schemas["fill"].conditions
    assert (part.universal, part.free) == (True, ["?v"])
    assert part.comparisons == (Comparison("<=", ("fuel", "?w"), FUEL),)


def test_updates_keep_their_order_and_their_repeats():
    plain = "(decrease price -1) (assign price 2) (decrease (price) -1) (increase total-cost price)"
    nested = "(forall (?w - van) (when (> price 0) (scale-up (fuel ?w) 2)))"
    domain, problem = edited(EFFECT, f"(and {plain} {nested})")
    fill = domain.schemas["fill"]
    raised = Update("decrease", PRICE, -1)
    assert fill.updates[:3] == (raised, Update("assign", PRICE, 2), raised)
    assert (fill.costs, problem.values[TOTAL_COST]) == ((PRICE,), 0)
    [effect] = fill.effects
    assert effect.condition.comparisons == (Comparison(">", PRICE, 0),)
    assert effect.updates == (Update("scale-up", ("fuel", "?w"), 2),)


def random_expression(rng, depth):
    """Return an expression in PDDL and in Python."""
    if depth == 0:
        word = rng.choice(["0", "0.1", "-3", "2e-1", "7", "price"])
        return word, "Fraction(3)" if word == "price" else f"Fraction('{word}')"
    operator = rng.choice("+-*/")
    operands = [random_expression(rng, rng.randrange(depth)) for _ in range(rng.randint(2, 9))]
    pddl, python = zip(*operands, strict=True)
    return f"({operator} {' '.join(pddl)})", f"({operator.join(python)})"


def test_expressions_have_the_values_that_python_gives_them():
    rng = Random(0)
    domain, _ = edited()
    for _ in range(100):
        pddl, python = random_expression(rng, 2)
        problem = parse_problem(PROBLEM.replace(METRIC, f"maximize {pddl}"), domain)
        try:
            expected = eval(python)
        except ZeroDivisionError:
            expected = None
        assert value_of(problem.metric.expression, problem.values.get) == expected


def test_a_long_sum_does_not_exhaust_the_stack():
    _, problem = edited(METRIC, f"minimize (+ {'0.1 ' * 2000})")
    assert value_of(problem.metric.expression, problem.values.get) == 200


@pytest.mark.parametrize(
    ("effect", "rest", "numeric"),
    [
        ("(increase (total-cost) (* 2 (f)))", "(:goal (p)) (:metric minimize (total-cost))", False),
        ("(p)", "(:goal (p)) (:metric minimize total-time)", False),
        ("(p)", "(:goal (p)) (:metric maximize (total-cost))", True),
        ("(p)", "(:goal (p)) (:metric minimize (f))", True),
        ("(p)", "(:goal (or (p) (> (f) 0)))", True),
        ("(increase (total-cost) (total-cost))", "(:goal (p))", True),
        ("(decrease (total-cost) 1)", "(:goal (p))", True),
        ("(when (p) (increase (total-cost) 1))", "(:goal (p))", True),
        ("(when (> (f) 0) (p))", "(:goal (p))", True),
        ("(increase (f) 1)", "(:goal (p))", True),
    ],
)
def test_which_tasks_are_numeric(effect, rest, numeric):
    declared = "(:predicates (p)) (:functions (f))"
    domain = parse_domain(f"(define (domain d) {declared} (:action a :effect {effect}))")
    problem = parse_problem(f"(define (problem p) (:init) {rest})", domain)
    assert is_numeric(domain, problem) == numeric


def test_bounds_on_a_duration_have_it_on_the_left():
    domain, _ = edited(LASTS, "(and (<= 1 ?duration) (at start (<= ?duration price)))")
    bounds = Comparison(">=", DURATION, 1), Comparison("<=", DURATION, PRICE)
    assert domain.durative["drive"].duration == bounds


@pytest.mark.parametrize(
    ("old", "one", "other"),
    [
        (
            THROUGHOUT,
            "(forall (?w - van) (and (at end (busy ?w))))",
            "(at end (forall (?w - van) (busy ?w)))",
        ),
        (
            AT_END,
            "(forall (?w - van) (when (at end (at ?w ?b)) (at end (assign price ?duration))))",
            "(at end (forall (?w - van) (when (at ?w ?b) (assign price ?duration))))",
        ),
        (  # Nothing changes the roads, so it does not matter when they are tested.
            AT_END,
            "(when (and (at start (road ?b ?a)) (at end (busy ?v))) (at end (at ?v ?b)))",
            "(at end (when (and (road ?b ?a) (busy ?v)) (at ?v ?b)))",
        ),
    ],
)
def test_a_time_may_stand_inside_or_outside(old, one, other):
    drive = edited(old, one)[0].durative["drive"]
    assert drive == edited(old, other)[0].durative["drive"]
    assert drive.end.conditions or drive.end.effects


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (AT_END, "(decrease (fuel ?v) (* #t 2))", "domain:13: continuous effects ('#t') are not"),
        (AT_END, "(at end (decrease (fuel ?v) #t))", "domain:13: continuous effects"),
        ("(:action", "(:process", "domain:5: processes and events"),
        ("(at red start)", "(at 9.5 (= (price) 1))", "problem:3: timed initial literals"),
        (GOAL, "(preference p (at red end))", "problem:5: preferences"),
        (AT_END, f"(when (at start (at ?v ?b)) {AT_END})", "domain:13: a 'when' that tests 'at st"),
        (AT_END, f"(when (at start (> (fuel ?v) 1)) {AT_END})", "and acts 'at end' is not supp"),
        (AT_END, f"(when (at ?v ?b) {AT_END})", "domain:13: the condition of a 'when' in a dura"),
        (AT_END, "(at ?v ?b)", "domain:13: an effect in a durative action needs 'at start' or"),
        (AT_END, "(over all (busy ?v))", "and cannot be 'over all'"),
        (THROUGHOUT, "(road ?a ?b)", "domain:12: a condition in a durative action needs 'at s"),
        (THROUGHOUT, "(not (at start (busy ?v)))", "domain:12: 'at start' goes outside 'not'"),
        (NEEDS, "(at start (busy ?v))", "domain:7: 'at start' may stand only in a :durative-ac"),
        (f":duration {LASTS}", "", "domain:9: the durative action 'drive' needs a duration"),
        (LASTS, "(= ?duration -1)", "domain:11: a duration cannot be negative"),
        (LASTS, "(= (price) 1)", "domain:11: a duration is written (= ?duration 5)"),
        (LASTS, "(at end (<= ?duration 1))", "domain:11: constraints on a duration that hold 'at"),
        (LASTS, "(= ?duraton 1)", "did you mean '?duration'?"),
        ("?v - van ?a ?b", "?duration ?v - van ?a ?b", "domain:10: ?duration is how long"),
        ("action drive", "action fill", "domain:9: two actions are called 'fill'"),
        (EFFECT, "(increase (fuel ?v) ?duration)", "domain:8: ?duration may stand only in a dura"),
        (NEEDS, "(< (total-time) 9)", "domain:7: 'total-time' may stand only in a :metric"),
        (NEEDS, "(< ?v 9)", "domain:7: '?v' stands for an object, and a number is needed"),
        (NEEDS, "(< (busy ?v) 9)", "domain:7: 'busy' is a predicate, and a number is needed"),
        (NEEDS, "(fuel ?v)", "domain:7: 'fuel' is a function and no predicate"),
        (NEEDS, "(< fuel ?v 9)", "'fuel' and its arguments need parentheses: (fuel ...)"),
        (NEEDS, "(< 0 (fuel ?v) 9)", "domain:7: '<' compares two values, and here it has 3"),
        (NEEDS, "(< (fuel) 9)", "domain:7: 'fuel' has arity 1"),
        (NEEDS, "(< (feul ?v) 9)", "domain:7: undeclared function 'feul'; did you mean 'fuel'?"),
        (NEEDS, "(< (fuel ?v) 1,5)", "domain:7: '1,5' is no number"),
        (EFFECT, "(increase (fuel ?v))", "domain:8: 'increase' takes a function and then a value"),
        (EFFECT, "(increase 1 (fuel ?v))", "domain:8: 'increase' takes a function and then a val"),
        (EFFECT, "(= (fuel ?v) 9)", "domain:8: '=' cannot be used so in an effect; a value is set"),
        (METRIC, "minimize (fuel ?v)", "problem:6: undeclared variable '?v'"),
        (NEEDS, "(== (fuel ?v) 9)", "domain:7: '==' is not PDDL: write (= a b)"),
        (NEEDS, "(=< (fuel ?v) 9)", "domain:7: '=<' is not PDDL: write (<= a b)"),
        (NEEDS, "((fuel ?v) < 9)", "domain:7: '<' goes first in its parentheses"),
        (NEEDS, "(< 1 (price + 1))", "domain:7: '+' goes first in its parentheses"),
        (NEEDS, "(<9 (fuel ?v))", "domain:7: '<' needs a space after it"),
        (NEEDS, "(< (abs (price)) 9)", "domain:7: 'abs' is not PDDL: the only operators are"),
        (NEEDS, "(decrease (price) 1)", "domain:7: 'decrease' may stand only in an effect"),
        (EFFECT, "(set (fuel ?v) 1)", "domain:8: 'set' is not PDDL: write (assign"),
        (EFFECT, "(scale_up (fuel ?v) 2)", "did you mean 'scale-up'?"),
        (EFFECT, "(forall ?w - van (busy ?w))", "domain:8: the variables of 'forall' go in paren"),
        (LASTS, "5", "domain:11: a duration is written (= ?duration 5)"),
        (THROUGHOUT, "(overall (busy ?v))", "domain:12: 'overall' is no time"),
        (THROUGHOUT, "(at end (busy ?v) (busy ?v))", "domain:12: 'at end' takes one formula"),
        (":condition", ":precondition", "domain:12: a :durative-action has a :condition"),
        (":durative-action", ":action", "domain:11: only a :durative-action has a :duration"),
        ("(price) - number", "(price) - int", "domain:4: 'int' is no type of a function; write"),
        ("(= price 3)", "(assign (price) 3)", "problem:4: a value is given in :init as (= (f"),
        (METRIC, "(total-time)", "problem:6: a metric is written (:metric minimize"),
        (NEEDS, "(< price 1e999999999)", "domain:7: the exponent of 1e999999999 is out of range"),
        ("0.1", "1e-999999999", "problem:4: the exponent of 1e-999999999 is out of range"),
        ("0.1", "2e308", "problem:4: 2e308 is too large"),
        ("0.1", "9" * 5000, "problem:4: the number 99999999999999999999... has more than"),
        ("0.1", "1/0", "problem:4: 1/0 divides by zero"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_name_the_line_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        edited(old, new)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (
            THROUGHOUT,
            "(over all (at ?a ?v))",
            "domain:12: (at ?a ?v) in 'drive' is ill-typed: ?a is a town, not a van; are the argu",
        ),
        (
            AT_END,
            "(at end (busy ?b))",
            "domain:13: (busy ?b) in 'drive' is ill-typed: ?b is a town",
        ),
        (GOAL, "(> (fuel end) 1)", "problem:5: (fuel end) in the goal is ill-typed: 'end' is a to"),
        ("(= price 3)", "(= (gap red end) 1)", "problem:4: (gap red end) in :init is ill-typed"),
        (
            "(= price 3)",
            "(= (prise) 3)",
            "problem:4: 'prise' is not declared and nothing uses it; its value is ignored; did you",
        ),
        ("(= (fuel red) 2)", "", "problem:3: (fill red) is left out, as :init gives no value for"),
        (
            "(= price 3)",
            "(road end start)",
            "problem:4: (drive red end start) is left out, as :init gives no value for its dur",
        ),
        (METRIC, "minimize (gap end end)", "problem:6: the metric reads (gap end end), for which"),
        (EFFECT, f"(and {EFFECT} (assign (fuel ?v) 0))", "domain:8: 'fill' can never apply: 'inc"),
        (THROUGHOUT, "(over all (at ?v ?a))", "domain:12: 'drive' can never apply: it deletes"),
    ],
    ids=lambda text: text[:30],
)
def test_a_likely_slip_gets_one_warning(old, new, warning):
    [message] = edited(old, new)[1].warnings.values()
    assert message.startswith(warning)


@pytest.mark.parametrize(
    "edits",
    [
        ("?v - van ?a ?b - town)", "?v - object ?a ?b - (either van town))"),
        ("(= (fuel red) 2)", "", EFFECT, "(assign (fuel ?v) 9)"),  # An action gives the value.
        ("start end - town", "start end far - town", "(= price 3)", "(road far end)"),  # unreached
        (
            "(= price 3)",
            "(road end end)",
            THROUGHOUT,
            "(over all (and (road ?a ?b) (not (= ?a ?b))))",
        ),
        (  # Two towns can be reached only from each other.
            *("start end - town", "start end far near - town"),
            *("(= price 3)", "(road far near) (road near far)"),
        ),
        ("(= price 3)", "(= (total-time) 0)"),
    ],
)
def test_a_sound_model_gets_no_warning(edits):
    assert edited(*edits)[1].warnings == {}


def test_mutated_texts_give_a_model_or_a_clean_error():
    rng = Random(0)
    spare = ["(", ")", "()", "-", "/", "not", "and", "when", "forall", "assign", "#t", "1e400"]
    outcomes = set()
    for _ in range(400):
        texts = [re.findall(r"\([^()]*\)|[()]|[^\s()]+", text) for text in (DOMAIN, PROBLEM)]
        words = rng.choice(texts)
        place = rng.randrange(len(words))
        new = rng.choices(spare + words, k=rng.randint(0, 2))
        words[place : place + rng.randint(0, 2)] = new
        try:
            parse_problem(" ".join(texts[1]), parse_domain(" ".join(texts[0])))
            outcomes.add("read")
        except InputError as error:
            assert re.match(r"<(domain|problem)>:[^\n]+$", str(error))
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@needs_shared
def test_the_public_cases_are_read():
    cases = [*SHARED.glob("cases/numeric-*"), *SHARED.glob("cases/durative-*")]
    for case in cases:
        if "continuous" not in case.name:
            domain = read_domain(case / "domain.pddl")
            assert is_numeric(domain, read_problem(case / "problem.pddl", domain))
    assert cases
