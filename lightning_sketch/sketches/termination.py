"""Sieve (Srivastava et al. 2011): a proof that a sketch's rules allow no endless run."""

from itertools import product

from lightning_sketch.sketches.rules import Rule, Sketch

MAX_FEATURES = 14  # the graph has a node for each Boolean valuation

_BEFORE = {"#": (1,), "# > 0": (1,), "not #": (0,), "# = 0": (0,)}
_AFTER = {"#": (1,), "# up": (1,), "not #": (0,), "# down": (0, 1), "# any": (0, 1)}


def terminates(sketch: Sketch) -> bool:
    """False means that there is no proof, not that there is an endless run.

    In each strongly connected component, the edges go that decrease a number which no edge there
    may increase. The sketch terminates if no cycle is left.
    """
    import networkx as nx

    if len(sketch.features) > MAX_FEATURES:
        return False
    graph = nx.DiGraph()
    for number, rule in enumerate(sketch.rules):
        for before in product(*(_before(rule, name) for name in sketch.features)):
            # A node for what the rule leaves open spares an edge for each pair of valuations.
            after = tuple(
                _AFTER.get(rule.effects.get(name, ""), (value,))
                for name, value in zip(sketch.features, before, strict=True)
            )
            if (middle := (number, after)) not in graph:
                graph.add_edges_from((middle, valuation) for valuation in product(*after))
            graph.add_edge(before, middle, rule=rule)

    pending = [graph]
    while pending:
        part = pending.pop()
        for nodes in nx.strongly_connected_components(part):
            component = part.subgraph(nodes).copy() if len(nodes) > 1 else nx.DiGraph()
            edges = [edge for edge in component.edges(data="rule") if edge[2]]
            effects = {effect for _, _, rule in edges for effect in rule.effects.items()}
            rising = {name for name, how in effects if how in ("# up", "# any")}
            falling = {
                (name, how) for name, how in effects if how == "# down" and name not in rising
            }
            if edges and not falling:
                return False
            if edges:
                component.remove_edges_from(x for x in edges if falling & x[2].effects.items())
                pending.append(component)
    return True


def verdict(sketch: Sketch) -> str:
    if terminates(sketch):
        return "The sketch is proved to terminate, by Sieve."
    many = len(sketch.features) > MAX_FEATURES
    cause = f"it has more than {MAX_FEATURES} features" if many else "its rules may run in a cycle"
    return f"The sketch is not proved to terminate: {cause}."


def _before(rule: Rule, name: str) -> list[int]:
    values = _BEFORE.get(rule.conditions.get(name, ""), (0, 1))
    return [x for x in values if x or rule.effects.get(name) != "# down"]
