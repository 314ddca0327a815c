"""A generated problem, and its PDDL text."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple


class Generated(NamedTuple):
    """An atom is written without its parentheses, as in "at ball1 rooma"."""

    domain: str
    objects: dict[str, list[str]]  # by type; "" in an untyped domain
    init: list[str]
    goal: list[str]

    def pddl(self, name: str, comment: str) -> str:
        objects = [word for kind, names in self.objects.items() for word in _typed(names, kind)]
        return (
            f"; {comment}\n(define (problem {name}) (:domain {self.domain})\n"
            f"  (:objects\n{_fill(objects)})\n"
            f"  (:init\n{_fill(f'({atom})' for atom in self.init)})\n"
            f"  (:goal (and\n{_fill(f'({atom})' for atom in self.goal)})))\n"
        )


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(1, count + 1)]


def each(predicate: str, names: Iterable[str]) -> list[str]:
    return [f"{predicate} {name}" for name in names]


def _typed(names: list[str], kind: str) -> list[str]:
    return [*names, f"- {kind}"] if kind and names else names


def _fill(items: Iterable[str]) -> str:
    """Wrap lines between items, never inside one."""
    text = " ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.wrap(text, 96, break_long_words=False, break_on_hyphens=False)
    return "\n".join(f"    {line}" for line in lines).replace("\0", " ")
