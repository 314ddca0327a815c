"""The grammar of the `pddl` package, amended for real files, with its parser cached.

The package's own model is not used: it drops order and lines, accepts undeclared names and reads
an empty precondition as false.
"""

import io
import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token, Tree, UnexpectedToken

from lightning_sketch.runtime.cache import read_cached, write_cached
from lightning_sketch.runtime.clock import check_time

# Fast Downward takes any word for a name. Here a name has a letter or a digit, and does not look
# like a slip: a comment, a quotation, a list with commas, or a dash that is stuck to a type.
_LETTER = r"[^\s()?;\"“”‘’–—−¬]"
NAME = rf"(?![:'\-]|\/[\/*])(?={_LETTER}*\w){_LETTER}+(?<![,:])"
NUMBER = r"[+\-]?(?:[0-9]+\/[0-9]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+\-]?[0-9]+)?)"

# Real files reorder and empty their sections, and use keywords and digits as names.
_AMENDMENTS = rf"""
%override NAME: /{NAME}/
%override NUMBER.2: /{NUMBER}(?![^\s()])/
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
%override init: LPAR INIT RPAR
%override metric_spec: LPAR METRIC optimization f_exp RPAR
%override goal: LPAR GOAL emptyor_pregd RPAR
%override effect: LPAR AND emptyor_effect* RPAR | p_effect
    | LPAR FORALL action_parameters emptyor_effect RPAR
    | LPAR WHEN emptyor_pregd emptyor_effect RPAR
%override gd: atomic_formula_term | LPAR NOT gd RPAR | LPAR (AND | OR) emptyor_pregd* RPAR
    | LPAR IMPLY gd gd RPAR | LPAR (EXISTS | FORALL) action_parameters emptyor_pregd RPAR
%override f_exp: NUMBER | f_head | LPAR (PLUS | MINUS | TIMES | DIVIDE) f_exp+ RPAR
%override num_effect: LPAR INCREASE f_head f_exp RPAR
%override INCREASE.2: /increase(?=\s*(\(|total-cost))/
%override OR.2: /or(?=\s*[()])/
%override IMPLY.2: /imply(?=\s*\()/
%override EXISTS.2: /exists(?=\s*\()/
%override FORALL.2: /forall(?=\s*\()/
%override WHEN.2: /when(?=\s*\()/
domain_part: requirements | types | constants | predicates | functions | structure_def
problem_part: problem_domain | requirements | objects | init | goal | metric_spec
action_part: PARAMETERS action_parameters | PRECONDITION emptyor_pregd | EFFECT emptyor_effect
VARIABLE: /\?{NAME}/
REQUIREMENT: /:{NAME}/
"""


def number(text: str) -> float:
    """The value of a `NUMBER`."""
    value, _, divisor = text.partition("/")
    return float(value) / (float(divisor or 1) or math.nan)


class Form(list[Any]):
    """What stands between a pair of parentheses: words and further forms."""

    __slots__ = ("offset",)

    def __init__(self, items: Any, offset: int) -> None:
        super().__init__(items)
        self.offset = offset


def parse(text: str, kind: str) -> Form:
    """The `(define ...)` of a "domain" or a "problem". It raises Lark's `UnexpectedInput`."""
    parser, token = _parser().parse_interactive(text, start=kind), None
    try:
        for token in parser.iter_parse():
            if token.type == "LPAR":
                check_time()
        (definition,) = _flatten(parser.feed_eof(token))
    except UnexpectedToken as error:
        error.interactive_parser = parser  # from which it learns what would be accepted
        raise
    return definition


def describe(terminal: str) -> str:
    """A terminal as a message names it."""
    if terminal == "$END":
        return "the end of the file"
    pattern = _parser().get_terminal(terminal).pattern
    if pattern.type == "str":
        return f"'{pattern.value}'"
    return f"'{word}'" if pattern.value.startswith(word := terminal.lower()) else f"a {word}"


@cache
def _parser() -> Lark:
    spec = find_spec("pddl")  # importing it takes as long as reading a small task
    assert spec and spec.origin
    grammar = (Path(spec.origin).parent / "parser" / "grammar.lark").read_text() + _AMENDMENTS
    keys = grammar, f"{sys.version}{lark.__version__}"
    with suppress(Exception):  # whatever is wrong with a cache, it is built again
        return Lark.load(io.BytesIO(read_cached("grammar", *keys) or b""))
    parser = Lark(grammar, parser="lalr", start=["domain", "problem"], maybe_placeholders=False)
    parser.save(saved := io.BytesIO())
    write_cached("grammar", *keys, saved.getvalue())
    return parser


def _flatten(node: Tree | Token) -> Iterator[Any]:
    """Turn parenthesised rules into forms, and splice the other rules into their parents."""
    if isinstance(node, Token):
        yield node.value
        return
    check_time()
    items = [item for child in node.children for item in _flatten(child)]
    first = node.children[0] if node.children else None
    if isinstance(first, Token) and first.type == "LPAR":
        yield Form(items[1:-1], first.start_pos or 0)
    else:
        yield from items
