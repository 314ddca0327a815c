"""Strata give the order in which derived predicates must be worked out."""

from collections.abc import Iterable

from lightning_sketch.runtime.clock import check_time

Dependency = tuple[str, str, bool]  # a rule's head, a predicate in its body, and whether negated


class NotStratified(Exception):
    """The named predicate depends on its own negation."""


def stratify(derived: Iterable[str], dependencies: Iterable[Dependency]) -> dict[str, int]:
    """Give each predicate the lowest stratum such that a rule negates only those of lower ones.

    These are longest paths, by Bellman and Ford's algorithm, where a negation has length 1.
    """
    strata = dict.fromkeys(derived, 0)
    edges = [edge for edge in dict.fromkeys(dependencies) if edge[1] in strata]
    changed = True
    while changed:
        check_time()
        changed = False
        for head, used, is_negated in edges:
            least = strata[used] + 1 if is_negated else strata[used]
            if least > len(strata):
                raise NotStratified(_on_negative_cycle(edges))
            if strata[head] < least:
                strata[head] = least
                changed = True
    return strata


def _on_negative_cycle(edges: list[Dependency]) -> str:
    import networkx as nx  # It takes 0.14 s to import, which only a refused domain should pay.

    graph = nx.DiGraph((head, used) for head, used, _ in edges)
    return next(
        head for head, used, is_negated in edges if is_negated and nx.has_path(graph, used, head)
    )
