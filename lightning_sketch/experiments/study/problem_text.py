"""A generated problem is a list of objects and atoms, which can be written as PDDL."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

LINE_LENGTH = 100
_INDENT = "    "
_UNBREAKABLE_SPACE = "\0"


class Generated(NamedTuple):
    """An atom is written without its parentheses, as in "at ball1 rooma"."""

    domain: str
    objects: dict[str, list[str]]  # by type; "" in an untyped domain
    init: list[str]
    goal: list[str]

    def pddl(self, name: str, comment: str) -> str:
        objects = [word for kind, names in self.objects.items() for word in _typed(names, kind)]
        init = [f"({atom})" for atom in self.init]
        goal = [f"({atom})" for atom in self.goal]
        return (
            f"; {comment}\n(define (problem {name}) (:domain {self.domain})\n"
            f"  (:objects\n{_fill(objects)})\n"
            f"  (:init\n{_fill(init)})\n"
            f"  (:goal (and\n{_fill(goal)})))\n"
        )


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(1, count + 1)]


def each(predicate: str, names: Iterable[str]) -> list[str]:
    """Return the atom of a unary predicate for each name."""
    return [f"{predicate} {name}" for name in names]


def _typed(names: list[str], kind: str) -> list[str]:
    return [*names, f"- {kind}"] if kind and names else names


def _fill(items: Iterable[str]) -> str:
    """Wrap lines between items, never inside one."""
    text = " ".join(item.replace(" ", _UNBREAKABLE_SPACE) for item in items)
    filled = textwrap.fill(
        text,
        LINE_LENGTH,
        initial_indent=_INDENT,
        subsequent_indent=_INDENT,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_UNBREAKABLE_SPACE, " ")
