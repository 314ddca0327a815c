"""These functions say in words why a text does not parse. They read it without its comments."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from lightning_sketch.pddl.unsupported import first_unsupported

Mistake = tuple[int, str]  # its offset and its cause

_CONNECTIVES = "and", "or", "not", "imply", "forall", "exists", "when", "increase", "either"
_MISPLACED = {  # a keyword that is read as a predicate stands where it may not
    "when": "'when' may stand only in an effect; in a condition or a goal, write (imply ...)",
    "imply": "'imply' may stand only in a condition; in an effect, write (when ...)",
    "or": "'or' may stand only in a condition: an effect cannot be a choice",
    "exists": "'exists' may stand only in a condition; for an effect, add a parameter",
    "increase": "'increase' may stand only in an effect",
}
_NOT_TAKES_ONE = "'not' takes one formula in parentheses: write (not (...)) for each"
_ACTION_PARTS = ":parameters", ":precondition", ":effect", ":duration", ":condition"
_SECTIONS = (
    *(":requirements", ":types", ":constants", ":predicates", ":functions", ":action", ":derived"),
    *(":domain", ":objects", ":init", ":goal", ":metric", ":durative-action"),
)
_KEYWORDS = _ACTION_PARTS + _SECTIONS
# Before a section's parenthesis, one is open. So at it, or at an action's part, two are.
_KEYWORD_DEPTH = 2
_KEYWORD = re.compile(
    rf"\(\s*({'|'.join(_SECTIONS)})(?![\w\-])|(?<![\w\-])({'|'.join(_ACTION_PARTS)})(?![\w\-])"
)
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
_LONGEST_WORD = 60  # A message quotes no more characters than this.
# How alike a word must be to one that is suggested for it, by difflib's ratio. One slip in a word
# of three letters, such as 'nad', leaves 2/3.
_ALIKE = 0.8
_ALIKE_IF_SHORT = 0.66


class _Site(NamedTuple):
    """A site describes the place at which the parser stopped."""

    offset: int
    found: str  # the word or the parenthesis there
    rest: str  # the text from there on, cut short
    head: str  # the first word of the form around it, or "" if that has none yet
    action_part: str  # the last of :precondition and :effect before it in that form, or ""
    expected: list[str]


def diagnose(text: str, offset: int, expected: list[str]) -> Mistake:
    """Explain why the parser stopped at `offset`, where one of `expected` should have stood."""
    depth = _depths(text)
    offset = _word_start(text, offset)
    site = _site(text, depth, offset, expected)
    return (
        _unbalanced(text, depth)
        or _bad_init_entry(text, depth, offset)
        or _object_fluent(text)
        or first_unsupported(text)
        or _foreign_sign(site)
        or _outside_definition(text, depth, offset)
        or (offset, _unexpected(site))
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
    matches = get_close_matches(word, list(known), 1, cutoff)
    return matches[0] if matches else None


def suggestion(word: str, known: Iterable[str], cutoff: float = _ALIKE) -> str:
    """Return the end of a message that offers a known word like this one, or else ""."""
    match = closest(word, known, cutoff)
    return f"; did you mean '{match}'?" if match else ""


def _depths(text: str) -> np.ndarray:
    """Count the parentheses that are open after each character."""
    characters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    opens = (characters == ord("(")).astype(np.int8)
    closes = (characters == ord(")")).astype(np.int8)
    return (opens - closes).cumsum(dtype=np.int32)


def _opening(depth: np.ndarray, offset: int, level: int) -> int:
    """Return where the form that is open at this level before `offset` starts."""
    outside = np.flatnonzero(depth[:offset] < level)
    return int(outside[-1]) + 1 if len(outside) else 0


def _word_start(text: str, offset: int) -> int:
    """Move back to a keyword's start. The lexer reads :effects as :effect, and stops at the s."""
    keyword = re.search(r":[\w\-]+\Z", text[max(0, offset - _LONGEST_WORD) : offset])
    if keyword and text[offset] not in "() \t\n":
        return offset - len(keyword[0])
    return offset


def _unbalanced(text: str, depth: np.ndarray) -> Mistake | None:
    """Find the section with the wrong parentheses, by the first keyword at the wrong depth."""
    if depth[-1] == 0 and depth.min() == 0:
        return None
    previous = None
    for keyword in _KEYWORD.finditer(text):
        excess = depth[keyword.start()] - _KEYWORD_DEPTH
        if previous and excess:
            name = previous[1] or previous[2]
            cause = f"a ')' is missing in {name}" if excess > 0 else f"{name} has one ')' too many"
            return previous.start(), f"syntax error: {cause}, before {keyword[1] or keyword[2]}"
        previous = keyword
    if depth[-1] > 0:
        return len(text.rstrip()), "syntax error: a ')' is missing"
    return int((depth < 0).argmax()), "syntax error: there is one ')' too many"


