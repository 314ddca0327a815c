"""A site describes the place at which the parser stopped, in a text without comments."""

import re
from typing import NamedTuple

import numpy as np

ACTION_PARTS = ":parameters", ":precondition", ":effect", ":duration", ":condition"
SECTIONS = (
    *(":requirements", ":types", ":constants", ":predicates", ":functions", ":action", ":derived"),
    *(":domain", ":objects", ":init", ":goal", ":metric", ":durative-action"),
)
KEYWORD = re.compile(
    rf"\(\s*({'|'.join(SECTIONS)})(?![\w\-])|(?<![\w\-])({'|'.join(ACTION_PARTS)})(?![\w\-])"
)
LONGEST_WORD = 60  # A message quotes no more characters than this.


class Site(NamedTuple):
    offset: int
    found: str  # the word or the parenthesis there
    rest: str  # the text from there on, cut short
    words: list[str]  # those with which the form around it starts, up to the site or another form
    keyword: str  # the last section or part of an action that began before it, or ""
    expected: list[str]

    @property
    def head(self) -> str:
        """The head is the first word of the form around it, or "" if that has none yet."""
        return self.words[0] if self.words else ""


def site_at(text: str, depth: np.ndarray, offset: int, expected: list[str]) -> Site:
    offset = _word_start(text, offset)
    rest = text[offset : offset + LONGEST_WORD]
    level = depth[offset - 1] if offset else 0
    before = text[opening(depth, offset, level) : offset]
    found = re.search(r"[()]|[^\s()]+", rest)
    start = re.search(r"\(([^()]*)", before)
    keywords = KEYWORD.findall(text, 0, offset)
    return Site(
        offset=offset,
        found=found[0] if found else "",
        rest=rest,
        words=start[1].split() if start else [],
        keyword="".join(keywords[-1]) if keywords else "",
        expected=expected,
    )


def depths(text: str) -> np.ndarray:
    """Count the parentheses that are open after each character."""
    characters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    opens = (characters == ord("(")).astype(np.int8)
    closes = (characters == ord(")")).astype(np.int8)
    return (opens - closes).cumsum(dtype=np.int32)


def opening(depth: np.ndarray, offset: int, level: int) -> int:
    """Return where the form that is open at this level before `offset` starts."""
    outside = np.flatnonzero(depth[:offset] < level)
    return int(outside[-1]) + 1 if len(outside) else 0


def _word_start(text: str, offset: int) -> int:
    """Move back to the start of a keyword or a sign. The lexer stops at the s of :effects."""
    start = re.search(r"(:[\w\-]+|[<>=+*/\-]+)\Z", text[max(0, offset - LONGEST_WORD) : offset])
    if start and text[offset] not in "() \t\n":
        return offset - len(start[0])
    return offset
