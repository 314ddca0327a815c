"""The look that the benchmarks' pictures share."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure


def over_time(title: str, label: str) -> Axes:
    axes = Figure(figsize=(7, 4), layout="constrained").subplots()
    axes.set(title=title, xlabel="seconds", ylabel=label, xscale="log", xlim=(0.1, 30))
    axes.set_xticks(ticks := [0.1, 0.3, 1, 3, 10, 30], [f"{x:g}" for x in ticks])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return axes


def save(axes: Axes, name: str) -> None:
    axes.legend(frameon=False)
    axes.figure.savefig(Path("docs/figures", f"{name}.png"), dpi=120)
