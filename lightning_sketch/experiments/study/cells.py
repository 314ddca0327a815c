"""Several domains play on a rectangular grid of cells, which these functions lay out."""

from collections.abc import Container

Neighbours = dict[str, list[str]]  # of each cell


def grid_of(width: int, height: int) -> Neighbours:
    neighbours = {}
    for x in range(width):
        for y in range(height):
            beside = (x - 1, y), (x, y - 1), (x, y + 1), (x + 1, y)
            inside = [(i, j) for i, j in beside if 0 <= i < width and 0 <= j < height]
            neighbours[f"c{x}-{y}"] = [f"c{i}-{j}" for i, j in inside]
    return neighbours


def links(predicate: str, neighbours: Neighbours) -> list[str]:
    """Return an atom for each cell and each of its neighbours."""
    return [f"{predicate} {cell} {other}" for cell in neighbours for other in neighbours[cell]]


def reachable(neighbours: Neighbours, start: str, closed: Container[str]) -> list[str]:
    """List the cells that a path around the closed ones leads to, the nearest first."""
    reached = [start]
    for cell in reached:
        for other in neighbours[cell]:
            if other not in closed and other not in reached:
                reached.append(other)
    return reached
