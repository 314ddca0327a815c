"""The parser turns PDDL text into nested lists, by the grammar of the `pddl` package.

That grammar is amended here for real files. The package's own model is not used: it drops order
and lines, accepts undeclared names and reads an empty precondition as false.
"""

import io
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import lark
from lark import Lark, Token, Tree, UnexpectedToken

from lightning_sketch.pddl.expressions import UPDATES, Number, simplest
from lightning_sketch.runtime.cache import read_cached, write_cached
from lightning_sketch.runtime.clock import check_time

# Fast Downward takes any word for a name. Here a name has a letter or a digit, and does not look
# like a slip: a comment, a quotation, a list with commas, or a dash that is stuck to a type.
_LETTER = r"[^\s()?;\"“”‘’–—−¬]"
NAME = rf"(?![:'\-]|\/[\/*])(?={_LETTER}*\w){_LETTER}+(?<![,:])"
NUMBER = r"[+\-]?(?:[0-9]+\/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+\-]?[0-9]+)?)"
COMMENT = r";[^\n]*(?![^\n])|#\|(?:[^|]|\|(?!#))*\|#"
_GAP = rf"(?:\s|{COMMENT})*"
_END_OF_WORD = r"(?![^\s();])"

# A problem can list a million atoms, and the parser takes microseconds for each token. So many
# plain entries of :init are one token, and so is a goal that is a conjunction of atoms. What these
# two patterns do not match, such as an atom with a comment inside, is parsed word by word.
_WORDS = r"([^();|]*)"
_ENTRY = (
    rf"\(\s*(?:=\s*\({_WORDS}\)\s*({NUMBER})\s*"  # (= (distance a b) 3)
    rf"|not\s*\({_WORDS}\)\s*"  # (not (at a))
    rf"|(?![=\s]){_WORDS})\)"  # (at a)
)
_ENTRIES_PER_TOKEN = 10_000  # The time limit is checked between tokens.
_GOAL_ATOM = rf"\(\s*(?!(?:and|or|not)[\s)])((?:(?!#\|){NAME}(?:\s+|(?=\))))+)\)"

