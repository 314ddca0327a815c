"""PDDL text to nested lists, with the grammar of the `pddl` package.

The package's own model is not used: it drops order and lines, accepts undeclared names and reads
an empty precondition as false.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from pddl.parser import GRAMMAR_FILE

from lightning_sketch.errors import InputError, TooLarge
from lightning_sketch.files import read_text
from lightning_sketch.settings import Limits

_NAME = r"\w[\w.\-]*"

# Real files reorder and empty their sections, and use keywords and digits as names.
_AMENDMENTS = rf"""
%override NAME: /{_NAME}/
%override NUMBER.2: /-?[0-9]+(\.[0-9]+)?(?![\w.\-])/
%override variable: VARIABLE
%override requirements: LPAR REQUIREMENTS REQUIREMENT* RPAR
%override domain: LPAR DEFINE domain_def domain_part* RPAR
%override problem: LPAR DEFINE problem_def problem_part* RPAR
%override predicates: LPAR PREDICATES atomic_formula_skeleton* RPAR
%override functions: LPAR FUNCTIONS (atomic_formula_skeleton | TYPE_SEP NAME)* RPAR
%override typed_list_name: (NAME | TYPE_SEP type_def)*
%override typed_list_variable: (VARIABLE | TYPE_SEP type_def)*
%override primitive_type: NAME
%override action_def: LPAR ACTION NAME action_part* RPAR
%override metric_spec: LPAR METRIC optimization f_exp RPAR
%override goal: LPAR GOAL emptyor_pregd RPAR
%override effect: LPAR AND emptyor_effect* RPAR | p_effect
%override gd: atomic_formula_term | LPAR NOT gd RPAR | LPAR AND emptyor_pregd* RPAR
%override f_exp: NUMBER | f_head
%override num_effect: LPAR INCREASE f_head f_exp RPAR
%override INCREASE.2: /increase(?=\s*(\(|total-cost))/
domain_part: requirements | types | constants | predicates | functions | action_def
problem_part: problem_domain | requirements | objects | init | goal | metric_spec
action_part: PARAMETERS action_parameters | PRECONDITION emptyor_pregd | EFFECT emptyor_effect
VARIABLE: /\?{_NAME}/
REQUIREMENT: /:{_NAME}/
"""

# What follows an opening parenthesis. A keyword before plain terms is an ordinary predicate.
_UNSUPPORTED = {
    "durative actions": r":durative-action\b",
    "derived predicates": r":derived\b|:axiom\b",
    "processes and events": r":process\b|:event\b",
    "trajectory constraints": r":constraints\b",
    "conditional effects": r"when(?=\s*\()",
    "quantifiers": r"(?:forall|exists)(?=\s*\()",
    "disjunctions": r"(?:or|imply)(?=\s*\()|or(?=\s*\))",
    "non-deterministic effects": r"oneof(?=\s*\()|probabilistic(?=\s+[\d./]+\s*\()",
    "preferences": r"preference(?=(?:\s+[\w\-]+)?\s*\()",
    "timed initial literals": r"at(?=\s+[\d.]+\s*\()",
    "numeric conditions": r"[<>]=?",
    "numeric effects": r"(?:decrease|assign|scale-up|scale-down)(?=\s*\()",
    "numeric expressions": r"[-+*/](?=[\s(])",
}
_REFUSED = re.compile(r"\(\s*(?:" + "|".join(f"({x})" for x in _UNSUPPORTED.values()) + ")")
_FLAT_ATOM = re.compile(rf"\(\s*((?:{_NAME}\s+)*{_NAME})\s*\)")


class Form(list[Any]):
    """What stands between a pair of parentheses: words and further forms."""

    __slots__ = ("offset",)

    def __init__(self, items: Any, offset: int) -> None:
        super().__init__(items)
        self.offset = offset


class Source:
    """A PDDL file, lower-cased and without comments, that can name the line of a fault."""

    def __init__(self, path: str | Path, limits: Limits) -> None:
        self.file = str(path)
        self.limits = limits
        self.text = re.sub(r";[^\n]*", "", read_text(path, limits.file_megabytes)).lower()

    def error(self, offset: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        line = self.text.count("\n", 0, offset) + 1
        return kind(f"{self.file}:{line}: {cause}")

    def parse(self, kind: str) -> Form:
        """The file's `(define ...)`, where `kind` is "domain" or "problem"."""
        header = re.search(r"\(\s*define\s*\(\s*(domain|problem)\b", self.text)
        if not header:
            raise InputError(f"{self.file}: not a PDDL {kind}: no '(define ({kind} ...)' in it")
        if header[1] != kind:
            cause = f"this is a {header[1]}, where a {kind} was expected; are the files swapped?"
            raise self.error(header.start(), cause)
        depth = self._depths()
        if refused := _REFUSED.search(self.text):
            group = refused.lastindex or 0
            cause = f"{list(_UNSUPPORTED)[group - 1]} ('{refused[group]}') are not supported"
            raise self.error(refused.start(), cause)
        text, atoms = self._split_init(depth)
        try:
            (definition,) = _flatten(_parser().parse(text, start=kind))
        except (UnexpectedToken, UnexpectedCharacters) as error:
            raise self._syntax_error(error) from None
        for section in definition[2:]:
            if section[0] == ":init":
                section.extend(atoms)
        return definition

    def _depths(self) -> np.ndarray:
        """The number of open parentheses after each character."""
        characters = np.frombuffer(self.text.encode("ascii", "replace"), np.uint8)
        steps = (characters == ord("(")).view(np.int8) - (characters == ord(")")).view(np.int8)
        depth = steps.cumsum(dtype=np.int32)
        if depth.max() > self.limits.nesting:
            cause = f"nested deeper than limits.nesting={self.limits.nesting}"
            raise self.error(int(depth.argmax()), cause, TooLarge)
        return depth

    def _split_init(self, depth: np.ndarray) -> tuple[str, list[Form]]:
        """Blank the plain atoms of `:init` and read them apart, as the grammar is slow on them."""
        init = re.search(r"\(\s*:init\b", self.text)
        if not init:
            return self.text, []
        start, level = init.end(), depth[init.start()]
        end = start + int((depth[start:] < level).argmax())
        atoms = []

        def take(match: re.Match[str]) -> str:
            if depth[start + match.start()] != level + 1:
                return match[0]
            atoms.append(Form(match[1].split(), start + match.start()))
            return " " * len(match[0])

        rest = _FLAT_ATOM.sub(take, self.text[start:end])
        return self.text[:start] + rest + self.text[end:], atoms

    def _syntax_error(self, error: UnexpectedToken | UnexpectedCharacters) -> InputError:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            return self.error(len(self.text.rstrip()), "syntax error: a ')' is missing")
        offset = error.pos_in_stream or 0
        before = self.text[max(0, offset - 200) : offset]
        found = re.findall(r"[()]|[^\s()]+|$", self.text[offset : offset + 40])[0]
        if found == "(" and re.search(r"\(\s*=\s*([^\s()]+\s*)?$", before):
            return self.error(offset, "numeric conditions ('=') are not supported")
        names = error.accepts if isinstance(error, UnexpectedToken) else error.allowed
        expected = " or ".join(sorted(map(_describe, names))) or "the end of the file"
        return self.error(offset, f"syntax error: expected {expected}, found '{found}'")


@cache
def _parser() -> Lark:
    grammar = GRAMMAR_FILE.read_text() + _AMENDMENTS
    return Lark(grammar, parser="lalr", start=["domain", "problem"], maybe_placeholders=False)


def _describe(terminal: str) -> str:
    if terminal == "$END":
        return "the end of the file"
    pattern = _parser().get_terminal(terminal).pattern
    return f"'{pattern.value}'" if pattern.type == "str" else f"a {terminal.lower()}"


def _flatten(node: Tree | Token) -> Iterator[Any]:
    """Turn parenthesised rules into forms, and splice the other rules into their parents."""
    if isinstance(node, Token):
        yield node.value
        return
    items = [item for child in node.children for item in _flatten(child)]
    first = node.children[0] if node.children else None
    if isinstance(first, Token) and first.type == "LPAR":
        yield Form(items[1:-1], first.start_pos or 0)
    else:
        yield from items