def _bad_init_entry(text: str, depth: np.ndarray, offset: int) -> Mistake | None:
    """Say what is wrong with the entry of :init around `offset`, if it is in that section."""
    section = _opening(depth, offset, _KEYWORD_DEPTH)
    init = re.compile(r"\(\s*:init(?![^\s()])(\s*\(\s*and(?=\s*\())?").match(
        text, section, offset + 1
    )
    if init is None or offset < init.end():
        return None
    entry_depth = depth[init.end() - 1] + 1
    start = _opening(depth, offset, entry_depth)

    uncertain = r"\(\s*(unknown|oneof|or|invariant|probabilistic(?=\s+[\d.]))[\s(]"
    if found := re.compile(uncertain).match(text, start):
        kinds = "as in contingent, conformant or probabilistic planning"
        return start, f"an uncertain initial state ('{found[1]}'), {kinds}, is not supported"
    if found := re.compile(r"\(\s*=\s*(\([^()]*\))\s*([^\s()]+|\()").match(text, start):
        term = " ".join(found[1].split())
        value = "an expression" if found[2] == "(" else f"'{found[2]}'"
        return start, f"the value of {term} must be a number, not {value}"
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
    if hint := suggestion(found["type"], ["number"]):
        return found.start("type"), f"'{found['type']}' is no type of a function{hint}"
    cause = f"object fluents ('{found['name']}') are not supported; use a predicate"
    return found.start("name"), cause


def _outside_definition(text: str, depth: np.ndarray, offset: int) -> Mistake | None:
    """Find a word or a form that stands before or after `(define ...)`."""
    start = _opening(depth, offset, 1)
    if re.compile(r"\(\s*define(?![^\s()])").match(text, start):
        return None
    found = re.split(r"\s", text[start : start + _LONGEST_WORD])[0]
    return start, f"syntax error: '{found}' stands outside the (define ...)"


def _site(text: str, depth: np.ndarray, offset: int, expected: list[str]) -> _Site:
    rest = text[offset : offset + _LONGEST_WORD]
    level = depth[offset - 1] if offset else 0
    before = text[_opening(depth, offset, level) : offset]
    found = re.search(r"[()]|[^\s()]+", rest)
    head = re.search(r"\(\s*([^\s()]*)", before)
    parts = re.findall(r":precondition|:effect", before)
    return _Site(
        offset=offset,
        found=found[0] if found else "",
        rest=rest,
        head=head[1] if head else "",
        action_part=parts[-1] if parts else "",
        expected=expected,
    )


def _foreign_sign(site: _Site) -> Mistake | None:
    """Find a sign that means something in other languages, and nothing in PDDL."""
    for pattern, cause in _FOREIGN_SIGNS:
        if re.match(pattern, site.rest):
            return site.offset, f"syntax error at '{site.found}': {cause}"
    return None


def _unexpected(site: _Site) -> str:
    found = site.found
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


def _unexpected_form(site: _Site) -> str | None:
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
    if head in (":goal", "when", "forall", "exists") or site.action_part:
        where = site.action_part if head == ":action" else head
        return f"{where} lists several parts without 'and': write (and (...) (...))"
    if head == "not":
        return _NOT_TAKES_ONE
    if not head:
        return "'and' is missing after the first '(': write (and (...) (...))"
    if in_atom and not head.startswith(":"):
        return f"a ')' is missing after the arguments of '{head}', or '{head}' is misspelt"
    return None


def _unexpected_word(site: _Site) -> str | None:
    found = site.found
    if found in _MISPLACED and not site.head:
        return _MISPLACED[found]
    if site.head == "not":
        return _NOT_TAKES_ONE
    if found in ("and", "or", "not") and "'('" in site.expected:
        return f"'{found}' goes inside the parentheses: write ({found} (...))"
    if "a variable" in site.expected and re.match(r"\w", found):
        return f"'{found}' must be a variable here: write ?{found}, or ' - {found}' for a type"
    if found.startswith("?") and "a name" in site.expected and site.head != "=":
        return f"{found} is a variable, and only a name can stand here: leave out the '?'"
    return None
