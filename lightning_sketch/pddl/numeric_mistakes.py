"""These functions say why a text does not parse, where the slip is in its numbers or its times."""

import re

from lightning_sketch.pddl.expressions import COMPARATORS, OPERATORS, UPDATES
from lightning_sketch.pddl.sites import Site

DURATION_USAGE = "a duration is written (= ?duration 5), or with bounds such as (<= ?duration 5)"
ONLY_OPERATORS = "the only operators are +, -, * and /"
OTHER_OPERATORS = (
    *("abs", "min", "max", "mod", "sum", "sqrt", "pow", "exp", "log", "sin", "cos"),
    *("floor", "ceil", "round", "^", "**", "%"),
)

_FOREIGN_WORDS = {  # what PDDL writes, and what other languages do
    "(= a b)": "== eq equal equals",
    "(not (= a b))": "!= <> ≠ neq",
    "(< a b)": "lt",
    "(<= a b)": "=< ≤ le leq",
    "(> a b)": "gt",
    "(>= a b)": "≥ ge geq",
    "(>= a b) for numbers, and (imply a b) for conditions": "=>",
    "(assign (f ...) 1)": ":= set",
    "(increase (f ...) 1)": "+= ++ add inc increment",
    "(decrease (f ...) 1)": "-= -- subtract dec decrement reduce",
    "(scale-up (f ...) 2)": "*= multiply",
    "(scale-down (f ...) 2)": "/= divide",
}
_MEANT = {word: meant for meant, words in _FOREIGN_WORDS.items() for word in words.split()}
_SIGNS = {*COMPARATORS, *OPERATORS} - {"-"}  # A dash is more often that of a type.
_WITH_FORMULAS = (
    ":precondition",
    ":condition",
    ":effect",
    ":duration",
    ":derived",
    ":goal",
    ":metric",
)
_TIME = re.compile(r"(at|over)?[ _\-]?(start|begin|end|all)|over|during|always")


def numeric_slip(site: Site) -> str | None:
    return _bad_frame(site) or _bad_time(site) or _bad_operator(site)


def bad_value(entry: str) -> str | None:
    """Say what is wrong with an entry of :init that seems meant to give a value."""
    if found := re.match(r"\(\s*=\s*(\([^()]*\))\s*([^\s()]+|\()", entry):
        term = " ".join(found[1].split())
        value = "an expression" if found[2] == "(" else f"'{found[2]}'"
        return f"the value of {term} must be a number, not {value}"
    sign = "|".join(["[<>=]", *UPDATES])
    if re.match(rf"\(\s*(\([^()]*\)\s*)?({sign})|\([^()]*=", entry):
        return "a value is given in :init as (= (f ...) 1), with a plain number"
    return None


def _bad_frame(site: Site) -> str | None:
    """Explain a slip in the parts of a durative action, or in a metric or a list of functions."""
    if site.head == ":action" and site.found == ":duration":
        return "only a :durative-action has a :duration"
    if site.head == ":durative-action" and site.found == ":precondition":
        return "a :durative-action has a :condition, and no :precondition"
    if site.found.startswith(":"):
        return None
    if site.keyword == ":duration" and (site.head == ":durative-action" or not site.head):
        return DURATION_USAGE
    if site.head == ":metric" and not site.found.endswith("imise"):
        return "a metric is written (:metric minimize (total-cost)): minimize or maximize one value"
    if site.keyword == ":functions" and site.found == "=":
        return ":functions only declares: a value is given in the problem's :init"
    if site.head == ":functions" and site.found not in "()" and "'('" in site.expected:
        return f"a function is declared in parentheses: write ({site.found})"
    return None


def _bad_time(site: Site) -> str | None:
    if site.found != "(" or site.keyword not in (":condition", ":effect"):
        return None
    written = " ".join(site.words[:2])
    if written in ("at start", "at end", "over all"):
        return f"'{written}' takes one formula in parentheses, such as (and ...) or (not ...)"
    if _TIME.fullmatch(written):
        return f"'{written}' is no time: write 'at start', 'over all' or 'at end'"
    return None


def _bad_operator(site: Site) -> str | None:
    if site.keyword not in _WITH_FORMULAS:
        return None
    # The parser stops at a sign that it does not know, or at the form that follows a word.
    word = site.head if site.found == "(" and len(site.words) == 1 else site.found
    is_first = site.found == "(" or not site.words
    if is_first and word in _MEANT:
        return f"'{word}' is not PDDL: write {_MEANT[word]}"
    if is_first and word in OTHER_OPERATORS:
        return f"'{word}' is not PDDL: {ONLY_OPERATORS}"
    if glued := re.fullmatch(r"([<>]=?|[=+*/])[\w.\-]+", word):
        return f"'{glued[1]}' needs a space after it, in '{word}'"

    infix = re.match(r"\([^()]*\)\s*([^\s()]+)", site.rest) if not site.words else None
    sign = infix[1] if infix else site.found
    if sign in _SIGNS and (infix or site.words):
        return f"'{sign}' goes first in its parentheses: write ({sign} a b)"
    if sign == "-" and (infix or "a number" in site.expected):
        return "'-' goes first in its parentheses, as in (- a b), or touches its number, as in -1"
    if site.found in OPERATORS and not site.words and site.keyword == ":effect":
        return f"'{site.found}' changes nothing: write (increase (f ...) 1) or the like"
    return None