# Real files reorder and empty their sections, and use keywords and digits as names. A keyword that
# may also be a predicate is told from one by what follows it.
_AMENDMENTS = rf"""
file: (package | domain | problem)*
package: LPAR IN_PACKAGE ANY_WORD* RPAR

%override domain: LPAR DEFINE domain_def domain_part* RPAR
domain_part: requirements | types | constants | predicates | functions | structure_def | package
    | durative_def
%override requirements: LPAR REQUIREMENTS REQUIREMENT* RPAR
%override predicates: LPAR PREDICATES atomic_formula_skeleton* RPAR
%override functions: LPAR FUNCTIONS (atomic_formula_skeleton | TYPE_SEP TYPE_NUMBER)* RPAR
%override action_def: LPAR ACTION NAME action_part* RPAR
action_part: PARAMETERS action_parameters | PRECONDITION emptyor_pregd | EFFECT emptyor_effect
durative_def: LPAR DURATIVE_ACTION NAME durative_part* RPAR
durative_part: PARAMETERS action_parameters | (DURATION | CONDITION) emptyor_pregd
    | EFFECT emptyor_effect

%override problem: LPAR DEFINE problem_def problem_part* RPAR
problem_part: problem_domain | requirements | objects | init | goal | metric_spec | length | package
%override init: LPAR INIT (entry | entries)* RPAR
entries: LPAR AND entry* RPAR
entry: PLAIN_ENTRIES | init_el | LPAR EQUAL_OP NAME NAME RPAR
%override goal: LPAR GOAL (PLAIN_GOAL | emptyor_pregd) RPAR
%override metric_spec: LPAR METRIC optimization f_exp RPAR
length: LPAR LENGTH length_hint* RPAR
length_hint: LPAR ANY_WORD* RPAR

%override variable: VARIABLE
%override typed_list_name: (NAME | TYPE_SEP type_def)*
%override typed_list_variable: (VARIABLE | TYPE_SEP type_def)*
%override primitive_type: NAME
%override gd: atomic_formula_term | LPAR NOT gd RPAR | LPAR (AND | OR) emptyor_pregd* RPAR
    | LPAR IMPLY gd gd RPAR | LPAR (EXISTS | FORALL) action_parameters emptyor_pregd RPAR
    | comparison | LPAR time emptyor_pregd RPAR
%override effect: LPAR AND emptyor_effect* RPAR | p_effect
    | LPAR FORALL action_parameters emptyor_effect RPAR
    | LPAR WHEN emptyor_pregd emptyor_effect RPAR
    | comparison | LPAR time emptyor_effect RPAR
%override atomic_formula_term: LPAR NAME term* RPAR
comparison: LPAR binary_comp f_exp* RPAR
%override num_effect: LPAR UPDATE f_exp* RPAR
%override f_exp: NUMBER | VARIABLE | f_head | LPAR (PLUS | MINUS | TIMES | DIVIDE) f_exp+ RPAR
time: (AT | OVER) NAME

%override COMMENT.3: /{COMMENT}/
%override NAME: /{NAME}/
%override NUMBER.2: /{NUMBER}{_END_OF_WORD}/
UPDATE.2: /(?:{"|".join(UPDATES)}){_END_OF_WORD}/
AT.2: /at(?=\s{_GAP}(?:start|end){_GAP}\()/
OVER.2: /over(?=\s{_GAP}all{_GAP}\()/
%override OR.2: /or(?={_GAP}[()])/
%override IMPLY.2: /imply(?={_GAP}\()/
%override EXISTS.2: /exists(?={_GAP}\()/
%override FORALL.2: /forall(?={_GAP}\()/
%override WHEN.2: /when(?={_GAP}\()/
VARIABLE: /\?{NAME}/
REQUIREMENT: /:{NAME}/
ANY_WORD: /[^\s();]+/
IN_PACKAGE: "in-package"
LENGTH: ":length"
DURATIVE_ACTION: ":durative-action"
DURATION: ":duration"
CONDITION: ":condition"
PLAIN_ENTRIES.2: /(?:{_ENTRY}\s*){{1,{_ENTRIES_PER_TOKEN}}}/
PLAIN_GOAL.2: /\(\s*and(?:\s*{_GOAL_ATOM})+\s*\)/
"""
# No message offers these as what could have stood at a syntax error.
_UNMENTIONED = {"PLAIN_ENTRIES", "PLAIN_GOAL", "IN_PACKAGE", "LENGTH", "COMMENT", "AT", "OVER"}

# A number must fit a double. Working out 1e999999999 exactly would take hours.
_LARGEST = int(sys.float_info.max)
_LARGEST_EXPONENT = sys.float_info.max_10_exp
_MOST_DIGITS = _LARGEST_EXPONENT


class Form(list[Any]):
    """A form is what stands between a pair of parentheses: words and further forms."""

    __slots__ = ("offset",)

    def __init__(self, items: Iterable[Any], offset: int) -> None:
        super().__init__(items)
        self.offset = offset


class PlainEntries(NamedTuple):
    """These consecutive entries of :init are kept as text, as a form for each would be slow."""

    text: str

    def parts(self) -> list[tuple[str, str, str, str]]:
        """List each as (function term, value, false atom, true atom), empty where it has none."""
        return re.findall(_ENTRY, self.text)


class TooDeep(Exception):
    """The parenthesis at `offset` is nested deeper than is allowed."""

    def __init__(self, offset: int) -> None:
        self.offset = offset


class BadNumber(Exception):
    """A number is out of range. The message says how."""


def fold(text: str) -> str:
    """Give all spellings of a name one form, in lower case and with its accents composed."""
    return unicodedata.normalize("NFC", text.lower())


