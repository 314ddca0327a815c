"""PDDL text to nested lists."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from lark import UnexpectedCharacters, UnexpectedToken

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.grammar import NAME, NUMBER, Form, describe, number, parse
from lightning_sketch.pddl.mistakes import (
    misspelt_header,
    not_an_entry,
    unbalanced,
    unexpected,
    unsupported,
    word_start,
)
from lightning_sketch.pddl.model import Atom
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.runtime.errors import InputError, TooLarge
from lightning_sketch.runtime.files import read_text

_COMMENT = re.compile(r";[^\n]*|#\|(?s:.*?)\|#")
_HEADER = re.compile(r"\(\s*define\s*\(\s*(domain|problem)(?![^\s()])")
# Forms of PDDL 1.2 that carry no meaning for a planner.
_IDLE = re.compile(r"\(\s*(?:in-package\b[^()]*|:length(?:\s*\([^()]*\))*\s*)\)")
_WORDS = r"([^()]*)"
_ENTRY = re.compile(
    rf"\(\s*(?:=\s*(?:\({_WORDS}\)|([^\s()]+)\s)\s*({NUMBER})\s*|not\s*\({_WORDS}\)\s*|{_WORDS})\)"
    r"|(\S)"
)
_FLAT = re.compile(rf"\(\s*((?!(?:and|or|not)[\s)]){NAME}(?:\s+{NAME})*)\s*\)")
_CONJUNCTIVE_GOAL = re.compile(r"\(\s*:goal\s*\(\s*and(?=\s*\()")


class Init(NamedTuple):
    true: list[Atom]
    false: list[Atom]
    values: dict[Atom, float]


class Source:
    """A PDDL file, lower-cased and without comments, that can name the line of a fault."""

    def __init__(self, path: str | Path, limits: Limits) -> None:
        self.file, self.limits = str(path), limits
        text = read_text(path, limits.file_megabytes).lower()
        self.text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
        self.init = Init([], [], {})
        self._init_start = 0

    def at(self, offset: int, cause: str) -> str:
        line = self.text.count("\n", 0, offset) + 1
        return f"{self.file}:{line}: {cause}"

    def error(self, offset: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(self.at(offset, cause))

    def find_atom(self, atom: Atom) -> Form:
        """An atom of `:init`, with its place."""
        pattern = r"\(\s*" + r"\s+".join(map(re.escape, atom)) + r"\s*\)"
        found = re.compile(pattern).search(self.text, self._init_start)
        return Form(atom, found.start() if found else self._init_start)

    def find_word(self, word: str, start: int) -> int:
        pattern = rf"(?<![^\s(]){re.escape(word)}(?![^\s)])"
        found = re.compile(pattern).search(self.text, start)
        return found.start() if found else start

    def parse(self, kind: str) -> Form:
        """The file's `(define ...)` of a "domain" or a "problem". Its `:init` goes to `init`."""
        depth = self._depths()
        text = _IDLE.sub(lambda form: " " * len(form[0]), self._definition(kind, depth))
        if fault := unbalanced(self.text, depth):
            raise self.error(*fault)
        if init := re.search(r"\(\s*:init(?![^\s()])", text):  # the grammar is slow on many atoms
            self._init_start, end = init.end(), _closing(depth, init.end())
            self._read_init(init.end(), end, depth)
            text = _blanked(text, init.end(), end)
        atoms = []
        if goal := _CONJUNCTIVE_GOAL.search(text):
            start, end = goal.end(), _closing(depth, goal.end())
            if not _FLAT.sub("", text[start:end]).strip():
                atoms = [Form(x[1].split(), x.start()) for x in _FLAT.finditer(text, start, end)]
                text = _blanked(text, start, end)
        if fault := unsupported(text):
            raise self.error(*fault)
        try:
            definition = parse(text, kind)
        except (UnexpectedToken, UnexpectedCharacters) as error:
            names = error.accepts if isinstance(error, UnexpectedToken) else error.allowed
            offset = word_start(text, min(error.pos_in_stream or 0, len(text) - 1))
            cause = unexpected(self.text, depth, offset, map(describe, names or ()))
            raise self.error(offset, cause) from None
        if goal and atoms:
            next(x for x in definition[2:] if x.offset == goal.start())[1].extend(atoms)
        return definition

    def _depths(self) -> np.ndarray:
        """The number of open parentheses after each character."""
        characters = np.frombuffer(self.text.encode("ascii", "replace"), np.uint8)
        steps = (characters == ord("(")).view(np.int8) - (characters == ord(")")).view(np.int8)
        depth = steps.cumsum(dtype=np.int32)
        if depth.max(initial=0) > self.limits.nesting:
            cause = f"nested deeper than limits.nesting={self.limits.nesting}"
            raise self.error(int(depth.argmax()), cause, TooLarge)
        return depth

    def _definition(self, kind: str, depth: np.ndarray) -> str:
        """The text, without any definition of the other kind."""
        headers, text = list(_HEADER.finditer(self.text)), self.text
        wanted = [header for header in headers if header[1] == kind]
        if not headers:
            if fault := misspelt_header(text, kind):
                raise self.error(*fault)
            raise InputError(f"{self.file}: not a PDDL {kind}: no '(define ({kind} ...)' in it")
        if not wanted:
            cause = (
                f"this is a {headers[0][1]}, where a {kind} was expected; are the files swapped?"
            )
            raise self.error(headers[0].start(), cause)
        if len(wanted) > 1:
            count = "two" if len(wanted) == 2 else len(wanted)
            cause = f"this file holds {count} {kind}s; give each a file of its own"
            raise self.error(wanted[1].start(), cause)
        for header in headers:
            if header[1] != kind:
                start = header.start()
                text = _blanked(text, start, _closing(depth, start + 1) + 1)
        return text

    def _read_init(self, start: int, end: int, depth: np.ndarray) -> None:
        if wrapped := re.compile(r"\s*\(\s*and(?=\s*\()").match(self.text, start):
            close = _closing(depth, wrapped.end())
            if not self.text[close + 1 : end].strip():
                start, end = wrapped.end(), close
        true, false, values = self.init
        entries = _ENTRY.findall(self.text, start, end)
        check_time()
        for term, name, value, negated, atom, stray in entries:
            if words := tuple((atom or term or name or negated).split()):
                if atom:
                    true.append(words)
                elif negated:
                    false.append(words)
                else:
                    values[words] = number(value)
            elif stray:
                offset = next(m.start() for m in _ENTRY.finditer(self.text, start, end) if m[6])
                raise self.error(*not_an_entry(self.text, offset, start, end))
        check_time()


def _closing(depth: np.ndarray, offset: int) -> int:
    """Where the form that is open before `offset` closes."""
    return offset + int((depth[offset:] < depth[offset - 1]).argmax())


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]
