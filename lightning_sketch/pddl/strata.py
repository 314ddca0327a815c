"""The order in which derived predicates must be worked out."""

from collections.abc import Iterable

Dependency = tuple[str, str, bool]  # a rule's head, a predicate in its body, and whether negated


class NotStratified(Exception):
    """The named predicate depends on its own negation."""


def stratify(derived: Iterable[str], dependencies: Iterable[Dependency]) -> dict[str, int]:
    """The lowest stratum for each, such that a rule negates only predicates of lower ones."""
    strata = dict.fromkeys(derived, 0)
    edges = [edge for edge in dict.fromkeys(dependencies) if edge[1] in strata]
    changed = True
    while changed:
        changed = False
        for head, body, negated in edges:
            if strata[head] < strata[body] + negated:
                strata[head], changed = strata[body] + negated, True
                if strata[head] > len(strata):
                    raise NotStratified(_on_cycle(edges))
    return strata


def _on_cycle(edges: list[Dependency]) -> str:
    for head, body, negated in edges:
        reached = [body] * negated
        for name in reached:
            reached += {other for source, other, _ in edges if source == name} - set(reached)
        if head in reached:
            return head
    raise AssertionError("no cycle")
