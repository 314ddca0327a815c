"""Saying in words why PDDL text does not parse, or is outside the fragment."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

# What follows an opening parenthesis. A keyword before plain terms is an ordinary predicate.
_UNSUPPORTED = {
    "durative actions": r":durative-action\b",
    "axioms in the form of PDDL 1.2": r":axiom\b",
    "processes and events": r":process\b|:event\b",
    "trajectory constraints": r":constraints\b",
    "non-deterministic effects": r"oneof(?=\s*\()",
    "probabilistic effects": r"probabilistic(?=\s+[\d./]+\s*\()",
    "preferences": r"preference(?=(?:\s+[\w\-]+)?\s*\()",
    "timed initial literals": r"at(?=\s+[\d.]+\s*\()",
    "numeric conditions": r"[<>]=?",
    "numeric effects": r"(?:decrease|assign|scale-up|scale-down)(?=\s*\()",
    "numeric expressions": r"[-+*/](?=[\s(])",
}
_REFUSED = re.compile(r"\(\s*(?:" + "|".join(f"({x})" for x in _UNSUPPORTED.values()) + ")")
_SECTION = re.compile(
    r"\(\s*(:(?:requirements|types|constants|predicates|functions|action|derived"
    r"|domain|objects|init|goal|metric))(?![\w\-])"
    r"|(?<![\w\-])(:(?:parameters|precondition|effect))(?![\w\-])"
)
_WORDS = [  # the word at the fault, and what is wrong with it
    (r",", "names are separated by spaces, not by commas"),
    (r"#|//|/\*|%", "a comment starts with ';'"),
    (r"[\"'‘’“”]", "names take no quotation marks"),
    (r"[\[\]{}]", "only round parentheses are used"),
    (r"[–—−]", "the dash before a type must be the plain '-'"),
    (r"\?(?!\w)", "a variable's name follows its '?' with no space"),
    (r":(?!\w)", "a keyword follows its ':' with no space, and a type follows ' - '"),
    (r"!|~|¬", "a negation is written (not (...))"),
]


def unsupported(text: str, start: int = 0, end: int | None = None) -> tuple[int, str] | None:
    """Where the text first uses a feature outside the fragment, and its name."""
    if found := _REFUSED.search(text, start, len(text) if end is None else end):
        group = found.lastindex or 0
        name = list(_UNSUPPORTED)[group - 1]
        return found.start(), f"{name} ('{found[group]}') are not supported"
    return None


def unbalanced(text: str, depth: np.ndarray) -> tuple[int, str] | None:
    """The first keyword at the wrong depth shows which section has the wrong parentheses."""
    if len(depth) == 0 or (depth[-1] == 0 and depth.min() == 0):
        return None
    previous = None
    for keyword in _SECTION.finditer(text):
        if previous and (excess := depth[keyword.start()] - 2):
            name = previous[1] or previous[2]
            cause = f"a ')' is missing in {name}" if excess > 0 else f"{name} has one ')' too many"
            return previous.start(), f"syntax error: {cause}, before {keyword[1] or keyword[2]}"
        previous = keyword
    if depth[-1] > 0:
        return len(text.rstrip()), "syntax error: a ')' is missing"
    return int((depth < 0).argmax()), "syntax error: there is one ')' too many"


def unexpected(text: str, depth: np.ndarray, offset: int, expected: Iterable[str]) -> str:
    """The cause of a syntax error at `offset`, where one of `expected` should have stood."""
    expected, rest = sorted(expected), text[offset : offset + 60]
    found = re.findall(r"[()]|[^\s()]+|$", rest)[0]
    inner = depth[offset] - (found == "(") + (found == ")")
    opening = offset - int(np.append(depth[:offset][::-1] < inner, True).argmax())
    head = re.findall(r"\(\s*([^\s()]*)|$", text[opening:offset])[0]
    part = re.findall(r":precondition|:effect", text[opening:offset])[-1:]

    for pattern, cause in _WORDS:
        if re.match(pattern, rest):
            return f"syntax error at '{found}': {cause}"
    if found == "(" and head == "=":
        return "numeric conditions ('=') are not supported"
    if found == "(" and (head in (":goal", "when", "forall", "exists") or part):
        where = part[0] if part and head == ":action" else head
        return f"{where} lists several parts without 'and': write (and (...) (...))"
    if head == "not":
        return "'not' takes one formula in parentheses: write (not (...)) for each"
    if found == "(" and not head:
        return "'and' is missing after the first '(': write (and (...) (...))"
    if found in ("and", "or", "not") and "'('" in expected:
        return f"'{found}' goes inside the parentheses: write ({found} (...))"
    if found == "(" and "a name" in expected and head[0] != ":":
        return f"a ')' is missing after the arguments of '{head}', or '{head}' is misspelt"
    if "a variable" in expected and re.match(r"\w", found):
        return f"'{found}' must be a variable here: write ?{found}, or ' - {found}' for a type"
    if found.startswith("?") and "a name" in expected and head != "=":
        return f"{found} is a variable, and only a name can stand here: leave out the '?'"
    choices = " or ".join(expected) or "the end of the file"
    close = suggestion(f"'{found}'", [x for x in expected if x[0] == "'"], "{}")
    return f"syntax error: expected {choices}, found '{found}'{close}"


def suggestion(word: str, known: Iterable[str], form: str = "'{}'") -> str:
    close = get_close_matches(word, list(known), 1, 0.8)
    return f"; did you mean {form.format(close[0])}?" if close else ""
