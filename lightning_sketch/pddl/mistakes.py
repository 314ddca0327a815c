"""These functions say in words why a text does not parse. They read it without its comments."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from lightning_sketch.pddl.expressions import UPDATES
from lightning_sketch.pddl.numeric_mistakes import bad_value, numeric_slip
from lightning_sketch.pddl.sites import (
    ACTION_PARTS,
    KEYWORD,
    LONGEST_WORD,
    SECTIONS,
    Site,
    depths,
    opening,
    site_at,
)
from lightning_sketch.pddl.unsupported import first_unsupported

Mistake = tuple[int, str]  # its offset and its cause

_CONNECTIVES = "and", "or", "not", "imply", "forall", "exists", "when", "either", *UPDATES
_MISPLACED = {  # a keyword that is read as a predicate stands where it may not
    "when": "'when' may stand only in an effect; in a condition or a goal, write (imply ...)",
    "imply": "'imply' may stand only in a condition; in an effect, write (when ...)",
    "or": "'or' may stand only in a condition: an effect cannot be a choice",
    "exists": "'exists' may stand only in a condition; for an effect, add a parameter",
    **{word: f"'{word}' may stand only in an effect, and not under 'not'" for word in UPDATES},
}
_NOT_TAKES_ONE = "'not' takes one formula in parentheses: write (not (...)) for each"
_KEYWORDS = ACTION_PARTS + SECTIONS
# Before a section's parenthesis, one is open. So at it, or at an action's part, two are.
_KEYWORD_DEPTH = 2
_NUMBER_TYPES = "int", "integer", "float", "double", "real", "num", "numeric"
_RENAMED = {  # words that people guess for a keyword
    ":fluents": ":functions",
    ":durative": ":durative-action",
}
_FOREIGN_SIGNS = [  # how the word at the error starts, and what is wrong with it
    (r",", "names are separated by spaces, not by commas"),
    (r"#|//|/\*|%", "a comment starts with ';'"),
    (r"[\"'‘’“”]", "names take no quotation marks"),
    (r"[\[\]{}]", "only round parentheses are used"),
    (r"[–—−]", "the dash before a type must be the plain '-'"),
    (r"\?(?!\w)", "a variable's name follows its '?' with no space"),
    (r":(?!\w)", "a keyword follows its ':' with no space, and a type follows ' - '"),
    (r"!|~|¬", "a negation is written (not (...))"),
]
# How alike a word must be to one that is suggested for it, by difflib's ratio. One slip in a word
# of three letters, such as 'nad', leaves 2/3.
_ALIKE = 0.8
_ALIKE_IF_SHORT = 0.66


def diagnose(text: str, offset: int, expected: list[str]) -> Mistake:
    """Explain why the parser stopped at `offset`, where one of `expected` should have stood."""
    depth = depths(text)
    site = site_at(text, depth, offset, expected)
    mistake = (
        _unbalanced(text, depth)
        or _bad_init_entry(text, depth, site.offset)
        or _object_fluent(text)
        or first_unsupported(text)
    )
    if mistake:
        return mistake
    if cause := numeric_slip(site):
        return site.offset, cause
    return (
        _foreign_sign(site)
        or _outside_definition(text, depth, site.offset)
        or _keyword_at_wrong_depth(text, depth)
        or (site.offset, _unexpected(site))
    )


def has_header(text: str) -> bool:
    return bool(re.search(r"\(\s*define\s*\(\s*(domain|problem)(?![^\s()])", text))


def misspelt_header(text: str, kind: str) -> Mistake | None:
    """Find a word of the opening `(define (domain` or `(define (problem` that is nearly right."""
    header = re.match(r"\s*\(\s*([^\s()]+)\s*\(\s*([^\s()]+)", text)
    if header is None:
        return None
    for group, right in enumerate(("define", kind), 1):
        if header[group] != right and closest(header[group], [right]):
            return header.start(group), f"found '{header[group]}'; did you mean '{right}'?"
    return None


def closest(word: str, known: Iterable[str], cutoff: float = _ALIKE) -> str | None:
    """Return the most alike of the known words, or else one with the same letters, or None."""
    known = list(known)
    matches = get_close_matches(word, known, 1, cutoff)
    matches += [other for other in known if len(word) > 2 and sorted(other) == sorted(word)]
    return matches[0] if matches else None


def suggestion(word: str, known: Iterable[str], cutoff: float = _ALIKE) -> str:
    """Return the end of a message that offers a known word like this one, or else ""."""
    match = closest(word, known, cutoff)
    return f"; did you mean '{match}'?" if match else ""


def _unbalanced(text: str, depth: np.ndarray) -> Mistake | None:
    if depth[-1] == 0 and depth.min() == 0:
        return None
    if mistake := _keyword_at_wrong_depth(text, depth):
        return mistake
    if depth[-1] > 0:
        return len(text.rstrip()), "syntax error: a ')' is missing"
    return int((depth < 0).argmax()), "syntax error: there is one ')' too many"


def _keyword_at_wrong_depth(text: str, depth: np.ndarray) -> Mistake | None:
    """Find the section with the wrong parentheses. Two such slips may leave the file balanced."""
    previous = None
    for keyword in KEYWORD.finditer(text):
        excess = depth[keyword.start()] - _KEYWORD_DEPTH
        if keyword[2] and excess > 0 and text[: keyword.start()].rstrip().endswith("("):
            return keyword.start(), f"syntax error: {keyword[2]} takes no '(' before it"
        if previous and excess:
            name = previous[1] or previous[2]
            cause = f"a ')' is missing in {name}" if excess > 0 else f"{name} has one ')' too many"
            return previous.start(), f"syntax error: {cause}, before {keyword[1] or keyword[2]}"
        previous = keyword
    return None


def _bad_init_entry(text: str, depth: np.ndarray, offset: int) -> Mistake | None:
    """Say what is wrong with the entry of :init around `offset`, if it is in that section."""
    section = opening(depth, offset, _KEYWORD_DEPTH)
    init = re.compile(r"\(\s*:init(?![^\s()])(\s*\(\s*and(?=\s*\())?").match(
        text, section, offset + 1
    )
    if init is None or offset < init.end():
        return None
    entry_depth = depth[init.end() - 1] + 1
    start = opening(depth, offset, entry_depth)

    uncertain = r"\(\s*(unknown|oneof|or|invariant|probabilistic(?=\s+[\d.]))[\s(]"
    if found := re.compile(uncertain).match(text, start):
        kinds = "as in contingent, conformant or probabilistic planning"
        return start, f"an uncertain initial state ('{found[1]}'), {kinds}, is not supported"
    if cause := bad_value(text[start : offset + LONGEST_WORD]):
        return start, cause
    if found := re.compile(r"\(\s*(forall|exists|when|imply)\s*\(").match(text, start):
        return start, f"'{found[1]}' cannot stand in :init, which lists each true atom"
    cause = "syntax error: :init lists atoms, each in its own pair of parentheses"
    return first_unsupported(text) or (start, cause)


def _object_fluent(text: str) -> Mistake | None:
    """Find the first function whose type is not `number`."""
    number = r"number(?![^\s()])"
    earlier = rf"(?:\s*\([^()]*\)|\s*-\s*{number})*?"
    function = r"\s*\(\s*(?P<name>[^\s()]+)[^()]*\)"
    its_type = rf"\s*-\s*(?!{number})(?P<type>\(either|[^\s()]+)"
    found = re.search(rf"\(\s*:functions{earlier}{function}{its_type}", text)
    if found is None:
        return None
    hint = suggestion(found["type"], ["number"])
    if found["type"] in _NUMBER_TYPES:
        hint = "; write '- number'"
    if hint:
        return found.start("type"), f"'{found['type']}' is no type of a function{hint}"
    cause = f"object fluents ('{found['name']}') are not supported; use a predicate"
    return found.start("name"), cause


def _outside_definition(text: str, depth: np.ndarray, offset: int) -> Mistake | None:
    """Find a word or a form that stands before or after `(define ...)`."""
    start = opening(depth, offset, 1)
    if re.compile(r"\(\s*define(?![^\s()])").match(text, start):
        return None
    found = re.split(r"\s", text[start : start + LONGEST_WORD])[0]
    return start, f"syntax error: '{found}' stands outside the (define ...)"


def _foreign_sign(site: Site) -> Mistake | None:
    """Find a sign that means something in other languages, and nothing in PDDL."""
    for pattern, cause in _FOREIGN_SIGNS:
        if re.match(pattern, site.rest):
            return site.offset, f"syntax error at '{site.found}': {cause}"
    return None


def _unexpected(site: Site) -> str:
    found = site.found
    if found in _RENAMED:
        return f"'{found}' is no keyword; did you mean '{_RENAMED[found]}'?"
    if found.startswith(":") and found not in _KEYWORDS and closest(found, _KEYWORDS):
        return f"'{found}' is no keyword{suggestion(found, _KEYWORDS)}"
    known_slip = _unexpected_form(site) if found == "(" else _unexpected_word(site)
    if known_slip:
        return known_slip
    choices = " or ".join(site.expected) or "the end of the file"
    keywords = [choice for choice in site.expected if choice.startswith("'")]
    meant = closest(f"'{found}'", keywords)
    hint = f"; did you mean {meant}?" if meant else ""
    return f"syntax error: expected {choices}, found '{found}'{hint}"


def _unexpected_form(site: Site) -> str | None:
    """Explain an opening parenthesis where none may stand."""
    head = site.head
    in_atom = "a name" in site.expected  # The grammar has taken the head for a predicate.
    if head in _MISPLACED and in_atom:
        return _MISPLACED[head]
    if head in ("if", "implies", "->", "=>"):
        return f"'{head}' is no keyword: write 'imply' in a condition, and 'when' in an effect"
    hint = suggestion(head, _CONNECTIVES, _ALIKE_IF_SHORT)
    if hint and head not in _CONNECTIVES:
        return f"'{head}' is no keyword, and no predicate takes a formula{hint}"
    is_action_part = head.endswith("action") and site.keyword in ACTION_PARTS
    if is_action_part and site.keyword == ":parameters":
        return ":parameters takes one list, as in (?a - type ?b - type), and then a keyword follows"
    if head in (":goal", "when", "forall", "exists") or is_action_part:
        where = site.keyword if is_action_part else head
        return f"{where} lists several parts without 'and': write (and (...) (...))"
    if head == "not":
        return _NOT_TAKES_ONE
    if not head:
        return "'and' is missing after the first '(': write (and (...) (...))"
    if in_atom and not head.startswith(":"):
        slips = f"a ')' is missing after the arguments of '{head}', or '{head}' is misspelt"
        return f"{slips}; an argument is a variable or an object, and has no parentheses"
    return None


def _unexpected_word(site: Site) -> str | None:
    found = site.found
    if found in _MISPLACED and not site.head:
        return _MISPLACED[found]
    if site.head in ("forall", "exists") and len(site.words) > 1:
        return f"the variables of '{site.head}' go in parentheses: ({site.head} (?x - type) ...)"
    if site.head in ("when", "imply") and found == ")":
        return f"'{site.head}' takes two parts: a condition, and what follows from it"
    if site.head == "not":
        return _NOT_TAKES_ONE
    if found in ("and", "or", "not") and "'('" in site.expected:
        return f"'{found}' goes inside the parentheses: write ({found} (...))"
    if "a variable" in site.expected and re.match(r"\w", found):
        return f"'{found}' must be a variable here: write ?{found}, or ' - {found}' for a type"
    if found.startswith("?") and "a name" in site.expected and site.head != "=":
        return f"{found} is a variable, and only a name can stand here: leave out the '?'"
    return None
