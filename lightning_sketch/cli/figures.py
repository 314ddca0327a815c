"""`figures`: draw the paper's figures from runs of the bundled policies."""

from argparse import Namespace

from lightning_sketch.experiments.study.figures import (
    delivery_figure,
    lama_figures,
    save,
    subgoals_figure,
)
from lightning_sketch.runtime.progress import say
from lightning_sketch.runtime.writing import writable_folder


def main(args: Namespace) -> int:
    out = writable_folder(args.out)
    for figure, name in zip(lama_figures(args.jobs), ("length", "time"), strict=True):
        save(figure, out / f"{name}.png")
    save(subgoals_figure(args.jobs), out / "subgoals.png")
    save(delivery_figure(args.jobs), out / "delivery.png")
    say(f"The figures are in {out}")
    return 0
