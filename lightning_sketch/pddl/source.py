"""A source is one PDDL file: its text, its definition, and the line of anything in it."""

import re
from functools import cached_property

from lark import UnexpectedCharacters, UnexpectedToken

from lightning_sketch.config.settings import Limits
from lightning_sketch.pddl.expressions import Number
from lightning_sketch.pddl.fences import unfenced
from lightning_sketch.pddl.grammar import (
    COMMENT,
    BadNumber,
    Form,
    TooDeep,
    describe,
    fold,
    number,
    parse,
)
from lightning_sketch.pddl.mistakes import diagnose, has_header, misspelt_header
from lightning_sketch.pddl.model import Atom
from lightning_sketch.runtime.errors import InputError, TooLarge
from lightning_sketch.runtime.files import clean_text


class Source:
    """A source holds a file's text in lower case. A place in it is an offset into that text."""

    def __init__(self, text: str, file: str, limits: Limits) -> None:
        if len(text) > limits.file_megabytes * 2**20:
            raise TooLarge(f"{file}: larger than limits.file_megabytes={limits.file_megabytes:g}")
        self.file = file
        self.text = unfenced(fold(clean_text(text)))
        self._max_nesting = limits.nesting

    def definition(self, kind: str) -> Form:
        """Parse the file, and return its `(define ...)` of a "domain" or of a "problem"."""
        definitions = [form for form in self._parse(kind) if form[0] == "define"]
        wanted = [form for form in definitions if form[1][0] == kind]
        if not definitions:
            raise self._no_definition(kind)
        if not wanted:
            other = definitions[0]
            cause = f"this is a {other[1][0]}, where a {kind} was expected; are the files swapped?"
            raise self.error(other.offset, cause)
        if len(wanted) > 1:
            count = "two" if len(wanted) == 2 else len(wanted)
            cause = f"this file holds {count} {kind}s; give each a file of its own"
            raise self.error(wanted[1].offset, cause)
        return wanted[0]

    def at(self, offset: int, cause: str) -> str:
        """Return a message that starts with the file and the line."""
        line = self.text.count("\n", 0, offset) + 1
        return f"{self.file}:{line}: {cause}"

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(self.at(offset, cause))

    def number(self, word: str, start: int) -> Number:
        """Return the value of a number that stands at or after `start`."""
        try:
            return number(word)
        except BadNumber as error:
            raise self.error(self.find_word(word, start), str(error)) from None

    def find_atom(self, atom: Atom, start: int, skip: int = 0) -> int:
        """Return where an atom next stands, after `skip` earlier copies, or else `start`."""
        words = r"\s+".join(map(re.escape, atom))
        pattern = re.compile(rf"\(\s*{words}\s*\)")
        for copy, found in enumerate(pattern.finditer(self._uncommented, start)):
            if copy == skip:
                return found.start()
        return start

    def find_word(self, word: str, start: int) -> int:
        """Return where a word next stands, or else `start`."""
        pattern = re.compile(rf"(?<![^\s(]){re.escape(word)}(?![^\s)])")
        found = pattern.search(self._uncommented, start)
        return found.start() if found else start

    def find_word_before(self, word: str, end: int) -> int:
        """Return where a word last stands before `end`, or else 0."""
        return max(0, self._uncommented.rfind(word, 0, end))

    @cached_property
    def _uncommented(self) -> str:
        """The text with blanks for its comments. It serves messages alone, and is never parsed."""
        return re.sub(COMMENT, lambda comment: " " * len(comment[0]), self.text)

    def _parse(self, kind: str) -> list[Form]:
        try:
            return parse(self.text, self._max_nesting)
        except TooDeep as error:
            cause = f"nested deeper than limits.nesting={self._max_nesting}"
            raise TooLarge(self.at(error.offset, cause)) from None
        except (UnexpectedToken, UnexpectedCharacters) as error:
            if not has_header(self._uncommented):
                raise self._no_definition(kind) from None
            terminals = error.accepts if isinstance(error, UnexpectedToken) else error.allowed
            offset = min(error.pos_in_stream or 0, len(self.text) - 1)
            mistake = diagnose(self._uncommented, offset, describe(terminals or ()))
            raise self.error(*mistake) from None

    def _no_definition(self, kind: str) -> InputError:
        if mistake := misspelt_header(self._uncommented, kind):
            return self.error(*mistake)
        return InputError(f"{self.file}: not a PDDL {kind}: no '(define ({kind} ...)' in it")