def parse(text: str, max_nesting: int) -> list[Form]:
    """Return the outermost forms of a folded text, or raise Lark's `UnexpectedInput`."""
    parser = _parser().parse_interactive(text)
    token = None
    depth = 0
    try:
        for token in parser.iter_parse():
            check_time()
            if token.type == "LPAR":
                depth += 1
            elif token.type == "RPAR":
                depth -= 1
            if depth > max_nesting:
                raise TooDeep(token.start_pos or 0)
        return list(_flatten(parser.feed_eof(token)))
    except UnexpectedToken as error:
        error.interactive_parser = parser  # The error asks it what would have been accepted.
        raise


def is_number(word: str) -> bool:
    return re.fullmatch(NUMBER, word) is not None


def number(text: str) -> Number:
    """Return the exact value of a `NUMBER`, or raise `BadNumber`."""
    if len(text) > _MOST_DIGITS:
        raise BadNumber(f"the number {text[:20]}... has more than {_MOST_DIGITS} digits")
    if text.isdecimal():
        return int(text)
    _, _, exponent = text.partition("e")
    if exponent and abs(int(exponent)) > _MOST_DIGITS + _LARGEST_EXPONENT:
        raise BadNumber(f"the exponent of {text} is out of range: numbers end at 1.8e308")
    try:
        value = Fraction(text)
    except ZeroDivisionError:
        raise BadNumber(f"{text} divides by zero, and a number must be finite") from None
    if abs(value) > _LARGEST:
        raise BadNumber(f"{text} is too large: numbers end at 1.8e308")
    return simplest(value)


def describe(terminals: Iterable[str]) -> list[str]:
    """Name the grammar's terminals as a message does."""
    return sorted(_describe(terminal) for terminal in terminals if terminal not in _UNMENTIONED)


def _describe(terminal: str) -> str:
    if terminal == "$END":
        return "the end of the file"
    if terminal == "UPDATE":
        return "'increase' or the like"
    pattern = _parser().get_terminal(terminal).pattern
    if pattern.type == "str":
        return f"'{pattern.value}'"
    word = terminal.lower().removeprefix("any_")
    is_keyword = pattern.value.startswith(word)
    return f"'{word}'" if is_keyword else f"a {word}"


@cache
def _parser() -> Lark:
    spec = find_spec("pddl")  # Importing the package takes as long as reading a small task.
    assert spec and spec.origin
    grammar = (Path(spec.origin).parent / "parser" / "grammar.lark").read_text() + _AMENDMENTS
    versions = f"{sys.version}{lark.__version__}"
    with suppress(Exception):  # Whatever is wrong with a cached parser, it is built again.
        return Lark.load(io.BytesIO(read_cached("grammar", grammar, versions) or b""))
    parser = Lark(grammar, parser="lalr", start="file", maybe_placeholders=False)
    saved = io.BytesIO()
    parser.save(saved)
    write_cached("grammar", grammar, versions, saved.getvalue())
    return parser


def _flatten(node: Tree | Token) -> Iterator[Any]:
    """Turn parenthesised rules into forms, and splice the other rules into their parents."""
    if isinstance(node, Token):
        yield _item(node)
        return
    check_time()
    items = [item for child in node.children for item in _flatten(child)]
    first = node.children[0] if node.children else None
    if isinstance(first, Token) and first.type == "LPAR":
        yield Form(items[1:-1], first.start_pos or 0)
    else:
        yield from items


def _item(token: Token) -> str | Form | PlainEntries:
    if token.type == "PLAIN_ENTRIES":
        return PlainEntries(token.value)
    if token.type == "PLAIN_GOAL":
        start = token.start_pos or 0
        matches = re.finditer(_GOAL_ATOM, token.value)
        atoms = [Form(match[1].split(), start + match.start()) for match in matches]
        return Form(["and", *atoms], start)
    return token.value
