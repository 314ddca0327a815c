"""Sieve (Srivastava et al. 2011) proves that a sketch's rules allow no endless run.

It works on a graph whose nodes are valuations, which say of each feature whether it is positive.
"""

from itertools import product
from typing import TYPE_CHECKING

from lightning_sketch.sketches.rules import Change, Condition, Rule, Sketch

if TYPE_CHECKING:
    import networkx as nx

MAX_FEATURES = 14  # The graph doubles with each.

Options = tuple[bool, ...]  # whether a feature may be zero (False), positive (True) or either


def terminates(sketch: Sketch) -> bool:
    """Tell whether Sieve finds a proof. Without one, there still need not be an endless run.

    In each strongly connected component, the edges go that decrease a number which no edge there
    may increase. The sketch terminates if no cycle is left.
    """
    import networkx as nx  # It takes 0.14 s to import, which only a proof should pay.

    if len(sketch.features) > MAX_FEATURES:
        return False
    pending = [nx.DiGraph(_edges(sketch))]
    while pending:
        graph = pending.pop()
        for nodes in nx.strongly_connected_components(graph):
            if len(nodes) == 1:  # Any cycle has a valuation and a node of outcomes.
                continue
            component = graph.subgraph(nodes).copy()
            finite = _edges_taken_finitely_often(component)
            if not finite:
                return False
            component.remove_edges_from(finite)
            pending.append(component)
    return True


def verdict(sketch: Sketch) -> str:
    """Say in a sentence whether the sketch is proved to terminate."""
    if terminates(sketch):
        return "The sketch is proved to terminate, by Sieve."
    if len(sketch.features) > MAX_FEATURES:
        return f"The sketch is not proved to terminate: it has more than {MAX_FEATURES} features."
    return "The sketch is not proved to terminate: its rules may run in a cycle."


def _edges(sketch: Sketch) -> list[tuple]:
    """List the edges. A rule leads to a node of its outcomes, and that to each of these valuations.

    Those nodes in between spare an edge for each pair of valuations.
    """
    edges: list[tuple] = []
    outcome_nodes = set()
    for number, rule in enumerate(sketch.rules):
        for before in product(*(_options_before(rule, name) for name in sketch.features)):
            pairs = zip(sketch.features, before, strict=True)
            after = tuple(_options_after(rule.change_of(name), value) for name, value in pairs)
            outcomes = (number, after)
            edges.append((before, outcomes, {"rule": rule}))
            if outcomes not in outcome_nodes:
                outcome_nodes.add(outcomes)
                edges += [(outcomes, valuation) for valuation in product(*after)]
    return edges


def _options_before(rule: Rule, name: str) -> Options:
    condition = rule.conditions.get(name)
    options = []
    if condition is not Condition.POSITIVE and rule.change_of(name) is not Change.DOWN:
        options.append(False)
    if condition is not Condition.ZERO:
        options.append(True)
    return tuple(options)


def _options_after(change: Change, was_positive: bool) -> Options:
    match change:
        case Change.SAME:
            return (was_positive,)
        case Change.TRUE | Change.UP:
            return (True,)
        case Change.FALSE:
            return (False,)
        case Change.DOWN | Change.ANY:
            return (False, True)


def _edges_taken_finitely_often(component: "nx.DiGraph") -> list[tuple]:
    """List the edges that decrease a number which nothing in the component may increase."""
    edges = [(start, end, rule) for start, end, rule in component.edges(data="rule") if rule]
    effects = {effect for _, _, rule in edges for effect in rule.effects.items()}
    may_rise = {name for name, change in effects if change in (Change.UP, Change.ANY)}
    only_falling = {name for name, change in effects if change is Change.DOWN} - may_rise
    return [
        (start, end)
        for start, end, rule in edges
        if any(rule.change_of(name) is Change.DOWN for name in only_falling)
    ]
