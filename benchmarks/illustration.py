"""This draws the README's picture, from a run of the bundled Delivery policy.

python -m benchmarks.illustration
"""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import lightning_sketch as ls
from benchmarks.checkout import HOME
from lightning_sketch.experiments.study.figures import BLUE, GREY, ORANGE, save

PROBLEM = "test-01"  # one truck and two packages, so that the whole plan fits
SIDE = 4  # the cells along each side of its grid
PACKAGE_COLORS = {"p1": BLUE, "p2": ORANGE}
Atom = tuple[str, ...]


def decomposition_figure() -> Figure:
    """A panel shows the state before a subgoal, and the truck's way to that subgoal."""
    folder = ls.DATA / "delivery"
    task = ls.load_task(folder / "domain.pddl", folder / "test" / f"{PROBLEM}.pddl")
    subgoals = ls.load_policy("delivery_k1").solve(task).subgoals
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    figure.suptitle("A truck (the circle) must bring each package to its dashed square")
    state = set(task.names(task.init))
    panels = figure.subplots(1, len(subgoals))
    for number, (axes, subgoal) in enumerate(zip(panels, subgoals, strict=True), start=1):
        schema, _, package, _ = subgoal.actions[-1]
        verb = "hold" if schema == "pick-package" else "deliver"
        axes.set_title(f"Subgoal {number}: {verb} {package}", color=PACKAGE_COLORS[package])
        axes.set_xlabel(f"chosen from {subgoal.candidates} nearby states", color=GREY)
        draw_grid(axes, task.problem.positive)
        draw_state(axes, state)
        draw_moves(axes, subgoal.actions)
        state = (state - set(subgoal.deleted)) | set(subgoal.added)
    return figure


def draw_grid(axes: Axes, goals: Iterable[Atom]) -> None:
    edges = [cell - 0.5 for cell in range(SIDE + 1)]
    axes.set(xlim=(edges[0], edges[-1]), ylim=(edges[0], edges[-1]), xticks=[], yticks=[])
    axes.set_aspect("equal")
    axes.hlines(edges, edges[0], edges[-1], color="lightgrey", lw=0.8)
    axes.vlines(edges, edges[0], edges[-1], color="lightgrey", lw=0.8)
    for _, package, cell in goals:
        color = PACKAGE_COLORS[package]
        axes.scatter(*position(cell), 900, marker="s", fc="none", ec=color, ls="dashed")


def draw_state(axes: Axes, state: set[Atom]) -> None:
    places = {atom[1]: position(atom[2]) for atom in state if atom[0] == "at"}
    truck = places["t1"]
    axes.scatter(*truck, 750, color="white", ec="black", lw=1.5, zorder=3)
    axes.annotate("truck", truck, ha="center", va="center", fontsize=8, zorder=3)
    for package, color in PACKAGE_COLORS.items():
        place = places.get(package, truck)  # a package that is at no cell is carried
        axes.scatter(*place, 380, color=color, marker="s", zorder=4)
        axes.annotate(package, place, ha="center", va="center", color="white", zorder=5)


def draw_moves(axes: Axes, actions: list[Atom]) -> None:
    arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 12, "shrinkB": 12}
    for schema, _, start, end in actions:
        if schema == "move":
            axes.annotate("", position(end), position(start), arrowprops=arrow, zorder=2)


def position(cell: str) -> tuple[int, int]:
    """A cell is named by its coordinates, as in `c2-3`."""
    x, y = cell.removeprefix("c").split("-")
    return int(x), int(y)


if __name__ == "__main__":
    save(decomposition_figure(), HOME / "docs/figures/decomposition.png")
