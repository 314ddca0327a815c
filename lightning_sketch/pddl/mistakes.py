"""Saying in words why PDDL text does not parse, or is outside the fragment."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

_END = r"(?![^\s()])"
# What follows an opening parenthesis. A keyword before plain terms is an ordinary predicate.
_FORMS = {
    "non-deterministic effects": r"oneof(?=\s*\()",
    "probabilistic effects": r"probabilistic(?=\s+[\d./]+\s*\()",
    "preferences": r"preference(?=(?:\s+[\w\-]+)?\s*\()",
    "timed initial literals": r"at(?=\s+[\d.]+\s*\()",
    "numeric conditions": rf"[<>]=?{_END}",
    "numeric effects": r"(?:decrease|assign|scale-up|scale-down)(?=\s*\()",
}
_KEYWORDS = {
    "durative actions": "durative-action",
    "axioms in the form of PDDL 1.2": "axiom",
    "processes and events": "process|event",
    "trajectory constraints": "constraints|safety",
    "sensing actions, as in contingent planning,": "observe|observation|sensor|sense",
    "task hierarchies, as in HTN planning,": "task|method|htn|expansion",
    "agents, as in multi-agent planning,": "agent|private",
    "rewards, as in probabilistic planning,": "goal-reward|horizon|discount",
    "these parts of PDDL 1.2": "vars|timeless|extends|domain-variables|situation",
}
_UNSUPPORTED = {name: rf"\(\s*({form})" for name, form in _FORMS.items()}
_UNSUPPORTED |= {name: rf"(:(?:{words})){_END}" for name, words in _KEYWORDS.items()}
_REFUSED = re.compile("|".join(_UNSUPPORTED.values()))
# The first function of a type other than number.
_OBJECT_FLUENT = re.compile(
    rf"\(\s*:functions(?:\s*\([^()]*\)|\s*-\s*number{_END})*?\s*\(\s*([^\s()]+)[^()]*\)"
    rf"\s*-\s*(?!number{_END})(\(either|[^\s()]+)"
)
_CONNECTIVES = "and", "or", "not", "imply", "forall", "exists", "when", "increase", "either"
_MISPLACED = {  # a keyword that is read as a predicate stands where it may not
    "when": "'when' may stand only in an effect; in a condition or a goal, write (imply ...)",
    "imply": "'imply' may stand only in a condition; in an effect, write (when ...)",
    "or": "'or' may stand only in a condition: an effect cannot be a choice",
    "exists": "'exists' may stand only in a condition; for an effect, add a parameter",
    "increase": "'increase' may stand only in an effect",
}
_PARTS = ":parameters", ":precondition", ":effect"
_DOMAIN = (
    ":requirements",
    ":types",
    ":constants",
    ":predicates",
    ":functions",
    ":action",
    ":derived",
)
_PROBLEM = ":domain", ":objects", ":init", ":goal", ":metric"
_SECTIONS = _PARTS + _DOMAIN + _PROBLEM
_SECTION = re.compile(
    rf"\(\s*({'|'.join(_DOMAIN + _PROBLEM)})(?![\w\-])|(?<![\w\-])({'|'.join(_PARTS)})(?![\w\-])"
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
    end = len(text) if end is None else end
    if found := _OBJECT_FLUENT.search(text, start, end):
        if suggestion(found[2], ["number"]):
            return found.start(2), f"'{found[2]}' is no type of a function; did you mean 'number'?"
        return found.start(1), f"object fluents ('{found[1]}') are not supported; use a predicate"
    text = re.sub(r"\(\s*:requirements[^()]*", lambda listed: " " * len(listed[0]), text)
    if found := _REFUSED.search(text, start, end):
        group = found.lastindex or 0
        name = list(_UNSUPPORTED)[group - 1]
        return found.start(group), f"{name} ('{found[group]}') are not supported"
    return None


def not_an_entry(text: str, offset: int, start: int, end: int) -> tuple[int, str]:
    """What is wrong with `:init`, which lies from `start` to `end` and goes astray at `offset`."""
    rest = text[offset : offset + 200]
    if found := re.match(r"\(\s*(unknown|oneof|or|invariant|probabilistic(?=\s+[\d.]))[\s(]", rest):
        kinds = "as in contingent, conformant or probabilistic planning"
        return offset, f"an uncertain initial state ('{found[1]}'), {kinds}, is not supported"
    if found := re.match(r"\(\s*=\s*(\([^()]*\))\s*([^\s()]+|\()", rest):
        what = "an expression" if found[2] == "(" else f"'{found[2]}'"
        return offset, f"the value of {' '.join(found[1].split())} must be a number, not {what}"
    if found := re.match(r"\(\s*(forall|exists|when|imply)\s*\(", rest):
        return offset, f"'{found[1]}' cannot stand in :init, which lists each true atom"
    cause = "syntax error: :init lists atoms, each in its own pair of parentheses"
    return unsupported(text, start, end) or (offset, cause)


def misspelt_header(text: str, kind: str) -> tuple[int, str] | None:
    if found := re.match(r"\s*\(\s*([^\s()]+)\s*\(\s*([^\s()]+)", text):
        for place, right in enumerate(("define", kind), 1):
            if found[place] != right and suggestion(found[place], [right]):
                return found.start(place), f"found '{found[place]}'; did you mean '{right}'?"
    return None


def word_start(text: str, offset: int) -> int:
    """The lexer reads :effects as :effect and s, and then stumbles over the s."""
    keyword = re.search(r":[\w\-]+$", text[max(0, offset - 40) : offset])
    return offset - len(keyword[0]) if keyword and text[offset] not in "() \t\n" else offset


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

    if found not in _SECTIONS and found[:1] == ":" and (close := suggestion(found, _SECTIONS)):
        return f"'{found}' is no keyword{close}"
    if found in _MISPLACED and not head:
        return _MISPLACED[found]
    if found == "(" and head in _MISPLACED and "a name" in expected:
        return _MISPLACED[head]
    for pattern, cause in _WORDS:
        if re.match(pattern, rest):
            return f"syntax error at '{found}': {cause}"
    if found == "(" and (cause := _misplaced(head)):
        return cause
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


def _misplaced(head: str) -> str:
    """A word before a formula, where the grammar has taken it for a predicate."""
    if head in ("if", "implies", "->", "=>"):
        return f"'{head}' is no keyword: write 'imply' in a condition, and 'when' in an effect"
    if head not in _CONNECTIVES and (close := suggestion(head, _CONNECTIVES, cutoff=0.66)):
        return f"'{head}' is no keyword, and no predicate takes a formula{close}"
    return ""


def suggestion(word: str, known: Iterable[str], form: str = "'{}'", cutoff: float = 0.8) -> str:
    close = get_close_matches(word, list(known), 1, cutoff)
    return f"; did you mean {form.format(close[0])}?" if close else ""
